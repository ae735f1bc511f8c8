/* The panels round the views. Each is defined in the file of its name. */
#pragma once

#include "app/fx-compare-panel.h"
#include "app/fx-files-panel.h"
#include "app/fx-findings-panel.h"
#include "app/fx-inspector.h"
#include "app/fx-panel.h"

/* The disk as a whole: its figures, guesses, properties and warnings. */
#define FX_TYPE_OVERVIEW (fx_overview_get_type ())
G_DECLARE_FINAL_TYPE (FxOverview, fx_overview, FX, OVERVIEW, FxPanel)

/* What was measured on the selected track, and how to read it otherwise. */
#define FX_TYPE_TRACK_PANEL (fx_track_panel_get_type ())
G_DECLARE_FINAL_TYPE (FxTrackPanel, fx_track_panel, FX, TRACK_PANEL, FxPanel)

#define FX_TYPE_FIND_BAR (fx_find_bar_get_type ())
G_DECLARE_FINAL_TYPE (FxFindBar, fx_find_bar, FX, FIND_BAR, FxPanel)

void fx_find_bar_open (FxFindBar *self);
void fx_find_bar_step (FxFindBar *self, gboolean backwards);
void fx_find_bar_set_charset (FxFindBar *self, guint charset);
