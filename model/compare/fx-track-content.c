#include "model/compare/fx-track-content.h"

#include "model/compare/fx-undecoded.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-gaps.h"
#include "model/decode/fx-stretches.h"
#include "model/query/fx-match.h"
#include "model/query/fx-odd-filler.h"

/* This is 128 bytes of FM or MFM, the size of the smallest sectors. */
#define SHORTEST_RECORD 2048
/* Each takes a pass over the other track. A real one has two gaps for each sector. */
#define MAX_SEARCHES 128

static gboolean
is_in_record (const FxLayout *layout, FxRange angles)
{
  const GArray *stretches = fx_layout_get_stretches (layout);
  FxRange cells = fx_decoded_get_cells (fx_layout_get_best (layout), angles);
  guint low = 0, high = stretches->len - 1;

  while (low < high)
    if (g_array_index (stretches, FxStretch, (low + high) / 2).cells.end <= (cells.start + cells.end) / 2)
      low = (low + high) / 2 + 1;
    else
      high = (low + high) / 2;
  return layout->sectors->len == 0 ||
         fx_range_length (g_array_index (stretches, FxStretch, low).cells) >= SHORTEST_RECORD;
}

static gboolean
holds_bytes (const FxDecodedRevolution *decoded, const guint8 *bytes, guint32 count)
{
  for (guint i = 0; i < decoded->fields->len; i++)
    {
      const FxField *field = g_ptr_array_index (decoded->fields, i);

      for (guint32 at = 0; at + count <= field->size; at++)
        if (field->bytes[at] == bytes[0] && memcmp (field->bytes + at, bytes, count) == 0)
          return TRUE;
    }
  return FALSE;
}

/* An image of bytes keeps data in a gap as a controller reads it, without its clock cells and sync bits. */
static void
remove_kept_as_bytes (GArray *angles, const FxLayout *layout, const FxLayout *other)
{
  const FxDecodedRevolution *decoded = fx_layout_get_best (layout);
  g_autoptr (GArray) lost = fx_ranges_new ();
  guint n_searches = 0;

  for (guint i = 0; i < decoded->track_fields->fields->len; i++)
    {
      const FxField *gap = fx_sector_get_field (decoded->track_fields, i);
      g_autoptr (GArray) data = fx_field_find_non_filler (gap);

      if (gap->kind == FX_FIELD_NOISE)
        fx_ranges_add (lost, fx_decoded_get_angles (decoded, gap->cells));
      for (guint run = 0; run < data->len; run++)
        {
          FxRange bytes = g_array_index (data, FxRange, run);

          if (n_searches++ >= MAX_SEARCHES ||
              !holds_bytes (fx_layout_get_best (other), gap->bytes + bytes.start, fx_range_length (bytes)))
            fx_ranges_add (lost, fx_decoded_get_angles (decoded, fx_field_get_cells (gap, bytes)));
        }
    }
  for (guint i = angles->len; i-- > 0;)
    {
      FxRange range = g_array_index (angles, FxRange, i);

      if (fx_ranges_count_within (lost, range) == 0 &&
          fx_ranges_count_within (lost, (FxRange){ range.start + FX_TURN, range.end + FX_TURN }) == 0 &&
          !is_in_record (layout, range))
        g_array_remove_index (angles, i);
    }
}

FxUnmatched
fx_disk_find_unmatched (const FxDisk *disk, FxCylHead place, const FxTrack *other)
{
  const FxTrack *track = fx_disk_get_track (disk, place);
  g_autoptr (GArray) angles = fx_track_find_unmatched (track, other);
  FxUnmatched self = { fx_ranges_new (), fx_disk_find_unmatched_filler (disk, place, fx_track_get_layout (other)) };

  if (angles->len > 0 && !fx_track_is_empty (other) && (track->unstored | other->unstored) & FX_ASPECT_CLOCKS)
    remove_kept_as_bytes (angles, fx_track_get_layout (track), fx_track_get_layout (other));
  for (guint i = 0; i < angles->len; i++)
    {
      FxRange range = g_array_index (angles, FxRange, i);

      fx_ranges_add (is_in_record (fx_track_get_layout (track), range) ? self.recording : self.gap_data, range);
    }
  return self;
}

void
fx_unmatched_clear (FxUnmatched *self)
{
  g_clear_pointer (&self->recording, g_array_unref);
  g_clear_pointer (&self->gap_data, g_array_unref);
}

gboolean
fx_layout_has_unknown_data (const FxLayout *layout)
{
  return fx_layout_count_stretch_cells (layout, FX_STRETCH_UNDECODED) > 0;
}

static gboolean
is_on_neighbour (const FxSector *sector, const FxTrack *const neighbours[2])
{
  for (guint side = 0; side < 2; side++)
    {
      const FxLayout *layout = fx_track_get_layout (neighbours[side]);

      for (guint i = 0; i < layout->sectors->len; i++)
        if (fx_sectors_match (sector, fx_layout_get_sector (layout, i), FX_SAME_ID_AND_DATA))
          return TRUE;
    }
  return FALSE;
}

/* Crosstalk is full of errors, so it is enough that one neighbour or the other has most of the cells. */
static gboolean
has_own_recording (const FxTrack *track, const FxTrack *const neighbours[2])
{
  const FxLayout *layout = fx_track_get_layout (track);
  g_autoptr (GArray) lower = fx_track_find_unmatched (track, neighbours[0]);
  g_autoptr (GArray) upper = lower->len > 0 ? fx_track_find_unmatched (track, neighbours[1]) : fx_ranges_new ();
  guint32 angles = 0;

  for (guint i = 0; i < upper->len; i++)
    angles += fx_ranges_count_within (lower, g_array_index (upper, FxRange, i));
  return angles > 0 && angles / layout->pll.cell > fx_layout_count_stretch_cells (layout, FX_STRETCH_UNDECODED) / 2.0;
}

gboolean
fx_disk_is_crosstalk (const FxDisk *disk, FxCylHead place)
{
  const FxTrack *track = fx_disk_get_track (disk, place);
  const FxLayout *layout = fx_track_get_layout (track);
  const FxTrack *neighbours[] = { fx_disk_get_track (disk, fx_cyl_head (place.quarter / 4, place.head)),
                                  fx_disk_get_track (disk, fx_cyl_head (place.quarter / 4 + 1, place.head)) };

  if (place.quarter % 4 == 0)
    return FALSE;
  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);

      if (sector->states[FX_RECORD_DATA] > FX_CHECK_BAD && !is_on_neighbour (sector, neighbours))
        return FALSE;
    }
  return !has_own_recording (track, neighbours);
}
