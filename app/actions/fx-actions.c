#include "app/actions/fx-actions.h"

#include "app/fx-lesson-card.h"
#include "model/fx-volume-edit.h"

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

static void
activate_cb (GSimpleAction *action, GVariant *parameter, FxWindow *window)
{
  fx_request_start (window, g_object_get_data (G_OBJECT (action), "row"), parameter);
}

void
fx_actions_install (FxWindow *window)
{
  g_action_map_add_action_entries (G_ACTION_MAP (window), arrangement, G_N_ELEMENTS (arrangement), window);
  for (guint i = 0; i < G_N_ELEMENTS (tables); i++)
    for (const FxAction *row = tables[i]; row->name != NULL; row++)
      {
        g_autoptr (GSimpleAction) action = g_simple_action_new (row->name, (const GVariantType *) row->parameter_type);

        g_object_set_data (G_OBJECT (action), "row", (gpointer) row);
        g_signal_connect (action, "activate", G_CALLBACK (activate_cb), window);
        g_action_map_add_action (G_ACTION_MAP (window), G_ACTION (action));
      }
}

static gboolean
has_files (FxDocument *document, FxNeeds needs)
{
  const FxVolume *volume = fx_document_get_volume (document);
  const FxEntry *entry = fx_document_get_entry (document);

  if (volume == NULL || needs == FX_NEEDS_VOLUME)
    return volume != NULL;
  if (needs == FX_NEEDS_ENTRY)
    return entry != NULL;
  if (!fx_volume_is_writable (volume))
    return FALSE;
  if (needs == FX_NEEDS_WRITABLE_VOLUME)
    return TRUE;
  if (needs == FX_NEEDS_FOLDERS)
    return fx_volume_has_folders (volume);
  return entry != NULL &&
         !(entry->flags & (FX_ENTRY_DELETED | FX_ENTRY_SIDE | (needs == FX_NEEDS_LIVE_FILE ? FX_ENTRY_FOLDER : 0)));
}

static gboolean
is_met (FxTab *tab, FxNeeds needs)
{
  FxDocument *document = tab != NULL ? fx_tab_get_document (tab) : NULL;

  if (document == NULL)
    return needs == FX_NEEDS_NOTHING || (needs == FX_NEEDS_TAB && tab != NULL);
  switch (needs)
    {
    case FX_NEEDS_NOTHING:
    case FX_NEEDS_TAB:
    case FX_NEEDS_DISK:
      return TRUE;
    case FX_NEEDS_UNDO:
      return fx_document_get_undo_label (document) != NULL;
    case FX_NEEDS_REDO:
      return fx_document_get_redo_label (document) != NULL;
    case FX_NEEDS_CELLS:
      return !fx_track_is_empty (fx_document_get_track (document));
    case FX_NEEDS_SECTOR:
      return fx_document_get_sector (document) != NULL;
    case FX_NEEDS_DATA:
      return fx_document_get_sector (document) != NULL && fx_document_get_sector (document)->values.data != NULL;
    case FX_NEEDS_COMPARISON:
      return fx_document_get_compared_name (document) != NULL;
    case FX_NEEDS_LESSON:
      return fx_lesson_card_find (fx_tab_get_editor (tab)) != NULL;
    case FX_NEEDS_COPIED_TRACK:
      return fx_actions_have_copied_track ();
    default:
      return has_files (document, needs);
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
          g_simple_action_set_enabled (G_SIMPLE_ACTION (action), is_met (fx_window_get_tab (window), row->needs));
      }
}
