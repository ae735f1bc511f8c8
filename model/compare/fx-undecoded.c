#include "model/compare/fx-undecoded.h"

#include "model/decode/fx-decode.h"
#include "model/decode/fx-lazy-revolution.h"
#include "model/decode/fx-signal.h"
#include "model/decode/fx-stretches.h"
#include "model/query/fx-match.h"
#include "model/surface/fx-cells-align.h"

#include <math.h>

/* A splice garbles a few bytes, and gains or loses a few cells. A record has two splices. */
#define LONGEST_SPLICE 128
#define LARGEST_SLIP 3
#define CELLS_PER_SPLICE 1000
#define FILLER_CELLS 16
/* Where noise puts the PLL out of step, it recovers within this many cells. */
#define LONGEST_MISREAD 256
/* On a worn track one misread runs into the next, and it takes longer. */
#define LONGEST_WORN_MISREAD 4096
/* A turn that is read or stored as a circle has a seam at the index. */
#define SEAM_CELLS 48
/* The edge of a stretch that borders on noise cannot be placed more exactly. */
#define NOISE_MARGIN 64
/* Each takes a search of the other revolutions, and the tracks differ if there are more. */
#define MAX_SECOND_LOOKS 16
/* Anything shorter may be what a write left behind, which is much the same after every sector. */
#define SHORTEST_RECORD 1024
#define SAME_CLOCK 0.02
#define CLEAN_JITTER 0.15

/* A track as one clock reads it. */
typedef struct
{
  const FxTrack *track;
  const FxLayout *layout;
  const FxDecodedRevolution *best;
  const FxCells *revolutions[FX_MAX_COMPARED_REVOLUTIONS]; /* The best comes first. */
  guint n_revolutions;
  FxDecodedRevolution *reclocked; /* The revolutions, if the clock is not the layout's own. */
  GArray *doubtful;               /* The cells that another read could give otherwise. It is made when needed. */
} Reading;

static void
reading_clear (Reading *self)
{
  for (guint i = 0; self->reclocked != NULL && i < self->n_revolutions; i++)
    fx_decoded_clear (&self->reclocked[i]);
  g_free (self->reclocked);
  g_clear_pointer (&self->doubtful, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reading, reading_clear)

static Reading
read_as_decoded (const FxTrack *track)
{
  Reading self = { track, fx_track_get_layout (track) };

  self.best = fx_layout_get_best (self.layout);
  self.n_revolutions = fx_layout_list_cells (self.layout, self.revolutions);
  return self;
}

static Reading
read_with_clock (const FxTrack *track, const FxPll *pll)
{
  Reading self = { track, fx_track_get_layout (track) };

  self.n_revolutions = MIN (self.layout->n_revolutions, FX_MAX_COMPARED_REVOLUTIONS);
  self.best = self.reclocked = g_new0 (FxDecodedRevolution, self.n_revolutions);
  for (guint i = 0; i < self.n_revolutions; i++)
    {
      FxDecodedRevolution *decoded = &self.reclocked[i];

      decoded->pll = *pll;
      decoded->clock = fx_track_run_pll (track, (self.layout->best_revolution + i) % self.layout->n_revolutions, pll);
      decoded->stream.cells = self.revolutions[i] = decoded->clock.cells;
    }
  return self;
}

static GArray *
list_stretch_cells (const Reading *self, FxStretchKind kind)
{
  GArray *cells = fx_layout_list_stretch_cells (self->layout, kind);

  for (guint i = 0; self->reclocked != NULL && i < cells->len; i++)
    {
      FxRange *range = &g_array_index (cells, FxRange, i);

      *range = fx_decoded_get_cells (self->best, fx_decoded_get_angles (fx_layout_get_best (self->layout), *range));
    }
  return cells;
}

static void
add_edges (GArray *ranges, FxRange cells, guint32 margin)
{
  fx_ranges_add (ranges, (FxRange){ MAX (cells.start, margin) - margin, MIN (cells.start + NOISE_MARGIN, cells.end) });
  fx_ranges_add (ranges, (FxRange){ MAX (cells.start + NOISE_MARGIN, cells.end) - NOISE_MARGIN, cells.end + margin });
}

static void
add_doubts_of_capture (const Reading *self)
{
  g_autoptr (FxFlux) flux =
      fx_revolution_dup_flux (fx_track_get_revolution (self->track, self->layout->best_revolution));
  g_autoptr (GArray) marginal = fx_decoded_find_marginal (self->best, flux);
  g_autoptr (GArray) blank = list_stretch_cells (self, FX_STRETCH_BLANK);
  guint32 count = fx_decoded_count_cells (self->best);

  /* All of noise is marginal, but that does not make it the same as a recording. */
  fx_ranges_remove_all (marginal, blank);
  fx_ranges_add_all (self->doubtful, marginal);
  for (guint i = 0; i < blank->len; i++)
    {
      FxRange cells = g_array_index (blank, FxRange, i);

      /* Without a transition there is no noise, so the edge of an area with no flux is exact. */
      if (fx_stream_get (&self->best->stream, (cells.start + cells.end) / 2, 32) != 0)
        add_edges (self->doubtful, cells, NOISE_MARGIN);
    }
  fx_ranges_add (self->doubtful, (FxRange){ 0, LARGEST_SLIP });
  fx_ranges_add (self->doubtful, fx_range_widen ((FxRange){ count, count }, LARGEST_SLIP));
}

static const GArray *
get_doubtful (Reading *self)
{
  g_autoptr (GArray) undecoded = NULL;
  g_autoptr (GArray) zones = NULL;

  if (self->doubtful != NULL)
    return self->doubtful;
  undecoded = list_stretch_cells (self, FX_STRETCH_UNDECODED);
  zones = fx_decoded_list_zone_cells (self->best, self->track);
  self->doubtful = fx_cells_find_unsteady (self->revolutions, self->n_revolutions, undecoded);
  for (guint i = 0; i < zones->len; i++)
    add_edges (self->doubtful, g_array_index (zones, FxRange, i), 1);
  if (fx_decoded_has_jitter (self->best))
    add_doubts_of_capture (self);
  return self->doubtful;
}

typedef struct
{
  Reading *own;
  Reading *other;
  FxCellAligner aligner;
  guint n_slips;      /* How many mismatches of the stretch put the tracks a little out of step. */
  guint splices;      /* How many more mismatches may pass for splices. */
  guint second_looks; /* How many more may be sought in the other revolutions. */
} Pair;

static gboolean
is_in_doubt (const Pair *pair, FxRange first, FxRange second)
{
  guint32 turn = second.start - second.start % pair->aligner.second.cells->count;

  return fx_ranges_count_within (get_doubtful (pair->own), first) > 0 ||
         fx_ranges_count_within (get_doubtful (pair->other), (FxRange){ second.start - turn, second.end - turn }) > 0;
}

/* Whether @cells are a recording that reads badly all along. */
static gboolean
is_worn (Reading *reading, FxRange cells)
{
  guint32 turn = cells.start - cells.start % reading->revolutions[0]->count;
  g_autoptr (GArray) undecoded = list_stretch_cells (reading, FX_STRETCH_UNDECODED);

  cells = (FxRange){ cells.start - turn, cells.end - turn };
  return fx_ranges_count_within (get_doubtful (reading), cells) > fx_range_length (cells) / 2 &&
         fx_ranges_count_within (undecoded, cells) > fx_range_length (cells) / 2;
}

/* A slip within filler shows only where the filler ends. */
static FxRange
widen_over_filler (const FxCellStream *stream, FxRange cells)
{
  guint32 start = cells.start;

  while (start >= 2 * FILLER_CELLS && cells.start - start < LONGEST_WORN_MISREAD &&
         fx_stream_is_periodic (stream, (FxRange){ start - 2 * FILLER_CELLS, start }))
    start -= FILLER_CELLS;
  return fx_range_widen ((FxRange){ start < cells.start ? start - FILLER_CELLS : start, cells.end }, 1);
}

/* Whether the other reading has the same cells a little earlier or later, as it does after such a slip. */
static gboolean
is_shifted (const Pair *pair, const FxCellMismatch *mismatch)
{
  FxRange cells = fx_range_widen (mismatch->first, LARGEST_SLIP);
  guint32 start = mismatch->second.start + pair->aligner.second.cells->count - (mismatch->first.start - cells.start);

  for (guint32 at = start - FILLER_CELLS / 2; at <= start + FILLER_CELLS / 2 && start >= FILLER_CELLS; at++)
    if (fx_streams_agree (&pair->aligner.first, cells.start, &pair->aligner.second,
                          at % pair->aligner.second.cells->count, MIN (fx_range_length (cells), 2 * FILLER_CELLS)))
      return TRUE;
  return FALSE;
}

static gboolean
is_misread (const Pair *pair, const FxCellMismatch *mismatch)
{
  guint32 length = fx_range_length (mismatch->first), n_differing = 0;

  if (length > LONGEST_MISREAD && length <= LONGEST_WORN_MISREAD &&
      (is_worn (pair->own, mismatch->first) || is_worn (pair->other, mismatch->second)))
    return TRUE;
  if (MAX (length, fx_range_length (mismatch->second)) <= LONGEST_MISREAD &&
      (length != fx_range_length (mismatch->second) || is_shifted (pair, mismatch)) &&
      is_in_doubt (pair, widen_over_filler (&pair->aligner.first, mismatch->first),
                   widen_over_filler (&pair->aligner.second, mismatch->second)))
    return TRUE;
  if (length != fx_range_length (mismatch->second))
    return FALSE;
  for (guint32 first = mismatch->first.start, second = mismatch->second.start; first < mismatch->first.end;
       first++, second++)
    if (fx_stream_get (&pair->aligner.first, first, 1) != fx_stream_get (&pair->aligner.second, second, 1))
      {
        if (++n_differing > MAX (length, 4 * LONGEST_MISREAD) / 8 ||
            !is_in_doubt (pair, (FxRange){ first, first + 1 }, (FxRange){ second, second + 1 }))
          return FALSE;
      }
  return TRUE;
}

static gboolean
touches_index (const FxCellStream *stream, FxRange cells)
{
  guint32 count = stream->cells->count;

  return (cells.start + count - MIN (SEAM_CELLS, count)) / count != (cells.end + count + SEAM_CELLS) / count;
}

/* An image may make the turn a little longer or shorter at the index, by cutting or adding filler there. */
static gboolean
is_seam (const Pair *pair, const FxCellMismatch *mismatch)
{
  const FxCellStream *first = &pair->aligner.first, *second = &pair->aligner.second;
  FxRange filler = mismatch->first;

  if (first->cells->count == second->cells->count && touches_index (first, mismatch->first) &&
      mismatch->first.start == mismatch->second.start)
    return FALSE;
  if (!touches_index (first, mismatch->first) && !touches_index (second, mismatch->second))
    return FALSE;
  if (MAX (fx_range_length (mismatch->first), fx_range_length (mismatch->second)) <= SEAM_CELLS)
    return TRUE;
  /* The filler must go on into the cells that agree, or else it is a difference. */
  if (filler.end + SEAM_CELLS >= first->cells->count && filler.start >= SEAM_CELLS)
    filler = (FxRange){ filler.start - SEAM_CELLS, MAX (filler.end, filler.start + 16) - 16 };
  else
    filler = (FxRange){ MIN (filler.start + 16, filler.end), filler.end + SEAM_CELLS };
  return fx_range_length (filler) < first->cells->count / 8 && fx_stream_is_periodic (first, filler);
}

static gboolean
is_slip (const FxCellMismatch *mismatch)
{
  guint32 first = fx_range_length (mismatch->first), second = fx_range_length (mismatch->second);

  return first != second && MAX (first, second) <= MIN (MIN (first, second) + LARGEST_SLIP, LONGEST_SPLICE);
}

/* A write starts and ends in filler, and either breaks the code there or leaves one pulse between two cells. */
static gboolean
looks_like_splice (const Pair *pair, const FxCellMismatch *mismatch)
{
  const FxCellStream *first = &pair->aligner.first, *second = &pair->aligner.second;
  const FxEncoding *encoding = pair->own->layout->encoding;
  FxRange cells = fx_range_widen (mismatch->first, LARGEST_SLIP), around = fx_range_widen (cells, FILLER_CELLS);

  if (fx_range_length (mismatch->first) != fx_range_length (mismatch->second) ||
      fx_range_length (cells) > LONGEST_SPLICE ||
      (!fx_stream_is_periodic (first, (FxRange){ around.start, cells.start }) &&
       !fx_stream_is_periodic (first, (FxRange){ cells.end, around.end })))
    return FALSE;
  return fx_range_length (mismatch->first) <= 2 || fx_encoding_count_bad_runs (encoding, first, cells) > 0 ||
         fx_encoding_count_bad_runs (encoding, second, fx_range_widen (mismatch->second, LARGEST_SLIP)) > 0;
}

/* A splice that does not slip cannot be told from an edit by its cells. It is allowed for only where other splices
 * do slip, which shows that the disk was read twice, and where one track has no flux to judge it by. */
static gboolean
is_splice (Pair *pair, const FxCellMismatch *mismatch)
{
  gboolean has_flux = fx_decoded_has_jitter (pair->own->best) && fx_decoded_has_jitter (pair->other->best);

  if (pair->splices == 0 ||
      (!is_slip (mismatch) && (pair->n_slips < 2 || has_flux || !looks_like_splice (pair, mismatch))))
    return FALSE;
  pair->splices--;
  return TRUE;
}

/* The revolution that is best as a whole may still be the one that misread this part. */
static gboolean
is_on_other_revolution (Pair *pair, FxRange cells)
{
  if (pair->second_looks == 0)
    return FALSE;
  pair->second_looks--;
  for (guint i = 1; i < pair->other->n_revolutions; i++)
    {
      FxCellAligner aligner;
      g_autoptr (GArray) mismatches = NULL;
      gboolean agrees = pair->other->revolutions[i]->count > 0;

      if (!agrees)
        continue;
      fx_cell_aligner_init (&aligner, pair->own->revolutions[0], pair->other->revolutions[i], FALSE);
      aligner.offset = pair->aligner.offset;
      mismatches = fx_cell_aligner_compare (&aligner, fx_range_widen (cells, LONGEST_MISREAD));
      for (guint j = 0; j < mismatches->len && agrees; j++)
        agrees = g_array_index (mismatches, FxCellMismatch, j).first.start > cells.end ||
                 g_array_index (mismatches, FxCellMismatch, j).first.end < cells.start;
      if (agrees)
        return TRUE;
    }
  return FALSE;
}

/* What is left of an earlier write often repeats a sector's data, and finding that sector is not finding the rest. */
static gboolean
is_aligned_with_sector (const Pair *pair, FxRange cells)
{
  gint64 middle = (cells.start + cells.end) / 2 + pair->aligner.offset;
  /* The first cell may start before the index. */
  double angle =
      MAX (fx_decoded_get_angle (pair->other->best, (double) (middle % pair->aligner.second.cells->count)), 0);
  const FxSector *sector = fx_layout_get_sector_at (pair->other->layout, (guint32) angle);
  const FxField *data = sector != NULL ? fx_sector_find_field (sector, FX_VALUE_DATA) : NULL;
  FxRange angles;

  if (data == NULL || !fx_sector_passes_checks (sector))
    return FALSE;
  angles = fx_decoded_get_angles (fx_layout_get_revolution (pair->other->layout, sector->revolution), data->cells);
  for (guint i = 0; i < pair->own->layout->sectors->len && fx_range_contains (angles, (guint32) angle); i++)
    if (fx_sectors_match (sector, fx_layout_get_sector (pair->own->layout, i), FX_SAME_ID_AND_DATA))
      return TRUE;
  return FALSE;
}

static void
compare_stretch (Pair *pair, FxRange cells, GArray *unmatched)
{
  g_autoptr (GArray) mismatches = NULL;

  /* The first clock depends on what went before. */
  cells.start = MIN (cells.start + (pair->own->layout->sectors->len > 0 ? 2 : 0), cells.end);
  mismatches = fx_cell_aligner_compare (&pair->aligner, cells);
  if (is_aligned_with_sector (pair, cells))
    {
      fx_ranges_add (unmatched, fx_decoded_get_angles (pair->own->best, cells));
      return;
    }
  pair->splices = 2 + fx_range_length (cells) / CELLS_PER_SPLICE;
  pair->n_slips = 0;
  for (guint i = 0; i < mismatches->len; i++)
    pair->n_slips += is_slip (&g_array_index (mismatches, FxCellMismatch, i));
  for (guint i = 0; i < mismatches->len; i++)
    {
      const FxCellMismatch *mismatch = &g_array_index (mismatches, FxCellMismatch, i);
      FxRange own = { mismatch->first.start, MAX (mismatch->first.end, mismatch->first.start + 1) };

      if (!is_seam (pair, mismatch) && !is_misread (pair, mismatch) && !is_splice (pair, mismatch) &&
          !is_on_other_revolution (pair, own))
        fx_ranges_add (unmatched, fx_decoded_get_angles (pair->own->best, own));
    }
}

/* Where a stretch was found on the other track. */
typedef struct
{
  FxRange cells;
  FxRange found;      /* It may lie past the other track's last cell. */
  gboolean has_moved; /* It was not in step with the stretch before it. */
} Placement;

static void
place_stretch (Pair *pair, FxRange cells, GArray *unmatched, GArray *placements)
{
  gint64 before = pair->aligner.earlier, count = pair->aligner.second.cells->count;
  gboolean is_record = fx_range_length (cells) >= SHORTEST_RECORD;
  guint32 differing = is_record ? fx_ranges_total (unmatched) : 0, start;

  compare_stretch (pair, cells, unmatched);
  start = (guint32) ((cells.start + pair->aligner.offset) % count);
  if (is_record && fx_ranges_total (unmatched) == differing)
    g_array_append_vals (
        placements, &(Placement){ cells, { start, start + fx_range_length (cells) }, pair->aligner.offset != before },
        1);
}

/* Of several records that are alike, each needs a place of its own. Those that are in step have the first claim. */
static void
add_displaced (const Pair *pair, const GArray *placements, GArray *unmatched)
{
  g_autoptr (GArray) taken = fx_ranges_new ();

  for (gboolean has_moved = FALSE; has_moved <= TRUE; has_moved++)
    for (guint i = 0; i < placements->len; i++)
      {
        const Placement *placement = &g_array_index (placements, Placement, i);

        if (placement->has_moved != has_moved)
          continue;
        if (fx_ranges_count_within (taken, placement->found) > fx_range_length (placement->found) / 2)
          fx_ranges_add (unmatched, fx_decoded_get_angles (pair->own->best, placement->cells));
        fx_ranges_add (taken, placement->found);
      }
}

/* @other is NULL if it has no cells. */
static GArray *
compare (Reading *own, Reading *other)
{
  GArray *unmatched = fx_ranges_new ();
  g_autoptr (GArray) undecoded = list_stretch_cells (own, FX_STRETCH_UNDECODED);
  g_autoptr (GArray) placements = g_array_new (FALSE, FALSE, sizeof (Placement));
  Pair pair = { own, other, .second_looks = MAX_SECOND_LOOKS };
  gboolean has_cells = other != NULL && other->revolutions[0]->count > 0 && own->revolutions[0]->count > 0;

  if (has_cells)
    fx_cell_aligner_init (&pair.aligner, own->revolutions[0], other->revolutions[0], TRUE);
  for (guint i = 0; i < undecoded->len; i++)
    if (has_cells)
      place_stretch (&pair, g_array_index (undecoded, FxRange, i), unmatched, placements);
    else
      fx_ranges_add (unmatched, fx_decoded_get_angles (own->best, g_array_index (undecoded, FxRange, i)));
  add_displaced (&pair, placements, unmatched);
  return unmatched;
}

/* With no sectors to go by, two captures may be read with different clocks, and an image may hold several cells for
 * each real one. The slower clock is used if it suits both tracks, because a faster one magnifies jitter. */
static GArray *
compare_with_one_clock (Reading *own, Reading *other)
{
  g_auto (Reading) reclocked = { 0 };

  if (other->layout->pll.cell > own->layout->pll.cell * 1.5)
    {
      g_auto (Reading) slower = read_with_clock (own->track, &other->layout->pll);

      if (slower.best->clock.jitter < CLEAN_JITTER)
        return compare (&slower, other);
    }
  reclocked = read_with_clock (other->track, &own->layout->pll);
  return compare (own, &reclocked);
}

GArray *
fx_track_find_unmatched (const FxTrack *track, const FxTrack *other)
{
  g_auto (Reading) first = { 0 };
  g_auto (Reading) second = { 0 };
  g_autoptr (GArray) unmatched = NULL;
  g_autoptr (GArray) again = NULL;

  if (track == other || fx_layout_count_stretch_cells (fx_track_get_layout (track), FX_STRETCH_UNDECODED) == 0)
    return fx_ranges_new ();
  first = read_as_decoded (track);
  if (fx_track_is_empty (other))
    return compare (&first, NULL);
  second = read_as_decoded (other);
  unmatched = compare (&first, &second);
  if (unmatched->len == 0 || fabs (first.layout->pll.cell / second.layout->pll.cell - 1) <= SAME_CLOCK)
    return g_steal_pointer (&unmatched);
  again = compare_with_one_clock (&first, &second);
  return fx_ranges_total (again) < fx_ranges_total (unmatched) ? g_steal_pointer (&again)
                                                               : g_steal_pointer (&unmatched);
}
