#include "app/actions/fx-actions.h"

#include "app/actions/fx-command.h"

static const FxAction *const tables[] = { fx_window_actions,  fx_view_actions,  fx_sector_actions, fx_cell_actions,
                                          fx_track_actions,   fx_file_actions,  fx_drive_actions,  fx_report_actions,
                                          fx_compare_actions, fx_teach_actions, fx_lesson_actions };

/* How the window is arranged. The editors follow these states. */
static const GActionEntry arrangement[] = {
  { "show-sidebar", .state = "true" },   { "show-bytes", .state = "true" },      { "overlay", .state = "false" },
  { "octal", .state = "true" },          { "words", .state = "false" },          { "panel", NULL, "s", "'overview'" },
  { "view", NULL, "s", "'surface'" },    { "colour", NULL, "s", "'structure'" }, { "scope", NULL, "s", "'sector'" },
  { "units", NULL, "s", "'8'" },         { "charset", NULL, "s", "'ascii'" },    { "show-drive", .state = "false" },
  { "controller", NULL, "s", "'auto'" }, { "repeats", NULL, "s", "'4'" },
};

void
fx_actions_install (FxWindow *window)
{
  g_action_map_add_action_entries (G_ACTION_MAP (window), arrangement, G_N_ELEMENTS (arrangement), window);
  for (guint i = 0; i < G_N_ELEMENTS (tables); i++)
    for (const FxAction *row = tables[i]; row->name != NULL; row++)
      {
        g_autoptr (FxCommand) action = fx_command_new (window, row);

        g_action_map_add_action (G_ACTION_MAP (window), G_ACTION (action));
      }
}

void
fx_actions_update (FxWindow *window)
{
  for (guint i = 0; i < G_N_ELEMENTS (tables); i++)
    for (const FxAction *row = tables[i]; row->name != NULL; row++)
      {
        GAction *action = g_action_map_lookup_action (G_ACTION_MAP (window), row->name);

        if (action != NULL)
          fx_command_update (FX_COMMAND (action));
      }
}
