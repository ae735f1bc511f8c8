/* Each step of the loop waits for the one before, but the loop soon forgets where it started. So copies of it run
 * side by side, each on its own stretch of the revolution and from a guessed state. fx_pll_run() uses a copy's work
 * only from where their states agree to the last bit. */
#include "model/fx-cpu.h"
#include "model/fx-pll-private.h"

#if FX_HAS_AVX2
#define WIDTH 8
/* Enough vectors in flight to fill the wait for each step's result. */
#define N_GROUPS 3
#define N_LANES (WIDTH * N_GROUPS)
/* Blocks that a lane follows before its own, to settle. */
#define RUN_UP 20

G_STATIC_ASSERT (FX_LOOP_BLOCK == WIDTH && sizeof (FxLoopForecast) == sizeof (__m256));

/* The members of FxLoopForecast, for WIDTH lanes. */
typedef struct
{
  __m256 period;
  __m256 frequency;
  __m256 lead;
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
store_forecasts (const Group *group, FxLoopForecast *forecasts, gsize stride)
{
  __m256 rows[WIDTH] = { group->period,
                         group->frequency,
                         group->lead,
                         group->squares,
                         _mm256_castsi256_ps (group->cells),
                         _mm256_castsi256_ps (group->n_cells) };

  transpose (rows);
#pragma GCC unroll 8
  for (guint lane = 0; lane < WIDTH; lane++, forecasts += stride)
    _mm256_storeu_ps ((float *) forecasts, rows[lane]);
}

/* The usual case of fx_loop_follow(). Any other spoils the block's forecast, and leaves a state that is no more than
 * another guess. */
FX_AVX2 static inline __attribute__ ((always_inline)) void
follow (Group *loop, const FxLoopTuning *tuning, __m256 interval, __m256i *longest)
{
  const __m256i one = _mm256_set1_epi32 (1);
  __m256 distance = interval + loop->lead;
  __m256i cells = _mm256_cvttps_epi32 (distance * loop->frequency + 0.5F);
  __m256 miss = distance - _mm256_cvtepi32_ps (cells) * loop->period;
  __m256 share = miss * loop->frequency;
  __m256 pull = (share * share) * (share * share);
  __m256 drift = (tuning->nominal - loop->period) * (FX_LOOP_NOISE_PULL * tuning->rate_gain);

  loop->frequency = 1 / loop->period;
  loop->lead = miss * tuning->phase_keep;
  loop->period = (loop->period + miss * tuning->rate_gain) + drift * pull;
  loop->period = _mm256_min_ps (loop->period, _mm256_set1_ps (tuning->longest));
  loop->period = _mm256_max_ps (loop->period, _mm256_set1_ps (tuning->shortest));
  loop->squares += miss * miss;
  loop->cells = _mm256_sllv_epi32 (loop->cells, cells) | one;
  loop->n_cells = _mm256_add_epi32 (loop->n_cells, cells);
  /* No cells at all wraps round to the longest run there is. */
  *longest = _mm256_max_epu32 (*longest, _mm256_sub_epi32 (cells, one));
}

FX_AVX2 static inline void
follow_block (Group *groups, const FxLoopTuning *tuning, __m256 (*steps)[FX_LOOP_BLOCK])
{
  const __m256i limit = _mm256_set1_epi32 (FX_LOOP_LONGEST_COAST);
  __m256i longest[N_GROUPS] = { 0 };

  for (guint i = 0; i < N_GROUPS; i++)
    groups[i] = (Group){ groups[i].period, groups[i].frequency, groups[i].lead };
  for (guint step = 0; step < FX_LOOP_BLOCK; step++)
    {
#pragma GCC unroll 4
      for (guint i = 0; i < N_GROUPS; i++)
        follow (&groups[i], tuning, steps[i][step], &longest[i]);
    }
  for (guint i = 0; i < N_GROUPS; i++)
    groups[i].n_cells |= _mm256_cmpeq_epi32 (_mm256_min_epu32 (longest[i], limit), limit);
}

/* Each lane has @length blocks. It writes its run-up over the end of the lane before, which gets there later. */
FX_AVX2 static void
run_lanes (FxLoopState start, FxLoopTuning tuning, const FxFlux *flux, gsize length, FxLoopForecast *forecasts)
{
  Group groups[N_GROUPS];

  for (guint i = 0; i < N_GROUPS; i++)
    groups[i] = (Group){ _mm256_set1_ps (start.period), _mm256_set1_ps (start.frequency), _mm256_set1_ps (start.lead) };
  for (gsize block = 0; block < RUN_UP + length; block++)
    {
      __m256 steps[N_GROUPS][FX_LOOP_BLOCK];

      for (gsize i = 0; i < N_GROUPS; i++)
        load_intervals (flux->at + (i * WIDTH * length + block) * FX_LOOP_BLOCK, length * FX_LOOP_BLOCK, steps[i]);
      follow_block (groups, &tuning, steps);
      for (gsize i = 0; i < N_GROUPS; i++)
        store_forecasts (&groups[i], forecasts + i * WIDTH * length + block, length);
    }
  for (gsize lane = 1; lane < (gsize) N_LANES; lane++)
    forecasts[lane * length + RUN_UP].n_cells = G_MAXUINT32;
}
#endif

FxLoopForecast *
fx_loop_forecast (FxLoopState start, const FxLoopTuning *tuning, const FxFlux *flux, guint32 *count)
{
#if FX_HAS_AVX2
  if (flux->count / FX_LOOP_BLOCK > 2 * (N_LANES + RUN_UP) && fx_cpu_use_vectors ())
    {
      guint32 length = ((flux->count - 1) / FX_LOOP_BLOCK - RUN_UP) / N_LANES;
      FxLoopForecast *forecasts = g_new (FxLoopForecast, *count = RUN_UP + N_LANES * length);

      run_lanes (start, *tuning, flux, length, forecasts);
      return forecasts;
    }
#endif
  *count = 0;
  return NULL;
}
