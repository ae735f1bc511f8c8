#include "codecs/formats/shared/fx-agat-tracks.h"

#include "codecs/common/fx-reader.h"
#include "codecs/common/fx-recording.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-gaps.h"
#include "model/edit/fx-weak-bits.h"

#define RPM 300
#define META_TRAILER "trailer"
/* The cells of gap bytes repeat this often. */
#define FILLER_PERIOD 4
#define FILLER_CELLS 0x4U

static FxCylHead
get_place (guint index)
{
  return fx_cyl_head (index / 2, index % 2);
}

guint
fx_agat_tracks_identify (const FxAgatTracks *self, const FxSource *source)
{
  if (fx_reader_for_source (source).size == self->track_size * FX_AGAT_TRACKS)
    return FX_BY_SIZE;
  return fx_format_has_suffix_of (self->format, fx_source_get_name (source)) ? FX_BY_SIZE / 2 : FX_NOT_THIS_FORMAT;
}

/* A track of zeros is unformatted. */
static FxTrack *
load_track (const FxAgatTracks *self, const guint8 *bytes, gsize size)
{
  guint8 *padded = memcpy (g_malloc0 (self->track_size), bytes, size);
  g_autoptr (GBytes) origin = g_bytes_new_take (padded, self->track_size);
  gboolean is_blank = padded[0] == 0 && memcmp (padded, padded + 1, self->track_size - 1) == 0;
  g_autoptr (FxCells) cells = self->unpack (padded);
  FxTrack *track = fx_track_new ();

  if (!is_blank && cells->count > 0)
    fx_track_add_revolution (track, fx_revolution_new_cells (g_steal_pointer (&cells), fx_duration_for_rpm (RPM)));
  track->unstored = self->unstored;
  fx_track_set_origin (track, self->format->id, origin);
  return track;
}

static char *
dup_trailer_key (const FxAgatTracks *self)
{
  return g_strconcat (self->format->id, "." META_TRAILER, NULL);
}

static void
check_tracks (const FxAgatTracks *self, FxLoad *load)
{
  FxRecordingTally tally = { 0 };
  const char *cause = NULL;

  for (guint i = 0; i < load->disk->slots->len && self->check != NULL; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (load->disk, i);
      const char *fault = self->check (g_bytes_get_data (fx_track_get_origin (slot->track, self->format->id), NULL));

      if (fault != NULL)
        {
          fx_recording_tally (&tally, slot->place);
          cause = fault;
        }
    }
  fx_recording_warn (load, &tally, cause);
}

gboolean
fx_agat_tracks_load (const FxAgatTracks *self, FxLoad *load, GError **error)
{
  FxReader reader = fx_reader_for_source (load->source);
  g_autofree char *key = dup_trailer_key (self);

  if (fx_reader_peek (&reader, 0, self->track_size, error) == NULL)
    return FALSE;
  load->disk->media = (FxMedia){ FX_FORM_5_25, FX_DENSITY_DOUBLE, FX_AGAT_TRACKS / 2, 2, RPM };
  for (guint i = 0; i < FX_AGAT_TRACKS; i++)
    {
      gsize size = MIN (fx_reader_left (&reader), self->track_size);

      if (size > 0)
        fx_disk_set_track (load->disk, get_place (i), load_track (self, fx_reader_take (&reader, size, NULL), size));
      if (size < self->track_size)
        {
          fx_load_warn_lost (load, _ ("The file ends early, in track %s"), fx_cyl_head_label (get_place (i)).text);
          break;
        }
    }
  check_tracks (self, load);
  fx_load_keep_trailer (load, &reader, key);
  return TRUE;
}

gboolean
fx_agat_tracks_save (const FxAgatTracks *self, FxSave *save)
{
  g_autofree char *key = dup_trailer_key (self);
  GBytes *trailer = fx_disk_get_metadata (save->disk, key);
  GByteArray *out = g_byte_array_new ();

  for (guint i = 0; i < FX_AGAT_TRACKS; i++)
    {
      const FxTrack *track = fx_disk_get_track (save->disk, get_place (i));
      GBytes *pristine = fx_track_get_pristine (track, self->format->id);
      g_autoptr (FxTrack) flat = pristine == NULL && !fx_track_is_empty (track) ? fx_track_to_weak_zones (track) : NULL;

      if (pristine != NULL)
        fx_put_bytes (out, pristine);
      else if (flat != NULL)
        self->pack (flat, fx_put_run (out, 0, self->track_size));
      else
        fx_put_run (out, 0, self->track_size);
    }
  if (trailer != NULL)
    fx_put_bytes (out, trailer);
  fx_source_add (save->output, save->name, g_byte_array_free_to_bytes (out));
  return TRUE;
}

/* The cells of the gaps that hold nothing worth keeping, in order. */
static GArray *
list_spare_gaps (const FxDecodedRevolution *decoded)
{
  GArray *gaps = fx_ranges_new ();

  for (guint i = 0; i < decoded->fields->len; i++)
    {
      const FxField *field = g_ptr_array_index (decoded->fields, i);
      g_autoptr (GArray) data = fx_decoded_find_gap_data (decoded, field);

      if ((field->kind == FX_FIELD_GAP || field->kind == FX_FIELD_NOISE) && data->len == 0 &&
          field->cells.end <= fx_decoded_count_cells (decoded))
        fx_ranges_add (gaps, field->cells);
    }
  return gaps;
}

/* Works out how many cells to take from each gap, starting with the longest gaps. */
static guint32 *
share_cuts (const GArray *gaps, guint32 excess)
{
  guint32 *cuts = g_new0 (guint32, gaps->len + 1);

  while (excess > 0)
    {
      guint32 longest = fx_scheme_agat.min_gaps.inner * FX_AGAT_BYTE_CELLS + FX_AGAT_BYTE_CELLS;
      guint32 cut = MIN (excess, FX_AGAT_BYTE_CELLS);
      guint chosen = gaps->len;

      for (guint i = 0; i < gaps->len; i++)
        if (fx_range_length (g_array_index (gaps, FxRange, i)) - cuts[i] >= longest)
          {
            longest = fx_range_length (g_array_index (gaps, FxRange, i)) - cuts[i];
            chosen = i;
          }
      if (chosen == gaps->len)
        break;
      cuts[chosen] += cut;
      excess -= cut;
    }
  return cuts;
}

/* MFM never has two transitions in a row, so one may have to be dropped at the join. */
static void
join (FxCells *out, const FxCells *from, FxRange range)
{
  if (range.end > range.start && out->count > 0 && fx_cells_get (from, range.start) &&
      fx_cells_get (out, out->count - 1))
    fx_cells_set (out, out->count - 1, FALSE);
  fx_cells_append_range (out, from, range);
}

static void
shorten (FxCells *out, const FxCells *cells, const GArray *gaps, guint32 excess)
{
  g_autofree guint32 *cuts = share_cuts (gaps, excess);
  guint32 done = 0;

  for (guint i = 0; i < gaps->len; i++)
    if (cuts[i] > 0)
      {
        FxRange gap = g_array_index (gaps, FxRange, i);
        guint32 start = gap.start + (fx_range_length (gap) - cuts[i]) / 2;

        join (out, cells, (FxRange){ done, start });
        done = start + cuts[i];
      }
  join (out, cells, (FxRange){ done, cells->count });
}

static void
lengthen (FxCells *out, const FxCells *cells, guint32 at, guint32 extra)
{
  fx_cells_append_range (out, cells, (FxRange){ 0, at });
  for (guint32 done = 0; done < extra; done += FILLER_PERIOD)
    fx_cells_append (out, FILLER_CELLS, FILLER_PERIOD);
  fx_cells_resize (out, at + extra);
  join (out, cells, (FxRange){ at, cells->count });
}

FxCells *
fx_agat_fit_cells (const FxTrack *track, guint32 count)
{
  const FxDecodedRevolution *decoded = fx_layout_get_best (fx_track_get_layout (track));
  const FxCells *cells = decoded->stream.cells;
  g_autoptr (GArray) gaps = list_spare_gaps (decoded);
  FxCells *out = fx_cells_new (count);

  if (cells->count >= count)
    shorten (out, cells, gaps, cells->count - count);
  else
    lengthen (out, cells,
              gaps->len > 0 && !track->open_ended ? g_array_index (gaps, FxRange, gaps->len - 1).end : cells->count,
              count - cells->count);
  fx_cells_resize (out, count);
  return out;
}
