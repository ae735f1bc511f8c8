#include "model/query/fx-missing-pattern.h"

#include <math.h>

/* Drive speeds differ by less than this fraction, and speed zones by more. */
#define SAME_ZONE 0.045
/* A formatter spaces sectors to within this fraction of their pitch. */
#define EVEN_SPACING 0.1
/* It takes this many sectors to show a rule in their numbers or their spacing. */
#define MIN_SERIES 3

static guint32
get_number (const FxTrackPattern *self, guint index)
{
  return fx_sector_get_number (g_ptr_array_index (self->sectors, index));
}

static int
compare_numbers (gconstpointer a, gconstpointer b)
{
  guint32 first = fx_sector_get_number (*(FxSector *const *) a), second = fx_sector_get_number (*(FxSector *const *) b);

  return fx_order_angles (&first, &second);
}

static int
compare_sizes (gconstpointer a, gconstpointer b)
{
  return fx_order_angles (&(*(FxSector *const *) a)->values.size, &(*(FxSector *const *) b)->values.size);
}

/* The scheme that most of the good IDs have, by Boyer and Moore's majority vote. */
static const FxScheme *
find_scheme (const FxLayout *layout)
{
  const FxScheme *scheme = NULL;
  guint lead = 0;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);

      if (sector->states[FX_RECORD_ID] == FX_CHECK_BAD)
        continue;
      if (lead == 0)
        scheme = sector->scheme;
      lead = sector->scheme == scheme ? lead + 1 : lead - 1;
    }
  return scheme;
}

static void
measure_size (FxTrackPattern *self)
{
  const FxSector *median;
  guint first = 0;

  g_ptr_array_sort (self->sectors, compare_sizes);
  while (first + 1 < self->sectors->len && ((FxSector *) g_ptr_array_index (self->sectors, first))->values.size == 0)
    first++;
  median = g_ptr_array_index (self->sectors, (first + self->sectors->len - 1) / 2);
  self->size = median->values.size;
  self->cell = (double) fx_range_length (median->angles) / MAX (fx_range_length (median->cells), 1);
  /* IDs alone do not show how much room their data needs. */
  self->length = MAX (fx_range_length (median->angles), self->size == 0 ? self->pitch / 8 * 7 : 1);
}

/* The lower quartile is taken, since every lost sector makes one distance longer. */
static guint32
measure_pitch (const GPtrArray *sectors)
{
  g_autofree guint32 *distances = g_new0 (guint32, sectors->len);

  for (guint i = 1; i < sectors->len; i++)
    distances[i - 1] = ((const FxSector *) g_ptr_array_index (sectors, i))->angles.start -
                       ((const FxSector *) g_ptr_array_index (sectors, i - 1))->angles.start;
  qsort (distances, sectors->len - 1, sizeof *distances, fx_order_angles);
  return distances[(sectors->len - 1) / 4];
}

static void
sort_by_number (FxTrackPattern *self)
{
  guint kept = 1;

  g_ptr_array_sort (self->sectors, compare_numbers);
  for (guint i = 1; i < self->sectors->len; i++)
    if (get_number (self, i) != get_number (self, kept - 1))
      self->sectors->pdata[kept++] = self->sectors->pdata[i];
  self->has_repeats = kept < self->sectors->len;
  g_ptr_array_set_size (self->sectors, (int) kept);
}

void
fx_track_pattern_init (FxTrackPattern *self, const FxLayout *layout)
{
  *self = (FxTrackPattern){ layout, find_scheme (layout), g_ptr_array_sized_new (layout->sectors->len) };
  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);

      if (sector->scheme == self->scheme && sector->states[FX_RECORD_ID] != FX_CHECK_BAD)
        g_ptr_array_add (self->sectors, (gpointer) sector);
    }
  if (self->scheme == NULL)
    return;
  self->pitch = measure_pitch (self->sectors);
  measure_size (self);
  sort_by_number (self);
}

void
fx_track_pattern_clear (FxTrackPattern *self)
{
  g_clear_pointer (&self->sectors, g_ptr_array_unref);
}

FxRange
fx_track_pattern_get_numbers (const FxTrackPattern *self)
{
  return (FxRange){ get_number (self, 0), get_number (self, self->sectors->len - 1) + 1 };
}

const FxSector *
fx_track_pattern_find (const FxTrackPattern *self, guint32 number)
{
  guint low = 0, high = self->sectors->len;

  while (low < high)
    if (get_number (self, (low + high) / 2) < number)
      low = (low + high) / 2 + 1;
    else
      high = (low + high) / 2;
  return low < self->sectors->len && get_number (self, low) == number ? g_ptr_array_index (self->sectors, low) : NULL;
}

static gboolean
is_same_kind (const FxTrackPattern *a, const FxTrackPattern *b)
{
  return a->scheme != NULL && a->scheme == b->scheme && (a->size == b->size || a->size == 0 || b->size == 0) &&
         fabs (a->cell / b->cell - 1) < SAME_ZONE;
}

gboolean
fx_track_pattern_equal (const FxTrackPattern *a, const FxTrackPattern *b)
{
  if (!is_same_kind (a, b) || a->sectors->len != b->sectors->len)
    return FALSE;
  for (guint i = 0; i < a->sectors->len; i++)
    if (get_number (a, i) != get_number (b, i))
      return FALSE;
  return TRUE;
}

gboolean
fx_track_pattern_is_part_of (const FxTrackPattern *self, const FxTrackPattern *whole)
{
  guint shared = 0;

  if (!is_same_kind (self, whole))
    return FALSE;
  for (guint i = 0; i < self->sectors->len; i++)
    shared += fx_track_pattern_find (whole, get_number (self, i)) != NULL;
  return shared < whole->sectors->len && shared * 4 >= self->sectors->len * 3;
}

/* Whether the numbers rise in equal steps of more than one. Damage is not so regular. */
static gboolean
skips_evenly (const FxTrackPattern *self)
{
  for (guint i = 2; i < self->sectors->len; i++)
    if (get_number (self, i) - get_number (self, i - 1) != get_number (self, 1) - get_number (self, 0))
      return FALSE;
  return self->sectors->len >= MIN_SERIES && get_number (self, 1) - get_number (self, 0) > 1;
}

/* Leaves out the outlying numbers, until the sectors of all that lie between the rest would fit on the track. */
static FxRange
find_run (const FxTrackPattern *self, guint capacity)
{
  guint low = 0, high = self->sectors->len - 1;

  while (low < high && get_number (self, high) - get_number (self, low) >= capacity)
    if (get_number (self, low + 1) - get_number (self, low) > get_number (self, high) - get_number (self, high - 1))
      low++;
    else
      high--;
  if ((high - low + 1) * 4 < self->sectors->len * 3)
    return (FxRange){ 0, 0 };
  return (FxRange){ get_number (self, low), get_number (self, high) + 1 };
}

/* How many sectors the track had, by the gaps that are a whole number of pitches long. The gap at the index does not
 * count, because a format may leave any room there. */
static guint
count_positions (const FxTrackPattern *self)
{
  guint count = self->layout->sectors->len;

  for (guint i = 1; i < self->layout->sectors->len && self->sectors->len >= MIN_SERIES; i++)
    {
      const FxSector *before = fx_layout_get_sector (self->layout, i - 1);
      double pitches = (double) (fx_layout_get_sector (self->layout, i)->angles.start - before->angles.start) /
                       MAX (self->pitch, self->length);

      if (before->values.size == self->size && pitches > 1 && fabs (pitches - round (pitches)) < EVEN_SPACING)
        count += (guint) round (pitches) - 1;
    }
  return count;
}

FxRange
fx_track_pattern_infer_numbers (const FxTrackPattern *self)
{
  guint capacity = MIN (FX_TURN / self->length, FX_MAX_SECTORS);
  guint positions = MIN (FX_TURN / MAX (self->pitch, self->length), capacity);
  /* IBM's formats, which have a size in the ID, count from 1. The others count from 0. */
  guint32 first = fx_scheme_find_id_part (self->scheme, FX_ID_SIZE_CODE) >= 0;
  FxRange numbers = find_run (self, capacity);

  if (fx_range_length (numbers) == 0 || skips_evenly (self))
    return (FxRange){ 0, 0 };
  if (self->sectors->len >= MIN_SERIES && numbers.start > first && numbers.end - first <= positions)
    numbers.start = first;
  numbers.end = MAX (numbers.end, numbers.start + MIN (count_positions (self), positions));
  return numbers;
}
