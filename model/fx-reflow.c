#include "model/fx-reflow.h"

#include "model/fx-align.h"
#include "model/fx-rebuild.h"

#include <math.h>

/* Gap that stays after the frame's end, so that the loop has settled before the next field. */
#define SETTLING_BYTES 2
#define FILLER_BYTES 240

typedef struct
{
  FxSegment segment;
  guint32 floor;    /* The fewest cells that a new gap may shrink to. */
  guint byte_cells; /* 0 unless it is a new gap. */
} Piece;

/* A gap that can shrink. */
typedef struct
{
  guint32 end;        /* Of its spare stretch, if it is an old one; */
  const Piece *piece; /* else the new one. */
  guint byte_cells;
  guint32 left;
  guint32 taken;
} Donor;

static guint32
count_turn (const FxReflow *self)
{
  return fx_reading_count_cells (self->reading);
}

static guint32
get_next_lap (const FxReflow *self, guint32 cell)
{
  const FxLayout *layout = fx_track_get_layout (self->track);
  guint next = (self->revolution + 1) % layout->n_readings;

  return count_turn (self) + (cell > 0 ? MAX (fx_layout_align (layout, self->revolution, cell, next), 0) : 0);
}

FxRange
fx_reflow_unwrap (const FxReflow *self, FxRange cells)
{
  guint32 start = cells.start < self->frame.start ? get_next_lap (self, cells.start) : cells.start;

  return (FxRange){ MIN (start, self->frame.end), MIN (start + fx_range_length (cells), self->frame.end) };
}

static gboolean
overlaps (const FxReflow *self, FxRange cells, FxRange edited)
{
  return edited.start != FX_NO_CELL &&
         ((cells.start < edited.end && edited.start < cells.end) ||
          (cells.start + count_turn (self) < edited.end && edited.start < cells.end + count_turn (self)));
}

static gboolean
is_index_in_gap (const FxReflow *self, FxRange edited)
{
  const FxLayout *layout = fx_track_get_layout (self->track);
  gboolean is_free = edited.start == FX_NO_CELL || edited.end <= count_turn (self);

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);

      /* A sector that starts at the index may have some of its sync before it. */
      is_free = is_free && sector->angles.end <= FX_TURN &&
                sector->cells.start >= sector->scheme->encoding->cells_per_byte * sector->step;
    }
  return is_free || self->track->open_ended;
}

/* The first hole at or after @cell, or on a soft-sectored track the index. */
static guint32
find_next_hole (const FxReflow *self, guint32 cell)
{
  for (guint hole = 1; hole < self->track->holes; hole++)
    {
      double at = fx_reading_get_cell (self->reading, (double) FX_TURN * hole / self->track->holes) + 0.5;

      if (at >= cell)
        return (guint32) at;
    }
  return count_turn (self);
}

/* The gap that runs up to the index or the next hole, as far as it lies after @edited. */
static FxGap
find_final_gap (const FxReflow *self, FxRange edited)
{
  guint32 from = edited.start != FX_NO_CELL ? edited.end : 0;
  guint32 limit = find_next_hole (self, edited.start != FX_NO_CELL ? edited.end : count_turn (self));

  for (guint i = 0; i < self->gaps->len; i++)
    {
      FxRange cells = g_array_index (self->gaps, FxGap, i).cells;

      if (cells.start < limit && cells.end >= limit && from < limit)
        return fx_track_describe_gap (self->track, self->revolution, (FxRange){ MAX (cells.start, from), limit });
    }
  return fx_track_describe_gap (self->track, self->revolution, (FxRange){ limit, limit });
}

/* With a sector across the index, the longest gap stands in for the final one. */
static FxGap
find_longest_gap (const FxReflow *self, FxRange edited)
{
  const GPtrArray *sectors = self->reading->sectors;
  guint32 first = sectors->len > 0 ? ((const FxSector *) g_ptr_array_index (sectors, 0))->cells.start : 0;
  guint32 seam = overlaps (self, (FxRange){ first, first }, edited) ? edited.start % count_turn (self) : first;
  FxGap longest = fx_track_describe_gap (self->track, self->revolution, (FxRange){ seam, seam });

  for (guint i = 0; i < self->gaps->len; i++)
    {
      const FxGap *gap = &g_array_index (self->gaps, FxGap, i);

      if (!gap->is_inner && !overlaps (self, gap->cells, edited) &&
          fx_range_length (gap->spare) > fx_range_length (longest.spare))
        longest = *gap;
    }
  return longest;
}

static void
clear_piece (gpointer data)
{
  g_clear_pointer (&((Piece *) data)->segment.fresh, fx_cells_unref);
}

FxReflow *
fx_reflow_new (const FxTrack *track, guint revolution, FxRange edited)
{
  FxReflow *self = g_new (FxReflow, 1);
  FxRange *spare = &self->final.spare;
  gboolean ends_at_index;

  *self = (FxReflow){ track, revolution, fx_layout_get_reading (fx_track_get_layout (track), revolution),
                      fx_track_list_gaps (track, revolution), .pieces = g_array_new (FALSE, FALSE, sizeof (Piece)) };
  g_array_set_clear_func (self->pieces, clear_piece);
  ends_at_index = track->holes > 0 || is_index_in_gap (self, edited);
  self->final = ends_at_index ? find_final_gap (self, edited) : find_longest_gap (self, edited);
  g_assert (self->final.byte_cells > 0 && count_turn (self) > 0);
  if (!ends_at_index || spare->end < self->final.cells.end)
    spare->end -= MIN (SETTLING_BYTES, fx_range_length (*spare) / self->final.byte_cells) * self->final.byte_cells;
  self->frame.start = spare->end % count_turn (self);
  self->frame.end = get_next_lap (self, self->frame.start);
  self->spare = self->frame.end - fx_range_length (*spare);
  self->replaced = (FxRange){ self->frame.start, self->frame.start };
  return self;
}

void
fx_reflow_free (FxReflow *self)
{
  g_array_unref (self->gaps);
  g_array_unref (self->pieces);
  g_free (self);
}

guint32
fx_reflow_get_room (const FxReflow *self)
{
  guint32 start = MAX (self->spare + self->final.floor, self->replaced.end);

  return self->frame.end - MIN (start, self->frame.end);
}

void
fx_reflow_copy (FxReflow *self, FxRange cells, double stretch)
{
  Piece piece = { .segment = { cells, stretch, NULL } };

  g_array_append_val (self->pieces, piece);
}

void
fx_reflow_add (FxReflow *self, FxCells *cells)
{
  Piece piece = { .segment = { .stretch = 1, .fresh = cells } };

  g_array_append_val (self->pieces, piece);
}

void
fx_reflow_add_gap (FxReflow *self, const FxScheme *scheme, guint step, guint32 count)
{
  FxGap gap = { .scheme = scheme, .step = step, .byte_cells = fx_scheme_count_gap_cells (scheme) * step };
  Piece piece = { { .stretch = 1, .fresh = fx_gap_make_filler (&gap, self->reading, count) },
                  scheme->min_gaps.between * gap.byte_cells,
                  gap.byte_cells };

  g_array_append_val (self->pieces, piece);
}

/* The cells that the replacement adds to the track. */
static gint64
measure_growth (const FxReflow *self)
{
  double growth = -(double) fx_range_length (self->replaced);

  for (guint i = 0; i < self->pieces->len; i++)
    {
      const FxSegment *segment = &g_array_index (self->pieces, Piece, i).segment;

      growth += segment->fresh != NULL ? segment->fresh->count : fx_range_length (segment->cells) * segment->stretch;
    }
  return (gint64) ceil (growth);
}

static void
add_old_donor (const FxReflow *self, const FxGap *gap, GArray *donors)
{
  FxRange spare = fx_reflow_unwrap (self, gap->spare);
  guint32 length = fx_range_length (gap->cells);
  Donor donor = { spare.end, NULL, gap->byte_cells, MIN (fx_range_length (spare), length - MIN (gap->floor, length)) };
  gboolean is_final = gap->cells.start < self->final.cells.end && self->final.cells.start < gap->cells.end;
  gboolean is_edited = spare.start < self->replaced.end && self->replaced.start < spare.end;

  /* A gap that the replacement lengthens would only lose what it gained. */
  if (self->is_raw && spare.start <= self->replaced.end && self->replaced.start <= spare.end)
    is_edited = TRUE;
  if (!is_final && !is_edited)
    g_array_append_val (donors, donor);
}

static GArray *
list_donors (const FxReflow *self)
{
  GArray *donors = g_array_new (FALSE, FALSE, sizeof (Donor));

  for (guint i = 0; i < self->gaps->len; i++)
    add_old_donor (self, &g_array_index (self->gaps, FxGap, i), donors);
  for (guint i = 0; i < self->pieces->len; i++)
    {
      const Piece *piece = &g_array_index (self->pieces, Piece, i);
      Donor donor = { 0, piece, piece->byte_cells };

      if (piece->byte_cells == 0 || piece->segment.fresh->count <= piece->floor)
        continue;
      donor.left = piece->segment.fresh->count - piece->floor;
      g_array_append_val (donors, donor);
    }
  return donors;
}

/* Takes a byte at a time from the gap with most to spare, and gives the cells that are still lacking. */
static gint64
shrink_gaps (GArray *donors, gint64 lacking)
{
  while (lacking > 0)
    {
      Donor *richest = NULL;

      for (guint i = 0; i < donors->len; i++)
        {
          Donor *donor = &g_array_index (donors, Donor, i);

          if (donor->left >= donor->byte_cells && (richest == NULL || donor->left > richest->left))
            richest = donor;
        }
      if (richest == NULL)
        break;
      richest->left -= richest->byte_cells;
      richest->taken += richest->byte_cells;
      lacking -= richest->byte_cells;
    }
  return lacking;
}

/* The segments so far. */
typedef struct
{
  const FxReflow *reflow;
  GArray *segments;
  guint32 history; /* Their last cells. */
  guint32 next;    /* The old cell that would follow on without a join, or FX_NO_CELL. */
} Draft;

static void
push_fresh (Draft *draft, FxCells *cells)
{
  FxSegment segment = { .stretch = 1, .fresh = cells };

  g_array_append_val (draft->segments, segment);
  for (guint32 cell = cells->count - MIN (cells->count, 32); cell < cells->count; cell++)
    draft->history = draft->history << 1 | fx_cells_get (cells, cell);
  draft->next = FX_NO_CELL;
}

static guint32
read_history (const FxCellStream *stream, guint32 cell)
{
  return cell > 0 ? fx_stream_get (stream, cell - MIN (cell, 32), MIN (cell, 32)) : 0;
}

/* Whether a field starts at @cell with a clock that was right after its old neighbour, and is not after the new. */
static gboolean
needs_other_clock (const Draft *draft, guint32 cell)
{
  const FxReading *reading = draft->reflow->reading;
  guint32 pair = fx_stream_get (&reading->stream, cell, 2);
  guint32 old_history = read_history (&reading->stream, cell);
  const FxField *field;

  if (cell >= fx_reading_count_cells (reading) && reading->next != NULL)
    {
      cell -= fx_reading_count_cells (reading);
      reading = fx_reading_ensure (reading->next);
    }
  field = fx_reading_get_field_at (reading, cell, &cell);
  return field != NULL && field->cells.start == cell && field->step == 1 && field->encoding->clock != NULL &&
         !field->encoding->clock (old_history, pair & 1) == !(pair & 2) &&
         !field->encoding->clock (draft->history, pair & 1) != !(pair & 2);
}

static void
push_old (Draft *draft, FxRange cells, double stretch)
{
  const FxCellStream *stream = &draft->reflow->reading->stream;
  FxSegment segment = { cells, stretch, NULL };

  if (cells.end <= cells.start)
    return;
  if (!draft->reflow->is_raw && cells.start != draft->next && needs_other_clock (draft, cells.start))
    {
      FxCells *clock = fx_cells_new (1);

      fx_cells_append (clock, !fx_stream_get (stream, segment.cells.start++, 1), 1);
      push_fresh (draft, clock);
    }
  g_array_append_val (draft->segments, segment);
  draft->history = read_history (stream, cells.end);
  draft->next = cells.end;
}

static void
push_uncut (Draft *draft, FxRange cells, const GArray *cuts)
{
  for (guint i = 0; i < cuts->len; i++)
    {
      FxRange cut = g_array_index (cuts, FxRange, i);

      if (cut.start < cells.start || cut.end > cells.end)
        continue;
      push_old (draft, (FxRange){ cells.start, cut.start }, 1);
      cells.start = cut.end;
    }
  push_old (draft, cells, 1);
}

static void
push_piece (Draft *draft, const Piece *piece, const GArray *donors)
{
  const FxEncoding *encoding = fx_track_get_layout (draft->reflow->track)->encoding;
  const FxCells *fresh = piece->segment.fresh;
  FxCells *cells;
  guint32 count;

  if (fresh == NULL)
    {
      push_old (draft, piece->segment.cells, piece->segment.stretch);
      return;
    }
  count = fresh->count;
  for (guint i = 0; i < donors->len; i++)
    if (g_array_index (donors, Donor, i).piece == piece)
      count -= g_array_index (donors, Donor, i).taken;
  cells = fx_cells_new_from_bits (fresh->bits, count);
  /* New cells were encoded with nothing before them. */
  if (!draft->reflow->is_raw && count > 1 && encoding->clock != NULL &&
      !encoding->clock (0, fx_cells_get (cells, 1)) == !fx_cells_get (cells, 0))
    fx_cells_set (cells, 0, encoding->clock (draft->history, fx_cells_get (cells, 1)));
  push_fresh (draft, cells);
}

static void
clear_segment (gpointer data)
{
  g_clear_pointer (&((FxSegment *) data)->fresh, fx_cells_unref);
}

static FxTrack *
rebuild (const FxReflow *self, const GArray *donors)
{
  g_autoptr (GArray) segments = g_array_new (FALSE, FALSE, sizeof (FxSegment));
  g_autoptr (GArray) cuts = fx_ranges_new ();
  g_autoptr (FxCells) filler = fx_gap_make_filler (&self->final, self->reading, FILLER_BYTES * self->final.byte_cells);
  guint32 slack = self->frame.end - fx_reflow_get_room (self);
  FxRebuild plan = { self->track, self->revolution, self->frame, segments, slack, self->shortens ? NULL : filler };
  Draft draft = { self, segments, read_history (&self->reading->stream, self->frame.end), self->frame.start };

  g_array_set_clear_func (segments, clear_segment);
  for (guint i = 0; i < donors->len; i++)
    {
      const Donor *donor = &g_array_index (donors, Donor, i);

      if (donor->piece == NULL)
        fx_ranges_add (cuts, (FxRange){ donor->end - donor->taken, donor->end });
    }
  push_uncut (&draft, (FxRange){ self->frame.start, self->replaced.start }, cuts);
  for (guint i = 0; i < self->pieces->len; i++)
    push_piece (&draft, &g_array_index (self->pieces, Piece, i), donors);
  push_uncut (&draft, (FxRange){ self->replaced.end, slack }, cuts);
  return fx_rebuild_apply (&plan);
}

FxTrack *
fx_reflow_apply (const FxReflow *self, FxFit *fit, GError **error)
{
  /* Hard sectors stay at their holes, so no other gap can help. */
  FxFitPolicy policy = fit != NULL && self->track->holes == 0 ? fit->policy : FX_FIT_STRICT;
  g_autoptr (GArray) donors = list_donors (self);
  gint64 lacking = measure_growth (self) - fx_reflow_get_room (self);

  if (policy == FX_FIT_SHRINK_GAPS)
    lacking = shrink_gaps (donors, lacking);
  if (policy == FX_FIT_LENGTHEN && lacking > 0)
    lacking -= (gint64) FX_MAX_CELLS / 2 - count_turn (self);
  if (lacking <= 0)
    return rebuild (self, donors);
  fx_fit_refuse (fit, (lacking + self->final.byte_cells - 1) / self->final.byte_cells, error);
  return NULL;
}
