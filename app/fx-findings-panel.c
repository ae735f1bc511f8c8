#include "app/fx-application.h"
#include "app/fx-panels.h"
#include "model/fx-findings.h"

struct _FxFindingsPanel
{
  FxPanel parent_instance;

  GtkLabel *summary;
  GtkListBox *list;
  GtkWidget *details; /* It moves into the chosen row. */
  GtkLabel *explanation;
  GtkWidget *stepper;
  GtkLabel *position;

  FxDisk *wanted;            /* The disk that was last sent to be examined. */
  GCancellable *cancellable; /* While that lasts. */
  FxDisk *disk;              /* The one that the rows describe. */
  GPtrArray *findings;
  const FxFinding *chosen;
  guint step; /* Which of its evidence. */
};

G_DEFINE_FINAL_TYPE (FxFindingsPanel, fx_findings_panel, FX_TYPE_PANEL)

static GtkListBoxRow *
make_row (const FxFinding *finding, const FxDisk *disk)
{
  static const char *const icons[FX_N_FINDING_KINDS] = { "changes-prevent-symbolic", "dialog-warning-symbolic",
                                                         "edit-find-symbolic" };
  static const char *const classes[FX_N_FINDING_KINDS] = { "accent", "error", "dim-label" };
  GtkGrid *grid = g_object_new (GTK_TYPE_GRID, "column-spacing", 8, NULL);
  GtkListBoxRow *row = g_object_new (GTK_TYPE_LIST_BOX_ROW, "child", grid, NULL);
  GtkWidget *icon = g_object_new (GTK_TYPE_IMAGE, "icon-name", icons[finding->kind], "accessible-role",
                                  GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
  g_autofree char *title = fx_finding_dup_title (finding);
  g_autofree char *places = fx_finding_describe_places (finding, disk);
  GtkWidget *label = fx_panel_make_label (title, finding->kind == FX_FINDING_PROTECTION ? "heading" : "");

  gtk_widget_add_css_class (icon, classes[finding->kind]);
  gtk_widget_set_hexpand (label, TRUE);
  gtk_grid_attach (grid, icon, 0, 0, 1, 2);
  gtk_grid_attach (grid, label, 1, 0, 1, 1);
  gtk_grid_attach (grid, fx_panel_make_label (places, "dim-label caption"), 1, 1, 1, 1);
  gtk_accessible_update_property (GTK_ACCESSIBLE (row), GTK_ACCESSIBLE_PROPERTY_LABEL, title,
                                  GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, places, -1);
  return row;
}

static const FxFinding *
get_finding (FxFindingsPanel *self, GtkListBoxRow *row)
{
  return g_ptr_array_index (self->findings, gtk_list_box_row_get_index (row));
}

static void
update_header (GtkListBoxRow *row, GtkListBoxRow *before, gpointer self)
{
  FxFindingKind kind = get_finding (self, row)->kind;

  if (before != NULL && get_finding (self, before)->kind == kind)
    gtk_list_box_row_set_header (row, NULL);
  else if (gtk_list_box_row_get_header (row) == NULL)
    gtk_list_box_row_set_header (row,
                                 fx_panel_make_label (fx_finding_kind_get_name (kind), "caption-heading dim-label"));
}

static void
drop_details (FxFindingsPanel *self)
{
  if (gtk_widget_get_parent (self->details) != NULL)
    gtk_grid_remove (GTK_GRID (gtk_widget_get_parent (self->details)), self->details);
  self->chosen = NULL;
}

static void
show_details (FxFindingsPanel *self, GtkListBoxRow *row, guint step)
{
  const FxFinding *finding = get_finding (self, row);
  g_autofree char *position = NULL;

  g_assert (finding != NULL);
  if (finding != self->chosen)
    {
      drop_details (self);
      gtk_grid_attach (GTK_GRID (gtk_list_box_row_get_child (row)), self->details, 0, 2, 2, 1);
    }
  self->chosen = finding;
  self->step = step % finding->evidence->len;
  position = g_strdup_printf (_ ("%u of %u"), self->step + 1, finding->evidence->len);
  gtk_label_set_text (self->explanation, finding->explanation);
  gtk_label_set_text (self->position, position);
  gtk_widget_set_visible (self->stepper, finding->evidence->len > 1);
  gtk_list_box_select_row (self->list, row);
}

static void
choose (FxFindingsPanel *self, GtkListBoxRow *row, guint step)
{
  FxDocument *document = fx_panel_get_document (FX_PANEL (self));
  FxSelection where;

  show_details (self, row, step);
  where = *fx_finding_get_evidence (self->chosen, self->step);
  /* For a moment after an edit, the rows still describe the disk before it. */
  if (self->disk != fx_document_get_disk (document))
    where = fx_selection_settle (where, fx_document_get_disk (document));
  fx_document_select (document, where);
}

static void
activated_cb (FxFindingsPanel *self, GtkListBoxRow *row)
{
  choose (self, row, get_finding (self, row) == self->chosen ? self->step + 1 : 0);
}

static gboolean
take_step (FxFindingsPanel *self, gboolean backwards)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row (self->list);

  if (row == NULL || self->chosen == NULL)
    return FALSE;
  choose (self, row, self->step + (backwards ? self->chosen->evidence->len - 1 : 1));
  return TRUE;
}

static void
previous_cb (FxFindingsPanel *self)
{
  take_step (self, TRUE);
}
static void
next_cb (FxFindingsPanel *self)
{
  take_step (self, FALSE);
}
static gboolean
key_cb (GtkWidget *widget, GVariant *backwards, gpointer unused)
{
  return take_step (FX_FINDINGS_PANEL (widget), g_variant_get_boolean (backwards));
}

/* A click selects a row and then activates it, which must not count as two steps. So only keys choose here. */
static void
moved_cb (FxFindingsPanel *self)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row (self->list);

  if (row != NULL && get_finding (self, row) != self->chosen)
    choose (self, row, 0);
}

static void
show_rows (FxFindingsPanel *self, const FxFinding *was_chosen)
{
  g_autofree char *summary = fx_findings_summarise (self->findings);

  gtk_label_set_text (self->summary, summary);
  for (guint i = 0; i < self->findings->len; i++)
    {
      const FxFinding *finding = g_ptr_array_index (self->findings, i);
      GtkListBoxRow *row = make_row (finding, self->disk);

      gtk_list_box_append (self->list, GTK_WIDGET (row));
      if (was_chosen != NULL && was_chosen->kind == finding->kind && g_str_equal (was_chosen->id, finding->id))
        show_details (self, row, self->step);
    }
}

static void
examine_in_thread (GTask *task, gpointer source, gpointer disk, GCancellable *cancellable)
{
  g_task_return_pointer (task, fx_findings_collect (disk, cancellable), (GDestroyNotify) g_ptr_array_unref);
}

/* The task holds no reference to the panel, which cancels it when it goes. */
static void
examined_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  GPtrArray *findings = g_task_propagate_pointer (G_TASK (result), NULL);
  FxFindingsPanel *self = data;
  const FxFinding *was_chosen;
  GPtrArray *old;

  if (findings == NULL)
    return;
  was_chosen = self->chosen;
  drop_details (self);
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index (self->list, 0)) != NULL;)
    gtk_list_box_remove (self->list, GTK_WIDGET (row));
  old = self->findings;
  self->findings = findings;
  g_clear_pointer (&self->disk, fx_disk_unref);
  self->disk = fx_disk_ref (self->wanted);
  show_rows (self, was_chosen);
  g_clear_pointer (&old, g_ptr_array_unref);
}

static void
fx_findings_panel_update (FxPanel *panel, FxViewChange change)
{
  FxFindingsPanel *self = FX_FINDINGS_PANEL (panel);
  FxDocument *document = fx_panel_get_document (panel);
  g_autoptr (GTask) task = NULL;

  if (self->wanted == fx_document_get_disk (document))
    return;
  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_pointer (&self->wanted, fx_disk_unref);
  self->cancellable = g_cancellable_new ();
  self->wanted = fx_disk_ref (fx_document_get_disk (document));
  task = g_task_new (NULL, self->cancellable, examined_cb, self);
  g_task_set_task_data (task, fx_disk_ref (self->wanted), (GDestroyNotify) fx_disk_unref);
  g_task_run_in_thread (task, examine_in_thread);
}

static void
fx_findings_panel_dispose (GObject *object)
{
  FxFindingsPanel *self = FX_FINDINGS_PANEL (object);

  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  G_OBJECT_CLASS (fx_findings_panel_parent_class)->dispose (object);
}

static void
fx_findings_panel_finalize (GObject *object)
{
  FxFindingsPanel *self = FX_FINDINGS_PANEL (object);

  g_clear_pointer (&self->wanted, fx_disk_unref);
  g_clear_pointer (&self->disk, fx_disk_unref);
  g_clear_pointer (&self->findings, g_ptr_array_unref);
  G_OBJECT_CLASS (fx_findings_panel_parent_class)->finalize (object);
}

static void
fx_findings_panel_class_init (FxFindingsPanelClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = fx_findings_panel_dispose;
  G_OBJECT_CLASS (klass)->finalize = fx_findings_panel_finalize;
  FX_PANEL_CLASS (klass)->update = fx_findings_panel_update;
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-findings-panel.ui");
  gtk_widget_class_bind_template_child (widget_class, FxFindingsPanel, summary);
  gtk_widget_class_bind_template_child (widget_class, FxFindingsPanel, list);
  gtk_widget_class_bind_template_child (widget_class, FxFindingsPanel, details);
  gtk_widget_class_bind_template_child (widget_class, FxFindingsPanel, explanation);
  gtk_widget_class_bind_template_child (widget_class, FxFindingsPanel, stepper);
  gtk_widget_class_bind_template_child (widget_class, FxFindingsPanel, position);
  gtk_widget_class_bind_template_callback (widget_class, activated_cb);
  gtk_widget_class_bind_template_callback (widget_class, moved_cb);
  gtk_widget_class_bind_template_callback (widget_class, previous_cb);
  gtk_widget_class_bind_template_callback (widget_class, next_cb);
  gtk_widget_class_add_binding (widget_class, GDK_KEY_Left, 0, key_cb, "b", TRUE);
  gtk_widget_class_add_binding (widget_class, GDK_KEY_Right, 0, key_cb, "b", FALSE);
}

static void
fx_findings_panel_init (FxFindingsPanel *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_list_box_set_header_func (self->list, update_header, self, NULL);
}
