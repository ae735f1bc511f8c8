/* A strong check is evidence enough, and can pick among a few guesses. A weak one is believed only where no other
 * likely reading passes it too, and is never asked to pick. */
#include "model/recovery/fx-hearing.h"

#include "model/fx-layout-private.h"
#include "model/recovery/fx-doubts.h"
#include "model/recovery/fx-suspects.h"

#include <math.h>

#define MOST_SECTORS 128
#define SAME_SECTOR_DISTANCE (FX_TURN / 32)
/* Gap on each side of a sector, in which a plain PLL can lock once the repair is written out. */
#define MARGIN_CELLS 512
#define ALL_RECORDS ((1U << FX_N_RECORDS) - 1)

/* Each wrong guess passes a 16-bit check once in 65,536 times, so there are few, and only with good odds. */
#define MOST_GUESSES 16
#define GUESS_MARGIN 7.0F
#define MOST_ERRORS_TO_GUESS 3.0F
/* What lies beyond this is less likely than one in 8,000, before the check has had its say. */
#define RIVAL_MARGIN 9.0F
#define MOST_UNLISTED_ERRORS 0.02F

typedef enum
{
  CASE_GUESSING, /* It fails, and is believed if a rival passes. */
  CASE_DOUBTED,  /* It passes, and is believed unless a rival does too. */
  CASE_BELIEVED,
  CASE_DISMISSED
} CaseState;

typedef struct
{
  CaseState state;
  FxRange cells; /* Of the transcript. */
  const FxScheme *scheme;
  guint32 number;
  guint32 digest;
  guint guesses;
  FxDoubts doubts;
} Case;

typedef struct
{
  const FxSector *sector;
  gint64 offset; /* From its cells to the transcript's. */
} Sighting;

/* The layout's readings, with the whole transcript laid into the reference revolution. */
typedef struct
{
  FxReading *readings;
  guint count;
  GArray *sightings;
} Trial;

static void
clear_trial (Trial *self)
{
  for (guint i = 0; i < self->count; i++)
    fx_reading_clear (&self->readings[i]);
  g_free (self->readings);
  g_array_unref (self->sightings);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Trial, clear_trial)

static void
add_sightings (Trial *self, const FxRepair *whole, const FxInlay *inlay)
{
  const FxReading *reading = &self->readings[inlay->revolution];

  for (guint i = 0; i < reading->sectors->len && self->sightings->len < MOST_SECTORS; i++)
    {
      const FxSector *sector = g_ptr_array_index (reading->sectors, i);
      double cell = fx_anchors_get_cell (inlay->anchors, fx_reading_get_angle (reading, sector->cells.start + 0.5));
      Sighting sighting = { sector, (gint64) floor (cell) - sector->cells.start };

      if (fx_range_contains (inlay->angles, sector->angles.start) && cell >= 0 &&
          sector->cells.end + sighting.offset <= whole->cells->count && fx_range_length (sector->angles) < FX_TURN)
        g_array_append_val (self->sightings, sighting);
    }
}

static Trial
make_trial (const FxHearing *self, const FxRepair *whole)
{
  const FxLayout *layout = self->layout;
  Trial trial = { g_new (FxReading, layout->n_readings), layout->n_readings,
                  g_array_new (FALSE, FALSE, sizeof (Sighting)) };

  g_assert (trial.readings != NULL);
  for (guint i = 0; i < trial.count; i++)
    {
      const FxReading *own = &layout->all_readings[i];
      const FxReading *next = own->next != NULL ? &trial.readings[(i + 1) % trial.count] : NULL;

      trial.readings[i] = (FxReading){ { own->clock.cells, next != NULL ? &next->stream : NULL },
                                       next,
                                       own->pll,
                                       { fx_cells_ref (own->clock.cells), g_array_ref (own->clock.anchors) },
                                       own->duration };
    }
  for (guint i = 0; i < whole->inlays->len; i++)
    fx_repair_lay (whole, fx_repair_get_inlay (whole, i), &trial.readings[fx_repair_get_inlay (whole, i)->revolution]);
  for (guint i = 0; i < whole->inlays->len; i++)
    {
      const FxInlay *inlay = fx_repair_get_inlay (whole, i);
      FxReading *reading = &trial.readings[inlay->revolution];

      if (reading->sectors == NULL)
        fx_reading_scan (reading, self->track, self->track->overrides.encoding, inlay->revolution);
      fx_effort_spend (self->consensus->effort, fx_reading_count_cells (reading) / 2);
      add_sightings (&trial, whole, inlay);
    }
  return trial;
}

static guint32
digest_sector (const FxSector *sector)
{
  guint32 digest = 0;

  for (guint i = 0; i < FX_MAX_ID_PARTS; i++)
    digest = digest * 257 + sector->values.id[i];
  for (guint32 i = 0; i < sector->values.size; i++)
    digest = digest * 257 + sector->values.data[i];
  return digest;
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
is_news (const FxLayout *layout, const FxSector *sector)
{
  const FxSector *known = find_known (layout, sector);

  if (sector->values.data == NULL || known == NULL)
    return sector->values.data != NULL;
  /* Revolutions count a spiral's blocks alike only if each has them all. */
  if (fx_sector_passes (known) && known->scheme->is_spiral && layout->n_readings > 1)
    return known->recovery.revolutions == 0;
  if (fx_sector_passes (known))
    return fx_sector_passes (sector) && fx_layout_may_be_lucky (layout, known) &&
           !(fx_sector_has_same_data (known, sector) && fx_sector_has_strong_check (known));
  /* However it is read, the check is bad: it was written so. */
  return known->recovery.revolutions == 0 &&
         !(fx_layout_fails_steadily (layout, known) && fx_sector_has_same_data (known, sector));
}

static Case
open_case (const FxHearing *self, const Sighting *sighting)
{
  const FxSector *sector = sighting->sector;
  gboolean is_strong = fx_sector_has_strong_check (sector);
  guint failing = (sector->states[FX_RECORD_ID] == FX_CHECK_BAD) << FX_RECORD_ID |
                  (sector->states[FX_RECORD_DATA] == FX_CHECK_BAD) << FX_RECORD_DATA;
  Case own = { CASE_DISMISSED,
               { sector->cells.start + sighting->offset, sector->cells.end + sighting->offset },
               sector->scheme,
               fx_sector_get_number (sector),
               digest_sector (sector) };

  if (fx_sector_passes (sector) && is_strong)
    own.state = CASE_BELIEVED;
  else if (fx_sector_passes (sector))
    {
      own.doubts = fx_doubts_weigh (self->transcript, sector, sighting->offset, ALL_RECORDS, RIVAL_MARGIN);
      own.state = own.doubts.has_more || own.doubts.unlisted > MOST_UNLISTED_ERRORS ? CASE_DISMISSED : CASE_DOUBTED;
    }
  else if (is_strong && failing != 0)
    {
      own.doubts = fx_doubts_weigh (self->transcript, sector, sighting->offset, failing, GUESS_MARGIN);
      own.doubts.n_rivals = MIN (own.doubts.n_rivals, MOST_GUESSES);
      own.state = own.doubts.errors < MOST_ERRORS_TO_GUESS ? CASE_GUESSING : CASE_DISMISSED;
    }
  return own;
}

static const FxSector *
find_passing (const Trial *trial, const Case *own)
{
  for (guint i = 0; i < trial->sightings->len; i++)
    {
      const Sighting *sighting = &g_array_index (trial->sightings, Sighting, i);

      if (sighting->sector->cells.start + sighting->offset == own->cells.start && fx_sector_passes (sighting->sector))
        return sighting->sector;
    }
  return NULL;
}

static void
judge_rival (const FxHearing *self, const Trial *trial, Case *own, guint rival)
{
  const FxSector *sector = find_passing (trial, own);

  if (own->state == CASE_GUESSING && sector != NULL && is_news (self->layout, sector))
    {
      own->state = CASE_BELIEVED;
      own->number = fx_sector_get_number (sector);
      own->guesses = rival + 1;
      return;
    }
  fx_doubts_reverse (&own->doubts, rival, self->transcript->cells);
  if (sector != NULL && (own->state == CASE_GUESSING || digest_sector (sector) != own->digest))
    own->state = CASE_DISMISSED;
}

/* Tries one rival of every open case at once, and says whether there was any. */
static gboolean
try_rivals (const FxHearing *self, const FxRepair *whole, GArray *cases, guint rival)
{
  Case *first = (Case *) cases->data;
  guint n_open = 0;

  for (guint i = 0; i < cases->len; i++)
    {
      if (first[i].state < CASE_BELIEVED && rival == first[i].doubts.n_rivals)
        first[i].state = first[i].state == CASE_DOUBTED ? CASE_BELIEVED : CASE_DISMISSED;
      if (first[i].state < CASE_BELIEVED && fx_effort_spend (self->consensus->effort, 1))
        {
          fx_doubts_reverse (&first[i].doubts, rival, self->transcript->cells);
          n_open++;
        }
      else if (first[i].state < CASE_BELIEVED)
        first[i].state = CASE_DISMISSED;
    }
  if (n_open > 0)
    {
      g_auto (Trial) trial = make_trial (self, whole);

      for (guint i = 0; i < cases->len; i++)
        if (first[i].state < CASE_BELIEVED)
          judge_rival (self, &trial, &first[i], rival);
    }
  return n_open > 0;
}

static FxRecovery
describe_method (const FxHearing *self, const Case *own)
{
  FxRange within = fx_transcript_find_transitions (self->transcript, own->cells);
  FxRecovery how = { .guesses = own->guesses, .peak_shift = fx_channel_get_shift (self->channel) };
  const FxEvent *events = self->consensus->events;
  guint32 next = FX_NO_EVENT;
  guint present = 0;

  for (guint i = within.start; i < within.end; i++)
    {
      guint32 event = g_array_index (self->transcript->path.transitions, FxTransition, i).event;

      how.dropouts += event == FX_NO_EVENT ? 1 : events[event].voters - events[event].votes;
      if (event == FX_NO_EVENT)
        continue;
      for (; next < event; next++)
        how.strays += events[next].votes;
      next = event + 1;
      present |= events[event].present;
    }
  how.revolutions = MAX (fx_bits_count (present), 1);
  return how;
}

/* On a spiral a stray pulse in any gap can start a block, so there each repair reaches back to the block before. */
static FxRange
add_margins (const GArray *cases, guint index, guint32 n_cells)
{
  const Case *own = &g_array_index (cases, Case, index);
  FxRange cells = { own->cells.start - MIN (own->cells.start, MARGIN_CELLS),
                    MIN (own->cells.end + MARGIN_CELLS, n_cells) };

  if (own->scheme->is_spiral)
    cells = (FxRange){ index > 0 ? MIN (own[-1].cells.end, cells.start) : 0,
                       index + 1 < cases->len ? own->cells.end : n_cells };
  return cells;
}

static FxRepair *
make_repair (const FxHearing *self, const GArray *cases, guint index)
{
  const Case *own = &g_array_index (cases, Case, index);
  FxRepair *repair = fx_repair_new (self->transcript->cells, self->channel->cell);
  FxRange cells = add_margins (cases, index, repair->cells->count);

  repair->scheme = own->scheme;
  repair->number = own->number;
  repair->how = describe_method (self, own);
  for (guint revolution = 0; revolution < MIN (self->layout->n_readings, FX_MAX_TAKES); revolution++)
    fx_repair_place (repair, self->transcript, self->consensus, cells, revolution, self->track);
  return repair;
}

static GArray *
open_cases (const FxHearing *self, const FxRepair *whole, guint *n_seen)
{
  GArray *cases = g_array_new (FALSE, FALSE, sizeof (Case));
  g_auto (Trial) trial = make_trial (self, whole);

  for (guint i = 0; i < trial.sightings->len; i++)
    {
      const Sighting *sighting = &g_array_index (trial.sightings, Sighting, i);

      *n_seen += sighting->sector->states[FX_RECORD_ID] == FX_CHECK_OK || fx_sector_passes (sighting->sector);
      if (is_news (self->layout, sighting->sector))
        {
          Case own = open_case (self, sighting);

          g_array_append_val (cases, own);
        }
    }
  return cases;
}

guint
fx_hearing_hold (const FxHearing *self, GPtrArray *repairs)
{
  g_autoptr (FxRepair) whole = fx_repair_new (self->transcript->cells, self->channel->cell);
  g_autoptr (GArray) cases = NULL;
  guint n_seen = 0, rival = 0;

  fx_repair_place (whole, self->transcript, self->consensus, (FxRange){ 0, whole->cells->count },
                   g_array_index (self->consensus->takes, FxTake, 0).revolution, self->track);
  cases = open_cases (self, whole, &n_seen);
  while (try_rivals (self, whole, cases, rival))
    rival++;
  for (guint i = 0; i < cases->len; i++)
    if (g_array_index (cases, Case, i).state == CASE_BELIEVED)
      g_ptr_array_add (repairs, make_repair (self, cases, i));
  return n_seen;
}
