/* Every command of the window, as rows of tables. Each is in its action map, so that D-Bus can drive it too. */
#pragma once

#include "app/actions/fx-request-data.h"

/* Each ends with an empty row. */
extern const FxAction fx_window_actions[];
extern const FxAction fx_report_actions[];
extern const FxAction fx_view_actions[];
extern const FxAction fx_sector_actions[];
extern const FxAction fx_cell_actions[];
extern const FxAction fx_compare_actions[];
extern const FxAction fx_track_actions[];
extern const FxAction fx_file_actions[];
extern const FxAction fx_drive_actions[];
extern const FxAction fx_teach_actions[];
extern const FxAction fx_lesson_actions[];

void fx_actions_install (FxWindow *window);
void fx_actions_update (FxWindow *window);
