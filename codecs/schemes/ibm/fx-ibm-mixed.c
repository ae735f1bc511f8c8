#include "codecs/schemes/ibm/fx-ibm-mixed.h"

#include "codecs/schemes/ibm/fx-ibm-build.h"
#include "codecs/schemes/ibm/fx-ibm-describe.h"
#include "model/decode/fx-decode.h"
#include "model/edit/fx-gap-slack.h"

/* What a formatter adds to each sector, and to each run, in bytes of MFM. */
#define SECTOR_OVERHEAD 100
#define RUN_OVERHEAD 60
/* Gaps can give way this much. */
#define CROWDING 1.1

GPtrArray *
fx_ibm_runs_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) fx_ibm_track_free);
}

static FxIbmTrack *
get_run (const GPtrArray *runs, guint index)
{
  return g_ptr_array_index (runs, index);
}

FxIbmRecord *
fx_ibm_runs_add (GPtrArray *runs, const FxScheme *scheme, guint rate, const guint8 *id)
{
  if (runs->len == 0 || get_run (runs, runs->len - 1)->scheme != scheme)
    g_ptr_array_add (runs, fx_ibm_track_new (scheme));
  get_run (runs, runs->len - 1)->rate = rate;
  get_run (runs, runs->len - 1)->stored = FX_ASPECT_RATE;
  return fx_ibm_track_add (get_run (runs, runs->len - 1), id);
}

gboolean
fx_ibm_runs_set_media (GPtrArray *const *tracks, guint count, FxLoad *load, GError **error)
{
  g_autoptr (GPtrArray) all = g_ptr_array_new ();

  for (guint i = 0; i < count; i++)
    if (tracks[i] != NULL)
      g_ptr_array_extend (all, tracks[i], NULL, NULL);
  fx_ibm_tracks_check_rates (all, load);
  if (!fx_ibm_tracks_guess_rpm (all, load, error) || !fx_ibm_tracks_charge (all, 1, load, error))
    return FALSE;
  fx_ibm_tracks_set_media (all, &load->disk->media);
  return TRUE;
}

static guint
get_step (const FxIbmTrack *run)
{
  return run->scheme == &fx_scheme_ibm_fm ? 2 : 1;
}

static guint64
measure_need (const FxIbmTrack *run)
{
  guint64 need = RUN_OVERHEAD;

  for (guint i = 0; i < run->records->len; i++)
    need += fx_ibm_track_get (run, i)->size * get_step (run) + SECTOR_OVERHEAD;
  return need;
}

/* Each run is built like a track that turns faster, and so has its share of the turn. */
static GPtrArray *
build_parts (const GPtrArray *runs, FxIbmTroubles *troubles)
{
  GPtrArray *parts = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_track_unref);
  guint64 capacity = (guint64) fx_ibm_track_get_capacity (get_run (runs, 0)) * get_step (get_run (runs, 0)), total = 0,
          length;

  for (guint i = 0; i < runs->len; i++)
    total += measure_need (get_run (runs, i));
  length = (double) total > (double) capacity * CROWDING ? total : capacity;
  if (length > capacity)
    *troubles |= FX_IBM_LENGTHENED;
  for (guint i = 0; i < runs->len; i++)
    {
      FxIbmTrack run = *get_run (runs, i);
      FxIbmTroubles own;

      run.is_part = TRUE;
      run.rpm *= (double) total / (double) measure_need (&run) * (double) capacity / (double) length;
      for (guint k = 0; k < run.records->len; k++)
        fx_ibm_track_get (&run, k)->offset = 0;
      g_ptr_array_add (parts, fx_ibm_track_build (&run, &own));
      *troubles |= own;
    }
  return parts;
}

static void
leave_out (FxIbmTrack *run)
{
  for (guint i = 0; i < run->records->len; i++)
    fx_ibm_track_get (run, i)->troubles |= FX_IBM_LEFT_OUT;
}

static FxTrack *
build_mixed (const GPtrArray *runs, FxIbmTroubles *troubles)
{
  g_autoptr (GPtrArray) parts = build_parts (runs, troubles);
  FxTrack *track = fx_track_new ();

  for (guint turn = 0, n_turns = 1; turn < n_turns; turn++)
    {
      FxCells *cells = fx_cells_new (0);

      for (guint i = 0; i < parts->len; i++)
        {
          const FxTrack *part = g_ptr_array_index (parts, i);
          g_autoptr (FxCells) spread =
              fx_cells_spread (fx_revolution_get_cells (fx_track_get_revolution (part, turn % part->revolutions->len)),
                               get_step (get_run (runs, i)));

          n_turns = MAX (n_turns, part->revolutions->len);
          if (cells->count + spread->count <= FX_MAX_CELLS)
            fx_cells_append_range (cells, spread, (FxRange){ 0, spread->count });
          else
            leave_out (get_run (runs, i));
          if (turn == 0)
            fx_track_add_provenance (track, part);
        }
      fx_track_add_revolution (track, fx_revolution_new_cells (cells, fx_duration_for_rpm (get_run (runs, 0)->rpm)));
    }
  return track;
}

FxTrack *
fx_ibm_runs_build (const GPtrArray *runs, FxLoad *load, FxCylHead place)
{
  FxIbmTroubles troubles = 0;
  FxTrack *track;

  if (runs->len == 0)
    return fx_track_new ();
  track = runs->len == 1 ? fx_ibm_track_build (get_run (runs, 0), &troubles) : build_mixed (runs, &troubles);
  for (guint i = 0; i < runs->len; i++)
    fx_ibm_track_warn (get_run (runs, i), i == 0 ? troubles : 0, load, place);
  return track;
}

GPtrArray *
fx_ibm_list_both_densities (const FxTrack *track)
{
  const FxLayout *layout = fx_track_get_layout (track);
  GPtrArray *sectors = g_ptr_array_new ();

  for (guint i = 0; i < layout->sectors->len; i++)
    if (fx_layout_get_sector (layout, i)->scheme == &fx_scheme_ibm_mfm ||
        fx_layout_get_sector (layout, i)->scheme == &fx_scheme_ibm_fm)
      g_ptr_array_add (sectors, g_ptr_array_index (layout->sectors, i));
  return sectors;
}

guint
fx_ibm_measure_rate (const FxTrack *track)
{
  g_autoptr (FxIbmTrack) records = fx_ibm_track_describe (track, FX_IBM_KEEP_DATA);

  return records->rate == 300 ? 250 : records->rate;
}

guint32
fx_ibm_count_stored (const FxTrack *track, const FxSector *sector)
{
  if (sector->values.data == NULL || sector->states[FX_RECORD_DATA] != FX_CHECK_BAD)
    return sector->values.size;
  return MIN (sector->values.size, fx_layout_count_own_bytes (fx_track_get_layout (track), sector));
}
