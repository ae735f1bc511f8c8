#include "app/panels/fx-compare-panel.h"

#include "app/common/fx-resources.h"
#include "model/compare/fx-diff-text.h"
#include "model/document/fx-document-compare.h"
#include "model/document/fx-document-selection.h"
#include "widgets/fx-diff-view.h"

#define MAX_FILES 100

struct _FxComparePanel
{
  FxPanel parent_instance;

  GtkLabel *summary;
  GtkWidget *files_window;
  GtkLabel *files;
  GtkLabel *detail;
  FxView *view;
  GBindingGroup *bindings; /* Its source is the document's comparison. */
};

G_DEFINE_FINAL_TYPE (FxComparePanel, fx_compare_panel, FX_TYPE_PANEL)

static gboolean
diff_to_summary (GBinding *binding, const GValue *from, GValue *to, gpointer data)
{
  const FxDiff *diff = g_value_get_pointer (from);

  g_value_take_string (to, diff != NULL ? fx_diff_describe (diff) : g_strdup (_ ("Comparing…")));
  return TRUE;
}

static gboolean
diff_to_has_files (GBinding *binding, const GValue *from, GValue *to, gpointer data)
{
  const FxDiff *diff = g_value_get_pointer (from);

  g_value_set_boolean (to, diff != NULL && diff->files->len > 0);
  return TRUE;
}

static gboolean
diff_to_file_links (GBinding *binding, const GValue *from, GValue *to, gpointer data)
{
  const FxDiff *diff = g_value_get_pointer (from);
  g_autoptr (GString) markup = g_string_new (NULL);
  guint count = diff != NULL ? diff->files->len : 0;

  for (guint i = 0; i < MIN (count, MAX_FILES); i++)
    {
      const FxFileDiff *file = &g_array_index (diff->files, FxFileDiff, i);
      g_autofree char *line = file->entries[0] != NULL
                                  ? g_markup_printf_escaped ("<a href=\"%s\">%s</a>", file->path, file->path)
                                  : g_markup_escape_text (file->path, -1);

      g_string_append_printf (markup, "%s%s: %s", i > 0 ? "\n" : "", line, fx_diff_kind_get_name (file->kind));
    }
  g_string_append (markup, count > MAX_FILES ? "\n…" : "");
  g_value_set_string (to, markup->str);
  return TRUE;
}

static gboolean
file_cb (FxComparePanel *self, const char *path)
{
  FxDocument *document = fx_panel_get_document (FX_PANEL (self));
  const FxVolume *volume = fx_document_get_volume (document);

  if (volume != NULL)
    fx_document_select_entry (document, fx_volume_find (volume, path, NULL));
  return TRUE;
}

static void
fx_compare_panel_update (FxPanel *panel, FxViewChange change)
{
  FxComparePanel *self = FX_COMPARE_PANEL (panel);
  FxDocument *document = fx_panel_get_document (panel);
  const FxDiffItem *item = fx_document_get_diff_item (document);
  g_autofree char *detail = item != NULL ? fx_diff_item_describe (item) : NULL;
  g_autofree char *line =
      item != NULL ? g_strdup_printf (_ ("Here: %s"), item->kinds != 0 ? detail : _ ("no difference")) : NULL;

  if (fx_view_get_document (self->view) == NULL)
    {
      fx_view_set_document (self->view, document);
      g_object_bind_property (document, "comparison", self->bindings, "source", G_BINDING_SYNC_CREATE);
    }
  gtk_label_set_text (self->detail, line);
  fx_widget_show_tooltip (GTK_WIDGET (self->detail), line);
}

static void
fx_compare_panel_dispose (GObject *object)
{
  g_clear_object (&FX_COMPARE_PANEL (object)->bindings);
  gtk_widget_dispose_template (GTK_WIDGET (object), FX_TYPE_COMPARE_PANEL);
  G_OBJECT_CLASS (fx_compare_panel_parent_class)->dispose (object);
}

static void
fx_compare_panel_class_init (FxComparePanelClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (FX_TYPE_DIFF_VIEW);
  G_OBJECT_CLASS (klass)->dispose = fx_compare_panel_dispose;
  FX_PANEL_CLASS (klass)->update = fx_compare_panel_update;
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-compare-panel.ui");
  gtk_widget_class_bind_template_child (widget_class, FxComparePanel, summary);
  gtk_widget_class_bind_template_child (widget_class, FxComparePanel, files_window);
  gtk_widget_class_bind_template_child (widget_class, FxComparePanel, files);
  gtk_widget_class_bind_template_child (widget_class, FxComparePanel, detail);
  gtk_widget_class_bind_template_child (widget_class, FxComparePanel, view);
  gtk_widget_class_bind_template_callback (widget_class, file_cb);
}

static void
fx_compare_panel_init (FxComparePanel *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  self->bindings = g_binding_group_new ();
  g_binding_group_bind_full (self->bindings, "diff", self->summary, "label", G_BINDING_SYNC_CREATE, diff_to_summary,
                             NULL, NULL, NULL);
  g_binding_group_bind_full (self->bindings, "diff", self->files, "label", G_BINDING_SYNC_CREATE, diff_to_file_links,
                             NULL, NULL, NULL);
  g_binding_group_bind_full (self->bindings, "diff", self->files_window, "visible", G_BINDING_SYNC_CREATE,
                             diff_to_has_files, NULL, NULL, NULL);
}
