#include "model/edit/fx-resize-span.h"

#include "model/decode/fx-align.h"
#include "model/decode/fx-decode.h"
#include "model/edit/fx-rebuild.h"

#include <math.h>

/* This much gap stays after the frame's end, so that the PLL has locked again before the next field. */
#define SETTLING_BYTES 2
#define FILLER_BYTES 240

typedef struct
{
  FxRebuildSegment segment;
  guint32 min_cells; /* For a new gap, the fewest cells that it may shrink to. */
  guint byte_cells;  /* For a new gap, the cells in one byte. It is 0 for any other piece. */
} Piece;

/* A gap that can shrink. */
typedef struct
{
  guint32 end;        /* For an old gap, the end of its slack. */
  const Piece *piece; /* For a new gap, its piece. It is NULL for an old gap. */
  guint byte_cells;   /* The cells in one byte of the gap. */
  guint32 left;       /* How many more cells it can give up. */
  guint32 taken;      /* How many cells it has given up. */
} ShrinkableGap;

static guint32
count_turn (const FxSpanEdit *self)
{
  return fx_decoded_count_cells (self->decoded);
}

static guint32
get_cell_in_next_turn (const FxSpanEdit *self, guint32 cell)
{
  const FxLayout *layout = fx_track_get_layout (self->track);
  guint next = (self->revolution + 1) % layout->n_revolutions;

  return count_turn (self) + (cell > 0 ? MAX (fx_layout_align (layout, self->revolution, cell, next), 0) : 0);
}

FxRange
fx_span_edit_unwrap (const FxSpanEdit *self, FxRange cells)
{
  guint32 start = cells.start < self->frame.start ? get_cell_in_next_turn (self, cells.start) : cells.start;

  return (FxRange){ MIN (start, self->frame.end), MIN (start + fx_range_length (cells), self->frame.end) };
}

static gboolean
overlaps (const FxSpanEdit *self, FxRange cells, FxRange edited)
{
  return edited.start != FX_NO_CELL &&
         ((cells.start < edited.end && edited.start < cells.end) ||
          (cells.start + count_turn (self) < edited.end && edited.start < cells.end + count_turn (self)));
}

static gboolean
is_index_in_gap (const FxSpanEdit *self, FxRange edited)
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
find_next_hole (const FxSpanEdit *self, guint32 cell)
{
  for (guint hole = 1; hole < self->track->holes; hole++)
    {
      double at = fx_decoded_get_cell (self->decoded, (double) FX_TURN * hole / self->track->holes) + 0.5;

      if (at >= cell)
        return (guint32) at;
    }
  return count_turn (self);
}

/* The gap that runs up to the index or the next hole, as far as it lies after @edited. */
static FxGap
find_final_gap (const FxSpanEdit *self, FxRange edited)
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

/* With a sector across the index, the longest gap is used in place of the final one. */
static FxGap
find_longest_gap (const FxSpanEdit *self, FxRange edited)
{
  const GPtrArray *sectors = self->decoded->sectors;
  guint32 first = sectors->len > 0 ? ((const FxSector *) g_ptr_array_index (sectors, 0))->cells.start : 0;
  guint32 join = overlaps (self, (FxRange){ first, first }, edited) ? edited.start % count_turn (self) : first;
  FxGap longest = fx_track_describe_gap (self->track, self->revolution, (FxRange){ join, join });

  for (guint i = 0; i < self->gaps->len; i++)
    {
      const FxGap *gap = &g_array_index (self->gaps, FxGap, i);

      if (!gap->is_inner && !overlaps (self, gap->cells, edited) &&
          fx_range_length (gap->slack) > fx_range_length (longest.slack))
        longest = *gap;
    }
  return longest;
}

static void
clear_piece (gpointer data)
{
  g_clear_pointer (&((Piece *) data)->segment.new_cells, fx_cells_unref);
}

FxSpanEdit *
fx_span_edit_new (const FxTrack *track, guint revolution, FxRange edited)
{
  FxSpanEdit *self = g_new (FxSpanEdit, 1);
  FxRange *slack = &self->final.slack;
  gboolean ends_at_index;

  *self = (FxSpanEdit){
    .track = track,
    .revolution = revolution,
    .decoded = fx_layout_get_revolution (fx_track_get_layout (track), revolution),
    .gaps = fx_track_list_gaps (track, revolution),
    .pieces = g_array_new (FALSE, FALSE, sizeof (Piece)),
  };
  g_array_set_clear_func (self->pieces, clear_piece);
  ends_at_index = track->holes > 0 || is_index_in_gap (self, edited);
  self->final = ends_at_index ? find_final_gap (self, edited) : find_longest_gap (self, edited);
  g_assert (self->final.byte_cells > 0 && count_turn (self) > 0);
  if (!ends_at_index || slack->end < self->final.cells.end)
    slack->end -= MIN (SETTLING_BYTES, fx_range_length (*slack) / self->final.byte_cells) * self->final.byte_cells;
  self->frame.start = slack->end % count_turn (self);
  self->frame.end = get_cell_in_next_turn (self, self->frame.start);
  self->slack = self->frame.end - fx_range_length (*slack);
  self->replaced = (FxRange){ self->frame.start, self->frame.start };
  return self;
}

void
fx_span_edit_free (FxSpanEdit *self)
{
  g_array_unref (self->gaps);
  g_array_unref (self->pieces);
  g_free (self);
}

guint32
fx_span_edit_get_slack (const FxSpanEdit *self)
{
  guint32 start = MAX (self->slack + self->final.min_cells, self->replaced.end);

  return self->frame.end - MIN (start, self->frame.end);
}

void
fx_span_edit_copy (FxSpanEdit *self, FxRange cells, double stretch)
{
  Piece piece = { .segment = { cells, stretch, NULL } };

  g_array_append_val (self->pieces, piece);
}

void
fx_span_edit_add (FxSpanEdit *self, FxCells *cells)
{
  Piece piece = { .segment = { .stretch = 1, .new_cells = cells } };

  g_array_append_val (self->pieces, piece);
}

void
fx_span_edit_add_gap (FxSpanEdit *self, const FxScheme *scheme, guint step, guint32 count)
{
  FxGap gap = { .scheme = scheme, .step = step, .byte_cells = fx_scheme_count_gap_cells (scheme) * step };
  Piece piece = { { .stretch = 1, .new_cells = fx_gap_make_filler (&gap, self->decoded, count) },
                  scheme->min_gaps.between * gap.byte_cells,
                  gap.byte_cells };

  g_array_append_val (self->pieces, piece);
}

/* The cells that the replacement adds to the track. */
static gint64
measure_growth (const FxSpanEdit *self)
{
  double growth = -(double) fx_range_length (self->replaced);

  for (guint i = 0; i < self->pieces->len; i++)
    {
      const FxRebuildSegment *segment = &g_array_index (self->pieces, Piece, i).segment;

      growth +=
          segment->new_cells != NULL ? segment->new_cells->count : fx_range_length (segment->cells) * segment->stretch;
    }
  return (gint64) ceil (growth);
}

static void
add_old_gap (const FxSpanEdit *self, const FxGap *gap, GArray *shrinkables)
{
  FxRange slack = fx_span_edit_unwrap (self, gap->slack);
  guint32 length = fx_range_length (gap->cells);
  ShrinkableGap shrinkable = {
    .end = slack.end,
    .piece = NULL,
    .byte_cells = gap->byte_cells,
    .left = MIN (fx_range_length (slack), length - MIN (gap->min_cells, length)),
  };
  gboolean is_final = gap->cells.start < self->final.cells.end && self->final.cells.start < gap->cells.end;
  gboolean is_edited = slack.start < self->replaced.end && self->replaced.start < slack.end;

  /* A gap that the replacement lengthens would only lose what it gained. */
  if (self->is_raw && slack.start <= self->replaced.end && self->replaced.start <= slack.end)
    is_edited = TRUE;
  if (!is_final && !is_edited)
    g_array_append_val (shrinkables, shrinkable);
}

static GArray *
list_shrinkable_gaps (const FxSpanEdit *self)
{
  GArray *shrinkables = g_array_new (FALSE, FALSE, sizeof (ShrinkableGap));

  for (guint i = 0; i < self->gaps->len; i++)
    add_old_gap (self, &g_array_index (self->gaps, FxGap, i), shrinkables);
  for (guint i = 0; i < self->pieces->len; i++)
    {
      const Piece *piece = &g_array_index (self->pieces, Piece, i);
      ShrinkableGap shrinkable = { 0, piece, piece->byte_cells };

      if (piece->byte_cells == 0 || piece->segment.new_cells->count <= piece->min_cells)
        continue;
      shrinkable.left = piece->segment.new_cells->count - piece->min_cells;
      g_array_append_val (shrinkables, shrinkable);
    }
  return shrinkables;
}

/* Takes a byte at a time from the gap with most to spare, and gives the cells that are still lacking. */
static gint64
shrink_gaps (GArray *shrinkables, gint64 lacking)
{
  while (lacking > 0)
    {
      ShrinkableGap *longest = NULL;

      for (guint i = 0; i < shrinkables->len; i++)
        {
          ShrinkableGap *shrinkable = &g_array_index (shrinkables, ShrinkableGap, i);

          if (shrinkable->left >= shrinkable->byte_cells && (longest == NULL || shrinkable->left > longest->left))
            longest = shrinkable;
        }
      if (longest == NULL)
        break;
      longest->left -= longest->byte_cells;
      longest->taken += longest->byte_cells;
      lacking -= longest->byte_cells;
    }
  return lacking;
}

/* Collects the segments for the rebuild. */
typedef struct
{
  const FxSpanEdit *edit;
  GArray *segments;
  guint32 history; /* The last 32 cells of the segments so far. */
  guint32 next;    /* The old cell that would follow on without a join, or FX_NO_CELL. */
} Builder;

static void
push_new (Builder *builder, FxCells *cells)
{
  FxRebuildSegment segment = { .stretch = 1, .new_cells = cells };

  g_array_append_val (builder->segments, segment);
  for (guint32 cell = cells->count - MIN (cells->count, 32); cell < cells->count; cell++)
    builder->history = builder->history << 1 | fx_cells_get (cells, cell);
  builder->next = FX_NO_CELL;
}

static guint32
read_history (const FxCellStream *stream, guint32 cell)
{
  return cell > 0 ? fx_stream_get (stream, cell - MIN (cell, 32), MIN (cell, 32)) : 0;
}

/* Whether a field starts at @cell with a clock that was right after its old neighbour, and is not after the new. */
static gboolean
needs_other_clock (const Builder *builder, guint32 cell)
{
  const FxDecodedRevolution *decoded = builder->edit->decoded;
  guint32 pair = fx_stream_get (&decoded->stream, cell, 2);
  guint32 old_history = read_history (&decoded->stream, cell);
  const FxField *field;

  if (cell >= fx_decoded_count_cells (decoded) && decoded->next != NULL)
    {
      cell -= fx_decoded_count_cells (decoded);
      decoded = fx_decoded_ensure (decoded->next);
    }
  field = fx_decoded_get_field_at (decoded, cell, &cell);
  return field != NULL && field->cells.start == cell && field->step == 1 && field->encoding->clock != NULL &&
         !field->encoding->clock (field->encoding, old_history, pair & 1) == !(pair & 2) &&
         !field->encoding->clock (field->encoding, builder->history, pair & 1) != !(pair & 2);
}

static void
push_old (Builder *builder, FxRange cells, double stretch)
{
  const FxCellStream *stream = &builder->edit->decoded->stream;
  FxRebuildSegment segment = { cells, stretch, NULL };

  if (cells.end <= cells.start)
    return;
  if (!builder->edit->is_raw && cells.start != builder->next && needs_other_clock (builder, cells.start))
    {
      FxCells *clock = fx_cells_new (1);

      fx_cells_append (clock, !fx_stream_get (stream, segment.cells.start++, 1), 1);
      push_new (builder, clock);
    }
  g_array_append_val (builder->segments, segment);
  builder->history = read_history (stream, cells.end);
  builder->next = cells.end;
}

static void
push_uncut (Builder *builder, FxRange cells, const GArray *cuts)
{
  for (guint i = 0; i < cuts->len; i++)
    {
      FxRange cut = g_array_index (cuts, FxRange, i);

      if (cut.start < cells.start || cut.end > cells.end)
        continue;
      push_old (builder, (FxRange){ cells.start, cut.start }, 1);
      cells.start = cut.end;
    }
  push_old (builder, cells, 1);
}

static void
push_piece (Builder *builder, const Piece *piece, const GArray *shrinkables)
{
  const FxEncoding *encoding = fx_track_get_layout (builder->edit->track)->encoding;
  const FxCells *new_cells = piece->segment.new_cells;
  FxCells *cells;
  guint32 count;

  if (new_cells == NULL)
    {
      push_old (builder, piece->segment.cells, piece->segment.stretch);
      return;
    }
  count = new_cells->count;
  for (guint i = 0; i < shrinkables->len; i++)
    if (g_array_index (shrinkables, ShrinkableGap, i).piece == piece)
      count -= g_array_index (shrinkables, ShrinkableGap, i).taken;
  cells = fx_cells_new_from_bits (new_cells->bits, count);
  /* New cells were encoded with nothing before them. */
  if (!builder->edit->is_raw && count > 1 && encoding->clock != NULL &&
      !encoding->clock (encoding, 0, fx_cells_get (cells, 1)) == !fx_cells_get (cells, 0))
    fx_cells_set (cells, 0, encoding->clock (encoding, builder->history, fx_cells_get (cells, 1)));
  push_new (builder, cells);
}

static void
clear_segment (gpointer data)
{
  g_clear_pointer (&((FxRebuildSegment *) data)->new_cells, fx_cells_unref);
}

static FxTrack *
rebuild (const FxSpanEdit *self, const GArray *shrinkables)
{
  g_autoptr (GArray) segments = g_array_new (FALSE, FALSE, sizeof (FxRebuildSegment));
  g_autoptr (GArray) cuts = fx_ranges_new ();
  g_autoptr (FxCells) filler = fx_gap_make_filler (&self->final, self->decoded, FILLER_BYTES * self->final.byte_cells);
  guint32 slack = self->frame.end - fx_span_edit_get_slack (self);
  FxRebuild plan = {
    .track = self->track,
    .revolution = self->revolution,
    .frame = self->frame,
    .segments = segments,
    .slack = slack,
    .filler = self->shortens ? NULL : filler,
  };
  Builder builder = {
    .edit = self,
    .segments = segments,
    .history = read_history (&self->decoded->stream, self->frame.end),
    .next = self->frame.start,
  };

  g_array_set_clear_func (segments, clear_segment);
  for (guint i = 0; i < shrinkables->len; i++)
    {
      const ShrinkableGap *shrinkable = &g_array_index (shrinkables, ShrinkableGap, i);

      if (shrinkable->piece == NULL)
        fx_ranges_add (cuts, (FxRange){ shrinkable->end - shrinkable->taken, shrinkable->end });
    }
  push_uncut (&builder, (FxRange){ self->frame.start, self->replaced.start }, cuts);
  for (guint i = 0; i < self->pieces->len; i++)
    push_piece (&builder, &g_array_index (self->pieces, Piece, i), shrinkables);
  push_uncut (&builder, (FxRange){ self->replaced.end, slack }, cuts);
  return fx_rebuild_apply (&plan);
}

/* The final gap looks as if it had room, so the user is told what takes that up. */
static void
name_obstacle (const FxSpanEdit *self, GError **error)
{
  g_autoptr (GArray) undecoded = fx_layout_list_undecoded_cells (fx_track_get_layout (self->track), self->revolution);

  for (guint i = 0; i < undecoded->len; i++)
    {
      FxRange cells = g_array_index (undecoded, FxRange, i);
      FxRange angles = fx_decoded_get_angles (self->decoded, cells);

      if (overlaps (self, cells, self->final.cells))
        {
          g_prefix_error (error, _ ("Undecoded data from %.1f° to %.1f° is in the way. "),
                          angles.start * 360.0 / FX_TURN, angles.end * 360.0 / FX_TURN);
          return;
        }
    }
}

FxTrack *
fx_span_edit_apply (const FxSpanEdit *self, FxOverflow *overflow, GError **error)
{
  g_return_val_if_fail (self != NULL, NULL);

  /* Hard sectors stay at their holes, so no other gap can help. */
  FxOverflowPolicy policy = overflow != NULL && self->track->holes == 0 ? overflow->policy : FX_OVERFLOW_FAIL;
  g_autoptr (GArray) shrinkables = list_shrinkable_gaps (self);
  gint64 lacking = measure_growth (self) - fx_span_edit_get_slack (self);

  if (policy == FX_OVERFLOW_SHRINK_GAPS)
    lacking = shrink_gaps (shrinkables, lacking);
  if (policy == FX_OVERFLOW_LENGTHEN && lacking > 0)
    lacking -= (gint64) FX_MAX_CELLS / 2 - count_turn (self);
  if (lacking <= 0)
    return rebuild (self, shrinkables);
  fx_overflow_set_error (overflow, (lacking + self->final.byte_cells - 1) / self->final.byte_cells, error);
  name_obstacle (self, error);
  return NULL;
}
