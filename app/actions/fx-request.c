/* Takes a command through its form, its file chooser, its edit, and the question of room. */
#include "app/actions/fx-actions.h"

#include "app/fx-message.h"
#include "model/fx-replace.h"

static void run (FxRequest *self);

static void
clear_request (gpointer data)
{
  FxRequest *self = data;

  g_clear_weak_pointer (&self->form);
  g_clear_object (&self->files);
  g_clear_pointer (&self->parameter, g_variant_unref);
  g_clear_pointer (&self->volume, fx_volume_unref);
  g_clear_pointer (&self->disk, fx_disk_unref);
  g_clear_object (&self->document);
  g_clear_object (&self->editor);
  g_object_unref (self->window);
}

static void
release (FxRequest *self)
{
  g_rc_box_release_full (self, clear_request);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxRequest, release)

static GtkWidget *
get_parent (const FxRequest *self)
{
  return self->form != NULL ? GTK_WIDGET (self->form) : GTK_WIDGET (self->window);
}

static void
fit_answered_cb (guint answer, gpointer data)
{
  g_autoptr (FxRequest) self = data;

  self->fit.policy = answer == 1 ? FX_FIT_SHRINK_GAPS : FX_FIT_LENGTHEN;
  if (answer != 0)
    run (self);
}

static void
offer_room (FxRequest *self, const GError *error)
{
  const FxAnswer answers[] = {
    { _ ("_Cancel") }, { _ ("_Shrink Other Gaps") }, { _ ("_Lengthen the Track") }, { NULL }
  };
  g_autofree char *body =
      g_strdup_printf (_ ("%s.\n\nShrinking gaps leaves less room for a drive to rewrite a sector. A longer track has "
                          "more cells in the same turn, so it needs a slower drive to write it."),
                       error->message);

  fx_message_ask (get_parent (self), _ ("It Does Not Fit"), body, NULL, answers, fit_answered_cb,
                  g_rc_box_acquire (self));
}

static gboolean
apply_edit (FxRequest *self, GError **error)
{
  const FxAction *action = self->action;
  FxTrack *track = NULL;
  const FxLayout *layout;
  FxDisk *disk;

  if (self->disk != fx_document_get_disk (self->document))
    return fx_fail (error, FX_ERROR_INVALID, _ ("The disk has changed meanwhile, so this was not done"));
  if (action->edit_track != NULL && (track = action->edit_track (self, error)) == NULL)
    return FALSE;
  if (track != NULL && action->warns_of_overlap)
    fx_document_warn_of_overlap (self->document, track);
  disk =
      track != NULL ? fx_disk_with_track (self->disk, self->selection.place, track) : action->edit_disk (self, error);
  if (disk == NULL)
    return FALSE;
  fx_document_push (self->document, disk, _ (action->label), action->only_reads ? FX_STEP_READING : FX_STEP_EDIT);
  layout = fx_track_get_layout (fx_disk_get_track (disk, self->selection.place));
  if (self->follow < layout->sectors->len)
    fx_document_select (self->document,
                        fx_selection_for_sector (self->selection.place, fx_layout_get_sector (layout, self->follow),
                                                 (FxRange){ 0, 1 }));
  return TRUE;
}

static void
run (FxRequest *self)
{
  g_autoptr (GError) error = NULL;
  gboolean may_offer = self->fit.policy != FX_FIT_LENGTHEN;

  if (self->action->ask != NULL && self->form == NULL)
    return;
  self->fit.shortfall = 0;
  if (self->action->run != NULL ? self->action->run (self, &error) : apply_edit (self, &error))
    {
      if (self->form != NULL && self->files != NULL)
        fx_form_close_after_chooser (self->form);
      else if (self->form != NULL)
        gtk_window_destroy (GTK_WINDOW (self->form));
    }
  else if (self->fit.shortfall > 0 && may_offer)
    offer_room (self, error);
  else if (self->form != NULL)
    fx_form_show_error (self->form, error->message);
  else
    fx_window_notify (self->window, error->message, NULL);
}

static void
chosen_cb (GListModel *files, gpointer data)
{
  g_autoptr (FxRequest) self = data;

  g_set_object (&self->files, files);
  if (files != NULL)
    run (self);
}

void
fx_request_choose (FxRequest *self, FxChoice choice, const char *name)
{
  fx_chooser_run (get_parent (self), _ (self->action->label), choice,
                  self->document != NULL ? fx_document_get_file (self->document) : NULL, name, chosen_cb,
                  g_rc_box_acquire (self));
}

static void
proceed (FxRequest *request)
{
  g_autoptr (FxRequest) self = g_rc_box_acquire (request);

  self->fit.policy = FX_FIT_STRICT;
  if (self->action->choose != NULL)
    self->action->choose (self);
  else
    run (self);
}

static void
release_cb (gpointer data, GClosure *closure)
{
  release (data);
}

static void
show_form (FxRequest *self)
{
  g_set_weak_pointer (&self->form, fx_form_new (GTK_WIDGET (self->window), _ (self->action->label),
                                                self->action->verb != NULL ? _ (self->action->verb) : _ ("_Apply")));
  self->action->ask (self);
  g_signal_connect_data (self->form, "apply", G_CALLBACK (proceed), g_rc_box_acquire (self), release_cb,
                         G_CONNECT_SWAPPED);
  if (self->action->react != NULL)
    g_signal_connect_swapped (self->form, "chosen", G_CALLBACK (self->action->react), self);
  gtk_window_present (GTK_WINDOW (self->form));
}

static void
take_stock (FxRequest *self, FxTab *tab)
{
  const FxVolume *volume = fx_document_get_volume (fx_tab_get_document (tab));

  self->editor = g_object_ref (fx_tab_get_editor (tab));
  self->document = g_object_ref (fx_tab_get_document (tab));
  self->disk = fx_disk_ref (fx_document_get_disk (self->document));
  self->selection = *fx_document_get_selection (self->document);
  self->track = fx_document_get_track (self->document);
  self->reading = fx_selection_get_reading (&self->selection, self->disk);
  self->sector = fx_document_get_sector (self->document);
  self->volume = volume != NULL ? fx_volume_ref (volume) : NULL;
  self->entry = fx_document_get_entry (self->document);
}

void
fx_request_start (FxWindow *window, const FxAction *action, GVariant *parameter)
{
  g_autoptr (FxRequest) self = g_rc_box_new0 (FxRequest);
  FxTab *tab = fx_window_get_tab (window);

  self->action = action;
  self->window = g_object_ref (window);
  self->parameter = parameter != NULL ? g_variant_ref (parameter) : NULL;
  self->follow = FX_NO_SECTOR;
  if (tab != NULL && fx_tab_get_document (tab) != NULL)
    take_stock (self, tab);
  if (action->ask != NULL)
    show_form (self);
  else
    proceed (self);
}

GFile *
fx_request_dup_file (const FxRequest *self)
{
  return g_list_model_get_item (self->files, 0);
}

GBytes *
fx_request_read_file (GFile *file, GError **error)
{
  g_autoptr (FxSource) source = fx_source_new_for_file (file, NULL, error);
  g_autofree char *label = fx_file_dup_label (file);

  if (source != NULL && fx_source_get_bytes (source) != NULL)
    return g_bytes_ref (fx_source_get_bytes (source));
  if (source != NULL)
    return fx_refuse (error, _ ("%s is a folder, not a file"), label);
  g_prefix_error (error, "%s: ", label);
  return NULL;
}

gboolean
fx_request_write_file (const FxRequest *self, GBytes *bytes, GError **error)
{
  g_autoptr (FxReplacement) replacement = fx_replacement_new ();
  g_autoptr (GFile) file = fx_request_dup_file (self);

  return bytes != NULL && fx_replacement_stage (replacement, file, bytes, error) &&
         fx_replacement_commit (replacement, error);
}

void
fx_request_add_whole (FxRequest *self, const char *key, const char *label, guint32 min, guint32 max, guint32 value)
{
  fx_form_add_number (self->form, key, label, (FxNumberRange){ FX_NUMBER_WHOLE, min, max }, value);
}

guint32
fx_request_get_whole (const FxRequest *self, const char *key)
{
  return (guint32) fx_form_get_number (self->form, key);
}
FxCheckPolicy
fx_request_get_check (const FxRequest *self, FxRecord record)
{
  return fx_document_get_checks (self->document)[record];
}
void
fx_request_set_state (const FxRequest *self, const char *action, GVariant *state)
{
  g_action_group_change_action_state (G_ACTION_GROUP (self->window), action, state);
}
