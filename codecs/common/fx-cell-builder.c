#include "codecs/common/fx-cell-builder.h"

/* A change of speed is spread over this many cells, because no loop keeps its lock through a sudden one. */
#define RAMP_CELLS 256U

FxCellBuilder *
fx_cell_builder_new (void)
{
  FxCellBuilder *self = g_new (FxCellBuilder, 1);

  *self = (FxCellBuilder){ fx_cells_new (1024), fx_ranges_new () };
  return self;
}

void
fx_cell_builder_free (FxCellBuilder *self)
{
  fx_cells_unref (self->cells);
  g_array_unref (self->weak);
  g_free (self->widths);
  g_free (self);
}

void
fx_cell_builder_set_width (FxCellBuilder *self, FxRange cells, guint32 width)
{
  guint32 count = self->cells->count;

  if (count == 0)
    return;
  if (self->widths == NULL)
    {
      self->widths = g_new (guint32, count);
      for (guint32 i = 0; i < count; i++)
        self->widths[i] = FX_USUAL_CELL_WIDTH;
    }
  for (guint32 cell = cells.start; cell < cells.end; cell++)
    self->widths[cell % count] = width;
}

/* The widths from the index on, each as the mean of those round it. */
static guint32 *
ramp_widths (const FxCellBuilder *self, guint32 origin)
{
  guint32 count = self->cells->count;
  guint32 *widths = g_new (guint32, count);
  guint32 sum = 0;

  for (guint32 i = 0; i < RAMP_CELLS; i++)
    sum += self->widths[i % count];
  for (guint32 i = 0; i < count; i++)
    {
      widths[(i + RAMP_CELLS / 2 + origin) % count] = (sum + RAMP_CELLS / 2) / RAMP_CELLS;
      sum += self->widths[(i + RAMP_CELLS) % count] - self->widths[i];
    }
  return widths;
}

/* @starts has the sum of the widths before each cell of the turn, and is NULL where they are even. */
static guint32
get_angle (const guint32 *starts, guint32 count, guint32 cell)
{
  guint32 turns = cell / count * FX_TURN;

  cell %= count;
  return turns + (guint32) (starts != NULL ? (guint64) starts[cell] * FX_TURN / starts[count]
                                           : (guint64) cell * FX_TURN / count);
}

FxTrack *
fx_cell_builder_finish (const FxCellBuilder *self, guint64 duration)
{
  guint32 count = self->cells->count;
  g_autoptr (FxCells) cells = fx_cells_new (count);
  g_autofree guint32 *widths = NULL, *starts = NULL;
  guint32 origin;
  FxTrack *track;

  if (count == 0)
    return fx_track_new ();
  origin = self->origin % count;
  fx_cells_append_range (cells, self->cells, (FxRange){ count - origin, count });
  fx_cells_append_range (cells, self->cells, (FxRange){ 0, count - origin });
  if (self->widths != NULL)
    {
      widths = ramp_widths (self, origin);
      starts = g_new0 (guint32, count + 1);
      for (guint32 i = 0; i < count; i++)
        starts[i + 1] = starts[i] + widths[i];
    }
  track = fx_track_new_single (widths != NULL ? fx_revolution_new_timed (cells, widths, duration)
                                              : fx_revolution_new_cells (fx_cells_ref (cells), duration));
  track->splice = get_angle (starts, count, (self->splice + origin) % count);
  for (guint i = 0; i < self->weak->len; i++)
    {
      FxRange weak = g_array_index (self->weak, FxRange, i);
      guint32 start = (weak.start + origin) % count;

      fx_track_add_zone (track, FX_ZONE_WEAK,
                         (FxRange){ get_angle (starts, count, start),
                                    get_angle (starts, count, start + MIN (fx_range_length (weak), count)) });
    }
  return track;
}
