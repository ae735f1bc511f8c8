#include "model/surface/fx-track.h"

FxTrack *
fx_track_new (void)
{
  FxTrack *self = g_atomic_rc_box_new0 (FxTrack);

  self->revolutions = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_revolution_unref);
  self->zones = g_array_new (FALSE, FALSE, sizeof (FxZone));
  self->read_limit = FX_MAX_TRACK_READ_SIZE;
  return self;
}

FxTrack *
fx_track_new_single (FxRevolution *revolution)
{
  FxTrack *self = fx_track_new ();

  fx_track_add_revolution (self, revolution);
  return self;
}

/* The hints come from the decoder's last result if there is one, and are otherwise passed on unchanged. */
static void
copy_hints (FxTrack *copy, const FxTrack *track)
{
  const FxTrackCache *cache = g_atomic_pointer_get (&track->cache);
  GPtrArray *repairs = cache != NULL ? cache->repairs : track->repairs;

  copy->cell_hint = cache != NULL && cache->cell > 0 ? cache->cell : track->cell_hint;
  if (repairs != NULL)
    copy->repairs = g_ptr_array_ref (repairs);
  else if (cache != NULL)
    copy->repairs = g_ptr_array_new ();
}

FxTrack *
fx_track_derive (const FxTrack *self)
{
  FxTrack *copy = fx_track_new ();

  if (self == NULL)
    return copy;
  for (guint i = 0; i < self->revolutions->len; i++)
    fx_track_add_revolution (copy, fx_revolution_ref (fx_track_get_revolution (self, i)));
  g_array_append_vals (copy->zones, self->zones->data, self->zones->len);
  copy->splice = self->splice;
  copy->holes = self->holes;
  copy->open_ended = self->open_ended;
  copy->scheme = self->scheme;
  copy->overrides = self->overrides;
  copy->read_limit = self->read_limit;
  if (self->origin.bytes != NULL)
    copy->origin = (FxOrigin){ self->origin.format_id, g_bytes_ref (self->origin.bytes), FALSE };
  fx_track_add_provenance (copy, self);
  copy_hints (copy, self);
  copy->file_share = self->file_share;
  return copy;
}

FxTrack *
fx_track_copy (const FxTrack *self)
{
  FxTrack *copy = fx_track_derive (self);

  copy->origin.pristine = self != NULL && self->origin.pristine;
  copy->cell_hint = self != NULL ? self->cell_hint : 0;
  return copy;
}

FxTrack *
fx_track_with_overrides (const FxTrack *self, const FxReadOverrides *overrides)
{
  FxTrack *copy = fx_track_copy (self);

  copy->overrides = *overrides;
  copy->cell_hint = 0;
  return copy;
}

FxTrack *
fx_track_ref (const FxTrack *self)
{
  return g_atomic_rc_box_acquire ((FxTrack *) self);
}

static void
free_cache (FxTrackCache *cache)
{
  cache->destroy (cache->data);
  g_free (cache);
}

static void
clear_track (gpointer data)
{
  FxTrack *self = data;

  g_clear_pointer (&self->cache, free_cache);
  g_clear_pointer (&self->origin.bytes, g_bytes_unref);
  g_clear_pointer (&self->repairs, g_ptr_array_unref);
  g_clear_pointer (&self->stored_sizes, g_array_unref);
  g_ptr_array_unref (self->revolutions);
  g_array_unref (self->zones);
}

void
fx_track_unref (FxTrack *self)
{
  g_atomic_rc_box_release_full (self, clear_track);
}

void
fx_track_add_revolution (FxTrack *self, FxRevolution *revolution)
{
  g_ptr_array_add (self->revolutions, revolution);
}

void
fx_track_set_revolution (FxTrack *self, guint index, FxRevolution *revolution)
{
  fx_revolution_unref (g_ptr_array_index (self->revolutions, index));
  g_ptr_array_index (self->revolutions, index) = revolution;
}

/* Cuts @angles at the index, and gives the number of pieces. */
static guint
split_at_index (FxRange angles, FxRange pieces[2])
{
  guint32 start = angles.start % FX_TURN;
  guint32 end = start + MIN (fx_range_length (angles), FX_TURN);

  pieces[0] = (FxRange){ start, MIN (end, FX_TURN) };
  pieces[1] = (FxRange){ 0, end - FX_TURN };
  if (angles.end <= angles.start)
    return 0;
  return end > FX_TURN ? 2 : 1;
}

/* Removes @angles from the zones, and gives the index at which a zone over them would go. */
static guint
cut_zones (GArray *zones, FxRange angles)
{
  guint index = zones->len;

  /* The search starts at the end, which is quick for a loader that adds zones in order. */
  while (index > 0 && g_array_index (zones, FxZone, index - 1).angles.end > angles.start)
    {
      FxZone before = g_array_index (zones, FxZone, --index);
      FxZone after = before;

      if (before.angles.start >= angles.end)
        continue;
      g_array_remove_index (zones, index);
      before.angles.end = angles.start;
      after.angles.start = angles.end;
      if (after.angles.start < after.angles.end)
        g_array_insert_val (zones, index, after);
      if (before.angles.start < before.angles.end)
        {
          g_array_insert_val (zones, index, before);
          return index + 1;
        }
    }
  return index;
}

static void
join_with_previous (GArray *zones, guint index)
{
  FxZone *zone = index > 0 && index < zones->len ? &g_array_index (zones, FxZone, index) : NULL;

  if (zone != NULL && zone[-1].kind == zone->kind && zone[-1].angles.end == zone->angles.start)
    {
      zone[-1].angles.end = zone->angles.end;
      g_array_remove_index (zones, index);
    }
}

void
fx_track_add_zone (FxTrack *self, FxZoneKind kind, FxRange angles)
{
  FxRange pieces[2];
  guint n_pieces = split_at_index (angles, pieces);

  for (guint i = 0; i < n_pieces; i++)
    {
      FxZone zone = { kind, pieces[i] };
      guint index = cut_zones (self->zones, pieces[i]);

      g_array_insert_val (self->zones, index, zone);
      join_with_previous (self->zones, index + 1);
      join_with_previous (self->zones, index);
    }
}

void
fx_track_clear_zones (FxTrack *self, FxRange angles)
{
  FxRange pieces[2];
  guint n_pieces = split_at_index (angles, pieces);

  for (guint i = 0; i < n_pieces; i++)
    cut_zones (self->zones, pieces[i]);
}

void
fx_track_drop_slivers (FxTrack *self, double cell)
{
  for (guint i = self->zones->len; i-- > 0;)
    if (fx_range_length (g_array_index (self->zones, FxZone, i).angles) < cell / 2)
      g_array_remove_index (self->zones, i);
}

void
fx_track_set_origin (FxTrack *self, const char *format_id, GBytes *bytes)
{
  GBytes *old = self->origin.bytes;

  self->origin = (FxOrigin){ format_id, g_bytes_ref (bytes), TRUE };
  g_clear_pointer (&old, g_bytes_unref);
}

void
fx_track_add_stored_size (FxTrack *self, FxStoredSize stored)
{
  if (self->stored_sizes == NULL)
    self->stored_sizes = g_array_new (FALSE, FALSE, sizeof stored);
  g_array_append_val (self->stored_sizes, stored);
}

void
fx_track_add_provenance (FxTrack *self, const FxTrack *part)
{
  self->unstored |= part->unstored;
  for (guint i = 0; part->stored_sizes != NULL && i < part->stored_sizes->len; i++)
    fx_track_add_stored_size (self, g_array_index (part->stored_sizes, FxStoredSize, i));
}

GBytes *
fx_track_get_origin (const FxTrack *self, const char *format_id)
{
  return self != NULL && g_strcmp0 (self->origin.format_id, format_id) == 0 ? self->origin.bytes : NULL;
}

GBytes *
fx_track_get_pristine (const FxTrack *self, const char *format_id)
{
  return self != NULL && self->origin.pristine ? fx_track_get_origin (self, format_id) : NULL;
}
