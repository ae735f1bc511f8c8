#include "app/teach/fx-lesson-view.h"

#include "app/teach/engine/fx-script.h"
#include "model/document/fx-document-selection.h"

#define POINTED_CLASS "pointed-at"

static GVariant *
parse_state (const GVariantType *type, const char *text)
{
  if (type == NULL || text == NULL)
    return NULL;
  if (g_variant_type_equal (type, G_VARIANT_TYPE_STRING))
    return g_variant_ref_sink (g_variant_new_string (text));
  return g_variant_parse (type, text, NULL, NULL, NULL);
}

gboolean
fx_lesson_arrange (GActionGroup *window, const char *words, GError **error)
{
  g_auto (GStrv) list = fx_script_split (words != NULL ? words : "");

  g_return_val_if_fail (G_IS_ACTION_GROUP (window), FALSE);

  for (guint i = 0; list[i] != NULL; i++)
    {
      g_auto (GStrv) pair = g_strsplit (list[i], "=", 2);
      g_autoptr (GVariant) state = g_action_group_has_action (window, pair[0])
                                       ? parse_state (g_action_group_get_action_state_type (window, pair[0]), pair[1])
                                       : NULL;

      if (state == NULL)
        return fx_fail (error, FX_ERROR_INVALID, _ ("“%s” is unknown or out of place"), list[i]);
      g_action_group_change_action_state (window, pair[0], state);
    }
  return TRUE;
}

void
fx_lesson_zoom (FxEditor *editor, double cells)
{
  FxDocument *document;
  const FxDecodedRevolution *decoded;

  g_return_if_fail (FX_IS_EDITOR (editor));

  document = fx_panel_get_document (FX_PANEL (editor));
  decoded = fx_selection_get_revolution (fx_document_get_selection (document), fx_document_get_disk (document));
  fx_track_view_zoom (fx_editor_get_track_view (editor), 0);
  if (cells > 0 && decoded != NULL)
    fx_track_view_zoom (fx_editor_get_track_view (editor), fx_decoded_count_cells (decoded) / cells);
}

/* A label stands for the control that it names, or that it is on. */
static GtkWidget *
match (GtkWidget *widget, const char *name)
{
  if (g_strcmp0 (gtk_buildable_get_buildable_id (GTK_BUILDABLE (widget)), name) == 0 ||
      (GTK_IS_BUTTON (widget) && g_strcmp0 (gtk_widget_get_tooltip_text (widget), _ (name)) == 0))
    return widget;
  if (!GTK_IS_LABEL (widget) || !g_str_equal (gtk_label_get_text (GTK_LABEL (widget)), _ (name)))
    return NULL;
  if (gtk_widget_get_ancestor (widget, GTK_TYPE_BUTTON) != NULL)
    return gtk_widget_get_ancestor (widget, GTK_TYPE_BUTTON);
  return gtk_label_get_mnemonic_widget (GTK_LABEL (widget));
}

/* The match that lies least deep, and is not hidden. */
static GtkWidget *
find (GtkWidget *root, const char *name)
{
  g_autoptr (GPtrArray) queue = g_ptr_array_new ();

  g_ptr_array_add (queue, root);
  for (guint i = 0; i < queue->len; i++)
    for (GtkWidget *child = gtk_widget_get_first_child (queue->pdata[i]); child != NULL;
         child = gtk_widget_get_next_sibling (child))
      {
        if (!gtk_widget_get_visible (child))
          continue;
        if (match (child, name) != NULL)
          return match (child, name);
        g_ptr_array_add (queue, child);
      }
  return NULL;
}

GtkWidget *
fx_lesson_point (FxEditor *editor, const char *path, GError **error)
{
  g_auto (GStrv) names = NULL;
  GtkWidget *widget;

  g_return_val_if_fail (FX_IS_EDITOR (editor), NULL);
  g_return_val_if_fail (path != NULL, NULL);

  names = g_strsplit (path, "/", 0);
  widget = GTK_WIDGET (editor);
  for (guint i = 0; names[i] != NULL; i++)
    {
      if (FX_IS_TRACK_VIEW (widget) && fx_track_view_point_at (FX_TRACK_VIEW (widget), names[i]))
        return widget;
      widget = *names[i] != '\0' ? find (widget, names[i]) : NULL;
      if (widget == NULL)
        return fx_refuse (error, _ ("“%s” is unknown or out of place"), names[i]);
    }
  gtk_widget_add_css_class (widget, POINTED_CLASS);
  return widget;
}

void
fx_lesson_unpoint (GtkWidget *widget)
{
  g_return_if_fail (GTK_IS_WIDGET (widget));

  gtk_widget_remove_css_class (widget, POINTED_CLASS);
  if (FX_IS_TRACK_VIEW (widget))
    fx_track_view_point_at (FX_TRACK_VIEW (widget), NULL);
}
