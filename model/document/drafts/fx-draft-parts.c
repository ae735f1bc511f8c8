#include "model/document/drafts/fx-draft-parts.h"

#include "model/document/drafts/fx-draft-private.h"
#include "model/document/drafts/fx-draft-surface.h"
#include "model/storage/fx-new-file.h"

/* Less waste than this is not worth writing everything again. */
#define TOLERATED_WASTE ((guint64) 4 << 20)

typedef struct
{
  FxTrack *track; /* A reference, so that its address is not used again. */
  GVariant *place;
  gsize size;
  gboolean is_needed;
} Part;

struct FxPartWriter
{
  char *path;
  GOutputStream *stream;
  GError *failure;   /* The first. Nothing is written after it. */
  GHashTable *parts; /* By track. */
  guint64 size;
  guint64 waste;
};

struct FxPartReader
{
  GInputStream *stream; /* NULL if the file cannot be read. */
  guint64 size;
  GHashTable *parts; /* GBytes by digest, so that tracks which shared a part share it again. */
};

static void
free_part (gpointer data)
{
  Part *part = data;

  fx_track_unref (part->track);
  g_variant_unref (part->place);
  g_free (part);
}

FxPartWriter *
fx_part_writer_new (const char *path, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  GFileOutputStream *stream = g_file_create (file, G_FILE_CREATE_PRIVATE, NULL, error);
  FxPartWriter *self;

  if (stream == NULL)
    {
      fx_fail_to_write (path, error);
      return NULL;
    }
  self = g_new0 (FxPartWriter, 1);
  self->path = g_strdup (path);
  self->stream = G_OUTPUT_STREAM (stream);
  self->parts = g_hash_table_new_full (NULL, NULL, NULL, free_part);
  return self;
}

void
fx_part_writer_free (FxPartWriter *self)
{
  g_object_unref (self->stream);
  g_clear_error (&self->failure);
  g_hash_table_unref (self->parts);
  g_free (self->path);
  g_free (self);
}

static Part *
append_part (FxPartWriter *self, const FxTrack *track)
{
  g_autoptr (GBytes) bytes = fx_surface_pack (track);
  g_autofree char *digest = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, bytes);
  gsize size = g_bytes_get_size (bytes);
  Part *part = g_new (Part, 1);

  *part = (Part){ fx_track_ref (track),
                  g_variant_ref_sink (g_variant_new (FX_PART_TYPE, self->size, (guint64) size, digest)), size };
  g_hash_table_insert (self->parts, part->track, part);
  if (self->failure == NULL)
    g_output_stream_write_all (self->stream, g_bytes_get_data (bytes, NULL), size, NULL, NULL, &self->failure);
  self->size += size;
  return part;
}

GVariant *
fx_part_writer_add_surface (FxPartWriter *self, const FxTrack *track)
{
  Part *part = g_hash_table_lookup (self->parts, track);

  if (part == NULL)
    part = append_part (self, track);
  part->is_needed = TRUE;
  return part->place;
}

static gboolean
drop_unless_needed (gpointer track, gpointer value, gpointer data)
{
  FxPartWriter *self = data;
  Part *part = value;
  gboolean is_needed = part->is_needed;

  part->is_needed = FALSE;
  self->waste += is_needed ? 0 : part->size;
  return !is_needed;
}

gboolean
fx_part_writer_flush (FxPartWriter *self, GError **error)
{
  g_hash_table_foreach_remove (self->parts, drop_unless_needed, self);
  if (self->failure == NULL && fx_path_sync (self->path, &self->failure))
    return TRUE;
  g_propagate_error (error, g_error_copy (self->failure));
  return fx_fail_to_write (self->path, error);
}

gboolean
fx_part_writer_is_wasteful (const FxPartWriter *self)
{
  return self->waste > MAX (self->size / 2, TOLERATED_WASTE);
}

FxPartReader *
fx_part_reader_new (const char *path)
{
  FxPartReader *self = g_new0 (FxPartReader, 1);
  g_autoptr (GFile) file = g_file_new_for_path (path);

  /* Opening a pipe would wait for ever. */
  if (g_file_test (path, G_FILE_TEST_IS_REGULAR))
    self->stream = G_INPUT_STREAM (g_file_read (file, NULL, NULL));
  if (self->stream != NULL && g_seekable_seek (G_SEEKABLE (self->stream), 0, G_SEEK_END, NULL, NULL))
    self->size = g_seekable_tell (G_SEEKABLE (self->stream));
  self->parts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_bytes_unref);
  return self;
}

void
fx_part_reader_free (FxPartReader *self)
{
  g_clear_object (&self->stream);
  g_hash_table_unref (self->parts);
  g_free (self);
}

static GBytes *
read_part (const FxPartReader *self, guint64 offset, guint64 size)
{
  g_autofree guint8 *data = NULL;
  gsize n_read;

  if (self->stream == NULL || offset > self->size || size > MIN (self->size - offset, FX_MAX_FILE_SIZE))
    return NULL;
  data = g_malloc (size + 1);
  if (!g_seekable_seek (G_SEEKABLE (self->stream), (goffset) offset, G_SEEK_SET, NULL, NULL) ||
      !g_input_stream_read_all (self->stream, data, size, &n_read, NULL, NULL) || n_read != size)
    return NULL;
  return g_bytes_new_take (g_steal_pointer (&data), size);
}

GBytes *
fx_part_reader_get (FxPartReader *self, GVariant *place)
{
  g_autoptr (GBytes) bytes = NULL;
  g_autofree char *expected = NULL;
  g_autofree char *found = NULL;
  guint64 offset, size;

  g_variant_get (place, FX_PART_TYPE, &offset, &size, &expected);
  if (!g_hash_table_contains (self->parts, expected))
    bytes = read_part (self, offset, size);
  found = bytes != NULL ? g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, bytes) : NULL;
  if (g_strcmp0 (found, expected) == 0)
    g_hash_table_insert (self->parts, g_steal_pointer (&found), g_steal_pointer (&bytes));
  return g_hash_table_lookup (self->parts, expected);
}
