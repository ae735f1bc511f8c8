#include "codecs/common/fx-original-bytes.h"

#include "codecs/common/fx-recording.h"

typedef struct
{
  GBytes *file;
  FxRange bytes;
  FxCylHead place;
  /* The disk as it was loaded. */
  guint n_tracks;
  FxMedia media;
  GBytes *comment;
} Stored;

static void
stored_free (gpointer data)
{
  Stored *self = data;

  g_bytes_unref (self->file);
  g_clear_pointer (&self->comment, g_bytes_unref);
  g_free (self);
}

static const Stored *
get_stored (const FxTrack *track, const FxFormat *format)
{
  return fx_recording_open_origin (fx_track_get_origin (track, format->id));
}

void
fx_original_bytes_add (FxLoad *load, const FxFormat *format, FxCylHead place, FxTrack *track, FxRange bytes)
{
  Stored stored = { g_bytes_ref (fx_source_get_bytes (load->source)), bytes, place };
  g_autoptr (GBytes) origin = fx_recording_wrap_origin (g_memdup2 (&stored, sizeof stored), sizeof stored, stored_free);

  fx_track_set_origin (track, format->id, origin);
  fx_disk_set_track (load->disk, place, track);
}

void
fx_original_bytes_finish (FxLoad *load, const FxFormat *format)
{
  GBytes *comment = fx_disk_get_metadata (load->disk, FX_META_COMMENT);

  for (guint i = 0; i < load->disk->slots->len; i++)
    {
      Stored *stored = (Stored *) get_stored (fx_disk_get_slot (load->disk, i)->track, format);

      stored->n_tracks = load->disk->slots->len;
      stored->media = load->disk->media;
      stored->comment = comment != NULL ? g_bytes_ref (comment) : NULL;
    }
}

FxReader
fx_original_bytes_get_file (const FxTrack *track, const FxFormat *format)
{
  const Stored *stored = get_stored (track, format);

  return stored != NULL ? fx_reader_for_bytes (stored->file) : (FxReader){ 0 };
}

FxReader
fx_original_bytes_get (const FxTrack *track, const FxFormat *format)
{
  const Stored *stored = get_stored (track, format);

  if (stored == NULL)
    return (FxReader){ 0 };
  return (FxReader){ fx_reader_for_bytes (stored->file).data + stored->bytes.start, fx_range_length (stored->bytes) };
}

FxReader
fx_original_bytes_get_pristine (const FxTrack *track, const FxFormat *format)
{
  return fx_original_bytes_get (fx_track_get_pristine (track, format->id) != NULL ? track : NULL, format);
}

FxReader
fx_original_bytes_get_in_place (const FxSlot *slot, const FxFormat *format)
{
  const Stored *stored = get_stored (slot->track, format);

  return fx_original_bytes_get_pristine (
      stored != NULL && fx_cyl_head_equal (stored->place, slot->place) ? slot->track : NULL, format);
}

static gboolean
is_same_disk (const Stored *stored, const FxDisk *disk)
{
  return stored->n_tracks == disk->slots->len && stored->comment == fx_disk_get_metadata (disk, FX_META_COMMENT) &&
         stored->media.write_protected == disk->media.write_protected && stored->media.heads == disk->media.heads &&
         stored->media.cylinders == disk->media.cylinders;
}

gboolean
fx_original_bytes_save (FxSave *save, const FxFormat *format)
{
  GBytes *file = NULL;

  for (guint i = 0; i < save->disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (save->disk, i);
      const Stored *stored = get_stored (slot->track, format);

      if (stored == NULL || !slot->track->origin.pristine || !fx_cyl_head_equal (stored->place, slot->place) ||
          (file != NULL && stored->file != file) || !is_same_disk (stored, save->disk))
        return FALSE;
      file = stored->file;
    }
  if (file != NULL)
    fx_source_add (save->output, save->name, g_bytes_ref (file));
  return file != NULL;
}

FxReader
fx_original_bytes_get_metadata (const FxDisk *disk, const char *key)
{
  GBytes *bytes = fx_disk_get_metadata (disk, key);

  return bytes != NULL ? fx_reader_for_bytes (bytes) : (FxReader){ 0 };
}
