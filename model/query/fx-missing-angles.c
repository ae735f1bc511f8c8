#include "model/query/fx-missing-angles.h"

#define NO_ANGLE G_MAXUINT32

typedef struct
{
  const FxTrackPattern *track;
  const FxTrackPattern *model;
  GArray *taken; /* The ranges of angles that found and missing sectors cover. */
  guint32 step;  /* The usual angle from one number to the next on the track itself, or 0. */
} Placing;

static const FxTrackPattern *
get_format (const Placing *self)
{
  return self->model != NULL ? self->model : self->track;
}

static guint32
get_distance (const FxSector *from, const FxSector *to)
{
  return (to->angles.start + FX_TURN - from->angles.start) % FX_TURN;
}

static void
take (Placing *self, FxRange angles)
{
  fx_ranges_add (self->taken, (FxRange){ angles.start, MIN (angles.end, FX_TURN) });
  if (angles.end > FX_TURN)
    fx_ranges_add (self->taken, (FxRange){ 0, MIN (angles.end - FX_TURN, FX_TURN) });
}

/* The size in a bad ID cannot be trusted, and an ID without data keeps the room for it. */
static void
take_found (Placing *self)
{
  for (guint i = 0; i < self->track->layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (self->track->layout, i);
      FxRange angles = sector->angles;

      if (sector->states[FX_RECORD_ID] == FX_CHECK_BAD || sector->values.data == NULL)
        angles.end = angles.start + MIN (get_format (self)->length, FX_TURN);
      take (self, angles);
    }
}

static gboolean
is_mostly_free (const Placing *self, guint32 start, guint32 length)
{
  guint32 covered = 0;

  for (guint i = 0; i < self->taken->len; i++)
    for (guint32 turn = 0; turn <= FX_TURN; turn += FX_TURN)
      {
        guint32 from = MAX (g_array_index (self->taken, FxRange, i).start + turn, start);
        guint32 to = MIN (g_array_index (self->taken, FxRange, i).end + turn, start + length);

        covered += to > from ? to - from : 0;
      }
  return covered < length / 4;
}

static FxRange
find_widest_gap (const Placing *self)
{
  FxRange widest = { 0, self->taken->len > 0 ? 0 : FX_TURN };

  for (guint i = 0; i < self->taken->len; i++)
    {
      guint next = (i + 1) % self->taken->len;
      FxRange gap = { g_array_index (self->taken, FxRange, i).end,
                      g_array_index (self->taken, FxRange, next).start + (next == 0 ? FX_TURN : 0) };

      if (fx_range_length (gap) > fx_range_length (widest))
        widest = gap;
    }
  return widest;
}

/* The median, so that the gap at the index does not count. It allows for any interleave. */
static guint32
measure_step (const FxTrackPattern *track)
{
  g_autofree guint32 *steps = g_new0 (guint32, track->sectors->len + 1);
  guint count = 0;

  for (guint i = 1; i < track->sectors->len; i++)
    {
      const FxSector *before = g_ptr_array_index (track->sectors, i - 1),
                     *after = g_ptr_array_index (track->sectors, i);

      if (fx_sector_get_number (before) + 1 == fx_sector_get_number (after))
        steps[count++] = get_distance (before, after);
    }
  qsort (steps, count, sizeof *steps, fx_order_angles);
  return steps[count / 2];
}

/* Tracks are skewed, so the place is measured from the found sector that lies nearest to it on the model. */
static guint32
predict_from_model (const Placing *self, const FxSector *wanted)
{
  guint32 angle = wanted->angles.start, nearest = FX_TURN;

  for (guint i = 0; i < self->track->sectors->len; i++)
    {
      const FxSector *found = g_ptr_array_index (self->track->sectors, i);
      const FxSector *same = fx_track_pattern_find (self->model, fx_sector_get_number (found));

      if (same != NULL && fx_angle_distance (same->angles.start, wanted->angles.start) < nearest)
        {
          nearest = fx_angle_distance (same->angles.start, wanted->angles.start);
          angle = (found->angles.start + get_distance (same, wanted)) % FX_TURN;
        }
    }
  return angle;
}

/* Counts on from the nearest found number in @direction, which is -1 or 1. */
static guint32
predict_from_step (const Placing *self, guint32 number, int direction)
{
  for (gint64 apart = 1; self->step > 0 && apart <= FX_MAX_SECTORS && number + direction * apart >= 0; apart++)
    {
      const FxSector *found = fx_track_pattern_find (self->track, (guint32) (number + direction * apart));

      if (found != NULL)
        return (guint32) ((found->angles.start + FX_TURN - direction * (apart * self->step % FX_TURN)) % FX_TURN);
    }
  return NO_ANGLE;
}

static gboolean
place_in_order (const Placing *self, FxMissingSector *sector)
{
  const FxSector *like = self->model != NULL ? fx_track_pattern_find (self->model, sector->number) : NULL;
  guint32 length =
      MIN (like != NULL && like->values.size > 0 ? fx_range_length (like->angles) : get_format (self)->length, FX_TURN);

  for (int way = like != NULL ? 0 : 1; way < 3; way++)
    {
      guint32 angle =
          way == 0 ? predict_from_model (self, like) : predict_from_step (self, sector->number, 2 * way - 3);

      if (angle != NO_ANGLE && is_mostly_free (self, angle, length))
        {
          sector->angles = (FxRange){ angle, angle + length };
          return TRUE;
        }
    }
  return FALSE;
}

/* An image of sectors closes up the others, so the room may be elsewhere, or spread over all gaps. */
static gboolean
place_anywhere (const Placing *self, FxMissingSector *sector, gboolean needs_gap)
{
  const FxTrackPattern *format = get_format (self);
  FxRange gap = find_widest_gap (self);
  guint32 length = MIN (format->length, fx_range_length (gap));
  guint32 margin = MIN (MAX (format->pitch, length) - length, (fx_range_length (gap) - length) / 2);

  sector->angles.start = (gap.start + margin) % FX_TURN;
  sector->angles.end = sector->angles.start + length;
  return length > 0 && (!needs_gap || length >= format->length / 4 * 3);
}

static gboolean
is_named_by_bad_id (const FxLayout *layout, guint32 number)
{
  const FxSector *sector = fx_layout_find_sector (layout, number, 0);

  return sector != NULL && sector->states[FX_RECORD_ID] == FX_CHECK_BAD;
}

static GArray *
list_absent (const Placing *self, FxCylHead place, FxRange numbers)
{
  GArray *absent = g_array_new (FALSE, FALSE, sizeof (FxMissingSector));
  const FxTrackPattern *format = get_format (self);

  for (guint i = 0; i < (self->model != NULL ? self->model->sectors->len : fx_range_length (numbers)); i++)
    {
      const FxSector *like = self->model != NULL ? g_ptr_array_index (self->model->sectors, i) : NULL;
      FxMissingSector sector = {
        .place = place,
        .scheme = format->scheme,
        .number = like != NULL ? fx_sector_get_number (like) : numbers.start + i,
        .size = like != NULL && like->values.size > 0 ? like->values.size : format->size,
      };

      if (fx_track_pattern_find (self->track, sector.number) == NULL)
        g_array_append_val (absent, sector);
    }
  return absent;
}

static int
compare_angles (gconstpointer a, gconstpointer b)
{
  return fx_order_angles (&((const FxMissingSector *) a)->angles.start, &((const FxMissingSector *) b)->angles.start);
}

void
fx_missing_add_track (GArray *missing, FxCylHead place, const FxTrackPattern *track, const FxTrackPattern *model,
                      FxRange numbers, gboolean needs_gap)
{
  g_autoptr (GArray) taken = fx_ranges_new ();
  Placing self = { track, model, taken };
  g_autoptr (GArray) absent = list_absent (&self, place, numbers);
  guint first = missing->len, promised = model != NULL ? model->sectors->len : fx_range_length (numbers);
  guint quota;

  /* A sector with a bad ID or another number stands in for one that is absent. */
  if (absent->len == 0 || promised <= track->layout->sectors->len)
    return;
  take_found (&self);
  self.step = measure_step (track);
  quota = MIN (promised - track->layout->sectors->len,
               (FX_TURN - fx_ranges_total (taken) + get_format (&self)->length / 4) / get_format (&self)->length);
  for (int in_order = TRUE; in_order >= FALSE; in_order--)
    for (guint i = 0; i < absent->len && missing->len - first < quota; i++)
      {
        FxMissingSector *sector = &g_array_index (absent, FxMissingSector, i);

        if (sector->scheme == NULL || (!in_order && is_named_by_bad_id (track->layout, sector->number)) ||
            !(in_order ? place_in_order (&self, sector) : place_anywhere (&self, sector, needs_gap)))
          continue;
        take (&self, sector->angles);
        g_array_append_val (missing, *sector);
        sector->scheme = NULL;
      }
  if (missing->len > first)
    qsort (&g_array_index (missing, FxMissingSector, first), missing->len - first, sizeof (FxMissingSector),
           compare_angles);
}
