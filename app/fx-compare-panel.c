#include "app/fx-application.h"
#include "app/fx-panels.h"
#include "widgets/fx-diff-view.h"

#define MAX_FILES 100

struct _FxComparePanel
{
  FxPanel parent_instance;

  GtkLabel *summary;
  GtkLabel *files;
  GtkLabel *detail;
  FxView *view;
};

G_DEFINE_FINAL_TYPE (FxComparePanel, fx_compare_panel, FX_TYPE_PANEL)

static void
show_files (FxComparePanel *self, const FxDiff *diff)
{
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
  gtk_label_set_markup (self->files, markup->str);
  gtk_widget_set_visible (gtk_widget_get_ancestor (GTK_WIDGET (self->files), GTK_TYPE_SCROLLED_WINDOW), count > 0);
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
  const FxDiff *diff = fx_document_get_diff (document);
  const FxDiffItem *item = fx_document_get_diff_item (document);
  g_autofree char *summary = diff != NULL ? fx_diff_describe (diff) : g_strdup (_ ("Comparing…"));
  g_autofree char *detail = item != NULL ? fx_diff_item_describe (item) : NULL;
  g_autofree char *line =
      item != NULL ? g_strdup_printf (_ ("Here: %s"), item->kinds != 0 ? detail : _ ("no difference")) : NULL;

  if (fx_view_get_document (self->view) == NULL)
    fx_view_set_document (self->view, document);
  gtk_label_set_text (self->summary, summary);
  gtk_label_set_text (self->detail, line);
  gtk_widget_set_tooltip_text (GTK_WIDGET (self->detail), line);
  if (change & FX_VIEW_DECODED)
    show_files (self, diff);
}

static void
fx_compare_panel_class_init (FxComparePanelClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (FX_TYPE_DIFF_VIEW);
  FX_PANEL_CLASS (klass)->update = fx_compare_panel_update;
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-compare-panel.ui");
  gtk_widget_class_bind_template_child (widget_class, FxComparePanel, summary);
  gtk_widget_class_bind_template_child (widget_class, FxComparePanel, files);
  gtk_widget_class_bind_template_child (widget_class, FxComparePanel, detail);
  gtk_widget_class_bind_template_child (widget_class, FxComparePanel, view);
  gtk_widget_class_bind_template_callback (widget_class, file_cb);
}

static void
fx_compare_panel_init (FxComparePanel *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
