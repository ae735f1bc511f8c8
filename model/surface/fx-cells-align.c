/* Probes from the range vote for where the second reading has it. From there the two are followed cell by cell, and
 * are brought back into step after each mismatch. */
#include "model/surface/fx-cells-align.h"

#include "model/surface/fx-cells-find.h"

#define WINDOW 32
#define LONGEST_PERIOD 32
#define MAX_PROBES 64
#define CELLS_PER_PROBE 48
/* A probe that matches more often than this says nothing about where it belongs. */
#define MAX_HITS 40
/* Votes this close are for the same alignment, since a track gains or loses a few cells at each splice. */
#define SAME_OFFSET 64
#define NEARBY 4096
#define MAX_SEARCHES 256
/* Read errors and splices are short, and put the readings only a few cells out of step. */
#define SHORT_MISMATCH 96
#define SMALL_SLIP 3
#define LARGE_SLIP 512
#define LONG_WINDOW 64
/* A mismatch of more cells than this is no misreading, so its end is sought in longer steps. */
#define LONG_MISMATCH 4096
#define LONG_STEP 256

typedef struct
{
  guint32 probe;
  guint32 offset; /* From the probe to its match, modulo the second reading's length. */
  double weight;
} Vote;

/* A cell of each reading. */
typedef struct
{
  guint32 first;
  guint32 second;
} Position;

void
fx_cell_aligner_init (FxCellAligner *self, const FxCells *first, const FxCells *second, gboolean may_be_rotated)
{
  *self = (FxCellAligner){
    .first = { first, &self->first },
    .second = { second, &self->second },
    .searches = may_be_rotated ? MAX_SEARCHES : 0,
  };
}

gboolean
fx_stream_is_periodic (const FxCellStream *self, FxRange cells)
{
  for (guint period = 1; period <= LONGEST_PERIOD && 2 * period <= fx_range_length (cells); period++)
    if (fx_streams_agree (self, cells.start, self, cells.start + period, fx_range_length (cells) - period))
      return TRUE;
  return FALSE;
}

static guint32
wrap (const FxCellAligner *self, gint64 cell)
{
  gint64 count = self->second.cells->count;

  return (guint32) (cell >= 0 && cell < count ? cell : (cell % count + count) % count);
}

/* Like fx_stream_find(), which is quick only within the first turn. */
static guint32
find_in_second (const FxCellAligner *self, FxRange within, guint32 pattern)
{
  guint32 count = self->second.cells->count;

  while (within.start < within.end)
    {
      guint32 turn = within.start - within.start % count;
      FxRange part = { within.start - turn, MIN (within.end - turn, count) };
      guint32 found = fx_stream_find (&self->second, part, pattern, WINDOW);

      if (found != FX_NO_CELL)
        return turn + found;
      within.start = turn + count;
    }
  return FX_NO_CELL;
}

/* Filler matches at many offsets, so the probe is the first window of @slice that is not filler. */
static guint32
choose_probe (const FxCellAligner *self, FxRange slice)
{
  for (guint32 cell = slice.start; cell < slice.end; cell += WINDOW / 4)
    if (!fx_stream_is_periodic (&self->first, (FxRange){ cell, cell + WINDOW }))
      return cell;
  return FX_NO_CELL;
}

static void
add_votes (const FxCellAligner *self, guint32 probe, guint32 radius, GArray *votes)
{
  guint32 start = wrap (self, probe + self->offset - radius);
  FxRange within = { start, start + MIN (2 * radius, self->second.cells->count) };
  guint32 pattern = fx_stream_get (&self->first, probe, WINDOW);
  guint first = votes->len;

  while (votes->len - first <= MAX_HITS && (within.start = find_in_second (self, within, pattern)) != FX_NO_CELL)
    {
      Vote vote = { probe, wrap (self, (gint64) within.start++ - probe) };

      g_array_append_val (votes, vote);
    }
  if (votes->len - first > MAX_HITS)
    g_array_set_size (votes, first);
  for (guint i = first; i < votes->len; i++)
    g_array_index (votes, Vote, i).weight = 1.0 / (votes->len - first);
}

static int
compare_votes (gconstpointer a, gconstpointer b)
{
  return fx_order_angles (&((const Vote *) a)->offset, &((const Vote *) b)->offset);
}

/* Gives the vote of the earliest probe in the heaviest group. Offsets are a circle, so a group may wrap round. */
static const Vote *
count_votes (const FxCellAligner *self, GArray *votes)
{
  const Vote *all = (const Vote *) votes->data, *winner = NULL;
  FxRange best = { 0, 0 };
  double weight = 0, most = 0;

  g_array_sort (votes, compare_votes);
  for (guint start = 0, end = 0; start < votes->len; weight -= all[start++].weight)
    {
      for (; end < start + votes->len &&
             wrap (self, (gint64) all[end % votes->len].offset - all[start].offset) <= SAME_OFFSET;
           end++)
        weight += all[end % votes->len].weight;
      if (weight > most + 1e-6)
        {
          most = weight;
          best = (FxRange){ start, end };
        }
    }
  for (guint i = best.start; i < best.end; i++)
    if (winner == NULL || all[i % votes->len].probe < winner->probe)
      winner = &all[i % votes->len];
  return winner;
}

/* Looks within @radius of the last offset, and keeps that one if nothing is found. */
static gint64
find_offset (FxCellAligner *self, FxRange cells, guint32 radius)
{
  g_autoptr (GArray) votes = g_array_new (FALSE, FALSE, sizeof (Vote));
  /* The probes overlap both ends, since a range of nothing but filler can be placed only by those. */
  guint32 start = MAX (cells.start, WINDOW / 2) - WINDOW / 2;
  guint64 length = fx_range_length (cells);
  guint n_probes = MIN (length / CELLS_PER_PROBE + 1, MAX_PROBES);
  const Vote *winner;

  for (guint i = 0; i < n_probes && (radius <= NEARBY || self->searches > 0); i++)
    {
      FxRange slice = { start + length * i / n_probes, start + length * (i + 1) / n_probes };
      guint32 probe = choose_probe (self, slice);

      if (probe == FX_NO_CELL)
        continue;
      self->searches -= radius > NEARBY;
      add_votes (self, probe, radius, votes);
    }
  winner = count_votes (self, votes);
  return winner != NULL ? winner->offset : self->offset;
}

/* A bit for each cell of the window at @at that differs, the first highest. */
static guint32
get_differing (const FxCellAligner *self, Position at)
{
  return fx_stream_get (&self->first, at.first, WINDOW) ^ fx_stream_get (&self->second, wrap (self, at.second), WINDOW);
}

/* How many cells agree from @at, up to @limit. */
static guint32
count_agreeing (const FxCellAligner *self, Position at, guint32 limit)
{
  for (guint32 done = 0; done < limit; done += WINDOW)
    {
      guint32 differing = get_differing (self, (Position){ at.first + done, at.second + done });

      if (differing != 0)
        return MIN (done + __builtin_clz (differing), limit);
    }
  return limit;
}

/* Moves @at to the first window that agrees and starts no later than @last. */
static gboolean
skip_differing (const FxCellAligner *self, Position *at, guint32 last)
{
  for (guint32 differing; at->first <= last;)
    {
      differing = get_differing (self, *at);
      if (differing == 0)
        return TRUE;
      at->first += WINDOW - __builtin_ctz (differing);
      at->second += WINDOW - __builtin_ctz (differing);
    }
  return FALSE;
}

/* Filler agrees at several slips, so the one that goes on agreeing the longest wins, and no slip wins a tie. */
static gboolean
resume_nearby (const FxCellAligner *self, Position at, guint32 end, Position *resumed)
{
  guint32 furthest = 0;

  for (guint i = 0; i <= 2 * SMALL_SLIP; i++)
    {
      Position next = { at.first + (i % 2 ? (i + 1) / 2 : 0), at.second + (i % 2 ? 0 : i / 2) };
      guint32 reach;

      if (!skip_differing (self, &next, MIN (at.first + SHORT_MISMATCH, end)))
        continue;
      reach = next.first + count_agreeing (self, next, end + WINDOW - next.first);
      if (reach > furthest)
        *resumed = next;
      furthest = MAX (furthest, reach);
    }
  return furthest > 0;
}

/* The match of the window at @at.first that lies nearest to @at.second, and not before @earliest. */
static guint32
find_nearest (const FxCellAligner *self, Position at, guint32 earliest)
{
  FxRange within = { MAX (at.second, earliest + LARGE_SLIP) - LARGE_SLIP, at.second + LARGE_SLIP };
  guint32 pattern = fx_stream_get (&self->first, at.first, WINDOW), nearest = FX_NO_CELL;

  for (guint hits = 0; hits < MAX_HITS && (within.start = find_in_second (self, within, pattern)) != FX_NO_CELL;
       hits++, within.start++)
    if (ABS ((gint64) within.start - at.second) < ABS ((gint64) nearest - at.second) &&
        count_agreeing (self, (Position){ at.first, within.start }, LONG_WINDOW) == LONG_WINDOW)
      nearest = within.start;
  return nearest;
}

/* Where the readings agree again after the mismatch at @at. If they never do, it lasts until @end. */
static Position
resume (const FxCellAligner *self, Position at, guint32 end)
{
  Position next = at;

  if (resume_nearby (self, at, end, &next))
    return next;
  for (guint32 step; next.first < end; next.first += step, next.second += step)
    {
      guint32 found =
          count_agreeing (self, next, LONG_WINDOW) == LONG_WINDOW ? next.second : find_nearest (self, next, at.second);

      step = next.first - at.first > LONG_MISMATCH ? LONG_STEP : WINDOW / 2;
      if (found == FX_NO_CELL)
        continue;
      /* The search takes long steps, so the agreement may have begun earlier. */
      for (next.second = found; next.first > at.first && next.second > at.second &&
                                count_agreeing (self, (Position){ next.first - 1, next.second - 1 }, 1) == 1;)
        next = (Position){ next.first - 1, next.second - 1 };
      return next;
    }
  return (Position){ end, at.second + (end - at.first) };
}

static GArray *
follow (const FxCellAligner *self, FxRange cells, gint64 offset)
{
  GArray *mismatches = g_array_new (FALSE, FALSE, sizeof (FxCellMismatch));
  Position at = { cells.start, wrap (self, cells.start + offset) };

  while (at.first < cells.end)
    {
      guint32 count = count_agreeing (self, at, cells.end - at.first);
      Position start = { at.first + count, wrap (self, at.second + count) };
      FxCellMismatch mismatch;

      if (start.first == cells.end)
        break;
      at = resume (self, start, cells.end);
      mismatch = (FxCellMismatch){ { start.first, at.first }, { start.second, at.second } };
      g_array_append_val (mismatches, mismatch);
    }
  return mismatches;
}

static guint64
count_mismatched (const GArray *mismatches)
{
  guint64 count = 0;

  for (guint i = 0; i < mismatches->len; i++)
    {
      const FxCellMismatch *mismatch = &g_array_index (mismatches, FxCellMismatch, i);

      count += MAX (fx_range_length (mismatch->first), fx_range_length (mismatch->second));
    }
  return count;
}

/* Moves to @offset if that leaves fewer cells mismatched than @best, or if @wins_tie no more. */
static void
try_offset (FxCellAligner *self, FxRange cells, gint64 offset, gboolean wins_tie, GArray **best)
{
  g_autoptr (GArray) other = offset != self->offset ? follow (self, cells, offset) : NULL;

  if (other == NULL || count_mismatched (other) >= count_mismatched (*best) + wins_tie)
    return;
  g_array_unref (*best);
  *best = g_steal_pointer (&other);
  self->earlier = wins_tie ? offset : self->offset;
  self->offset = offset;
}

GArray *
fx_cell_aligner_compare (FxCellAligner *self, FxRange cells)
{
  GArray *best = follow (self, cells, self->offset);

  /* Where a track repeats itself, the last range may have been found in the place of another. */
  try_offset (self, cells, self->earlier, TRUE, &best);
  for (guint pass = 0; pass < 2 && best->len > 0; pass++)
    try_offset (self, cells, find_offset (self, cells, pass == 0 ? NEARBY : self->second.cells->count), FALSE, &best);
  return best;
}
