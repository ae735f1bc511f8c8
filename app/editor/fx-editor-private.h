/* What the files of the editor share. */
#pragma once

#include "app/editor/fx-editor.h"
#include "app/panels/fx-work-bar.h"
#include "widgets/fx-legend.h"

struct _FxEditor
{
  FxPanel parent_instance;

  GtkWidget *banner;
  GtkWidget *sidebar;
  GtkStack *sidebar_stack;
  FxPanel *verdict_card;
  FxPanel *overview;
  FxPanel *track_panel;
  FxPanel *files_panel;
  FxPanel *findings_panel;
  GtkStack *disk_stack;
  FxSurfaceView *surface;
  FxView *map;
  FxExplainPanel *explain_panel;
  FxLegend *legend;
  GtkWidget *surface_tools;
  GtkMenuButton *colour_button;
  GtkLabel *track_title;
  GtkDropDown *revolution;
  GtkStringList *revolutions;
  FxTrackView *track;
  GtkWidget *bytes_pane;
  FxPanel *inspector;
  FxFindBar *find_bar;
  GtkStack *bytes_stack;
  FxHexView *hex;
  FxView *revolutions_view;
  FxColumnsView *reads_view;
  GtkWidget *reads_button;
  GtkStack *bottom_stack;
  FxDrivePanel *drive_panel;
  GtkWidget *file_button;
  GtkWidget *words_button;
  GtkWidget *compare_button;
  FxPanel *compare_panel;
  GtkLabel *note;
  GtkLabel *status;
  FxWorkBar *work;
  GtkPaned *sidebar_paned;
  GtkPaned *bytes_paned;
  GtkPaned *track_paned;

  GtkWidget *card;
  FxViewState *view_state;
  FxSaving *saving;
  gboolean is_working;
};
