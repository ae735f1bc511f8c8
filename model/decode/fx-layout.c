/* Questions about a decoded track. */
#include "model/decode/fx-layout.h"
#include "model/decode/fx-gaps.h"
#include "model/decode/fx-lazy-revolution.h"

#include <math.h>

void
fx_decoded_clear (FxDecodedRevolution *self)
{
  fx_pll_result_clear (&self->clock);
  g_clear_pointer (&self->fields, g_ptr_array_unref);
  g_clear_pointer (&self->sectors, g_ptr_array_unref);
  g_clear_pointer (&self->track_fields, fx_sector_free);
  g_clear_pointer (&self->lazy, fx_lazy_revolution_free);
}

const FxSector *
fx_layout_find_sector (const FxLayout *self, guint32 number, guint nth)
{
  for (guint i = 0; i < self->sectors->len; i++)
    if (fx_sector_get_number (fx_layout_get_sector (self, i)) == number && nth-- == 0)
      return fx_layout_get_sector (self, i);
  return NULL;
}

guint
fx_layout_count_duplicate_ids (const FxLayout *self, const FxSector *sector)
{
  guint count = 0;

  for (guint i = 0; i < sector->index; i++)
    count += fx_sector_get_number (fx_layout_get_sector (self, i)) == fx_sector_get_number (sector);
  return count;
}

const FxSector *
fx_layout_get_sector_reading (const FxLayout *self, guint index, guint revolution)
{
  const GPtrArray *sectors = fx_layout_get_revolution (self, revolution)->sectors;

  for (guint i = 0; i < sectors->len; i++)
    if (((const FxSector *) g_ptr_array_index (sectors, i))->index == index)
      return g_ptr_array_index (sectors, i);
  return NULL;
}

const FxSector *
fx_layout_get_sector_at (const FxLayout *self, guint32 angle)
{
  const FxSector *innermost = NULL;
  guint32 nearest = G_MAXUINT32;

  for (guint i = 0; i < self->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_get_sector (self, i);
      guint32 past_start = (angle % FX_TURN + FX_TURN - sector->angles.start) % FX_TURN;

      if (past_start < fx_range_length (sector->angles) && past_start < nearest)
        {
          innermost = sector;
          nearest = past_start;
        }
    }
  return innermost;
}

guint
fx_layout_find_best_revolution (const FxLayout *self, guint32 angle)
{
  const FxSector *sector = fx_layout_get_sector_at (self, angle);

  if (sector == NULL)
    return self->best_revolution;
  /* The part of a sector that lies past the index is in the next revolution. */
  return (sector->revolution + (angle % FX_TURN < sector->angles.start)) % self->n_revolutions;
}

guint32
fx_layout_count_own_bytes (const FxLayout *self, const FxSector *sector)
{
  const FxField *data = fx_sector_find_field (sector, FX_VALUE_DATA);
  guint next = (sector->index + 1) % self->sectors->len;
  double limit = fx_layout_get_sector (self, next)->angles.start + (next <= sector->index ? FX_TURN : 0);
  double cell;

  if (data == NULL)
    return 0;
  if (limit > sector->angles.end)
    return data->size;
  cell = fx_decoded_get_cell (fx_layout_get_revolution (self, sector->revolution), limit) + 0.5;
  if (data->is_split && cell >= fx_field_get_pass_cells (data, (FxRange){ 0, 1 }, 1).start)
    return data->size;
  return cell < data->cells.end ? fx_field_get_offset (data, (guint32) MAX (cell, 0)) : data->size;
}

FxRange
fx_layout_get_own_angles (const FxLayout *self, const FxSector *sector)
{
  guint32 own = fx_layout_count_own_bytes (self, sector);
  FxRange angles = sector->angles;

  if (own < sector->values.size)
    angles.end =
        fx_decoded_get_angles (fx_layout_get_revolution (self, sector->revolution),
                               fx_field_get_cells (fx_sector_find_field (sector, FX_VALUE_DATA), (FxRange){ 0, own }))
            .end;
  return angles;
}

double
fx_layout_get_cell_ns (const FxLayout *self)
{
  if (self->n_revolutions == 0)
    return 0;
  return (double) fx_layout_get_best (self)->duration / MAX (fx_decoded_count_cells (fx_layout_get_best (self)), 1);
}

double
fx_layout_get_rpm (const FxLayout *self)
{
  return self->n_revolutions > 0 ? FX_NS_PER_MINUTE / (double) fx_layout_get_best (self)->duration : 0;
}

double
fx_layout_get_data_rate (const FxLayout *self)
{
  return self->n_revolutions > 0 ? 8e9 / (fx_layout_get_cell_ns (self) * self->encoding->cells_per_byte) : 0;
}

double
fx_decoded_get_angle (const FxDecodedRevolution *self, double cell)
{
  double turns = 0;

  while (cell > fx_decoded_count_cells (self) && self->next != NULL && fx_decoded_count_cells (self) > 0)
    {
      cell -= fx_decoded_count_cells (self);
      turns += FX_TURN;
      self = fx_decoded_ensure_cells (self->next);
    }
  if (self->clock.anchors == NULL)
    return turns + cell * FX_TURN / fx_decoded_count_cells (self);
  return turns + fx_timing_map_get_angle (self->clock.anchors, cell);
}

double
fx_decoded_get_cell (const FxDecodedRevolution *self, double angle)
{
  double cells = 0;

  while (angle > FX_TURN && self->next != NULL)
    {
      angle -= FX_TURN;
      cells += fx_decoded_count_cells (self);
      self = fx_decoded_ensure_cells (self->next);
    }
  if (self->clock.anchors == NULL)
    return cells + angle * fx_decoded_count_cells (self) / FX_TURN;
  return cells + fx_timing_map_get_cell (self->clock.anchors, angle);
}

static guint32
round_position (double position)
{
  return (guint32) CLAMP (position + 0.5, 0, G_MAXUINT32);
}

FxRange
fx_decoded_get_angles (const FxDecodedRevolution *self, FxRange cells)
{
  return (FxRange){ round_position (fx_decoded_get_angle (self, cells.start)),
                    round_position (fx_decoded_get_angle (self, cells.end)) };
}

FxRange
fx_decoded_get_cells (const FxDecodedRevolution *self, FxRange angles)
{
  return (FxRange){ round_position (fx_decoded_get_cell (self, angles.start)),
                    round_position (fx_decoded_get_cell (self, angles.end)) };
}

static const FxField *
find_latest_field (const FxDecodedRevolution *self, guint32 cell)
{
  for (guint i = fx_fields_count_until (self->fields, cell); i-- > 0;)
    if (cell < ((const FxField *) g_ptr_array_index (self->fields, i))->cells.end)
      return g_ptr_array_index (self->fields, i);
  return NULL;
}

const FxField *
fx_decoded_get_field_at (const FxDecodedRevolution *self, guint32 cell, guint32 *in_field)
{
  const FxField *field = find_latest_field (self, cell);

  if (field == NULL)
    {
      cell += fx_decoded_count_cells (self);
      field = find_latest_field (self, cell);
    }
  if (in_field != NULL)
    *in_field = cell;
  return field;
}

FxCellRole
fx_decoded_get_cell_role (const FxDecodedRevolution *self, const FxEncoding *encoding, guint32 cell)
{
  guint32 in_field;
  const FxField *field = fx_decoded_get_field_at (self, cell, &in_field);
  gboolean is_clock =
      field != NULL && field->encoding->clock != NULL && (in_field - field->cells.start) / field->step % 2 == 0;
  gboolean is_violation;

  /* After a splice, a gap's clocks are no longer where its start puts them, so only its run lengths can be judged. */
  if (field != NULL && field->step > 1)
    is_violation = FALSE;
  else if (field == NULL || field->kind == FX_FIELD_GAP || field->kind == FX_FIELD_NOISE)
    is_violation = fx_encoding_count_bad_runs (field != NULL ? field->encoding : encoding, &self->stream,
                                               (FxRange){ cell, cell + 1 }) > 0;
  else
    is_violation = fx_encoding_is_violation (field->encoding, &self->stream, cell, is_clock);
  return (is_clock ? FX_CELL_CLOCK : 0) | (is_violation ? FX_CELL_VIOLATION : 0);
}
