#include "model/surface/fx-revolution.h"

/* A longer chain of changes costs more to unpack than it saves in memory. */
#define MAX_CHANGE_DEPTH 16
#define MERGED_SHARE 8
/* The mean time between transitions on a high-density disk. */
#define USUAL_INTERVAL_NS 2500

struct FxRevolution
{
  FxFluxUnpackFunc unpack;
  gpointer data;
  GDestroyNotify destroy;
  const FxCells *cells;
  guint64 duration;
  guint64 size_hint;
  guint depth;
};

typedef struct
{
  FxRevolution *base;
  FxRange replaced;
  FxFlux *flux;
} Change;

FxFlux *
fx_flux_new (gsize capacity)
{
  FxFlux *self = g_atomic_rc_box_alloc (sizeof (FxFlux) + capacity * sizeof (guint32));

  self->count = 0;
  return self;
}

FxFlux *
fx_flux_ref (const FxFlux *self)
{
  return g_atomic_rc_box_acquire ((FxFlux *) self);
}
void
fx_flux_unref (FxFlux *self)
{
  g_atomic_rc_box_release (self);
}

guint32
fx_flux_search (const FxFlux *self, guint32 angle)
{
  guint32 low = 0, high = self->count;

  while (low < high)
    {
      guint32 middle = low + (high - low) / 2;

      if (self->at[middle] < angle)
        low = middle + 1;
      else
        high = middle;
    }
  return low;
}

static void
append_flux (FxFlux *self, const FxFlux *from, guint32 start, guint32 end)
{
  memcpy (self->at + self->count, from->at + start, (end - start) * sizeof (guint32));
  self->count += end - start;
}

FxRevolution *
fx_revolution_new_packed (FxFluxUnpackFunc unpack, gpointer data, GDestroyNotify destroy, guint64 duration)
{
  FxRevolution *self = g_atomic_rc_box_new0 (FxRevolution);

  self->unpack = unpack;
  self->data = data;
  self->destroy = destroy;
  self->duration = MAX (duration, 1);
  self->size_hint = MIN (duration, FX_TURN) / USUAL_INTERVAL_NS;
  return self;
}

static FxFlux *
unpack_flux (gconstpointer data)
{
  return fx_flux_ref (data);
}

FxRevolution *
fx_revolution_new_flux (FxFlux *flux, guint64 duration)
{
  FxRevolution *self = fx_revolution_new_packed (unpack_flux, flux, (GDestroyNotify) fx_flux_unref, duration);

  self->size_hint = flux->count;
  return self;
}

static FxFlux *
unpack_cells (gconstpointer data)
{
  const FxCells *cells = data;
  FxFlux *flux = fx_flux_new (fx_cells_count_ones (cells));
  double cell_angle = (double) FX_TURN / MAX (cells->count, 1);
  guint32 count = 0;

  for (guint32 start = 0; start < cells->count; start += 64)
    for (guint64 word = fx_cells_peek (cells, start); word != 0;)
      {
        int offset = __builtin_clzll (word);

        flux->at[count++] = (guint32) ((start + offset + 0.5) * cell_angle + 0.5);
        word ^= G_GUINT64_CONSTANT (1) << (63 - offset);
      }
  flux->count = count;
  return flux;
}

FxRevolution *
fx_revolution_new_cells (FxCells *cells, guint64 duration)
{
  FxRevolution *self = fx_revolution_new_packed (unpack_cells, cells, (GDestroyNotify) fx_cells_unref, duration);

  self->cells = cells;
  self->size_hint = cells->count / 2;
  return self;
}

FxRevolution *
fx_revolution_new_timed (const FxCells *cells, const guint32 *widths, guint64 duration)
{
  FxFlux *flux = fx_flux_new (fx_cells_count_ones (cells));
  double total = 0, start = 0;

  for (guint32 cell = 0; cell < cells->count; cell++)
    total += widths[cell];
  for (guint32 cell = 0; cell < cells->count && total > 0; start += widths[cell++])
    if (fx_cells_get (cells, cell))
      flux->at[flux->count++] = (guint32) MIN ((start + widths[cell] / 2.0) / total * FX_TURN + 0.5, FX_TURN - 1);
  return fx_revolution_new_flux (flux, duration);
}

static FxFlux *
unpack_change (gconstpointer data)
{
  const Change *change = data;
  g_autoptr (FxFlux) base = fx_revolution_dup_flux (change->base);
  FxFlux *flux = fx_flux_new (base->count + change->flux->count);

  append_flux (flux, base, 0, change->replaced.start);
  append_flux (flux, change->flux, 0, change->flux->count);
  append_flux (flux, base, change->replaced.end, base->count);
  return flux;
}

static void
free_change (gpointer data)
{
  Change *change = data;

  fx_revolution_unref (change->base);
  fx_flux_unref (change->flux);
  g_free (change);
}

/* The transitions of @base that @flux lacks. *@count gets how many it has in their place. */
static FxRange
find_replaced (const FxRevolution *base, const FxFlux *flux, guint32 *count)
{
  g_autoptr (FxFlux) old = fx_revolution_dup_flux (base);
  guint32 shared = MIN (old->count, flux->count), head = 0, tail = 0;

  while (head < shared && old->at[head] == flux->at[head])
    head++;
  while (head + tail < shared && old->at[old->count - 1 - tail] == flux->at[flux->count - 1 - tail])
    tail++;
  *count = flux->count - head - tail;
  return (FxRange){ head, old->count - tail };
}

static FxRevolution *
new_change (const FxRevolution *base, FxRange replaced, FxFlux *flux, guint32 count)
{
  Change *change = g_new (Change, 1);
  FxRevolution *self = fx_revolution_new_packed (unpack_change, change, free_change, base->duration);

  *change = (Change){ fx_revolution_ref (base), replaced, fx_flux_new (count) };
  append_flux (change->flux, flux, replaced.start, replaced.start + count);
  fx_flux_unref (flux);
  self->size_hint = base->size_hint;
  self->depth = base->depth + 1;
  return self;
}

FxRevolution *
fx_revolution_new_changed (const FxRevolution *base, FxFlux *flux)
{
  FxRange replaced;
  guint32 count;

  /* Typing changes one stretch again and again, which need not lengthen the chain. */
  if (base->unpack == unpack_change)
    {
      const FxRevolution *earlier = ((const Change *) base->data)->base;

      replaced = find_replaced (earlier, flux, &count);
      if (count < flux->count / MERGED_SHARE)
        return new_change (earlier, replaced, flux, count);
    }
  if (base->depth >= MAX_CHANGE_DEPTH)
    return fx_revolution_new_flux (flux, base->duration);
  replaced = find_replaced (base, flux, &count);
  return new_change (base, replaced, flux, count);
}

static FxFlux *
unpack_other (gconstpointer data)
{
  return fx_revolution_dup_flux (data);
}

FxRevolution *
fx_revolution_new_retimed (const FxRevolution *base, guint64 duration)
{
  FxRevolution *self =
      fx_revolution_new_packed (unpack_other, fx_revolution_ref (base), (GDestroyNotify) fx_revolution_unref, duration);

  self->cells = base->cells;
  self->size_hint = base->size_hint;
  self->depth = base->depth;
  return self;
}

FxRevolution *
fx_revolution_ref (const FxRevolution *self)
{
  return g_atomic_rc_box_acquire ((FxRevolution *) self);
}

static void
clear_revolution (gpointer data)
{
  FxRevolution *self = data;

  if (self->destroy != NULL)
    self->destroy (self->data);
}

void
fx_revolution_unref (FxRevolution *self)
{
  g_atomic_rc_box_release_full (self, clear_revolution);
}
guint64
fx_revolution_get_duration (const FxRevolution *self)
{
  return self->duration;
}
const FxCells *
fx_revolution_get_cells (const FxRevolution *self)
{
  return self->cells;
}
FxFlux *
fx_revolution_dup_flux (const FxRevolution *self)
{
  return self->unpack (self->data);
}

void
fx_revolution_set_size_hint (FxRevolution *self, guint64 n_transitions)
{
  self->size_hint = n_transitions;
}

guint64
fx_revolution_get_size_hint (const FxRevolution *self)
{
  return self->size_hint;
}
