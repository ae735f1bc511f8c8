/* The bulk of a draft. Tracks never change, so one that has been written is known again by its address. */
#include "model/drafts/fx-draft-private.h"
#include "model/storage/fx-new-file.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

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
  int fd;
  int failure;       /* An errno. */
  GHashTable *parts; /* By track. */
  guint64 size;
  guint64 waste;
};

struct FxPartReader
{
  int fd;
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
  int fd = open (path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, S_IRUSR | S_IWUSR);
  FxPartWriter *self;

  if (!fx_check_written (path, fd >= 0 ? 0 : errno, error))
    return NULL;
  self = g_new (FxPartWriter, 1);
  *self = (FxPartWriter){ g_strdup (path), fd, .parts = g_hash_table_new_full (NULL, NULL, NULL, free_part) };
  return self;
}

void
fx_part_writer_free (FxPartWriter *self)
{
  close (self->fd);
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
  if (self->failure == 0)
    self->failure = fx_write_all (self->fd, bytes);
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
  if (self->failure == 0 && fsync (self->fd) != 0)
    self->failure = errno;
  return fx_check_written (self->path, self->failure, error);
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
  struct stat status;

  self->fd = open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  self->size = self->fd >= 0 && fstat (self->fd, &status) == 0 ? status.st_size : 0;
  self->parts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_bytes_unref);
  return self;
}

void
fx_part_reader_free (FxPartReader *self)
{
  if (self->fd >= 0)
    close (self->fd);
  g_hash_table_unref (self->parts);
  g_free (self);
}

static GBytes *
read_part (const FxPartReader *self, guint64 offset, guint64 size)
{
  g_autofree guint8 *data = NULL;

  if (offset > self->size || size > MIN (self->size - offset, FX_MAX_FILE_SIZE))
    return NULL;
  data = g_malloc (size + 1);
  if (pread (self->fd, data, size, (off_t) offset) != (gssize) size)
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
