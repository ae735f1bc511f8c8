#include "app/panels/fx-inspector.h"

#include "app/common/fx-resources.h"
#include "model/decode/fx-decode.h"
#include "model/decode/recovery/fx-recovery-text.h"
#include "model/decode/recovery/fx-recovery.h"
#include "model/document/fx-document-edit.h"
#include "model/document/fx-document-selection.h"
#include "model/edit/fx-edit-layout.h"
#include "model/interfaces/fx-registry.h"
#include "model/query/fx-provenance-text.h"
#include "widgets/fx-value-entry.h"

static const FxCheckMode check_modes[] = { FX_CHECK_FOLLOW, FX_CHECK_KEEP };

typedef struct
{
  FxValueEntry *stored; /* NULL where the record has no check. */
  GtkLabel *computed;
  GtkWidget *repair;
  GtkDropDown *mode;
} CheckRow;

struct _FxInspector
{
  FxPanel parent_instance;

  GtkLabel *title;
  GtkLabel *state;
  GtkLabel *detail;
  GtkBox *header;
  GtkGrid *checks;
  GtkLabel *message;
  GtkLabel *recovery;
  GtkLabel *provenance;
  GtkWidget *controls;
  GtkLabel *unread;

  /* These controls are made anew for each scheme. */
  const FxScheme *scheme;
  FxValueEntry *id[FX_MAX_ID_PARTS];
  GtkDropDown *mark;
  FxValueEntry *gaps[FX_GAP_AFTER + 1];
  CheckRow rows[FX_N_RECORDS];
  GtkWidget *stored_caption;
};

G_DEFINE_FINAL_TYPE (FxInspector, fx_inspector, FX_TYPE_PANEL)

static guint
get_index (gpointer control)
{
  return GPOINTER_TO_UINT (g_object_get_data (control, "index"));
}

/* The action takes the control's index and its value. */
static void
committed_cb (FxPanel *panel, FxValueEntry *entry)
{
  fx_panel_activate (panel, g_object_get_data (G_OBJECT (entry), "action"), "(uu)", get_index (entry),
                     (guint32) fx_value_entry_get (entry));
}

static void
mark_cb (FxInspector *self)
{
  fx_panel_activate (FX_PANEL (self), "win.set-mark", "u",
                     self->scheme->marks[gtk_drop_down_get_selected (self->mark)].value);
}

static void
mode_cb (FxPanel *panel, GParamSpec *pspec, GtkDropDown *mode)
{
  if (!fx_panel_is_updating (panel))
    fx_document_set_check_mode (fx_panel_get_document (panel), get_index (mode),
                                check_modes[gtk_drop_down_get_selected (mode)]);
}

static FxValueEntry *
make_entry (FxInspector *self, const char *name, FxNumberKind kind, guint32 max, const char *action, guint index)
{
  FxValueEntry *entry = fx_value_entry_new (name, (FxNumberRange){ kind, 0, max }, self->message);

  g_object_set (entry, "width-chars", max > 0xff ? 4 : 2, "max-width-chars", max > 0xffff ? 8 : 4, "xalign", 0.5F,
                NULL);
  g_object_set_data (G_OBJECT (entry), "action", (gpointer) action);
  g_object_set_data (G_OBJECT (entry), "index", GUINT_TO_POINTER (index));
  g_signal_connect_swapped (entry, "committed", G_CALLBACK (committed_cb), self);
  return entry;
}

static GtkWidget *
make_caption (const char *text)
{
  return g_object_new (GTK_TYPE_LABEL, "label", text, "xalign", 0.0F, "ellipsize", PANGO_ELLIPSIZE_END, "css-classes",
                       (const char *[]){ "dim-label", "caption", NULL }, NULL);
}

static void
add_to_header (FxInspector *self, const char *name, gpointer control)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 1);
  GtkWidget *caption = make_caption (name);

  gtk_label_set_mnemonic_widget (GTK_LABEL (caption), control);
  gtk_widget_set_tooltip_text (box, name);
  gtk_widget_set_hexpand (box, GTK_IS_DROP_DOWN (control));
  gtk_box_append (GTK_BOX (box), caption);
  gtk_box_append (GTK_BOX (box), control);
  gtk_box_append (self->header, box);
}

static void
build_header (FxInspector *self, const FxScheme *scheme)
{
  for (guint i = 0; i < scheme->n_id_parts; i++)
    {
      self->id[i] =
          make_entry (self, _ (scheme->id_parts[i].name), FX_NUMBER_HEX, scheme->id_parts[i].max, "win.set-id", i);
      add_to_header (self, _ (scheme->id_parts[i].name), self->id[i]);
    }
  self->mark = NULL;
  if (scheme->n_marks > 1)
    {
      GtkStringList *names = gtk_string_list_new (NULL);

      for (guint i = 0; i < scheme->n_marks; i++)
        gtk_string_list_take (names, g_strdup_printf ("%02X %s", scheme->marks[i].value, _ (scheme->marks[i].name)));
      self->mark = fx_panel_make_drop_down (names);
      g_signal_connect_swapped (self->mark, "notify::selected", G_CALLBACK (mark_cb), self);
      add_to_header (self, _ ("Mark"), self->mark);
    }
  for (guint side = FX_GAP_BEFORE; side <= FX_GAP_AFTER; side++)
    {
      const char *names[] = { _ ("Gap before"), _ ("Inner gap"), _ ("Gap after") };

      self->gaps[side] = make_entry (self, names[side], FX_NUMBER_WHOLE, FX_MAX_GAP, "win.set-sector-gap", side);
      add_to_header (self, names[side], self->gaps[side]);
    }
}

static void
build_check_row (FxInspector *self, FxRecord record, int y)
{
  g_autofree char *name =
      /* Translators: %s is "CRC" or "Checksum". */
      g_strdup_printf (record == FX_RECORD_ID ? _ ("ID %s") : _ ("Data %s"), _ (self->scheme->check_name));
  const char *modes[] = { _ ("Recompute"), _ ("Keep"), NULL };
  CheckRow *row = &self->rows[record];

  row->stored = make_entry (self, name, FX_NUMBER_HEX, G_MAXUINT32 >> (32 - self->scheme->check_bits[record]),
                            "win.set-check", record);
  row->computed = g_object_new (GTK_TYPE_LABEL, "xalign", 0.0F, "width-chars", 7, NULL);
  row->repair = g_object_new (GTK_TYPE_BUTTON, "label", _ ("Repair"), "tooltip-text", _ ("Store the Computed Value"),
                              "action-target", g_variant_new_uint32 (record), "action-name", "win.repair-check", NULL);
  row->mode = GTK_DROP_DOWN (gtk_drop_down_new_from_strings (modes));
  gtk_widget_set_tooltip_text (GTK_WIDGET (row->mode),
                               _ ("What an edit does to the check. A bad one is kept until it is repaired."));
  gtk_accessible_update_property (GTK_ACCESSIBLE (row->mode), GTK_ACCESSIBLE_PROPERTY_LABEL, _ ("On an edit"),
                                  GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, name, -1);
  g_object_set_data (G_OBJECT (row->mode), "index", GUINT_TO_POINTER (record));
  g_signal_connect_swapped (row->mode, "notify::selected", G_CALLBACK (mode_cb), self);
  gtk_grid_attach (self->checks,
                   g_object_new (GTK_TYPE_LABEL, "label", name, "xalign", 0.0F, "mnemonic-widget", row->stored, NULL),
                   0, y, 1, 1);
  gtk_grid_attach (self->checks, GTK_WIDGET (row->stored), 1, y, 1, 1);
  gtk_grid_attach (self->checks, GTK_WIDGET (row->computed), 2, y, 1, 1);
  gtk_grid_attach (self->checks,
                   g_object_new (ADW_TYPE_BIN, "child", row->repair, "hexpand", TRUE, "halign", GTK_ALIGN_START, NULL),
                   3, y, 1, 1);
  gtk_grid_attach (self->checks, GTK_WIDGET (row->mode), 4, y, 1, 1);
}

static void
build (FxInspector *self, const FxScheme *scheme)
{
  int y = 1;

  self->scheme = scheme;
  self->stored_caption = NULL;
  fx_panel_empty (GTK_WIDGET (self->header));
  fx_panel_empty (GTK_WIDGET (self->checks));
  build_header (self, scheme);
  for (guint record = 0; record < FX_N_RECORDS; record++)
    {
      self->rows[record].stored = NULL;
      if (scheme->check_bits[record] > 0)
        build_check_row (self, record, y++);
    }
  if (y == 1)
    return;
  self->stored_caption = make_caption (_ ("Stored"));
  gtk_grid_attach (self->checks, self->stored_caption, 1, 0, 1, 1);
  gtk_grid_attach (self->checks, make_caption (_ ("Computed")), 2, 0, 1, 1);
  gtk_grid_attach (self->checks, make_caption (_ ("On an edit")), 4, 0, 1, 1);
}

/* Dims a control whose value the image does not hold. It gives TRUE if the value is made up. */
static gboolean
show_provenance (gpointer control, const FxTrack *track, const FxSector *sector, FxAspects aspect)
{
  FxProvenance provenance = fx_sector_get_provenance (sector, track, aspect);
  gboolean is_dimmed = provenance != FX_PROVENANCE_READ && track->unstored & aspect && !fx_track_is_made_here (track);

  (is_dimmed ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (control, "unstored");
  return is_dimmed && provenance == FX_PROVENANCE_MADE_UP;
}

static const char *
get_check_class (const FxSector *sector, FxRecord record, gboolean is_made_up)
{
  if (sector->states[record] == FX_CHECK_BAD)
    return "error";
  return is_made_up ? "unstored" : NULL;
}

static void
show_check (FxInspector *self, const FxTrack *track, const FxSector *sector, FxRecord record)
{
  const CheckRow *row = &self->rows[record];
  gboolean is_made_up = show_provenance (row->stored, track, sector, fx_record_get_check_aspect (record));
  gboolean is_present = sector->states[record] != FX_CHECK_NONE;
  gboolean matches = sector->values.checks[record] == sector->computed[record];
  g_autofree char *text = g_strdup_printf ("%0*X %s", (int) (self->scheme->check_bits[record] + 7) / 8 * 2,
                                           sector->computed[record], matches ? "✓" : "✕");

  fx_value_entry_set (row->stored, sector->values.checks[record]);
  gtk_widget_set_sensitive (GTK_WIDGET (row->stored), is_present);
  /* Under a zone, the flux that is kept has a right check, but no drive would read it. */
  gtk_label_set_text (row->computed, matches && sector->states[record] == FX_CHECK_BAD ? _ ("varies") : text);
  if (is_made_up && sector->states[record] != FX_CHECK_BAD)
    gtk_label_set_text (row->computed, fx_provenance_get_name (FX_PROVENANCE_MADE_UP));
  if (is_made_up)
    gtk_label_set_text (GTK_LABEL (self->stored_caption), _ ("Value"));
  if (!is_present)
    gtk_label_set_text (row->computed, "—");
  gtk_widget_set_css_classes (GTK_WIDGET (row->computed),
                              (const char *[]){ "monospace", get_check_class (sector, record, is_made_up), NULL });
  gtk_widget_set_visible (row->repair, is_present && !matches);
  gtk_widget_set_sensitive (GTK_WIDGET (row->mode), is_present && matches);
  gtk_drop_down_set_selected (
      row->mode,
      !matches || fx_document_get_checks (fx_panel_get_document (FX_PANEL (self)))[record].mode == FX_CHECK_KEEP);
}

static void
show_values (FxInspector *self, const FxTrack *track, const FxSector *sector)
{
  const FxScheme *scheme = sector->scheme;
  const FxMark *mark = fx_scheme_find_mark (scheme, sector->values.mark);
  gboolean has_two_records = sector->record_cells[FX_RECORD_ID] != FX_NO_CELL;

  for (guint i = 0; i < scheme->n_id_parts; i++)
    {
      fx_value_entry_set (self->id[i], sector->values.id[i]);
      show_provenance (self->id[i], track, sector, FX_ASPECT_IDS);
      gtk_widget_set_sensitive (GTK_WIDGET (self->id[i]), fx_sector_find_field (sector, FX_VALUE_ID_PART + i) != NULL);
    }
  if (self->mark != NULL && mark != NULL)
    gtk_drop_down_set_selected (self->mark, mark - scheme->marks);
  if (self->mark != NULL)
    {
      gtk_widget_set_sensitive (GTK_WIDGET (self->mark), sector->values.data != NULL);
      show_provenance (self->mark, track, sector, FX_ASPECT_MARKS);
    }
  for (guint side = FX_GAP_BEFORE; side <= FX_GAP_AFTER; side++)
    {
      fx_value_entry_set (self->gaps[side], fx_track_measure_gap (track, sector, side));
      show_provenance (self->gaps[side], track, sector, side == FX_GAP_INNER ? FX_ASPECT_GAPS : FX_ASPECT_POSITIONS);
      /* With two records there is room for two gaps, and the one before is the previous sector's. */
      gtk_widget_set_visible (gtk_widget_get_parent (GTK_WIDGET (self->gaps[side])),
                              side != (has_two_records ? FX_GAP_BEFORE : FX_GAP_INNER));
    }
  if (self->stored_caption != NULL)
    gtk_label_set_text (GTK_LABEL (self->stored_caption), _ ("Stored"));
  for (guint record = 0; record < FX_N_RECORDS; record++)
    if (self->rows[record].stored != NULL)
      show_check (self, track, sector, record);
}

static void
show_state (FxInspector *self, const FxTrack *track, const FxSector *sector)
{
  fx_label_show_state (self->state, fx_sector_get_state (sector));
  if (fx_sector_get_state (sector) == FX_SECTOR_GOOD && !fx_track_is_made_here (track) &&
      fx_sector_get_provenance (sector, track, FX_ASPECT_STATUS | FX_ASPECT_DATA) == FX_PROVENANCE_MADE_UP)
    {
      gtk_label_set_text (self->state, _ ("Assumed good"));
      gtk_widget_remove_css_class (GTK_WIDGET (self->state), "good");
    }
}

static void
show_title (FxInspector *self, const FxTrack *track, const FxSector *sector)
{
  const FxSector *best = fx_layout_get_sector (fx_track_get_layout (track), sector->index);
  g_autofree char *title = g_strdup_printf (_ ("Sector %02X"), fx_sector_get_number (sector));
  g_autoptr (GString) detail = g_string_new (NULL);

  g_string_printf (detail, g_dngettext (GETTEXT_PACKAGE, "%'u byte", "%'u bytes", sector->values.size),
                   sector->values.size);
  if (best->weak != NULL)
    g_string_append_printf (detail,
                            /* Translators: It follows the size, as in "512 bytes, 256 weak". */
                            g_dngettext (GETTEXT_PACKAGE, ", %'u weak", ", %'u weak", fx_ranges_total (best->weak)),
                            fx_ranges_total (best->weak));
  if (fx_sector_get_quality (sector) < fx_sector_get_quality (best) && best->weak == NULL)
    g_string_append_printf (detail, _ (", better in revolution %u"), best->revolution + 1);
  if (fx_track_is_made_here (track))
    g_string_append (detail, _ (", made in Fluxlens"));
  gtk_label_set_text (self->title, title);
  gtk_label_set_text (self->detail, detail->str);
  show_state (self, track, best->weak != NULL ? best : sector);
}

static void
show_recovery (FxInspector *self, const FxSector *sector)
{
  g_autofree char *account = sector != NULL ? fx_recovery_describe (&sector->recovery) : NULL;
  g_autofree char *markup = NULL;

  gtk_widget_set_visible (GTK_WIDGET (self->recovery), account != NULL);
  if (account == NULL)
    return;
  markup = g_markup_printf_escaped ("<b>%s.</b> %s", fx_recovery_get_name (&sector->recovery), account);
  gtk_label_set_markup (self->recovery, markup);
  gtk_widget_set_css_classes (GTK_WIDGET (self->recovery),
                              (const char *[]){ "caption", sector->recovery.guesses > 0 ? "warning" : NULL, NULL });
}

static void
show_what_is_unstored (FxInspector *self, const FxTrack *track, const FxSector *sector)
{
  g_autofree char *text =
      sector != NULL ? fx_sector_describe_provenance (sector, track) : fx_track_describe_provenance (track);

  gtk_label_set_text (self->provenance, text);
  gtk_widget_set_visible (GTK_WIDGET (self->provenance), text != NULL && !fx_track_is_made_here (track));
}

/* Where there is no sector, a sentence takes the place of its controls. */
static void
show_no_sector (FxInspector *self, FxDocument *document)
{
  FxUnread unread;
  gboolean is_unread = fx_document_find_unread (document, fx_document_get_selection (document), &unread);
  g_autofree char *title = is_unread ? fx_unread_dup_title (&unread) : g_strdup (_ ("No Sector Here"));
  g_autofree char *description = is_unread ? fx_unread_describe (&unread) : NULL;

  gtk_label_set_text (self->title, title);
  gtk_label_set_text (self->detail, "");
  gtk_label_set_text (self->unread, description);
}

static void
fx_inspector_update (FxPanel *panel, FxViewChange change)
{
  FxInspector *self = FX_INSPECTOR (panel);
  const FxTrack *track = fx_document_get_track (fx_panel_get_document (panel));
  const FxSector *sector = fx_document_get_sector (fx_panel_get_document (panel));

  /* That a sector is missing shows only as the other tracks are decoded. */
  if (sector == NULL)
    show_no_sector (self, fx_panel_get_document (panel));
  if (!(change & FX_VIEW_SELECTION))
    return;
  show_recovery (self, sector);
  show_what_is_unstored (self, track, sector);
  gtk_widget_set_visible (GTK_WIDGET (self->state), sector != NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->unread), sector == NULL);
  /* The controls keep their room, so that the bytes under them do not jump. */
  gtk_widget_set_opacity (self->controls, sector != NULL);
  gtk_widget_set_sensitive (self->controls, sector != NULL);
  if (sector == NULL)
    return;
  if (sector->scheme != self->scheme)
    build (self, sector->scheme);
  show_title (self, track, sector);
  show_values (self, track, sector);
}

/* While a file is being read there is time to make the controls, and the first scheme is the commonest. */
static void
prepare_cb (gpointer data)
{
  g_autoptr (FxInspector) self = data;

  if (self->scheme == NULL && fx_panel_get_document (FX_PANEL (self)) == NULL &&
      gtk_widget_get_mapped (GTK_WIDGET (self)))
    build (self, fx_registry_get ()->schemes[0]);
}

static void
fx_inspector_dispose (GObject *object)
{
  gtk_widget_dispose_template (GTK_WIDGET (object), FX_TYPE_INSPECTOR);
  G_OBJECT_CLASS (fx_inspector_parent_class)->dispose (object);
}

static void
fx_inspector_class_init (FxInspectorClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = fx_inspector_dispose;
  FX_PANEL_CLASS (klass)->update = fx_inspector_update;
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-inspector.ui");
  gtk_widget_class_bind_template_child (widget_class, FxInspector, title);
  gtk_widget_class_bind_template_child (widget_class, FxInspector, state);
  gtk_widget_class_bind_template_child (widget_class, FxInspector, detail);
  gtk_widget_class_bind_template_child (widget_class, FxInspector, header);
  gtk_widget_class_bind_template_child (widget_class, FxInspector, checks);
  gtk_widget_class_bind_template_child (widget_class, FxInspector, message);
  gtk_widget_class_bind_template_child (widget_class, FxInspector, recovery);
  gtk_widget_class_bind_template_child (widget_class, FxInspector, provenance);
  gtk_widget_class_bind_template_child (widget_class, FxInspector, controls);
  gtk_widget_class_bind_template_child (widget_class, FxInspector, unread);
}

static void
fx_inspector_init (FxInspector *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  g_idle_add_once (prepare_cb, g_object_ref (self));
}
