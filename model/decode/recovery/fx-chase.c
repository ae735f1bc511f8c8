#include "model/decode/recovery/fx-chase.h"

#include <math.h>
#include <stdlib.h>

/* A decision is recorded about this many cells after the cells that it concerns. */
#define DECISION_LAG 4

typedef struct
{
  float margin;
  guint16 mask;
} FlipPattern;

/* The ranges of detected cells that the checks of @records cover. */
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
affects (const FxSoftDecision *decision, const GArray *ranges)
{
  for (guint i = 0; i < decision->n_flips; i++)
    if (fx_ranges_contain (ranges, decision->flips[i]))
      return TRUE;
  return decision->n_flips == 0 && fx_ranges_contain (ranges, decision->cell - DECISION_LAG);
}

static float
get_error_probability (const FxSoftDecision *decision)
{
  return 1 / (1 + expf (decision->margin));
}

static void
add_decision (FxChase *self, const FxSoftDecision *decision)
{
  guint at = MIN (self->n_least_reliable, FX_MAX_CHASE_DECISIONS - 1);

  self->expected_errors += get_error_probability (decision);
  if (decision->n_flips == 0 ||
      (self->n_least_reliable == FX_MAX_CHASE_DECISIONS && decision->margin >= self->least_reliable[at].margin))
    return;
  self->n_least_reliable = at + 1;
  for (; at > 0 && self->least_reliable[at - 1].margin > decision->margin; at--)
    self->least_reliable[at] = self->least_reliable[at - 1];
  self->least_reliable[at] = *decision;
}

static guint
count_violations (const FxDetectedCells *detected, const GArray *ranges)
{
  guint count = 0;

  for (guint i = 0; i < ranges->len; i++)
    {
      FxRange within = fx_detected_cells_find_transitions (detected, g_array_index (ranges, FxRange, i));

      for (guint k = within.start; k < within.end; k++)
        count += g_array_index (detected->path.transitions, FxTransition, k).is_violation != FALSE;
    }
  return count;
}

static int
compare_patterns (const void *a, const void *b)
{
  const FlipPattern *first = a, *second = b;

  if (first->margin != second->margin)
    return first->margin > second->margin ? 1 : -1;
  return first->mask - second->mask;
}

static void
list_flip_patterns (FxChase *self, float margin)
{
  FlipPattern flip_patterns[1 << FX_MAX_CHASE_DECISIONS];
  guint count = 0;

  for (guint mask = 1; mask < 1U << self->n_least_reliable; mask++)
    {
      flip_patterns[count] = (FlipPattern){ 0, mask };
      for (guint i = 0; i < self->n_least_reliable; i++)
        flip_patterns[count].margin += mask >> i & 1 ? self->least_reliable[i].margin : 0;
      count += flip_patterns[count].margin <= margin;
    }
  qsort (flip_patterns, count, sizeof *flip_patterns, compare_patterns);
  self->is_truncated = count > FX_MAX_FLIP_PATTERNS;
  for (; self->n_flip_patterns < MIN (count, FX_MAX_FLIP_PATTERNS); self->n_flip_patterns++)
    self->flip_patterns[self->n_flip_patterns] = flip_patterns[self->n_flip_patterns].mask;
}

FxChase
fx_chase_make (const FxDetectedCells *detected, const FxSector *sector, gint64 offset, guint records, float margin)
{
  g_autoptr (GArray) ranges = list_checked_cells (sector, offset, records);
  const GArray *all = detected->path.decisions;
  FxChase self = { .expected_errors = (float) count_violations (detected, ranges) };

  for (guint i = 0; i < all->len; i++)
    if (affects (&g_array_index (all, FxSoftDecision, i), ranges))
      add_decision (&self, &g_array_index (all, FxSoftDecision, i));
  self.untested_errors = self.expected_errors;
  for (guint i = 0; i < self.n_least_reliable; i++)
    self.untested_errors -= get_error_probability (&self.least_reliable[i]);
  list_flip_patterns (&self, margin);
  return self;
}

void
fx_chase_toggle (const FxChase *self, guint pattern, FxCells *cells)
{
  for (guint i = 0; i < self->n_least_reliable; i++)
    for (guint k = 0; self->flip_patterns[pattern] >> i & 1 && k < self->least_reliable[i].n_flips; k++)
      if (self->least_reliable[i].flips[k] < cells->count)
        fx_cells_set (cells, self->least_reliable[i].flips[k], !fx_cells_get (cells, self->least_reliable[i].flips[k]));
}
