#include "model/base/fx-file-read.h"

#include "model/base/fx-reservation.h"

static gboolean
measure (GFile *file, gsize *size, GCancellable *cancellable, GError **error)
{
  g_autoptr (GFileInfo) info =
      g_file_query_info (file, "standard::type,standard::size", G_FILE_QUERY_INFO_NONE, cancellable, error);

  if (info == NULL)
    return FALSE;
  if (g_file_info_get_file_type (info) != G_FILE_TYPE_REGULAR)
    return fx_fail (error, FX_ERROR_UNSUPPORTED, _ ("This is not an ordinary file"));
  if ((guint64) g_file_info_get_size (info) > FX_MAX_FILE_SIZE)
    return fx_fail (error, FX_ERROR_LIMIT, _ ("The file is larger than the limit of %zu MiB"), FX_MAX_FILE_SIZE >> 20);
  *size = g_file_info_get_size (info);
  return TRUE;
}

/* g_file_load_bytes() is not used: it has no limit, and aborts when memory runs out. */
GBytes *
fx_file_read (GFile *file, GCancellable *cancellable, GError **error)
{
  g_autoptr (GFileInputStream) stream = NULL;
  g_autofree guint8 *data = NULL;
  gsize size = 0;

  if (!measure (file, &size, cancellable, error) || !fx_memory_check (size, error))
    return NULL;
  stream = g_file_read (file, cancellable, error);
  if (stream == NULL)
    return NULL;
  /* The extra byte gives an empty file a buffer too. */
  data = g_try_malloc (size + 1);
  if (data == NULL)
    {
      fx_memory_fail (error);
      return NULL;
    }
  if (!g_input_stream_read_all (G_INPUT_STREAM (stream), data, size, &size, cancellable, error))
    return NULL;
  return g_bytes_new_take (g_steal_pointer (&data), size);
}
