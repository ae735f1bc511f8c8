#include "model/decode/fx-lazy-revolution.h"

#include "model/decode/fx-best-reading.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-gaps.h"
#include "model/decode/fx-layout.h"
#include "model/decode/fx-scan.h"

/* The cells are decoded in a step of their own, because scanning one revolution also reads the cells of the next. */
struct FxLazyRevolution
{
  const FxTrack *track; /* The track, which owns the layout. */
  const FxLayout *layout;
  guint revolution;
  gsize has_cells;  /* The once-flag for the cells and the clock. */
  gsize has_fields; /* The once-flag for the sectors and the fields. */
};

static gboolean
reads_all_well (const FxDecodedRevolution *decoded, const FxLayout *layout)
{
  for (guint i = 0; i < decoded->sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (decoded->sectors, i);

      if (sector->index != i || sector->states[FX_RECORD_ID] == FX_CHECK_BAD ||
          sector->states[FX_RECORD_DATA] != FX_CHECK_OK ||
          !fx_sector_readings_agree (sector, fx_layout_get_sector (layout, i)))
        return FALSE;
    }
  return decoded->sectors->len == layout->sectors->len;
}

static gboolean
is_unanimous (const FxLayout *self)
{
  for (guint i = 0; i < self->n_revolutions; i++)
    if (!reads_all_well (&self->all_revolutions[i], self))
      return FALSE;
  return self->sectors->len > 0 && self->repairs == NULL;
}

/* Each step writes members that no thread reads until it has been through the same call, so the cast is safe. */
static const FxDecodedRevolution *
run_once (const FxDecodedRevolution *self, gsize *is_done, void (*run) (FxDecodedRevolution *self))
{
  if (g_once_init_enter (is_done))
    {
      run ((FxDecodedRevolution *) self);
      g_once_init_leave (is_done, TRUE);
    }
  return self;
}

static void
decode_cells (FxDecodedRevolution *self)
{
  self->clock = fx_track_run_pll (self->lazy->track, self->lazy->revolution, &self->pll);
  self->stream.cells = self->clock.cells;
}

const FxDecodedRevolution *
fx_decoded_ensure_cells (const FxDecodedRevolution *self)
{
  return self->lazy != NULL ? run_once (self, &self->lazy->has_cells, decode_cells) : self;
}

static void
decode_fields (FxDecodedRevolution *self)
{
  const FxLazyRevolution *lazy = self->lazy;

  fx_decoded_ensure_cells (self);
  fx_decoded_scan (self, lazy->track, lazy->track->overrides.encoding, lazy->revolution);
  fx_layout_match_sectors (lazy->layout, self->sectors);
  fx_decoded_fill_gaps (self, lazy->layout->encoding);
}

const FxDecodedRevolution *
fx_decoded_ensure (const FxDecodedRevolution *self)
{
  return self->lazy != NULL ? run_once (self, &self->lazy->has_fields, decode_fields) : self;
}

static void
restore_stream (const FxCellStream *stream)
{
  G_STATIC_ASSERT (G_STRUCT_OFFSET (FxDecodedRevolution, stream) == 0);

  fx_decoded_ensure_cells ((const FxDecodedRevolution *) stream);
}

static void
make_lazy (FxDecodedRevolution *self, FxLazyRevolution start)
{
  fx_decoded_clear (self);
  self->stream = (FxCellStream){ NULL, self->stream.next, restore_stream };
  self->lazy = g_memdup2 (&start, sizeof start);
}

void
fx_layout_use_first_revolution (FxLayout *self, const FxTrack *track)
{
  const GPtrArray *sectors = self->all_revolutions[0].sectors;

  for (guint i = 0; i < sectors->len; i++)
    {
      ((FxSector *) g_ptr_array_index (sectors, i))->index = i;
      g_ptr_array_add (self->sectors, g_ptr_array_index (sectors, i));
    }
  self->is_unanimous = TRUE;
  for (guint i = 1; i < self->n_revolutions; i++)
    make_lazy (&self->all_revolutions[i], (FxLazyRevolution){ track, self, i });
}

static gboolean
is_redundant (const FxLayout *self, guint revolution)
{
  return self->is_unanimous && revolution != self->best_revolution &&
         self->all_revolutions[revolution].clock.anchors != NULL;
}

void
fx_layout_fill_gaps (FxLayout *self)
{
  self->is_unanimous = is_unanimous (self);
  for (guint i = 0; i < self->n_revolutions; i++)
    if (!is_redundant (self, i))
      fx_decoded_fill_gaps (&self->all_revolutions[i], self->encoding);
}

void
fx_layout_drop_redundant (FxLayout *self, const FxTrack *track)
{
  for (guint i = 0; i < self->n_revolutions; i++)
    if (is_redundant (self, i))
      make_lazy (&self->all_revolutions[i], (FxLazyRevolution){ track, self, i });
}

void
fx_lazy_revolution_free (FxLazyRevolution *self)
{
  g_free (self);
}
