#include "model/recovery/fx-doubts.h"

#include <math.h>
#include <stdlib.h>

/* A decision is noted a transition or two away from the cells that it is about. */
#define REACH_CELLS 4

typedef struct
{
  float margin;
  guint16 decisions;
} Rival;

/* The cells, in the transcript's terms, that the checks of @records cover. */
static GArray *
list_checked_cells (const FxSector *sector, gint64 offset, guint records)
{
  GArray *ranges = fx_ranges_new ();

  for (guint i = 0; i < sector->fields->len; i++)
    {
      const FxField *field = fx_sector_get_field (sector, i);
      FxRecord record = field->cells.start >= sector->record_cells[FX_RECORD_DATA] ? FX_RECORD_DATA : FX_RECORD_ID;

      if (records >> record & 1 &&
          (field->kind == FX_FIELD_ID || field->kind == FX_FIELD_DATA || field->kind == FX_FIELD_CHECK))
        fx_ranges_add (ranges, (FxRange){ field->cells.start + offset, field->cells.end + offset });
    }
  return ranges;
}

static gboolean
bears_on (const FxDoubt *doubt, const GArray *ranges)
{
  for (guint i = 0; i < doubt->n_flips; i++)
    if (fx_ranges_contain (ranges, doubt->flips[i]))
      return TRUE;
  return doubt->n_flips == 0 && fx_ranges_contain (ranges, doubt->cell - REACH_CELLS);
}

static float
get_chance (const FxDoubt *doubt)
{
  return 1 / (1 + expf (doubt->margin));
}

static void
add_doubt (FxDoubts *self, const FxDoubt *doubt)
{
  guint at = MIN (self->n_closest, FX_MAX_DOUBTS - 1);

  self->errors += get_chance (doubt);
  if (doubt->n_flips == 0 || (self->n_closest == FX_MAX_DOUBTS && doubt->margin >= self->closest[at].margin))
    return;
  self->n_closest = at + 1;
  for (; at > 0 && self->closest[at - 1].margin > doubt->margin; at--)
    self->closest[at] = self->closest[at - 1];
  self->closest[at] = *doubt;
}

static guint
count_breaks (const FxTranscript *transcript, const GArray *ranges)
{
  guint count = 0;

  for (guint i = 0; i < ranges->len; i++)
    {
      FxRange within = fx_transcript_find_transitions (transcript, g_array_index (ranges, FxRange, i));

      for (guint k = within.start; k < within.end; k++)
        count += g_array_index (transcript->path.transitions, FxTransition, k).is_break != FALSE;
    }
  return count;
}

static int
compare_rivals (const void *a, const void *b)
{
  const Rival *first = a, *second = b;

  if (first->margin != second->margin)
    return first->margin > second->margin ? 1 : -1;
  return first->decisions - second->decisions;
}

static void
list_rivals (FxDoubts *self, float margin)
{
  Rival rivals[1 << FX_MAX_DOUBTS];
  guint count = 0;

  for (guint decisions = 1; decisions < 1U << self->n_closest; decisions++)
    {
      rivals[count] = (Rival){ 0, decisions };
      for (guint i = 0; i < self->n_closest; i++)
        rivals[count].margin += decisions >> i & 1 ? self->closest[i].margin : 0;
      count += rivals[count].margin <= margin;
    }
  qsort (rivals, count, sizeof *rivals, compare_rivals);
  self->has_more = count > FX_MAX_RIVALS;
  for (; self->n_rivals < MIN (count, FX_MAX_RIVALS); self->n_rivals++)
    self->rivals[self->n_rivals] = rivals[self->n_rivals].decisions;
}

FxDoubts
fx_doubts_weigh (const FxTranscript *transcript, const FxSector *sector, gint64 offset, guint records, float margin)
{
  g_autoptr (GArray) ranges = list_checked_cells (sector, offset, records);
  const GArray *all = transcript->path.doubts;
  FxDoubts self = { .errors = (float) count_breaks (transcript, ranges) };

  for (guint i = 0; i < all->len; i++)
    if (bears_on (&g_array_index (all, FxDoubt, i), ranges))
      add_doubt (&self, &g_array_index (all, FxDoubt, i));
  self.unlisted = self.errors;
  for (guint i = 0; i < self.n_closest; i++)
    self.unlisted -= get_chance (&self.closest[i]);
  list_rivals (&self, margin);
  return self;
}

void
fx_doubts_reverse (const FxDoubts *self, guint rival, FxCells *cells)
{
  for (guint i = 0; i < self->n_closest; i++)
    for (guint k = 0; self->rivals[rival] >> i & 1 && k < self->closest[i].n_flips; k++)
      if (self->closest[i].flips[k] < cells->count)
        fx_cells_set (cells, self->closest[i].flips[k], !fx_cells_get (cells, self->closest[i].flips[k]));
}
