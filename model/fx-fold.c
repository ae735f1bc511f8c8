/* Where all revolutions of a capture read the same, the spare ones would take most of its layout's memory, and few are
 * ever looked at. So they are dropped, or not read in the first place, and read when someone asks. */
#include "model/fx-layout-private.h"

/* Scanning looks at the cells of the next revolution, so they come back in a stage of their own. */
struct FxFold
{
  const FxTrack *track; /* It owns the layout. */
  const FxLayout *layout;
  guint revolution;
  gsize has_cells;
  gsize has_fields;
  gsize has_failures;
  GArray *failed; /* The indexes of the sectors whose data it reads badly, as ranges. */
};

static gboolean
reads_all_well (const FxReading *reading, guint n_sectors)
{
  for (guint i = 0; i < reading->sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (reading->sectors, i);

      if (sector->index != i || sector->states[FX_RECORD_ID] == FX_CHECK_BAD ||
          sector->states[FX_RECORD_DATA] != FX_CHECK_OK)
        return FALSE;
    }
  return reading->sectors->len == n_sectors;
}

static gboolean
is_unanimous (const FxLayout *self)
{
  for (guint i = 0; i < self->n_readings; i++)
    if (!reads_all_well (&self->all_readings[i], self->sectors->len))
      return FALSE;
  return self->sectors->len > 0 && self->repairs == NULL;
}

/* Each step writes members that no thread reads until it has been through the same call, so the cast is safe. */
static const FxReading *
run_once (const FxReading *self, gsize *is_done, void (*run) (FxReading *self))
{
  if (g_once_init_enter (is_done))
    {
      run ((FxReading *) self);
      g_once_init_leave (is_done, TRUE);
    }
  return self;
}

static void
find_cells (FxReading *self)
{
  self->clock = fx_track_run_pll (self->fold->track, self->fold->revolution, &self->pll);
  self->stream.cells = self->clock.cells;
}

const FxReading *
fx_reading_restore_cells (const FxReading *self)
{
  return self->fold != NULL ? run_once (self, &self->fold->has_cells, find_cells) : self;
}

static void
find_fields (FxReading *self)
{
  const FxFold *fold = self->fold;

  fx_reading_restore_cells (self);
  fx_reading_scan (self, fold->track, fold->track->overrides.encoding, fold->revolution);
  fx_layout_adopt (fold->layout, self->sectors);
  fx_reading_fill_gaps (self, fold->layout->encoding);
}

/* It reads a copy that stops at the index, so that nothing stays unfolded. */
static void
find_failures (FxReading *self)
{
  FxFold *fold = self->fold;
  FxReading copy = { .pll = self->pll, .clock = fx_track_run_pll (fold->track, fold->revolution, &self->pll) };

  copy.stream.cells = copy.clock.cells;
  fx_reading_scan (&copy, fold->track, fold->track->overrides.encoding, fold->revolution);
  fx_layout_adopt (fold->layout, copy.sectors);
  fold->failed = fx_ranges_new ();
  for (guint i = 0; i < copy.sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (copy.sectors, i);

      if (sector->states[FX_RECORD_DATA] == FX_CHECK_BAD)
        fx_ranges_add (fold->failed, (FxRange){ sector->index, sector->index + 1 });
    }
  fx_reading_clear (&copy);
}

gboolean
fx_layout_fails_in (const FxLayout *self, guint index, guint revolution)
{
  const FxReading *reading = &self->all_readings[revolution];
  const FxSector *twin;

  if (self->is_unanimous)
    return FALSE;
  if (reading->fold != NULL)
    return fx_ranges_contain (run_once (reading, &reading->fold->has_failures, find_failures)->fold->failed, index);
  twin = fx_layout_get_twin (self, index, revolution);
  return twin != NULL && twin->states[FX_RECORD_DATA] == FX_CHECK_BAD;
}

const FxReading *
fx_reading_unfold (const FxReading *self)
{
  return self->fold != NULL ? run_once (self, &self->fold->has_fields, find_fields) : self;
}

static void
restore_stream (const FxCellStream *stream)
{
  G_STATIC_ASSERT (G_STRUCT_OFFSET (FxReading, stream) == 0);

  fx_reading_restore_cells ((const FxReading *) stream);
}

static void
fold (FxReading *self, FxFold start)
{
  fx_reading_clear (self);
  self->stream = (FxCellStream){ NULL, self->stream.next, restore_stream };
  self->fold = g_memdup2 (&start, sizeof start);
}

void
fx_layout_fold_unread (FxLayout *self, const FxTrack *track)
{
  const GPtrArray *sectors = self->all_readings[0].sectors;

  for (guint i = 0; i < sectors->len; i++)
    {
      ((FxSector *) g_ptr_array_index (sectors, i))->index = i;
      g_ptr_array_add (self->sectors, g_ptr_array_index (sectors, i));
    }
  for (guint i = 1; i < self->n_readings; i++)
    fold (&self->all_readings[i], (FxFold){ track, self, i });
}

static gboolean
is_spare (const FxLayout *self, guint revolution)
{
  return self->is_unanimous && revolution != self->best_revolution &&
         self->all_readings[revolution].clock.anchors != NULL;
}

void
fx_layout_fold (FxLayout *self, const FxTrack *track)
{
  self->is_unanimous = is_unanimous (self);
  for (guint i = 0; i < self->n_readings; i++)
    if (!is_spare (self, i))
      fx_reading_fill_gaps (&self->all_readings[i], self->encoding);
  for (guint i = 0; i < self->n_readings; i++)
    if (is_spare (self, i))
      fold (&self->all_readings[i], (FxFold){ track, self, i });
}

void
fx_fold_free (FxFold *self)
{
  g_clear_pointer (&self->failed, g_array_unref);
  g_free (self);
}
