/* A sector with a strong check, such as a CRC, is accepted if it passes. If it fails, a few flip patterns are tried. A
 * sector with a weak check, such as a sum, is accepted only if it passes and no other likely reading does. A weak check
 * is never used to choose between readings. */
#include "model/decode/recovery/fx-verify.h"

#include "model/decode/fx-layout.h"
#include "model/decode/fx-scan.h"
#include "model/decode/recovery/fx-chase.h"
#include "model/decode/recovery/fx-error-regions.h"

#include <math.h>

#define MAX_SECTORS 128
#define SAME_SECTOR_DISTANCE (FX_TURN / 32)
/* A repair includes this much gap on each side, so that a PLL can lock once the repair is written as flux. */
#define MARGIN_CELLS 512
#define ALL_RECORDS ((1U << FX_N_RECORDS) - 1)

/* Each wrong guess passes a 16-bit check once in 65,536 times, so only a few likely ones are tried. */
#define MAX_GUESSES 16
#define GUESS_MARGIN 7.0F
#define MAX_ERRORS_TO_GUESS 3.0F
/* A reading that costs more than this is under 1/8,000 as likely as the best, and is not tested. */
#define CONFIRM_MARGIN 9.0F
#define MAX_UNTESTED_ERRORS 0.02F

typedef enum
{
  CANDIDATE_CORRECTING, /* It fails a strong check, and is accepted if a flip pattern passes. */
  CANDIDATE_CONFIRMING, /* It passes a weak check, and is accepted unless a flip pattern passes too. */
  CANDIDATE_ACCEPTED,
  CANDIDATE_REJECTED
} CandidateState;

/* A sector in the detected cells that would improve the layout. */
typedef struct
{
  CandidateState state;
  FxRange cells; /* Where it lies in the detected cells. */
  const FxScheme *scheme;
  guint32 number; /* The sector number in its ID. */
  guint32 hash;   /* A hash of its ID and data, which tells whether a flip pattern has changed them. */
  guint guesses;  /* How many flip patterns were tried until it passed. */
  FxChase chase;  /* The flip patterns to try. */
} Candidate;

typedef struct
{
  const FxSector *sector;
  gint64 offset; /* Added to a cell of the sector, it gives the detected cell. */
} FoundSector;

/* A scratch copy of the layout's revolutions, in which the detected cells replace those of the reference. */
typedef struct
{
  FxDecodedRevolution *revolutions;
  guint count;
  GArray *found_sectors; /* The FoundSector that lie wholly in the detected cells. */
} TrialDecode;

static void
clear_trial (TrialDecode *self)
{
  for (guint i = 0; i < self->count; i++)
    fx_decoded_clear (&self->revolutions[i]);
  g_free (self->revolutions);
  g_array_unref (self->found_sectors);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (TrialDecode, clear_trial)

static void
add_found_sectors (TrialDecode *self, const FxRepair *whole, const FxRepairSegment *segment)
{
  const FxDecodedRevolution *decoded = &self->revolutions[segment->revolution];

  for (guint i = 0; i < decoded->sectors->len && self->found_sectors->len < MAX_SECTORS; i++)
    {
      const FxSector *sector = g_ptr_array_index (decoded->sectors, i);
      double cell =
          fx_timing_map_get_cell (segment->anchors, fx_decoded_get_angle (decoded, sector->cells.start + 0.5));
      FoundSector found = { sector, (gint64) floor (cell) - sector->cells.start };

      if (fx_range_contains (segment->angles, sector->angles.start) && cell >= 0 &&
          sector->cells.end + found.offset <= whole->cells->count && fx_range_length (sector->angles) < FX_TURN)
        g_array_append_val (self->found_sectors, found);
    }
}

static TrialDecode
decode_trial (const FxVerifier *self, const FxRepair *whole)
{
  const FxLayout *layout = self->layout;
  TrialDecode trial = { g_new (FxDecodedRevolution, layout->n_revolutions), layout->n_revolutions,
                        g_array_new (FALSE, FALSE, sizeof (FoundSector)) };

  g_assert (trial.revolutions != NULL);
  for (guint i = 0; i < trial.count; i++)
    {
      const FxDecodedRevolution *old = &layout->all_revolutions[i];
      const FxDecodedRevolution *next = old->next != NULL ? &trial.revolutions[(i + 1) % trial.count] : NULL;

      trial.revolutions[i] = (FxDecodedRevolution){
        .stream = { old->clock.cells, next != NULL ? &next->stream : NULL },
        .next = next,
        .pll = old->pll,
        .clock = { fx_cells_ref (old->clock.cells), g_array_ref (old->clock.anchors) },
        .duration = old->duration,
      };
    }
  for (guint i = 0; i < whole->segments->len; i++)
    fx_repair_apply (whole, fx_repair_get_segment (whole, i),
                     &trial.revolutions[fx_repair_get_segment (whole, i)->revolution]);
  for (guint i = 0; i < whole->segments->len; i++)
    {
      const FxRepairSegment *segment = fx_repair_get_segment (whole, i);
      FxDecodedRevolution *decoded = &trial.revolutions[segment->revolution];

      if (decoded->sectors == NULL)
        fx_decoded_scan (decoded, self->track, self->track->overrides.encoding, segment->revolution);
      fx_work_budget_charge (self->consensus->budget, fx_decoded_count_cells (decoded) / 2);
      add_found_sectors (&trial, whole, segment);
    }
  return trial;
}

static guint32
hash_sector (const FxSector *sector)
{
  guint32 hash = 0;

  for (guint i = 0; i < FX_MAX_ID_PARTS; i++)
    hash = hash * 257 + sector->values.id[i];
  for (guint32 i = 0; i < sector->values.size; i++)
    hash = hash * 257 + sector->values.data[i];
  return hash;
}

static const FxSector *
find_known (const FxLayout *layout, const FxSector *sector)
{
  const FxSector *nearest = NULL;
  guint32 shortest = SAME_SECTOR_DISTANCE;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *known = fx_layout_get_sector (layout, i);
      guint32 distance = fx_angle_distance (known->angles.start, sector->angles.start);

      if (distance < shortest && fx_sector_same_id (known, sector))
        {
          nearest = known;
          shortest = distance;
        }
    }
  return nearest;
}

static gboolean
improves_layout (const FxLayout *layout, const FxSector *sector)
{
  const FxSector *known = find_known (layout, sector);

  if (sector->values.data == NULL || known == NULL)
    return sector->values.data != NULL;
  /* A spiral's blocks are numbered by counting, so the revolutions agree only if all blocks are repaired in each. */
  if (fx_sector_passes_checks (known) && known->scheme->is_spiral && layout->n_revolutions > 1)
    return known->recovery.revolutions == 0;
  if (fx_sector_passes_checks (known))
    return fx_sector_passes_checks (sector) && fx_layout_may_be_false_pass (layout, known) &&
           !(fx_sector_same_data_and_check (known, sector) && fx_sector_has_strong_check (known));
  /* If every revolution and the detector read the same bad bytes, the sector was written with a bad check. */
  return known->recovery.revolutions == 0 &&
         !(fx_layout_fails_consistently (layout, known) && fx_sector_same_data_and_check (known, sector));
}

static Candidate
make_candidate (const FxVerifier *self, const FoundSector *found)
{
  const FxSector *sector = found->sector;
  gboolean is_strong = fx_sector_has_strong_check (sector);
  guint failing = (sector->states[FX_RECORD_ID] == FX_CHECK_BAD) << FX_RECORD_ID |
                  (sector->states[FX_RECORD_DATA] == FX_CHECK_BAD) << FX_RECORD_DATA;
  Candidate candidate = {
    .state = CANDIDATE_REJECTED,
    .cells = { sector->cells.start + found->offset, sector->cells.end + found->offset },
    .scheme = sector->scheme,
    .number = fx_sector_get_number (sector),
    .hash = hash_sector (sector),
  };

  if (fx_sector_passes_checks (sector) && is_strong)
    candidate.state = CANDIDATE_ACCEPTED;
  else if (fx_sector_passes_checks (sector))
    {
      candidate.chase = fx_chase_make (self->detected, sector, found->offset, ALL_RECORDS, CONFIRM_MARGIN);
      candidate.state = candidate.chase.is_truncated || candidate.chase.untested_errors > MAX_UNTESTED_ERRORS
                            ? CANDIDATE_REJECTED
                            : CANDIDATE_CONFIRMING;
    }
  else if (is_strong && failing != 0)
    {
      candidate.chase = fx_chase_make (self->detected, sector, found->offset, failing, GUESS_MARGIN);
      candidate.chase.n_flip_patterns = MIN (candidate.chase.n_flip_patterns, MAX_GUESSES);
      candidate.state =
          candidate.chase.expected_errors < MAX_ERRORS_TO_GUESS ? CANDIDATE_CORRECTING : CANDIDATE_REJECTED;
    }
  return candidate;
}

static const FxSector *
find_passing (const TrialDecode *trial, const Candidate *candidate)
{
  for (guint i = 0; i < trial->found_sectors->len; i++)
    {
      const FoundSector *found = &g_array_index (trial->found_sectors, FoundSector, i);

      if (found->sector->cells.start + found->offset == candidate->cells.start &&
          fx_sector_passes_checks (found->sector))
        return found->sector;
    }
  return NULL;
}

/* Updates @candidate from a trial with its flip @pattern applied, and undoes the pattern unless it is accepted. */
static void
check_pattern (const FxVerifier *self, const TrialDecode *trial, Candidate *candidate, guint pattern)
{
  const FxSector *sector = find_passing (trial, candidate);

  if (candidate->state == CANDIDATE_CORRECTING && sector != NULL && improves_layout (self->layout, sector))
    {
      candidate->state = CANDIDATE_ACCEPTED;
      candidate->number = fx_sector_get_number (sector);
      candidate->guesses = pattern + 1;
      return;
    }
  fx_chase_toggle (&candidate->chase, pattern, self->detected->cells);
  if (sector != NULL && (candidate->state == CANDIDATE_CORRECTING || hash_sector (sector) != candidate->hash))
    candidate->state = CANDIDATE_REJECTED;
}

/* Tries flip pattern number @pattern of every undecided candidate in one decode. FALSE if none is undecided. */
static gboolean
try_pattern (const FxVerifier *self, const FxRepair *whole, GArray *candidates, guint pattern)
{
  Candidate *first = (Candidate *) candidates->data;
  guint n_undecided = 0;

  for (guint i = 0; i < candidates->len; i++)
    {
      if (first[i].state < CANDIDATE_ACCEPTED && pattern == first[i].chase.n_flip_patterns)
        first[i].state = first[i].state == CANDIDATE_CONFIRMING ? CANDIDATE_ACCEPTED : CANDIDATE_REJECTED;
      if (first[i].state < CANDIDATE_ACCEPTED && fx_work_budget_charge (self->consensus->budget, 1))
        {
          fx_chase_toggle (&first[i].chase, pattern, self->detected->cells);
          n_undecided++;
        }
      else if (first[i].state < CANDIDATE_ACCEPTED)
        first[i].state = CANDIDATE_REJECTED;
    }
  if (n_undecided > 0)
    {
      g_auto (TrialDecode) trial = decode_trial (self, whole);

      for (guint i = 0; i < candidates->len; i++)
        if (first[i].state < CANDIDATE_ACCEPTED)
          check_pattern (self, &trial, &first[i], pattern);
    }
  return n_undecided > 0;
}

static FxRecovery
describe_method (const FxVerifier *self, const Candidate *candidate)
{
  FxRange within = fx_detected_cells_find_transitions (self->detected, candidate->cells);
  FxRecovery method = { .guesses = candidate->guesses, .peak_shift = fx_channel_get_shift (self->channel) };
  const FxVotedPulse *pulses = self->consensus->pulses;
  guint32 next = FX_NO_PULSE;
  guint covered_mask = 0;

  for (guint i = within.start; i < within.end; i++)
    {
      guint32 pulse = g_array_index (self->detected->path.transitions, FxTransition, i).pulse;

      method.dropouts += pulse == FX_NO_PULSE ? 1 : pulses[pulse].voters - pulses[pulse].votes;
      if (pulse == FX_NO_PULSE)
        continue;
      for (; next < pulse; next++)
        method.strays += pulses[next].votes;
      next = pulse + 1;
      covered_mask |= pulses[pulse].covered_mask;
    }
  method.revolutions = MAX (fx_bits_count (covered_mask), 1);
  return method;
}

/* On a spiral a stray pulse in any gap can start a block, so there each repair reaches back to the block before. */
static FxRange
add_margins (const GArray *candidates, guint index, guint32 n_cells)
{
  const Candidate *candidate = &g_array_index (candidates, Candidate, index);
  FxRange cells = { candidate->cells.start - MIN (candidate->cells.start, MARGIN_CELLS),
                    MIN (candidate->cells.end + MARGIN_CELLS, n_cells) };

  if (candidate->scheme->is_spiral)
    cells = (FxRange){ index > 0 ? MIN (candidate[-1].cells.end, cells.start) : 0,
                       index + 1 < candidates->len ? candidate->cells.end : n_cells };
  return cells;
}

static FxRepair *
make_repair (const FxVerifier *self, const GArray *candidates, guint index)
{
  const Candidate *candidate = &g_array_index (candidates, Candidate, index);
  FxRepair *repair = fx_repair_new (self->detected->cells, self->channel->cell);
  FxRange cells = add_margins (candidates, index, repair->cells->count);

  repair->scheme = candidate->scheme;
  repair->number = candidate->number;
  repair->method = describe_method (self, candidate);
  for (guint revolution = 0; revolution < MIN (self->layout->n_revolutions, FX_MAX_ALIGNED_REVOLUTIONS); revolution++)
    fx_repair_place (repair, self->detected, self->consensus, cells, revolution, self->track);
  return repair;
}

static GArray *
list_candidates (const FxVerifier *self, const FxRepair *whole, guint *n_found)
{
  GArray *candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  g_auto (TrialDecode) trial = decode_trial (self, whole);

  for (guint i = 0; i < trial.found_sectors->len; i++)
    {
      const FoundSector *found = &g_array_index (trial.found_sectors, FoundSector, i);

      *n_found += found->sector->states[FX_RECORD_ID] == FX_CHECK_OK || fx_sector_passes_checks (found->sector);
      if (improves_layout (self->layout, found->sector))
        {
          Candidate candidate = make_candidate (self, found);

          g_array_append_val (candidates, candidate);
        }
    }
  return candidates;
}

guint
fx_recovery_verify_sectors (const FxVerifier *self, GPtrArray *repairs)
{
  g_autoptr (FxRepair) whole = fx_repair_new (self->detected->cells, self->channel->cell);
  g_autoptr (GArray) candidates = NULL;
  guint n_found = 0, pattern = 0;

  fx_repair_place (whole, self->detected, self->consensus, (FxRange){ 0, whole->cells->count },
                   g_array_index (self->consensus->passes, FxAlignedPass, 0).revolution, self->track);
  candidates = list_candidates (self, whole, &n_found);
  while (try_pattern (self, whole, candidates, pattern))
    pattern++;
  for (guint i = 0; i < candidates->len; i++)
    if (g_array_index (candidates, Candidate, i).state == CANDIDATE_ACCEPTED)
      g_ptr_array_add (repairs, make_repair (self, candidates, i));
  return n_found;
}
