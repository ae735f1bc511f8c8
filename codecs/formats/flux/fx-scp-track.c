#include "codecs/formats/flux/fx-scp-track.h"

#include "codecs/formats/flux/fx-scp-private.h"
#include "model/base/fx-cpu.h"
#include "model/edit/fx-weak-bits.h"

#define TRACK_NUMBER 3
#define TRACK_HEADER_SIZE 4
#define OVERFLOW_TICKS 0x10000
enum
{
  TURN_INDEX_TIME = 0,
  TURN_COUNT = 4,
  TURN_OFFSET = 8,
  TURN_SIZE = 12
};

/* A first revolution this much shorter than the second did not start at the index. */
#define PARTIAL_SHARE 0.9
/* An index time that misses the flux by more than this share is wrong. */
#define INDEX_TOLERANCE 0.01
/* A revolution of fewer words is not recorded all round, so its flux may end anywhere. */
#define MIN_RECORDED_WORDS 4096
/* Loops of a fixed length are the ones that the compiler turns into vector instructions. */
#define SUM_BLOCK 256
#define UNPACK_STRIDE 16

typedef struct
{
  GBytes *words;
  gint64 start;
  gint64 period;
} Packed;

static void
clear_turn (gpointer turn)
{
  g_bytes_unref (((FxScpTurn *) turn)->words);
}

static GArray *
turns_new (void)
{
  GArray *turns = g_array_new (FALSE, TRUE, sizeof (FxScpTurn));

  g_array_set_clear_func (turns, clear_turn);
  return turns;
}

static FxScpTurn *
get_turn (const FxScpTrack *self, guint index)
{
  return &g_array_index (self->turns, FxScpTurn, index);
}

void
fx_scp_track_free (gpointer track)
{
  g_array_unref (((FxScpTrack *) track)->turns);
  g_free (track);
}

static void
parse_turn (FxScpTrack *self, GBytes *file, gsize offset, const guint8 *entry)
{
  FxScpTurn turn = { .index_time = fx_get_le32 (entry + TURN_INDEX_TIME) };
  gsize file_size = g_bytes_get_size (file);
  gsize start = MIN (offset + fx_get_le32 (entry + TURN_OFFSET), file_size);
  gsize size = (gsize) fx_get_le32 (entry + TURN_COUNT) * 2;

  if (size == 0)
    {
      self->faults |= FX_SCP_EMPTY_TURNS;
      return;
    }
  if (size > file_size - start)
    {
      self->faults |= FX_SCP_CUT_OFF;
      self->end = file_size;
      size = (file_size - start) & ~(gsize) 1;
      /* Part of a revolution is worth having only where there is no whole one. */
      if (size == 0 || self->turns->len > 0)
        return;
      turn.index_time = 0;
    }
  turn.words = g_bytes_new_from_bytes (file, start, size);
  g_array_append_val (self->turns, turn);
  self->end = MAX (self->end, start + size);
  self->flux_size += size;
}

FxScpTrack *
fx_scp_track_parse (GBytes *file, gsize offset, guint entry, const FxScpShape *shape)
{
  FxScpTrack *self = g_new0 (FxScpTrack, 1);
  FxReader reader = fx_reader_for_bytes (file);
  gsize size = TRACK_HEADER_SIZE + (gsize) shape->n_revolutions * TURN_SIZE;
  const guint8 *header = fx_reader_peek (&reader, offset, size, NULL);

  self->turns = turns_new ();
  self->tick = shape->tick;
  if (header == NULL || memcmp (header, "TRK", 3) != 0)
    {
      self->faults = header == NULL ? FX_SCP_CUT_OFF : FX_SCP_NO_HEADER;
      return self;
    }
  self->start = offset;
  self->header_end = self->end = offset + size;
  self->faults = header[TRACK_NUMBER] != entry ? FX_SCP_WRONG_NUMBER : 0;
  for (guint i = 0; i < shape->n_revolutions && !(self->faults & FX_SCP_CUT_OFF); i++)
    parse_turn (self, file, offset, header + TRACK_HEADER_SIZE + i * TURN_SIZE);
  return self;
}

/* A word of zero stands for a whole count of 65,536. */
static inline guint32
get_ticks (const guint8 *word)
{
  return (guint16) (fx_get_be16 (word) - 1) + 1U;
}

static gint64
sum_ticks (GBytes *words)
{
  FxReader reader = fx_reader_for_bytes (words);
  gint64 total = 0;

  for (; fx_reader_left (&reader) >= SUM_BLOCK * 2; reader.pos += SUM_BLOCK * 2)
    {
      const guint8 *block = reader.data + reader.pos;
      guint32 sum = 0;

      for (gsize i = 0; i < SUM_BLOCK; i++)
        sum += get_ticks (block + 2 * i);
      total += sum;
    }
  for (; reader.pos < reader.size; reader.pos += 2)
    total += get_ticks (reader.data + reader.pos);
  return total;
}

static gint64
get_first_interval (GBytes *words)
{
  FxReader reader = fx_reader_for_bytes (words);
  gint64 total = 0;

  for (; reader.pos < reader.size && total % OVERFLOW_TICKS == 0; reader.pos += 2)
    total += get_ticks (reader.data + reader.pos);
  return total;
}

/* At a coarser resolution, some writers count the index time in those ticks and others still in 25 ns. */
static gint64
get_index_ticks (const FxScpTrack *self, const FxScpTurn *turn, gint64 flux_end)
{
  gint64 coarse = turn->index_time;
  gint64 fine = (coarse + self->tick / 2) / self->tick;

  return ABS (coarse - flux_end) < ABS (fine - flux_end) ? coarse : fine;
}

static gint64
measure_index_error (const FxScpTrack *self, const FxScpTurn *turn, GBytes *words)
{
  gint64 ticks = sum_ticks (words);

  return ABS (get_index_ticks (self, turn, ticks) - ticks);
}

static gsize
get_offset (const FxScpTurn *turn, const guint8 *file)
{
  return (const guint8 *) g_bytes_get_data (turn->words, NULL) - file;
}

static int
compare_offsets (gconstpointer a, gconstpointer b)
{
  return (*(const gsize *) a > *(const gsize *) b) - (*(const gsize *) a < *(const gsize *) b);
}

/* The first of the sorted @starts after @offset, or G_MAXSIZE. */
static gsize
find_next_start (const GArray *starts, gsize offset)
{
  guint first = 0;

  for (guint step = 1U << g_bit_storage (starts->len); step > 0; step /= 2)
    if (first + step <= starts->len && g_array_index (starts, gsize, first + step - 1) <= offset)
      first += step;
  return first < starts->len ? g_array_index (starts, gsize, first) : G_MAXSIZE;
}

/* Either this length or the neighbour's offset is wrong. The index time tells which. */
static void
check_overlap (FxScpTrack *self, FxScpTurn *turn, const guint8 *file, const GArray *starts)
{
  gsize start = get_offset (turn, file), room = (find_next_start (starts, start) - start) & ~(gsize) 1;

  if (start < self->header_end || room < g_bytes_get_size (turn->words))
    self->faults |= FX_SCP_OVERLAP;
  if (room > 0 && room < g_bytes_get_size (turn->words))
    {
      g_autoptr (GBytes) whole = turn->words;
      g_autoptr (GBytes) own = g_bytes_new_from_bytes (whole, 0, room);

      turn->words =
          g_bytes_ref (measure_index_error (self, turn, own) < measure_index_error (self, turn, whole) ? own : whole);
    }
  self->end = MAX (self->end, start + g_bytes_get_size (turn->words));
}

void
fx_scp_tracks_check_overlaps (FxScpTrack *const *tracks, const guint8 *file, gsize footer)
{
  g_autoptr (GArray) starts = g_array_new (FALSE, FALSE, sizeof (gsize));

  g_array_append_val (starts, footer);
  for (guint i = 0; i < N_ENTRIES; i++)
    for (guint k = 0; tracks[i] != NULL && k < tracks[i]->turns->len; k++)
      g_array_append_vals (starts, (const gsize[]){ tracks[i]->start, get_offset (get_turn (tracks[i], k), file) }, 2);
  g_array_sort (starts, compare_offsets);
  for (guint i = 0; i < N_ENTRIES; i++)
    if (tracks[i] != NULL)
      {
        tracks[i]->end = tracks[i]->header_end;
        for (guint k = 0; k < tracks[i]->turns->len; k++)
          check_overlap (tracks[i], get_turn (tracks[i], k), file, starts);
      }
}

/* The index lies between the last transition of a revolution and the first of the next, whatever its time claims. */
static gint64
measure_turn (FxScpTrack *self, guint index, gint64 start)
{
  FxScpTurn *turn = get_turn (self, index);
  gint64 flux_end = start + sum_ticks (turn->words);
  gint64 claimed = get_index_ticks (self, turn, flux_end);
  gint64 latest = flux_end;

  if (index + 1 < self->turns->len)
    latest += get_first_interval (get_turn (self, index + 1)->words);
  else if (claimed < 2 * flux_end + OVERFLOW_TICKS)
    latest = MAX (claimed, flux_end);

  turn->start = start;
  turn->period = MAX (CLAMP (claimed, flux_end, latest), 1);
  if ((double) ABS (turn->period - claimed) > INDEX_TOLERANCE * (double) turn->period &&
      !(self->faults & FX_SCP_CUT_OFF))
    self->faults |= FX_SCP_WRONG_INDEX_TIME;
  return flux_end - turn->period;
}

/* The last revolution has no next interval to show that its flux ends @early on purpose, but the one before it would
 * end as early. */
static gboolean
ends_too_early (const FxScpTrack *self, gint64 early)
{
  const FxScpTurn *last = get_turn (self, self->turns->len - 1);

  return g_bytes_get_size (last->words) / 2 >= MIN_RECORDED_WORDS &&
         (double) (early + last->start) > MAX (INDEX_TOLERANCE * (double) last->period, OVERFLOW_TICKS);
}

void
fx_scp_track_measure (FxScpTrack *self, gboolean cued)
{
  gint64 start = 0;

  for (guint i = 0; i < self->turns->len; i++)
    start = measure_turn (self, i, start);
  if (self->turns->len > 0 && ends_too_early (self, -start))
    self->faults |= FX_SCP_SHORT_FLUX;
  if (self->turns->len < 2)
    return;
  if (cued && (double) get_turn (self, 0)->period < PARTIAL_SHARE * (double) get_turn (self, 1)->period)
    self->faults |= FX_SCP_NOT_CUED;
  self->n_partial = !cued || (self->faults & FX_SCP_NOT_CUED);
}

/* A revolution on its way from words to angles. */
typedef struct
{
  FxReader words;
  guint64 scale;
  gint64 tick;
  FxFlux *flux;
} Unpacker;

static void
unpack_plainly (Unpacker *self, gsize size)
{
  const guint8 *words = self->words.data + self->words.pos;
  guint32 count = self->flux->count;
  gint64 tick = self->tick;

  for (gsize i = 0; i < size; i += 2)
    {
      guint word = fx_get_be16 (words + i);

      tick += G_LIKELY (word != 0) ? word : OVERFLOW_TICKS;
      if (G_LIKELY (word != 0))
        self->flux->at[count++] = fx_ticks_to_angle (MAX (tick, 0), self->scale);
    }
  self->words.pos += size;
  self->flux->count = count;
  self->tick = tick;
}

#if FX_HAS_AVX2
FX_AVX2 static inline __m256i
sum_up (__m256i values)
{
  values = _mm256_add_epi32 (values, _mm256_slli_si256 (values, 4));
  values = _mm256_add_epi32 (values, _mm256_slli_si256 (values, 8));
  return _mm256_add_epi32 (values, _mm256_shuffle_epi32 (_mm256_permute2x128_si256 (values, values, 0x08), 0xff));
}

/* fx_ticks_to_angle(), with the scale in two halves. */
FX_AVX2 static inline __m256i
to_angles (__m256i ticks, guint64 scale)
{
  const __m256i fraction = _mm256_set1_epi32 ((int) scale), half = _mm256_set1_epi64x (1U << 31);
  __m256i even = _mm256_add_epi64 (_mm256_mul_epu32 (ticks, fraction), half);
  __m256i odd = _mm256_add_epi64 (_mm256_mul_epu32 (_mm256_srli_epi64 (ticks, 32), fraction), half);
  __m256i whole = _mm256_mullo_epi32 (ticks, _mm256_set1_epi32 ((int) (scale >> 32)));

  return _mm256_min_epu32 (_mm256_add_epi32 (whole, _mm256_blend_epi32 (_mm256_srli_epi64 (even, 32), odd, 0xaa)),
                           _mm256_set1_epi32 (FX_TURN - 1));
}

/* It stops before a stride with an overflow in it. The ticks must fit 32 bits. */
FX_AVX2 static void
unpack_with_vectors (Unpacker *self)
{
  Unpacker state = *self;
  guint32 count = state.flux->count;
  __m256i base = _mm256_set1_epi32 ((int) state.tick);

  for (; fx_reader_left (&state.words) >= UNPACK_STRIDE; state.words.pos += UNPACK_STRIDE, count += UNPACK_STRIDE / 2)
    {
      __m128i words = _mm_loadu_si128 ((const __m128i *) (state.words.data + state.words.pos));
      __m256i sums = sum_up (_mm256_cvtepu16_epi32 (_mm_slli_epi16 (words, 8) | _mm_srli_epi16 (words, 8)));

      if (_mm_movemask_epi8 (_mm_cmpeq_epi16 (words, _mm_setzero_si128 ())) != 0)
        break;
      _mm256_storeu_si256 ((__m256i *) (state.flux->at + count),
                           to_angles (_mm256_add_epi32 (base, sums), state.scale));
      base = _mm256_add_epi32 (base, _mm256_permutevar8x32_epi32 (sums, _mm256_set1_epi32 (7)));
    }
  self->words = state.words;
  self->tick = (guint32) _mm256_cvtsi256_si32 (base);
  self->flux->count = count;
}
#endif

static FxFlux *
unpack (gconstpointer data)
{
  const Packed *packed = data;
  Unpacker self = { fx_reader_for_bytes (packed->words), fx_ticks_get_scale (packed->period), packed->start };

  self.flux = fx_flux_new (self.words.size / 2);
#if FX_HAS_AVX2
  while (fx_cpu_use_vectors () && packed->period <= G_MAXUINT32 && fx_reader_left (&self.words) > 0)
    {
      if (self.tick >= 0)
        unpack_with_vectors (&self);
      unpack_plainly (&self, MIN (fx_reader_left (&self.words), UNPACK_STRIDE));
    }
#endif
  unpack_plainly (&self, fx_reader_left (&self.words));
  return self.flux;
}

static void
packed_free (gpointer packed)
{
  g_bytes_unref (((Packed *) packed)->words);
  g_free (packed);
}

static guint32
get_splice_angle (const FxScpTrack *self)
{
  gint64 period = get_turn (self, self->n_partial)->period;

  return fx_ticks_to_angle (self->splice % period, fx_ticks_get_scale (period));
}

FxTrack *
fx_scp_track_build (FxScpTrack *self)
{
  g_autoptr (GBytes) origin = fx_recording_wrap_origin (self, sizeof *self, fx_scp_track_free);
  FxTrack *track = fx_track_new ();

  for (guint i = self->n_partial; i < self->turns->len; i++)
    {
      const FxScpTurn *turn = get_turn (self, i);
      Packed *packed = g_new (Packed, 1);
      FxRevolution *revolution;

      *packed = (Packed){ g_bytes_ref (turn->words), turn->start, turn->period };
      revolution = fx_revolution_new_packed (unpack, packed, packed_free, turn->period * self->tick * FX_SCP_TICK_NS);
      fx_revolution_set_size_hint (revolution, g_bytes_get_size (turn->words) / 2);
      fx_track_add_revolution (track, revolution);
    }
  track->open_ended = (self->faults & FX_SCP_CUT_OFF) && get_turn (self, 0)->index_time == 0;
  track->splice = get_splice_angle (self);
  fx_track_set_origin (track, FX_SCP_ID, origin);
  return track;
}

/* *@written is how far the words so far reach, in ticks from this revolution's index and then from the next. */
static GBytes *
encode_words (const FxRevolution *revolution, gint64 period, gint64 *written)
{
  g_autoptr (FxFlux) flux = fx_revolution_dup_flux (revolution);
  gint64 reached = *written;
  guint8 *words = g_malloc0_n (flux->count + (period - MIN (reached, 0)) / OVERFLOW_TICKS + 1, 2);
  gsize count = 0;

  for (guint32 i = 0; i < flux->count; i++)
    {
      gint64 interval = fx_ticks_from_angle (flux->at[i], period) - reached;

      /* No word can say 0 or a multiple of 65,536. The one is folded into the next interval, and the other borrows
       * a tick from it. */
      if (interval <= 0 && (i > 0 || reached > 0))
        continue;
      if (interval % OVERFLOW_TICKS == 0)
        interval++;
      count += interval / OVERFLOW_TICKS;
      fx_set_be16 (words + 2 * count++, interval % OVERFLOW_TICKS);
      reached += interval;
    }
  /* Time without flux is written as it passes, so that each revolution adds up to its index time and none is empty. */
  for (; period - reached >= OVERFLOW_TICKS; reached += OVERFLOW_TICKS)
    count++;
  *written = reached - period;
  return g_bytes_new_take (words, count * 2);
}

static void
append_stored (GArray *turns, const FxScpTurn *stored)
{
  FxScpTurn turn = { g_bytes_ref (stored->words), stored->index_time };

  g_array_append_val (turns, turn);
}

static const FxScpTrack *
get_origin (const FxTrack *track, const FxScpShape *shape)
{
  const FxScpTrack *origin = fx_recording_open_origin (fx_track_get_origin (track, FX_SCP_ID));

  return origin != NULL && origin->tick == shape->tick ? origin : NULL;
}

static guint32
encode_index_time (const FxScpTrack *origin, guint index, gint64 period, guint tick)
{
  if (origin != NULL && index + origin->n_partial < origin->turns->len && origin->faults == 0)
    {
      const FxScpTurn *stored = get_turn (origin, index + origin->n_partial);

      if (stored->period == period)
        return stored->index_time;
    }
  return (guint32) MIN (period * tick, G_MAXUINT32);
}

static void
append_revolutions (GArray *turns, const FxTrack *track, const FxScpShape *shape, gint64 written)
{
  guint count = shape->n_revolutions - turns->len;
  g_autoptr (FxTrack) expanded = fx_track_to_revolutions (track, count);

  for (guint i = 0; i < count; i++)
    {
      const FxRevolution *revolution = fx_track_get_revolution (expanded, i % expanded->revolutions->len);
      gint64 period = fx_ticks_get_period (revolution, shape->tick * FX_SCP_TICK_NS);
      FxScpTurn turn = { encode_words (revolution, period, &written),
                         encode_index_time (get_origin (track, shape), i, period, shape->tick) };

      g_array_append_val (turns, turn);
    }
}

GArray *
fx_scp_track_encode (const FxTrack *track, const FxScpShape *shape)
{
  const FxScpTrack *origin = get_origin (track, shape);
  GArray *turns = turns_new ();

  if (origin != NULL && track->origin.pristine && origin->faults == 0 && origin->turns->len == shape->n_revolutions &&
      origin->n_partial == !shape->cued)
    {
      for (guint i = 0; i < origin->turns->len; i++)
        append_stored (turns, get_turn (origin, i));
    }
  else if (origin != NULL && !shape->cued)
    {
      append_stored (turns, get_turn (origin, 0));
      append_revolutions (turns, track, shape, get_turn (origin, 1)->start);
    }
  else
    {
      append_revolutions (turns, track, shape, 0);
    }
  return turns;
}

guint32
fx_scp_track_encode_splice (const FxTrack *track, const FxScpShape *shape)
{
  const FxScpTrack *origin = get_origin (track, shape);

  if (origin != NULL && get_splice_angle (origin) == track->splice)
    return origin->splice;
  return (guint32) fx_ticks_from_angle (
      track->splice, fx_ticks_get_period (fx_track_get_revolution (track, 0), shape->tick * FX_SCP_TICK_NS));
}
