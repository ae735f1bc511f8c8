#include "model/decode/fx-pll-lanes.h"

#include "model/base/fx-cpu.h"
#include "model/decode/fx-pll-private.h"

#if FX_HAS_AVX2
#define WIDTH 8
/* Enough vectors in flight to fill the wait for each step's result. */
#define N_GROUPS 3
#define N_LANES (WIDTH * N_GROUPS)
/* Each lane runs over this many blocks before its own, so that it has locked by then. */
#define WARM_UP_BLOCKS 20

G_STATIC_ASSERT (FX_LOOP_BLOCK == WIDTH && sizeof (FxLoopBlock) == sizeof (__m256));

/* The members of FxLoopBlock, for WIDTH lanes. */
typedef struct
{
  __m256 period;
  __m256 frequency;
  __m256 phase;
  __m256 squares;
  __m256i cells;
  __m256i n_cells;
} Group;

FX_AVX2 static inline __attribute__ ((always_inline)) void
transpose (__m256 *rows)
{
  __m256 pairs[WIDTH], fours[WIDTH];

#pragma GCC unroll 4
  for (guint i = 0; i < WIDTH; i += 2)
    {
      pairs[i] = _mm256_unpacklo_ps (rows[i], rows[i + 1]);
      pairs[i + 1] = _mm256_unpackhi_ps (rows[i], rows[i + 1]);
    }
#pragma GCC unroll 4
  for (guint i = 0; i < WIDTH; i += 2)
    {
      guint from = i / 4 * 4 + i % 4 / 2;

      fours[i] = _mm256_shuffle_ps (pairs[from], pairs[from + 2], 0x44);
      fours[i + 1] = _mm256_shuffle_ps (pairs[from], pairs[from + 2], 0xee);
    }
#pragma GCC unroll 4
  for (guint i = 0; i < WIDTH / 2; i++)
    {
      rows[i] = _mm256_permute2f128_ps (fours[i], fours[i + 4], 0x20);
      rows[i + 4] = _mm256_permute2f128_ps (fours[i], fours[i + 4], 0x31);
    }
}

/* One vector for each step of a block, from lanes that lie @stride transitions apart. */
FX_AVX2 static inline void
load_intervals (const guint32 *at, gsize stride, __m256 *steps)
{
#pragma GCC unroll 8
  for (guint lane = 0; lane < WIDTH; lane++, at += stride)
    steps[lane] = _mm256_cvtepi32_ps (
        _mm256_sub_epi32 (_mm256_loadu_si256 ((const __m256i *) (at + 1)), _mm256_loadu_si256 ((const __m256i *) at)));
  transpose (steps);
}

FX_AVX2 static inline void
store_results (const Group *group, FxLoopBlock *results, gsize stride)
{
  __m256 rows[WIDTH] = { group->period,
                         group->frequency,
                         group->phase,
                         group->squares,
                         _mm256_castsi256_ps (group->cells),
                         _mm256_castsi256_ps (group->n_cells) };

  transpose (rows);
#pragma GCC unroll 8
  for (guint lane = 0; lane < WIDTH; lane++, results += stride)
    _mm256_storeu_ps ((float *) results, rows[lane]);
}

/* The usual case of fx_loop_follow(). Any other case makes the block invalid, and the state after it is just a new
 * guess. */
FX_AVX2 static inline __attribute__ ((always_inline)) void
follow (Group *loop, const FxLoopTuning *tuning, __m256 interval, __m256i *longest)
{
  const __m256i one = _mm256_set1_epi32 (1);
  __m256 distance = interval + loop->phase;
  __m256i cells = _mm256_cvttps_epi32 (distance * loop->frequency + 0.5F);
  __m256 phase_error = distance - _mm256_cvtepi32_ps (cells) * loop->period;
  __m256 share = phase_error * loop->frequency;
  __m256 pull = (share * share) * (share * share);
  __m256 drift = (tuning->nominal - loop->period) * (FX_LOOP_NOISE_PULL * tuning->rate_gain);

  loop->frequency = 1 / loop->period;
  loop->phase = phase_error * tuning->phase_keep;
  loop->period = (loop->period + phase_error * tuning->rate_gain) + drift * pull;
  loop->period = _mm256_min_ps (loop->period, _mm256_set1_ps (tuning->longest));
  loop->period = _mm256_max_ps (loop->period, _mm256_set1_ps (tuning->shortest));
  loop->squares += phase_error * phase_error;
  loop->cells = _mm256_sllv_epi32 (loop->cells, cells) | one;
  loop->n_cells = _mm256_add_epi32 (loop->n_cells, cells);
  /* No cells at all wraps round to the longest run there is. */
  *longest = _mm256_max_epu32 (*longest, _mm256_sub_epi32 (cells, one));
}

FX_AVX2 static inline void
follow_block (Group *groups, const FxLoopTuning *tuning, __m256 (*steps)[FX_LOOP_BLOCK])
{
  const __m256i limit = _mm256_set1_epi32 (FX_LOOP_MAX_EMPTY_CELLS);
  __m256i longest[N_GROUPS] = { 0 };

  for (guint i = 0; i < N_GROUPS; i++)
    groups[i] = (Group){ groups[i].period, groups[i].frequency, groups[i].phase };
  for (guint step = 0; step < FX_LOOP_BLOCK; step++)
    {
#pragma GCC unroll 4
      for (guint i = 0; i < N_GROUPS; i++)
        follow (&groups[i], tuning, steps[i][step], &longest[i]);
    }
  for (guint i = 0; i < N_GROUPS; i++)
    groups[i].n_cells |= _mm256_cmpeq_epi32 (_mm256_min_epu32 (longest[i], limit), limit);
}

/* Each lane has @length blocks. Its warm-up results land on the end of the previous lane, which overwrites them
 * later. */
FX_AVX2 static void
run_lanes (FxLoopState start, FxLoopTuning tuning, const FxFlux *flux, gsize length, FxLoopBlock *results)
{
  Group groups[N_GROUPS];

  for (guint i = 0; i < N_GROUPS; i++)
    groups[i] =
        (Group){ _mm256_set1_ps (start.period), _mm256_set1_ps (start.frequency), _mm256_set1_ps (start.phase) };
  for (gsize block = 0; block < WARM_UP_BLOCKS + length; block++)
    {
      __m256 steps[N_GROUPS][FX_LOOP_BLOCK];

      for (gsize i = 0; i < N_GROUPS; i++)
        load_intervals (flux->at + (i * WIDTH * length + block) * FX_LOOP_BLOCK, length * FX_LOOP_BLOCK, steps[i]);
      follow_block (groups, &tuning, steps);
      for (gsize i = 0; i < N_GROUPS; i++)
        store_results (&groups[i], results + i * WIDTH * length + block, length);
    }
  for (gsize lane = 1; lane < (gsize) N_LANES; lane++)
    results[lane * length + WARM_UP_BLOCKS].n_cells = G_MAXUINT32;
}
#endif

FxLoopBlock *
fx_loop_speculate (FxLoopState start, const FxLoopTuning *tuning, const FxFlux *flux, guint32 *count)
{
#if FX_HAS_AVX2
  if (flux->count / FX_LOOP_BLOCK > 2 * (N_LANES + WARM_UP_BLOCKS) && fx_cpu_use_vectors ())
    {
      guint32 length = ((flux->count - 1) / FX_LOOP_BLOCK - WARM_UP_BLOCKS) / N_LANES;
      FxLoopBlock *results = g_new (FxLoopBlock, *count = WARM_UP_BLOCKS + N_LANES * length);

      run_lanes (start, *tuning, flux, length, results);
      return results;
    }
#endif
  *count = 0;
  return NULL;
}
