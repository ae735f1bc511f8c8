#include "model/decode/fx-stretches.h"

#include "model/decode/fx-gaps.h"
#include "model/decode/fx-signal.h"
#include "model/surface/fx-cells-align.h"
#include "model/surface/fx-cells-find.h"

/* A write splice disturbs fewer transitions than this, and the shortest keys have more. */
#define FEWEST_PULSES 32
/* Noise never reads the same for so long. */
#define SHORTEST_REPEAT 256
/* Among sectors, anything shorter may be the splice where the formatter stopped, which is steady too. */
#define SHORTEST_RECORD 1024
/* Anything shorter between two recordings is a splice or a flaw in one recording. */
#define SHORTEST_BLANK 256
/* An image that pads a track may cut the first and last word short. */
#define PADDING_MARGIN 8
#define FILLER_WINDOW 64
/* These include the windows that overlap either end of it. A splice may be longer if it has few pulses. */
#define LONGEST_SPLICE 192
#define PULSES_OF_SPLICE 72
#define LONGEST_RUN 16
#define PATTERN_CELLS 32
/* These two are in bytes. A mark comes before a record's data, and a check after it. */
#define SMALLEST_SECTOR 128
#define RECORD_FRAME 4

/* What is known about the best revolution. Each array is a set of ranges of its cells. */
typedef struct
{
  const FxLayout *layout;
  const FxTrack *track;
  const FxDecodedRevolution *decoded;
  guint32 count;
  GArray *between;   /* What lies between the fields of sectors. */
  GArray *doubtful;  /* What may be noise or a recording. */
  GArray *undecoded; /* What is recorded and is not filler. */
  GArray *blank;
} Survey;

/* A gap may run on past the index. */
static void
add_cells (const Survey *survey, GArray *ranges, FxRange cells)
{
  fx_ranges_add (ranges, (FxRange){ MIN (cells.start, survey->count), MIN (cells.end, survey->count) });
  if (cells.end > survey->count)
    fx_ranges_add (ranges, (FxRange){ MAX (cells.start, survey->count) - survey->count,
                                      MIN (cells.end - survey->count, survey->count) });
}

static gboolean
has_pattern (const Survey *survey, FxRange cells, guint32 pattern)
{
  return fx_stream_find (&survey->decoded->stream, cells, pattern, PATTERN_CELLS) != FX_NO_CELL;
}

/* Some cells of the filler with which the track's scheme formats a gap. */
static guint32
get_usual_filler (const Survey *survey)
{
  g_autoptr (FxCells) cells = fx_cells_new (0);

  fx_scheme_write_gap (fx_layout_get_sector (survey->layout, 0)->scheme, PATTERN_CELLS, cells);
  return fx_stream_get (&(FxCellStream){ cells }, PATTERN_CELLS, PATTERN_CELLS);
}

/* An empty record repeats one byte as filler does, but it has the usual filler on both sides of it. */
static void
find_empty_records (const Survey *survey, const FxField *gap)
{
  for (guint32 at = 0, length; gap->kind == FX_FIELD_GAP && at + SMALLEST_SECTOR <= gap->size; at += MAX (length, 1))
    {
      FxRange cells;
      guint32 usual;

      length = fx_field_measure_filler (gap, at);
      if (length < SMALLEST_SECTOR || at == 0 || fx_field_is_self_sync (gap, (FxRange){ at, at + length }))
        continue;
      cells = fx_field_get_cells (gap, (FxRange){ at, at + length });
      usual = get_usual_filler (survey);
      if (!has_pattern (survey, (FxRange){ cells.start + PATTERN_CELLS, cells.start + 4 * PATTERN_CELLS }, usual) &&
          has_pattern (survey, (FxRange){ MAX (cells.start, SHORTEST_RECORD) - SHORTEST_RECORD, cells.start }, usual) &&
          has_pattern (survey, (FxRange){ cells.end, MIN (cells.end + SHORTEST_BLANK, gap->cells.end) }, usual))
        add_cells (survey, survey->undecoded,
                   fx_field_get_cells (gap, (FxRange){ MAX (at, RECORD_FRAME) - RECORD_FRAME,
                                                       MIN (at + length + RECORD_FRAME, gap->size) }));
    }
}

static void
sort_gaps (const Survey *survey)
{
  const FxSector *gaps = survey->decoded->track_fields;

  for (guint i = 0; i < gaps->fields->len; i++)
    {
      const FxField *gap = fx_sector_get_field (gaps, i);
      g_autoptr (GArray) odd = NULL;
      g_autoptr (GArray) data = NULL;

      if (gap->kind == FX_FIELD_NOISE)
        add_cells (survey, survey->doubtful, gap->cells);
      if (gap->kind == FX_FIELD_NOISE || gap->kind == FX_FIELD_GAP)
        add_cells (survey, survey->between, gap->cells);
      find_empty_records (survey, gap);
      odd = fx_field_find_non_filler (gap);
      data = odd->len > 0 ? fx_decoded_find_gap_data (survey->decoded, gap) : NULL;
      for (guint j = 0; j < odd->len; j++)
        {
          FxRange bytes = g_array_index (odd, FxRange, j);

          add_cells (survey, fx_ranges_contain (data, bytes.start) ? survey->undecoded : survey->doubtful,
                     fx_field_get_cells (gap, bytes));
        }
    }
}

static gboolean
has_enough_pulses (const Survey *survey, FxRange cells)
{
  guint count = 0;

  for (guint32 cell = cells.start; cell < cells.end && count < FEWEST_PULSES; cell += 32)
    count += fx_bits_count (fx_stream_get (&survey->decoded->stream, cell, MIN (32, cells.end - cell)));
  return count >= FEWEST_PULSES;
}

/* Between sectors, filler belongs to their scheme, though a splice next to it made it look like noise. */
static gboolean
is_more_than_filler (const Survey *survey, FxRange cells)
{
  const FxCellStream *stream = &survey->decoded->stream;
  guint32 other = 0, pulses = 0;

  if (survey->layout->sectors->len == 0)
    return TRUE;
  for (guint32 cell = cells.start; cell + FILLER_WINDOW <= cells.end; cell += LONGEST_RUN)
    if (!fx_stream_is_periodic (stream, (FxRange){ cell, cell + FILLER_WINDOW }))
      {
        other += LONGEST_RUN;
        pulses += fx_bits_count (fx_stream_get (stream, cell, LONGEST_RUN));
        if (other >= LONGEST_SPLICE && pulses >= PULSES_OF_SPLICE)
          return TRUE;
      }
  return FALSE;
}

static void
add_recordings (const Survey *survey, const GArray *ranges, guint32 shortest)
{
  for (guint i = 0; i < ranges->len; i++)
    {
      FxRange cells = g_array_index (ranges, FxRange, i);

      if (fx_range_length (cells) < shortest || !has_enough_pulses (survey, cells))
        continue;
      fx_ranges_remove (survey->blank, cells);
      if (is_more_than_filler (survey, cells))
        fx_ranges_add (survey->undecoded, cells);
    }
}

static void
find_clocked (const Survey *survey)
{
  const FxRevolution *revolution = fx_track_get_revolution (survey->track, survey->layout->best_revolution);
  g_autoptr (FxFlux) flux = fx_decoded_has_jitter (survey->decoded) ? fx_revolution_dup_flux (revolution) : NULL;
  g_autoptr (GArray) clocked =
      fx_decoded_find_clocked (survey->decoded, flux, survey->layout->encoding, survey->doubtful);

  add_recordings (survey, clocked, 0);
}

/* Noise does not repeat, so a pattern is a recording even if it breaks the code. A capture has its timing to go by. */
static void
find_patterns (const Survey *survey)
{
  g_autoptr (GArray) patterns = fx_ranges_new ();

  for (guint32 cell = 0; cell + SHORTEST_REPEAT <= survey->count; cell += SHORTEST_REPEAT / 2)
    {
      FxRange cells = { cell, cell + SHORTEST_REPEAT };

      if (fx_ranges_count_within (survey->blank, cells) > 0 &&
          fx_stream_is_periodic (&survey->decoded->stream, cells) &&
          fx_stream_get (&survey->decoded->stream, cell, 32) != 0)
        fx_ranges_add (patterns, cells);
    }
  add_recordings (survey, patterns, 0);
}

/* A long recording that is worn reads badly all over, and is still a recording. Where there is no jitter there is no
 * wear, and an image has made the cells differ to show that they are weak. */
static void
remove_unsteady (const Survey *survey, const GArray *unsteady)
{
  gboolean may_be_worn = fx_decoded_has_jitter (survey->decoded);
  g_autoptr (GArray) candidates = g_array_copy (may_be_worn ? survey->undecoded : (GArray *) unsteady);

  for (guint i = 0; i < candidates->len; i++)
    {
      FxRange cells = g_array_index (candidates, FxRange, i);

      if (may_be_worn ? fx_range_length (cells) >= SHORTEST_RECORD ||
                            fx_ranges_count_within (unsteady, cells) * 2 <= fx_range_length (cells)
                      : fx_range_length (cells) < FILLER_WINDOW)
        continue;
      fx_ranges_remove (survey->undecoded, cells);
      fx_ranges_add (survey->blank, cells);
    }
}

/* What most revolutions read otherwise is noise, however regular it looks. What they repeat is a recording, even if
 * the clock does not suit it. */
static void
compare_revolutions (const Survey *survey)
{
  const FxCells *revolutions[FX_MAX_COMPARED_REVOLUTIONS];
  guint count = fx_layout_list_cells (survey->layout, revolutions);
  g_autoptr (GArray) repeated = g_array_copy (survey->blank);
  g_autoptr (GArray) both = g_array_copy (survey->undecoded);
  g_autoptr (GArray) unsteady = NULL;

  fx_ranges_add_all (both, survey->blank);
  unsteady = fx_cells_find_unsteady (revolutions, count, both);
  remove_unsteady (survey, unsteady);
  fx_ranges_remove_all (repeated, unsteady);
  /* Revolutions that differ nowhere are copies of one read. */
  if (unsteady->len > 0 && fx_decoded_has_jitter (survey->decoded))
    add_recordings (survey, repeated, survey->layout->sectors->len > 0 ? SHORTEST_RECORD : SHORTEST_REPEAT);
}

/* Endless sync is a protection, but any other endless word is how an image stores a track that it has nothing for. */
static gboolean
is_padding (const Survey *survey)
{
  const FxCellStream *stream = &survey->decoded->stream;

  return survey->count < FILLER_WINDOW ||
         (fx_stream_get (stream, PADDING_MARGIN, 32) != G_MAXUINT32 &&
          fx_stream_is_periodic (stream, (FxRange){ PADDING_MARGIN, survey->count - PADDING_MARGIN }));
}

/* Weak cells agree here and there by chance, which leaves such fragments between them. */
static void
remove_fragments (const Survey *survey)
{
  for (guint i = survey->undecoded->len; i-- > 0;)
    {
      FxRange cells = g_array_index (survey->undecoded, FxRange, i);

      if (fx_range_length (cells) < FILLER_WINDOW && !has_enough_pulses (survey, cells))
        {
          fx_ranges_remove (survey->undecoded, cells);
          fx_ranges_add (survey->blank, cells);
        }
    }
}

/* The records of an unknown format hold filler too, so whatever lies between two of its parts belongs to it. */
static void
join_undecoded (const Survey *survey)
{
  for (guint i = survey->undecoded->len; i-- > 1;)
    {
      FxRange inner = { g_array_index (survey->undecoded, FxRange, i - 1).end,
                        g_array_index (survey->undecoded, FxRange, i).start };

      if (fx_ranges_count_within (survey->between, inner) == fx_range_length (inner) &&
          fx_ranges_count_within (survey->blank, inner) < SHORTEST_BLANK)
        {
          fx_ranges_add (survey->undecoded, inner);
          fx_ranges_remove (survey->blank, inner);
        }
    }
}

/* A record starts with a mark, and a mark may break the code as noise does. */
static void
add_marks (const Survey *survey)
{
  for (guint i = survey->blank->len; i-- > 0 && survey->layout->sectors->len > 0;)
    {
      FxRange cells = g_array_index (survey->blank, FxRange, i);
      FxRange next = { cells.end, cells.end + SHORTEST_RECORD };

      if (fx_range_length (cells) <= SHORTEST_BLANK &&
          fx_ranges_count_within (survey->undecoded, next) == fx_range_length (next))
        fx_ranges_add (survey->undecoded, cells);
    }
}

/* A recording starts and ends with a transition, so it would otherwise stop a few cells short of the index. */
static void
extend_to_index (const Survey *survey)
{
  if (survey->layout->sectors->len > 0 || survey->undecoded->len == 0)
    return;
  if (fx_ranges_contain (survey->undecoded, LONGEST_RUN))
    fx_ranges_add (survey->undecoded, (FxRange){ 0, LONGEST_RUN });
  if (fx_ranges_contain (survey->undecoded, survey->count - LONGEST_RUN))
    fx_ranges_add (survey->undecoded, (FxRange){ survey->count - LONGEST_RUN, survey->count });
}

/* The revolution that is best as a whole may still have missed a sector that another has read. */
static void
remove_sectors_of_other_revolutions (const Survey *survey)
{
  g_autoptr (GArray) read = fx_ranges_new ();

  for (guint i = 0; i < survey->layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (survey->layout, i);

      if (sector->revolution != survey->layout->best_revolution)
        add_cells (survey, read, fx_decoded_get_cells (survey->decoded, sector->angles));
    }
  fx_ranges_remove_all (survey->undecoded, read);
  fx_ranges_remove_all (survey->between, read);
}

static void
classify (const Survey *survey)
{
  g_autoptr (GArray) zones = fx_decoded_list_zone_cells (survey->decoded, survey->track);
  FxRange all = { 0, survey->count };

  if (survey->layout->sectors->len > 0)
    sort_gaps (survey);
  else
    {
      fx_ranges_add (survey->between, all);
      fx_ranges_add (is_padding (survey) ? survey->blank : survey->doubtful, all);
    }
  if (survey->doubtful->len + survey->undecoded->len == 0)
    return;
  fx_ranges_add_all (survey->blank, survey->doubtful);
  if (survey->doubtful->len > 0)
    find_clocked (survey);
  if (survey->layout->sectors->len == 0 && !fx_decoded_has_jitter (survey->decoded))
    find_patterns (survey);
  if (survey->layout->n_revolutions > 1)
    compare_revolutions (survey);
  for (guint i = 0; i < zones->len; i++)
    if (fx_ranges_count_within (survey->undecoded, g_array_index (zones, FxRange, i)) > 0)
      fx_ranges_add (survey->blank, g_array_index (zones, FxRange, i));
  fx_ranges_remove_all (survey->undecoded, zones);
  remove_sectors_of_other_revolutions (survey);
  remove_fragments (survey);
  join_undecoded (survey);
  add_marks (survey);
  extend_to_index (survey);
}

static void
add_stretch (GArray *stretches, FxStretchKind kind, FxRange cells)
{
  FxStretch *last = stretches->len > 0 ? &g_array_index (stretches, FxStretch, stretches->len - 1) : NULL;
  FxStretch stretch = { kind, cells };

  if (last != NULL && last->kind == kind)
    last->cells.end = cells.end;
  else
    g_array_append_val (stretches, stretch);
}

static void
list_stretches (const Survey *survey, GArray *stretches)
{
  const GArray *sets[] = { survey->undecoded, survey->blank, survey->between };

  for (guint32 cell = 0, end; cell < survey->count; cell = end)
    {
      FxStretchKind kind = FX_STRETCH_DECODED;

      end = survey->count;
      for (guint i = 0; i < G_N_ELEMENTS (sets); i++)
        end = MIN (end, fx_ranges_find_edge (sets[i], cell));
      if (fx_ranges_contain (survey->undecoded, cell))
        kind = FX_STRETCH_UNDECODED;
      else if (fx_ranges_contain (survey->blank, cell) && fx_ranges_contain (survey->between, cell) &&
               (survey->layout->sectors->len == 0 || end - cell >= SHORTEST_BLANK))
        kind = FX_STRETCH_BLANK;
      add_stretch (stretches, kind, (FxRange){ cell, end });
    }
}

void
fx_layout_find_stretches (FxLayout *self, const FxTrack *track)
{
  g_autoptr (GArray) between = fx_ranges_new ();
  g_autoptr (GArray) doubtful = fx_ranges_new ();
  g_autoptr (GArray) undecoded = fx_ranges_new ();
  g_autoptr (GArray) blank = fx_ranges_new ();
  const FxDecodedRevolution *best = fx_layout_get_best (self);
  Survey survey = { self, track, best, fx_decoded_count_cells (best), between, doubtful, undecoded, blank };

  classify (&survey);
  list_stretches (&survey, self->stretches);
}

GArray *
fx_decoded_list_zone_cells (const FxDecodedRevolution *self, const FxTrack *track)
{
  GArray *cells = fx_ranges_new ();

  for (guint i = 0; i < track->zones->len; i++)
    fx_ranges_add (cells, fx_decoded_get_cells (self, g_array_index (track->zones, FxZone, i).angles));
  return cells;
}

GArray *
fx_layout_list_stretch_cells (const FxLayout *self, FxStretchKind kind)
{
  GArray *cells = fx_ranges_new ();

  for (guint i = 0; i < self->stretches->len; i++)
    if (g_array_index (self->stretches, FxStretch, i).kind == kind)
      fx_ranges_add (cells, g_array_index (self->stretches, FxStretch, i).cells);
  return cells;
}

guint32
fx_layout_count_stretch_cells (const FxLayout *self, FxStretchKind kind)
{
  guint32 count = 0;

  for (guint i = 0; i < self->stretches->len; i++)
    if (g_array_index (self->stretches, FxStretch, i).kind == kind)
      count += fx_range_length (g_array_index (self->stretches, FxStretch, i).cells);
  return count;
}
