#include "app/actions/fx-request-data.h"

#include "model/storage/fx-replace.h"

double
fx_request_get_number (const FxRequest *self, const char *key)
{
  double number = 0;

  g_return_val_if_fail (self != NULL && (self->form != NULL || self->form_values != NULL), 0);

  if (self->form != NULL)
    return fx_form_get_number (self->form, key);
  if (!g_variant_lookup (self->form_values, key, "d", &number))
    g_return_val_if_reached (0);
  return number;
}

guint32
fx_request_get_whole (const FxRequest *self, const char *key)
{
  return (guint32) fx_request_get_number (self, key);
}

const char *
fx_request_get_text (const FxRequest *self, const char *key)
{
  const char *text = NULL;

  g_return_val_if_fail (self != NULL && (self->form != NULL || self->form_values != NULL), "");

  if (self->form != NULL)
    return fx_form_get_text (self->form, key);
  if (!g_variant_lookup (self->form_values, key, "&s", &text))
    g_return_val_if_reached ("");
  return text;
}

FxCheckPolicy
fx_request_get_check (const FxRequest *self, FxRecord record)
{
  g_return_val_if_fail (self != NULL && record < FX_N_RECORDS, (FxCheckPolicy){ FX_CHECK_KEEP });

  return self->checks[record];
}

GFile *
fx_request_dup_file (const FxRequest *self)
{
  g_return_val_if_fail (self != NULL && self->files != NULL, NULL);

  return g_list_model_get_item (self->files, 0);
}

GBytes *
fx_request_read_file (GFile *file, GError **error)
{
  g_autoptr (FxSource) source = NULL;
  g_autofree char *label = NULL;

  g_return_val_if_fail (G_IS_FILE (file), NULL);

  source = fx_source_new_for_file (file, NULL, error);
  label = fx_file_dup_label (file);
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
  g_autoptr (FxReplacement) replacement = NULL;
  g_autoptr (GFile) file = NULL;

  g_return_val_if_fail (self != NULL && self->files != NULL, FALSE);

  replacement = fx_replacement_new ();
  file = fx_request_dup_file (self);
  return bytes != NULL && fx_replacement_stage (replacement, file, bytes, error) &&
         fx_replacement_commit (replacement, error);
}
