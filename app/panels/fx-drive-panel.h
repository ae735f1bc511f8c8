/* The simulated drive, with the open disk in it. */
#pragma once

#include "app/panels/fx-panel.h"
#include "codecs/controllers/fx-fdc.h"
#include "widgets/fx-columns-view.h"
#include "widgets/fx-surface-view.h"

/* Its property "controller" is an ID in the registry, and any other text chooses automatically. "repeats" is how many
 * times a sector is read. Its signal "read" comes when there are new bytes to show. */
#define FX_TYPE_DRIVE_PANEL (fx_drive_panel_get_type ())
G_DECLARE_FINAL_TYPE (FxDrivePanel, fx_drive_panel, FX, DRIVE_PANEL, FxPanel)

/* Where it shows the head, and what was read. */
void fx_drive_panel_set_views (FxDrivePanel *self, FxSurfaceView *surface, FxColumnsView *reads);
/* Runs the command on the selected sector, in a thread. @bytes are for a write. Fails while the last one runs. */
gboolean fx_drive_panel_run (FxDrivePanel *self, FxFdcCommand command, GBytes *bytes, GError **error);
