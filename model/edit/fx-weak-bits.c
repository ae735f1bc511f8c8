#include "model/edit/fx-weak-bits.h"

#include "model/decode/fx-decode.h"
#include "model/decode/recovery/fx-repair.h"
#include "model/edit/fx-patch.h"

/* This many cells on each side are copied with a sector, so that the joins fall in its gaps. */
#define MARGIN_CELLS 24
#define WEAK_REVOLUTIONS 3

static gboolean
have_own_cells (const FxLayout *layout)
{
  return fx_layout_get_revolution (layout, 0)->clock.anchors == NULL;
}

/* Puts the flux of @sector, which lies within one turn, at @start in place of what @flux has there. */
static FxFlux *
copy_sector_flux (const FxFlux *flux, const FxTrack *track, const FxSector *sector, guint32 start)
{
  g_autoptr (FxFlux) source = fx_repairs_dup_flux (fx_track_get_layout (track)->repairs, track, sector->revolution);
  gint64 margin = (gint64) (MARGIN_CELLS * fx_track_get_layout (track)->pll.cell);
  gint64 shift = (gint64) start - sector->angles.start;
  guint32 from = MAX (start - margin, 0);
  guint32 to = MIN (sector->angles.end + shift + margin, FX_TURN);
  FxFlux *result = fx_flux_new (flux->count + source->count);

  for (guint32 i = 0; i < flux->count && flux->at[i] < from; i++)
    result->at[result->count++] = flux->at[i];
  for (guint32 i = fx_flux_search (source, MAX (from - shift, 0)); i < source->count && source->at[i] + shift < to; i++)
    result->at[result->count++] = source->at[i] + shift;
  for (guint32 i = fx_flux_search (flux, to); i < flux->count; i++)
    result->at[result->count++] = flux->at[i];
  return result;
}

/* Where @sector would start in the best revolution, going by the cells before it. */
static guint32
find_start_in_best (const FxLayout *layout, const FxSector *sector)
{
  gint64 cell = fx_layout_align (layout, sector->revolution, sector->cells.start, layout->best_revolution);

  return (guint32) CLAMP (fx_decoded_get_angle (fx_layout_get_best (layout), (double) cell), 0, FX_TURN - 1);
}

static FxRevolution *
gather_best_sectors (const FxTrack *self)
{
  const FxLayout *layout = fx_track_get_layout (self);
  const FxRevolution *base = fx_track_get_revolution (self, layout->best_revolution);
  FxFlux *flux = layout->repairs != NULL ? fx_repairs_dup_flux (layout->repairs, self, layout->best_revolution) : NULL;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);
      g_autoptr (FxFlux) old = NULL;

      if (sector->revolution == layout->best_revolution || sector->angles.end > FX_TURN)
        continue;
      old = flux != NULL ? flux : fx_revolution_dup_flux (base);
      flux = copy_sector_flux (old, self, sector, find_start_in_best (layout, sector));
    }
  return flux != NULL ? fx_revolution_new_flux (flux, fx_revolution_get_duration (base)) : fx_revolution_ref (base);
}

static const FxSector *
find_counterpart (const FxLayout *layout, const FxSector *sector)
{
  const FxSector *nearest = NULL;

  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *other = fx_layout_get_sector (layout, i);

      if (fx_sector_same_id (sector, other) && other->values.data != NULL &&
          other->values.size == sector->values.size &&
          (nearest == NULL || fx_angle_distance (other->angles.start, sector->angles.start) <
                                  fx_angle_distance (nearest->angles.start, sector->angles.start)))
        nearest = other;
    }
  return nearest;
}

static void
add_weak_zones (FxTrack *result, const FxLayout *single, const FxSector *sector, const GArray *weak)
{
  const FxField *data = fx_sector_find_field (sector, FX_VALUE_DATA);
  /* An oversized sector's data runs on over its neighbours, which must not become weak with it. */
  guint32 own = fx_layout_count_own_bytes (single, sector);

  for (guint i = 0; i < weak->len && g_array_index (weak, FxRange, i).start < own; i++)
    {
      FxRange bytes = { g_array_index (weak, FxRange, i).start, MIN (g_array_index (weak, FxRange, i).end, own) };

      for (guint pass = 0; pass < fx_field_count_passes (data); pass++)
        fx_track_add_zone (
            result, FX_ZONE_WEAK,
            fx_decoded_get_angles (fx_layout_get_revolution (single, 0), fx_field_get_pass_cells (data, bytes, pass)));
    }
}

FxTrack *
fx_track_to_weak_zones (const FxTrack *self)
{
  const FxLayout *layout = fx_track_get_layout (self);
  g_autoptr (FxTrack) single = NULL;
  FxTrack *result;

  if (layout->n_revolutions < 2)
    return self != NULL ? fx_track_ref (self) : fx_track_new ();
  single = fx_track_derive (self);
  g_ptr_array_set_size (single->revolutions, 0);
  fx_track_add_revolution (single, gather_best_sectors (self));

  result = fx_track_derive (single);
  for (guint i = 0; i < layout->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (layout, i);
      const FxSector *counterpart =
          sector->weak != NULL ? find_counterpart (fx_track_get_layout (single), sector) : NULL;

      if (counterpart != NULL)
        add_weak_zones (result, fx_track_get_layout (single), counterpart, sector->weak);
    }
  for (guint i = 0; i < self->zones->len; i++)
    fx_track_add_zone (result, g_array_index (self->zones, FxZone, i).kind,
                       g_array_index (self->zones, FxZone, i).angles);
  return result;
}

static guint32
hash_position (guint32 position)
{
  position = (position ^ position >> 16) * 0x45d9f3bU;
  position = (position ^ position >> 16) * 0x45d9f3bU;
  return position ^ position >> 16;
}

/* Every byte differs from the stored one, and from the same byte in any other @variant. */
static void
scramble_bytes (FxPatch *patch, const FxField *field, FxRange bytes, guint variant)
{
  g_autofree guint8 *noise = g_malloc (fx_range_length (bytes));
  guint32 start = fx_field_get_cells (field, bytes).start;

  field->encoding->read (field->encoding,
                         &fx_layout_get_revolution (fx_track_get_layout (patch->track), patch->revolution)->stream,
                         start, noise, fx_range_length (bytes));
  for (guint32 i = 0; i < fx_range_length (bytes); i++)
    {
      guint8 nominal = field->step == 1 ? noise[i] : field->bytes[bytes.start + i];

      noise[i] = nominal ^ (1 + (hash_position (bytes.start + i) + variant * 83) % 255);
    }
  fx_patch_write_bytes (patch, field->encoding, start, field->step, noise, fx_range_length (bytes));
}

/* The same for the four bits that each byte of a split field has in one pass. The two passes get different changes,
 * because equal ones would cancel out in a checksum. */
static void
scramble_halves (FxPatch *patch, const FxField *field, FxRange cells, guint pass, guint variant)
{
  const FxCellStream *stream =
      &fx_layout_get_revolution (fx_track_get_layout (patch->track), patch->revolution)->stream;
  FxRange bytes = fx_field_get_pass_bytes (field, cells, pass);

  for (guint32 at = bytes.start; at < bytes.end; at++)
    {
      FxRange own = fx_field_get_pass_cells (field, (FxRange){ at, at + 1 }, pass);
      guint flips = 1 + (hash_position (at) % 15 + variant * 4 + pass * 7) % 15;

      for (guint32 clock = own.start; clock < own.end; clock += 2, flips >>= 1)
        {
          fx_patch_set (patch, clock + 1, 1, fx_stream_get (stream, clock + 1, 1) != (flips & 1));
          fx_patch_fix_clock (patch, field->encoding, clock, 1);
        }
      fx_patch_fix_clock (patch, field->encoding, own.end, 1);
    }
}

static void
scramble_cells (FxPatch *patch, const FxEncoding *encoding, FxRange cells, guint variant)
{
  guint32 next = cells.start + encoding->min_run - 1;

  for (guint32 cell = cells.start; cell < cells.end; cell++)
    {
      fx_patch_set (patch, cell, 1, cell == next && cell + encoding->min_run <= cells.end);
      if (cell == next)
        next += encoding->min_run + hash_position (cell * 251 + variant) % (encoding->max_run - encoding->min_run + 1);
    }
}

/* Random cells would put a self-syncing reader out of step for the rest of the sector. So the record is encoded
 * again, with noise for its weak bytes and a check that is wrong. */
static void
scramble_record (FxPatch *patch, const FxSector *sector, guint variant)
{
  const FxScheme *scheme = sector->scheme;
  const FxSector *best = fx_layout_get_sector (fx_track_get_layout (patch->track), sector->index);
  g_autofree guint8 *data = g_memdup2 (best->values.data, best->values.size);
  g_autoptr (FxCells) cells = fx_cells_new (1024);
  FxSectorValues values = best->values;

  for (guint32 at = 0; at < values.size; at++)
    if (fx_ranges_contain (best->weak, at))
      data[at] ^= 1 + (hash_position (at) + variant * 83) % 255;
  values.data = data;
  values.checks[FX_RECORD_DATA] = scheme->checksum (scheme, &values, FX_RECORD_DATA) ^ 1;
  scheme->encode (scheme, &values, FX_RECORD_DATA, cells);
  for (guint32 cell = 0; cell < cells->count; cell++)
    fx_patch_set (patch, sector->record_cells[FX_RECORD_DATA] + cell, 1, fx_cells_get (cells, cell));
}

static void
scramble_range (FxPatch *patch, FxRange cells, guint variant)
{
  const FxLayout *layout = fx_track_get_layout (patch->track);
  const FxDecodedRevolution *decoded = fx_layout_get_revolution (layout, patch->revolution);

  while (cells.start < cells.end)
    {
      guint32 at;
      const FxField *field = fx_decoded_get_field_at (decoded, cells.start % fx_decoded_count_cells (decoded), &at);
      guint32 count = field != NULL ? MIN (fx_range_length (cells), field->cells.end - at) : 1;

      if (field != NULL && field->is_split)
        for (guint pass = 0; pass < fx_field_count_passes (field); pass++)
          scramble_halves (patch, field, (FxRange){ at, at + count }, pass, variant);
      else if (field != NULL && field->encoding->clock != NULL && field->size > 0 &&
               fx_range_length (field->cells) / field->size >= field->encoding->cells_per_byte * field->step)
        scramble_bytes (patch, field,
                        (FxRange){ fx_field_get_offset (field, at), fx_field_get_offset (field, at + count - 1) + 1 },
                        variant);
      else if (field != NULL && field->value == FX_VALUE_DATA && field->encoding->self_syncs)
        scramble_record (patch, field->sector, variant);
      else if (field != NULL)
        scramble_cells (patch, field->encoding, (FxRange){ cells.start, cells.start + count }, variant);
      cells.start += count;
    }
}

static FxRevolution *
scramble_zones (const FxTrack *self, guint variant)
{
  const FxLayout *layout = fx_track_get_layout (self);
  guint revolution = variant % layout->n_revolutions;
  g_autoptr (FxPatch) patch = fx_patch_new (self, revolution);

  for (guint i = 0; i < self->zones->len; i++)
    {
      FxRange angles = g_array_index (self->zones, FxZone, i).angles;
      guint reference = fx_layout_find_best_revolution (layout, angles.start);
      FxRange cells = fx_decoded_get_cells (fx_layout_get_revolution (layout, reference), angles);
      guint32 start =
          have_own_cells (layout) ? cells.start : MAX (fx_layout_align (layout, reference, cells.start, revolution), 0);

      scramble_range (patch, (FxRange){ start, start + fx_range_length (cells) }, variant);
    }
  return fx_patch_apply_once (patch);
}

FxTrack *
fx_track_to_revolutions (const FxTrack *self, guint min_revolutions)
{
  FxTrack *result;
  guint count;

  if (fx_track_is_empty (self))
    return fx_track_new ();
  count = MAX (self->revolutions->len, MAX (min_revolutions, self->zones->len > 0 ? WEAK_REVOLUTIONS : 1));
  if (count == self->revolutions->len && self->zones->len == 0)
    return fx_track_ref (self);

  result = fx_track_derive (self);
  g_ptr_array_set_size (result->revolutions, 0);
  g_array_set_size (result->zones, 0);
  for (guint variant = 0; variant < count; variant++)
    fx_track_add_revolution (result, self->zones->len > 0 ? scramble_zones (self, variant)
                                                          : fx_revolution_ref (fx_track_get_revolution (
                                                                self, variant % self->revolutions->len)));
  return result;
}
