#include "model/fx-file-read.h"

#include "model/fx-memory.h"

#define PART_SIZE (2 * FX_HUGE_PAGE)

typedef struct
{
  gsize size; /* As read. */
  GError *error;
} Part;

typedef struct
{
  GFile *file;
  GCancellable *cancellable;
  guint8 *data;
  gsize size;
  gsize part_size;
  Part *parts;
} Job;

/* Filling small pages one fault at a time takes longer than the read itself. */
static guint8 *
allocate (gsize size)
{
  guint8 *data = g_aligned_alloc (1, size + 1, size >= FX_HUGE_PAGE ? FX_HUGE_PAGE : sizeof (gpointer));

  fx_memory_ask_huge_pages (data, size);
  return data;
}

/* A fault within a read locks the whole address space, and the window would wait for that whenever it maps memory. */
static void
touch_pages (volatile guint8 *data, gsize size)
{
  for (gsize at = 0; at < size; at += FX_HUGE_PAGE)
    data[at] = 0;
}

static void
read_part (guint index, gpointer data)
{
  const Job *self = data;
  Part *part = &self->parts[index];
  gsize start = index * self->part_size, size = MIN (self->part_size, self->size - start);
  g_autoptr (GFileInputStream) stream = g_file_read (self->file, self->cancellable, &part->error);

  touch_pages (self->data + start, size);
  if (stream != NULL && (start == 0 || g_seekable_seek (G_SEEKABLE (stream), (goffset) start, G_SEEK_SET,
                                                        self->cancellable, &part->error)))
    g_input_stream_read_all (G_INPUT_STREAM (stream), self->data + start, size, &part->size, self->cancellable,
                             &part->error);
}

/* All cores copy from a local file. One that has shrunk since it was measured ends with its first short part. */
static gboolean
read_parts (Job *self, GError **error)
{
  guint count = self->size / self->part_size + 1;
  g_autofree Part *parts = g_new0 (Part, count);
  GError *first_error = NULL;

  self->parts = parts;
  fx_parallel_for (count, read_part, self, NULL);
  self->size = 0;
  for (guint i = 0; i < count; i++)
    {
      if (self->size == i * self->part_size)
        self->size += parts[i].size;
      if (first_error == NULL)
        first_error = g_steal_pointer (&parts[i].error);
      g_clear_error (&parts[i].error);
    }
  if (first_error != NULL)
    g_propagate_error (error, first_error);
  return first_error == NULL;
}

static gboolean
measure (Job *self, GError **error)
{
  g_autoptr (GFileInfo) info =
      g_file_query_info (self->file, "standard::type,standard::size", G_FILE_QUERY_INFO_NONE, self->cancellable, error);

  if (info == NULL)
    return FALSE;
  if (g_file_info_get_file_type (info) != G_FILE_TYPE_REGULAR)
    return fx_fail (error, FX_ERROR_UNSUPPORTED, _ ("This is not an ordinary file"));
  self->size = g_file_info_get_size (info);
  if (self->size > FX_MAX_FILE_SIZE)
    return fx_fail (error, FX_ERROR_LIMIT, _ ("The file is larger than the limit of %zu MiB"), FX_MAX_FILE_SIZE >> 20);
  return TRUE;
}

GBytes *
fx_file_read (GFile *file, GCancellable *cancellable, GError **error)
{
  Job job = { file, cancellable };

  if (!measure (&job, error))
    return NULL;
  job.part_size = g_file_is_native (file) ? PART_SIZE : job.size + 1;
  job.data = allocate (job.size);
  if (read_parts (&job, error))
    return g_bytes_new_with_free_func (job.data, job.size, g_aligned_free, job.data);
  g_aligned_free (job.data);
  return NULL;
}
