#include "model/edit/fx-gap-slack.h"

#include "model/decode/fx-align.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-gaps.h"
#include "model/decode/fx-stretches.h"
#include "model/interfaces/fx-registry.h"
#include "model/surface/fx-cells-align.h"

#define FILLER_WINDOW 128

void
fx_overflow_set_error (FxOverflow *self, guint shortfall, GError **error)
{
  if (self != NULL)
    self->shortfall = shortfall;
  if (self != NULL && self->policy == FX_OVERFLOW_SHRINK_GAPS)
    g_set_error (error, FX_ERROR, FX_ERROR_NO_SPACE,
                 g_dngettext (GETTEXT_PACKAGE, "This is %u byte too long for the track, even with the shortest gaps",
                              "This is %u bytes too long for the track, even with the shortest gaps", shortfall),
                 shortfall);
  else
    g_set_error (error, FX_ERROR, FX_ERROR_NO_SPACE,
                 g_dngettext (GETTEXT_PACKAGE, "This is %u byte too long for the track",
                              "This is %u bytes too long for the track", shortfall),
                 shortfall);
}

FxRange
fx_layout_get_sector_cells (const FxLayout *self, const FxSector *sector, guint revolution)
{
  const FxSector *other = fx_layout_get_sector_reading (self, sector->index, revolution);
  guint32 start;

  if (other != NULL && fx_sector_get_quality (other) >= fx_sector_get_quality (sector))
    return other->cells;
  start = other != NULL ? other->cells.start
                        : MAX (fx_layout_align (self, sector->revolution, sector->cells.start, revolution), 0);
  return (FxRange){ start, start + fx_range_length (sector->cells) };
}

static gboolean
is_gap (const FxField *field)
{
  return field->kind == FX_FIELD_GAP || field->kind == FX_FIELD_NOISE;
}

static void
add_hidden_data (GArray *taken, const FxDecodedRevolution *decoded, FxRange cells)
{
  for (guint i = 0; i < decoded->fields->len; i++)
    {
      const FxField *field = g_ptr_array_index (decoded->fields, i);
      g_autoptr (GArray) data = NULL;

      if (field->cells.start >= cells.end || field->cells.end <= cells.start)
        continue;
      data = fx_decoded_find_gap_data (decoded, field);
      for (guint run = 0; run < data->len; run++)
        fx_ranges_add (taken, fx_field_get_cells (field, g_array_index (data, FxRange, run)));
    }
}

/* On a track with no sectors, the filler that ends the turn is undecoded like all the rest, but holds nothing. */
static FxRange
find_final_filler (const FxDecodedRevolution *decoded)
{
  guint32 count = fx_decoded_count_cells (decoded), start = count;

  while (start > 2 * FILLER_WINDOW && fx_stream_is_periodic (&decoded->stream, (FxRange){ start - 3 * FILLER_WINDOW / 2,
                                                                                          start - FILLER_WINDOW / 2 }))
    start -= FILLER_WINDOW / 2;
  return (FxRange){ start, count };
}

GArray *
fx_layout_list_undecoded_cells (const FxLayout *self, guint revolution)
{
  g_autoptr (GArray) best = fx_layout_list_stretch_cells (self, FX_STRETCH_UNDECODED);
  GArray *cells = fx_ranges_new ();

  if (self->sectors->len == 0)
    fx_ranges_remove (best, find_final_filler (fx_layout_get_best (self)));
  for (guint i = 0; i < best->len; i++)
    {
      FxRange range = g_array_index (best, FxRange, i);
      guint32 start = revolution == self->best_revolution
                          ? range.start
                          : MAX (fx_layout_align (self, self->best_revolution, range.start, revolution), 0);

      fx_ranges_add (cells, (FxRange){ start, start + fx_range_length (range) });
    }
  return cells;
}

static FxRange
find_slack (const FxTrack *track, guint revolution, FxRange cells, gboolean is_inner)
{
  const FxLayout *layout = fx_track_get_layout (track);
  const FxDecodedRevolution *decoded = fx_layout_get_revolution (layout, revolution);
  g_autoptr (GArray) taken = fx_layout_list_undecoded_cells (layout, revolution);
  FxRange longest = { cells.end, cells.end };
  guint32 start = cells.start;

  add_hidden_data (taken, decoded, cells);
  for (guint i = 0; i < track->zones->len; i++)
    fx_ranges_add (taken, fx_decoded_get_cells (decoded, g_array_index (track->zones, FxZone, i).angles));
  /* What this revolution takes for noise may be a sector that another reads. */
  for (guint i = 0; i < layout->sectors->len && !is_inner; i++)
    fx_ranges_add (taken, fx_layout_get_sector_cells (layout, fx_layout_get_sector (layout, i), revolution));
  fx_ranges_add (taken, (FxRange){ cells.end, G_MAXUINT32 });
  for (guint i = 0; i < taken->len && start < cells.end; i++)
    {
      FxRange next = g_array_index (taken, FxRange, i);

      if (next.start > start && next.start - start > fx_range_length (longest))
        longest = (FxRange){ start, next.start };
      start = MAX (start, next.end);
    }
  return longest;
}

static const FxScheme *
guess_scheme (const FxTrack *track)
{
  if (track->scheme != NULL)
    return track->scheme;
  for (const FxScheme *const *scheme = fx_registry_get ()->schemes; *scheme != NULL; scheme++)
    if ((*scheme)->encoding == fx_track_get_layout (track)->encoding && !(*scheme)->no_autodetect)
      return *scheme;
  return NULL;
}

/* The last sector that starts before @cell, or else the first. */
static const FxSector *
find_neighbour (const FxDecodedRevolution *decoded, guint32 cell)
{
  const FxSector *neighbour = NULL;

  for (guint i = 0; i < decoded->sectors->len; i++)
    if (i == 0 || ((const FxSector *) g_ptr_array_index (decoded->sectors, i))->cells.start < cell)
      neighbour = g_ptr_array_index (decoded->sectors, i);
  return neighbour;
}

FxGap
fx_track_describe_gap (const FxTrack *self, guint revolution, FxRange cells)
{
  const FxLayout *layout = fx_track_get_layout (self);
  const FxSector *sector = find_neighbour (fx_layout_get_revolution (layout, revolution), cells.start);
  gboolean is_lead_in = sector != NULL && cells.start <= sector->cells.start;
  FxGap gap = {
    .cells = cells,
    .is_inner = sector != NULL && !is_lead_in && cells.end < sector->cells.end,
    .scheme = sector != NULL ? sector->scheme : guess_scheme (self),
    .step = sector != NULL ? sector->step : 1,
  };

  gap.byte_cells =
      (gap.scheme != NULL ? fx_scheme_count_gap_cells (gap.scheme) : layout->encoding->cells_per_byte) * gap.step;
  gap.slack = find_slack (self, revolution, cells, gap.is_inner);
  if (gap.scheme != NULL && is_lead_in)
    gap.min_cells = gap.scheme->min_gaps.lead_in * gap.byte_cells;
  else if (gap.scheme != NULL)
    gap.min_cells = (gap.is_inner ? gap.scheme->min_gaps.inner : gap.scheme->min_gaps.between) * gap.byte_cells;
  return gap;
}

static gboolean
is_at_hole (const FxTrack *track, guint revolution, guint32 cell)
{
  const FxDecodedRevolution *decoded = fx_layout_get_revolution (fx_track_get_layout (track), revolution);

  for (guint hole = 1; hole < track->holes; hole++)
    if ((guint32) (fx_decoded_get_cell (decoded, (double) FX_TURN * hole / track->holes) + 0.5) == cell)
      return TRUE;
  return FALSE;
}

GArray *
fx_track_list_gaps (const FxTrack *self, guint revolution)
{
  const GPtrArray *fields = fx_layout_get_revolution (fx_track_get_layout (self), revolution)->fields;
  GArray *gaps = g_array_new (FALSE, FALSE, sizeof (FxGap));
  g_autoptr (GArray) ranges = fx_ranges_new ();

  for (guint i = 0; i < fields->len; i++)
    {
      const FxField *field = g_ptr_array_index (fields, i);
      FxRange *last = ranges->len > 0 ? &g_array_index (ranges, FxRange, ranges->len - 1) : NULL;

      if (!is_gap (field))
        continue;
      /* A sector's preamble is not part of the gap that ends the sector before. */
      if (last != NULL && last->end >= field->cells.start && !is_at_hole (self, revolution, field->cells.start))
        last->end = MAX (last->end, field->cells.end);
      else
        g_array_append_val (ranges, field->cells);
    }
  for (guint i = 0; i < ranges->len; i++)
    {
      FxGap gap = fx_track_describe_gap (self, revolution, g_array_index (ranges, FxRange, i));

      g_array_append_val (gaps, gap);
    }
  return gaps;
}

FxCells *
fx_cells_spread (const FxCells *cells, guint step)
{
  FxCells *spread = fx_cells_new (cells->count * step);

  for (guint32 cell = 0; cell < cells->count; cell++)
    fx_cells_append (spread, (guint32) fx_cells_get (cells, cell) << (step - 1), step);
  return spread;
}

/* The length in cells of the pattern that repeats at the end of the slack, or 0 if there is none. */
static guint
find_period (const FxGap *gap, const FxCellStream *stream)
{
  guint32 end = gap->slack.end;

  /* Self-sync bytes are longer than others. */
  for (guint period = gap->byte_cells; period <= MIN (gap->byte_cells * 2, 32); period++)
    if (fx_range_length (gap->slack) >= 2 * period && fx_stream_get (stream, end - period, period) != 0 &&
        fx_stream_get (stream, end - period, period) == fx_stream_get (stream, end - 2 * period, period))
      return period;
  return 0;
}

FxCells *
fx_gap_make_filler (const FxGap *gap, const FxDecodedRevolution *decoded, guint32 count)
{
  g_autoptr (FxCells) cells = fx_cells_new (count);
  guint period = find_period (gap, &decoded->stream);
  FxCells *filler;

  while (period > 0 && cells->count < count)
    fx_cells_append (cells, fx_stream_get (&decoded->stream, gap->slack.end - period, period), period);
  while (gap->scheme != NULL && period == 0 && cells->count * gap->step < count)
    fx_scheme_write_gap (gap->scheme, 1, cells);
  filler = fx_cells_spread (cells, period > 0 ? 1 : gap->step);
  fx_cells_resize (filler, count);
  return filler;
}
