#include "codecs/schemes/ibm/fx-ibm-overlap.h"

#include "codecs/encodings/fx-clocked-ring.h"
#include "codecs/schemes/ibm/fx-ibm-verify.h"

#define BYTE FX_IBM_BYTE_CELLS
#define ID_CELLS ((FX_IBM_ID_SIZE + FX_IBM_CRC_SIZE) * BYTE)
#define START (16 * BYTE)       /* Where the first record goes, with room for its sync. */
#define OFFSET_SLACK (2 * BYTE) /* Offsets are rounded to bytes. */
#define MAX_TRIES 16            /* Headers to try for one record. */
#define MAX_GAP 255
#define FIRST_MARK FX_IBM_MARK_DELETED
#define N_MARKS (FX_IBM_MARK_ID - FIRST_MARK + 1)

/* Where a record's marks start. */
typedef struct
{
  guint32 id;
  guint32 data;
} Spot;

typedef struct
{
  guint first;       /* The record to start from. */
  gboolean may_wrap; /* Whether the end of a turn may overlap the records of the next. */
  gboolean may_nest; /* Whether a record may lie among the bytes of another. */
} Way;

/* A laid-out track. */
typedef struct
{
  GPtrArray *revolutions;
  guint32 length;
  guint n_misread;
} Result;

/* One way of laying the track out. All lengths are in cells. */
typedef struct
{
  const FxIbmJob *job;
  FxCells *marks[N_MARKS];
  FxCells *sync; /* The zeros before a mark. */
  guint32 mark_cells;
  guint32 turn; /* The length to aim for. */
  Way way;
  Spot *spots; /* For each piece. */
  guint32 lengths[FX_IBM_MAX_COPIES];
  guint32 lead_in; /* From the index to the first mark. */
} Plan;

/* One turn, as far as it has been laid. */
typedef struct
{
  const Plan *plan;
  FxClockedRing *clocked_ring;
  guint32 gap;
  guint32 from;     /* The end of the last mark or ID: the next record cannot start sooner. */
  guint32 data_end; /* Of the last record, without any gap stored after it. */
  guint32 end;      /* Of all stored bytes. */
} Run;

static const FxCells *
get_mark (const Plan *plan, guint8 mark)
{
  return plan->marks[CLAMP (mark, FIRST_MARK, FX_IBM_MARK_ID) - FIRST_MARK];
}

/* With its clocks, which are all that a reading at the other phase shows of it. */
static FxCells *
encode_id (const Plan *plan, const FxIbmPiece *piece)
{
  FxCells *cells = fx_cells_new (plan->mark_cells + ID_CELLS);

  fx_cells_append_range (cells, get_mark (plan, FX_IBM_MARK_ID), (FxRange){ 0, plan->mark_cells });
  plan->job->scheme->encoding->write (plan->job->scheme->encoding, cells, piece->id,
                                      piece->record->bad_id ? FX_IBM_ID_SIZE : sizeof piece->id);
  return cells;
}

static gboolean
data_fits (const Plan *plan, const FxClockedRing *clocked_ring, const FxIbmPiece *piece, guint32 at)
{
  return piece->body == NULL ||
         (fx_clocked_ring_fits_cells (clocked_ring, at, get_mark (plan, piece->record->mark)) &&
          fx_clocked_ring_fits_bytes (clocked_ring, at + plan->mark_cells, piece->body->data, piece->n_known));
}

/* FALSE if it disagrees with the ring, or with itself after a turn. */
static gboolean
put_piece (const Plan *plan, FxClockedRing *clocked_ring, const FxIbmPiece *piece, Spot spot)
{
  g_autoptr (FxCells) id = encode_id (plan, piece);

  if (!fx_clocked_ring_fits_cells (clocked_ring, spot.id, id))
    return FALSE;
  fx_clocked_ring_put_cells (clocked_ring, spot.id, id);
  if (piece->body == NULL)
    return TRUE;
  if (!fx_clocked_ring_fits_cells (clocked_ring, spot.data, get_mark (plan, piece->record->mark)))
    return FALSE;
  fx_clocked_ring_put_cells (clocked_ring, spot.data, get_mark (plan, piece->record->mark));
  for (guint32 i = 0, at = spot.data + plan->mark_cells; i < piece->n_known; i++, at += BYTE)
    {
      if (!fx_clocked_ring_fits_bytes (clocked_ring, at, piece->body->data + i, 1))
        return FALSE;
      fx_clocked_ring_put_bytes (clocked_ring, at, piece->body->data + i, 1);
    }
  return TRUE;
}

/* With the usual gap between the ID and the data. */
static Spot
make_spot (const Plan *plan, guint32 id)
{
  return (Spot){ id, id + plan->mark_cells + ID_CELLS + plan->job->inner_gap * BYTE + plan->sync->count };
}

static gboolean
find_data (const Run *run, const FxIbmPiece *piece, Spot *spot)
{
  const Plan *plan = run->plan;
  /* The decoder waits this much longer than the longest standard gap for a data mark. */
  guint32 limit =
      spot->data + (MAX (plan->job->scheme->ed_inner_gap, plan->job->inner_gap) - plan->job->inner_gap + 9) * BYTE;

  for (guint32 at = spot->id + plan->mark_cells + ID_CELLS; piece->body != NULL && at < limit; at++)
    if (fx_clocked_ring_shows (run->clocked_ring, at, get_mark (plan, piece->record->mark)) &&
        data_fits (plan, run->clocked_ring, piece, at))
      {
        spot->data = at;
        return TRUE;
      }
  return data_fits (plan, run->clocked_ring, piece, spot->data);
}

/* The few cells of an FM mark turn up by chance, so the ID after it or the zeros before it must be there as well. */
static gboolean
shows_header (const Run *run, const FxCells *id, guint32 at)
{
  const Plan *plan = run->plan;

  if (!fx_clocked_ring_shows (run->clocked_ring, at, get_mark (plan, FX_IBM_MARK_ID)) ||
      !fx_clocked_ring_fits_cells (run->clocked_ring, at, id))
    return FALSE;
  return plan->job->mark_size > 1 || fx_clocked_ring_shows (run->clocked_ring, at, id) ||
         fx_clocked_ring_fits_cells (run->clocked_ring, at - plan->sync->count, plan->sync);
}

/* Looks for the record among the bytes that are there already. */
static gboolean
find_inside (const Run *run, const FxIbmPiece *piece, FxRange within, Spot *spot)
{
  const Plan *plan = run->plan;
  g_autoptr (FxCells) id = encode_id (plan, piece);
  guint tries = 0;

  if (!plan->way.may_nest)
    return FALSE;
  for (guint32 at = MAX (within.start, run->from); at < MIN (within.end, run->end) && tries < MAX_TRIES; at++)
    {
      if (!shows_header (run, id, at))
        continue;
      *spot = make_spot (plan, at);
      if (find_data (run, piece, spot))
        return TRUE;
      tries++;
    }
  return FALSE;
}

/* Where the stored bytes end in a sync, read at any alignment, this gives the end of that sync. Else 0. */
static guint32
find_stored_sync (const Run *run)
{
  const FxCells *sync = run->plan->sync;

  for (guint32 at = run->end; at < run->end + sync->count * 2 / 3; at++)
    if (fx_clocked_ring_fits_cells (run->clocked_ring, at - sync->count, sync))
      return at;
  return 0;
}

static Spot
place_at_offset (const Run *run, const FxIbmPiece *piece, guint32 wanted, gboolean may_overlap)
{
  FxRange near = { wanted - OFFSET_SLACK, wanted + OFFSET_SLACK };
  Spot spot = make_spot (run->plan, wanted);
  guint32 synced;

  if (may_overlap && find_inside (run, piece, near, &spot))
    return spot;
  synced = find_stored_sync (run);
  return make_spot (run->plan, fx_range_contains (near, synced) ? synced : MAX (wanted, run->end));
}

static Spot
place_next (const Run *run, const FxIbmPiece *piece)
{
  guint32 synced = run->end > run->data_end ? find_stored_sync (run) : 0;
  Spot spot;

  if (find_inside (run, piece, (FxRange){ 0, run->end }, &spot))
    return spot;
  return make_spot (run->plan,
                    synced != 0 ? synced : MAX (run->end, run->data_end + run->gap) + run->plan->sync->count);
}

/* Where the first record comes round again, on a track without offsets. */
static Spot
place_again (const Run *run, const FxIbmPiece *piece)
{
  const Plan *plan = run->plan;
  guint32 synced = run->end > run->data_end ? find_stored_sync (run) : 0;
  guint32 soonest = START + plan->turn * 9 / 10;
  Spot spot;

  if (plan->way.may_wrap && find_inside (run, piece, (FxRange){ soonest, run->end }, &spot))
    return spot;
  if (synced >= soonest)
    return make_spot (plan, synced);
  return make_spot (
      plan, MAX (START + plan->turn, run->end + plan->job->scheme->min_gaps.lead_in * BYTE + plan->sync->count));
}

static void
advance (Run *run, const FxIbmPiece *piece, Spot spot)
{
  put_piece (run->plan, run->clocked_ring, piece, spot);
  run->from = piece->body != NULL ? spot.data + run->plan->mark_cells : spot.id + run->plan->mark_cells + ID_CELLS;
  run->data_end = run->from;
  if (piece->body != NULL)
    run->data_end += MIN (piece->body->len, piece->data_size + FX_IBM_CRC_SIZE) * BYTE;
  run->end = MAX (run->end, run->from + (piece->body != NULL ? piece->body->len * BYTE : 0));
}

static guint32
bound_clocked_ring (const Plan *plan)
{
  guint32 cells = START + 2 * plan->turn;

  for (guint i = 0; i < plan->job->n_records; i++)
    {
      const GByteArray *body = fx_ibm_job_get (plan->job, 0, i)->body;

      /* The first record is tried twice, and a header takes less than a gap can. */
      cells += (2 * MAX_GAP + (body != NULL ? body->len : 0)) * BYTE * (i == plan->way.first ? 2 : 1);
    }
  return cells;
}

/* Sets the spots and the length of one revolution. Gives the cells from the first mark to the last stored byte. */
static guint32
lay_turn (Plan *plan, guint revolution, guint gap)
{
  const FxIbmJob *job = plan->job;
  const FxIbmPiece *first = fx_ibm_job_get (job, revolution, plan->way.first);
  g_autoptr (FxClockedRing) clocked_ring = fx_clocked_ring_new (job->scheme->encoding, bound_clocked_ring (plan));
  Run run = { plan, clocked_ring, gap * BYTE };
  Spot spot = make_spot (plan, START);

  for (guint step = 1, index = plan->way.first; step <= job->n_records; step++)
    {
      const FxIbmPiece *next;

      plan->spots[revolution * job->n_records + index] = spot;
      advance (&run, fx_ibm_job_get (job, revolution, index), spot);
      index = (index + 1) % job->n_records;
      next = fx_ibm_job_get (job, revolution, index);
      if (job->has_offsets)
        spot = place_at_offset (&run, next,
                                START + (index <= plan->way.first ? plan->turn : 0) +
                                    (next->record->offset - first->record->offset) * BYTE,
                                next != first || plan->way.may_wrap);
      else
        spot = next == first ? place_again (&run, next) : place_next (&run, next);
    }
  plan->lengths[revolution] = spot.id - START;
  return run.end - START;
}

/* From the last record's mark to the first one's. The index has to lie between them. */
static guint32
measure_last_step (const Plan *plan)
{
  return plan->spots[0].id + (plan->way.first == 0 ? plan->lengths[0] : 0) - plan->spots[plan->job->n_records - 1].id;
}

static void
lay_track (Plan *plan)
{
  const FxIbmJob *job = plan->job;
  guint32 usual = job->lead_in * BYTE + plan->sync->count;
  guint gap = job->scheme->min_gaps.between;
  guint32 span = job->has_offsets ? 0 : lay_turn (plan, 0, gap);
  guint32 room;

  if (span + usual < plan->turn)
    gap = MIN (MIN (job->gap, MAX_GAP), gap + (plan->turn - span - usual) / BYTE / job->n_records);
  for (guint i = job->n_revolutions; i-- > 0;)
    span = lay_turn (plan, i, gap);
  room = plan->lengths[0] > span ? plan->lengths[0] - span : 0;
  if (job->has_offsets)
    plan->lead_in = MAX ((job->pieces[0].record->offset + 1) * BYTE, plan->mark_cells) - plan->mark_cells;
  else
    plan->lead_in = plan->way.first == 0 && room > plan->sync->count ? MIN (room, usual) : usual;
  plan->lead_in = MIN (plan->lead_in, measure_last_step (plan) - plan->mark_cells + (job->mark_size - 1) * BYTE);
}

/* Where a piece lies on the ring, whose cell 0 is the index of the first revolution. It is a whole ring too far on,
 * so that there are cells before it. */
static Spot
get_ring_spot (const Plan *plan, guint revolution, guint index)
{
  Spot spot = plan->spots[revolution * plan->job->n_records + index];
  guint32 shift = plan->lead_in - plan->spots[0].id;

  for (guint i = 0; i < plan->job->n_revolutions; i++)
    shift += plan->lengths[i] * (i < revolution ? 3 : 2);
  return (Spot){ spot.id + shift, spot.data + shift };
}

static guint32
get_ring_index (const Plan *plan, guint revolution)
{
  return get_ring_spot (plan, revolution, 0).id - plan->lead_in;
}

static void
offer_sync (const Plan *plan, FxClockedRing *ring, guint32 mark)
{
  static const guint8 zero = 0;

  for (guint32 at = mark - plan->sync->count; at < mark; at += BYTE)
    fx_clocked_ring_put_where_free (ring, at, &zero, 1);
}

/* Writes what no stored byte has settled. */
static void
offer_rest (const Plan *plan, FxClockedRing *ring, const FxIbmPiece *piece, Spot spot)
{
  offer_sync (plan, ring, spot.id);
  fx_clocked_ring_put_where_free (ring, spot.id + plan->mark_cells, piece->id, sizeof piece->id);
  if (piece->body == NULL)
    return;
  offer_sync (plan, ring, spot.data);
  fx_clocked_ring_put_where_free (ring, spot.data + plan->mark_cells + piece->n_known * BYTE,
                                  piece->body->data + piece->n_known, piece->body->len - piece->n_known);
}

/* Writes the usual lead-in if nothing is stored there. Else an index mark among the stored bytes gets its clocks. */
static void
add_lead_in (const Plan *plan, FxClockedRing *ring, guint32 index)
{
  const FxCells *mark = get_mark (plan, FX_IBM_MARK_INDEX);
  guint32 size = (MAX (plan->lead_in, plan->sync->count) - plan->sync->count) / BYTE;
  g_autoptr (FxCells) cells = fx_cells_new (size * BYTE);

  plan->job->write_lead_in (plan->job->scheme, size, cells);
  if (fx_clocked_ring_is_free (ring, index, cells->count))
    {
      fx_clocked_ring_put_cells (ring, index, cells);
      return;
    }
  for (guint32 at = index; at + plan->mark_cells < index + plan->lead_in; at++)
    if (fx_clocked_ring_shows (ring, at, mark) && fx_clocked_ring_fits_cells (ring, at - plan->sync->count, plan->sync))
      fx_clocked_ring_put_cells (ring, at, mark);
}

/* NULL if the end of a turn disagrees with the start of the next. */
static GPtrArray *
wind (const Plan *plan)
{
  const FxIbmJob *job = plan->job;
  guint n_pieces = job->n_records * job->n_revolutions;
  g_autoptr (FxClockedRing) ring = NULL;
  GPtrArray *revolutions;
  guint32 total = 0;

  for (guint i = 0; i < job->n_revolutions; i++)
    total += plan->lengths[i];
  ring = fx_clocked_ring_new (job->scheme->encoding, total);
  for (guint i = 0; i < n_pieces; i++)
    if (!put_piece (plan, ring, &job->pieces[i], get_ring_spot (plan, i / job->n_records, i % job->n_records)))
      return NULL;
  for (guint i = 0; i < n_pieces; i++)
    offer_rest (plan, ring, &job->pieces[i], get_ring_spot (plan, i / job->n_records, i % job->n_records));
  for (guint i = 0; i < job->n_revolutions; i++)
    add_lead_in (plan, ring, get_ring_index (plan, i));
  fx_clocked_ring_finish (ring, job->scheme->gap_byte);

  revolutions = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_cells_unref);
  for (guint i = 0; i < job->n_revolutions; i++)
    {
      guint32 start = get_ring_index (plan, i);
      guint32 end = i + 1 < job->n_revolutions ? get_ring_index (plan, i + 1) : get_ring_index (plan, 0) + total;

      g_ptr_array_add (revolutions, fx_clocked_ring_cut (ring, start, end - start));
    }
  return revolutions;
}

static void
plan_init (Plan *plan, const FxIbmJob *job)
{
  /* A zero byte makes an FM mark long enough to be told among other bytes. */
  guint zeros = job->mark_size == 1 ? 1 : 0;

  *plan = (Plan){ .job = job, .turn = job->length * BYTE, .mark_cells = (zeros + job->mark_size) * BYTE };
  for (guint i = 0; i < N_MARKS; i++)
    {
      plan->marks[i] = fx_cells_new (plan->mark_cells);
      fx_encoding_write_run (job->scheme->encoding, plan->marks[i], 0, zeros);
      fx_ibm_append_mark (job->scheme, FIRST_MARK + i, plan->marks[i]);
    }
  plan->sync = fx_cells_new (job->sync_size * BYTE);
  fx_encoding_write_run (job->scheme->encoding, plan->sync, 0, job->sync_size - zeros);
  plan->spots = g_new0 (Spot, (gsize) job->n_records * job->n_revolutions);
}

static void
plan_clear (Plan *plan)
{
  for (guint i = 0; i < N_MARKS; i++)
    fx_cells_unref (plan->marks[i]);
  fx_cells_unref (plan->sync);
  g_free (plan->spots);
}

static guint
find_longest (const FxIbmJob *job)
{
  guint longest = 0;

  for (guint i = 1; i < job->n_records; i++)
    if (job->pieces[i].n_known > job->pieces[longest].n_known)
      longest = i;
  return longest;
}

/* Replaces @best if this way reads back better, or as well on a clearly shorter track. */
static void
try_way (Plan *plan, Way way, Result *best)
{
  const FxIbmJob *job = plan->job;
  g_autofree gboolean *is_misread = g_new (gboolean, job->n_records);
  g_autoptr (GPtrArray) revolutions = NULL;
  gboolean is_shorter;
  guint n_misread;

  plan->way = way;
  lay_track (plan);
  is_shorter = plan->lengths[0] + plan->turn / 100 < best->length;
  revolutions = is_shorter || best->n_misread > 0 ? wind (plan) : NULL;
  if (revolutions == NULL)
    return;
  n_misread = fx_ibm_job_verify (job, revolutions, is_misread);
  if (n_misread > best->n_misread || (n_misread == best->n_misread && !is_shorter))
    return;
  g_clear_pointer (&best->revolutions, g_ptr_array_unref);
  *best = (Result){ g_steal_pointer (&revolutions), plan->lengths[0], n_misread };
  for (guint i = 0; i < job->n_records; i++)
    {
      FxIbmRecord *record = job->pieces[i].record;

      record->troubles = (record->troubles & ~FX_IBM_MISREAD) | (is_misread[i] ? FX_IBM_MISREAD : 0);
    }
}

GPtrArray *
fx_ibm_job_overlap (const FxIbmJob *self)
{
  /* A record that runs on round the index settles where the first ones lie, so it has to be laid before them. */
  const Way ways[] = {
    { 0, TRUE, TRUE }, { find_longest (self), TRUE, TRUE }, { self->n_records - 1, TRUE, TRUE }, { 0, FALSE, TRUE }
  };
  Result best = { NULL, G_MAXUINT32, G_MAXUINT };
  Plan plan;

  plan_init (&plan, self);
  for (guint i = 0; i < G_N_ELEMENTS (ways) && (best.n_misread > 0 || best.length > plan.turn + OFFSET_SLACK); i++)
    try_way (&plan, ways[i], &best);
  /* Records that lie apart cannot disagree. */
  if (best.n_misread > 0)
    try_way (&plan, (Way){ 0, FALSE, FALSE }, &best);
  plan_clear (&plan);
  return best.revolutions;
}
