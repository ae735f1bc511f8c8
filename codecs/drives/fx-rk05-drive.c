/* The RK05, after "Controller-independent drive emulator data format", from George Wiley's RK05 Emulator. */
#include "codecs/drives/fx-rk05-drive.h"

#include "model/decode/fx-decode.h"
#include "model/decode/fx-layout.h"
#include "model/drive/fx-drive-kind.h"

#include <math.h>

#define PULSE_NS 2000
#define USUAL_BIT_NS (1e9 / 1440000)
#define SHORTEST_SEEK_NS (10 * FX_NS_PER_MS)
#define SEEK_NS_PER_CYLINDER 375000
/* A bit is a clock cell and a data cell. */
#define BIT_CELLS 2
#define ZERO_BIT 0x2U

typedef struct
{
  FxFlux *pulses; /* The read pulses of @pulses_turn, or NULL. */
  guint64 pulses_turn;
  gboolean is_muted; /* The read gate opened after the start bit, so the read data line stays silent. */
  FxWriteCounts counts;
} State;

static State *
get_state (const FxDrive *self)
{
  return self->state;
}

static void
forget_pulses (FxDrive *self)
{
  g_clear_pointer (&get_state (self)->pulses, fx_flux_unref);
}

static guint64
get_holes (const FxDrive *self)
{
  return MAX (self->disk->media.holes, 1);
}

/* Sector pulses are numbered through all turns. */
static guint64
find_pulse (const FxDrive *self, guint64 number)
{
  return (number * FX_TURN + get_holes (self) - 1) / get_holes (self);
}

static guint64
get_pulse_at (const FxDrive *self, guint64 position)
{
  return position * get_holes (self) / FX_TURN;
}

static double
get_bit_angle (const FxDrive *self)
{
  const FxLayout *layout = fx_track_get_layout (fx_drive_get_track (self));

  return layout->n_revolutions > 0 ? BIT_CELLS * layout->pll.cell : fx_drive_get_angle_in (self, USUAL_BIT_NS);
}

static guint32
count_bits (const FxDrive *self, guint64 pulse, guint64 position)
{
  return (guint32) llround ((double) (position - find_pulse (self, pulse)) / get_bit_angle (self));
}

static gboolean
get_bit (FxDrive *self, guint64 pulse, guint32 bit)
{
  guint64 turn = pulse / get_holes (self);
  double end = (double) (find_pulse (self, pulse) % FX_TURN) + (bit + 1) * get_bit_angle (self);
  State *state = get_state (self);
  guint32 next;

  if (state->pulses == NULL || state->pulses_turn != turn)
    {
      forget_pulses (self);
      state->pulses = fx_drive_read_turn (self, turn);
      state->pulses_turn = turn;
    }
  next = fx_flux_search (state->pulses, (guint32) (end - get_bit_angle (self) / BIT_CELLS));
  return next < state->pulses->count && state->pulses->at[next] < end;
}

static gboolean
has_start_bit_passed (FxDrive *self, guint64 pulse)
{
  guint32 count = count_bits (self, pulse, self->position);

  for (guint32 bit = 0; bit < count; bit++)
    if (get_bit (self, pulse, bit))
      return TRUE;
  return FALSE;
}

gboolean
fx_rk05_drive_read_bit (FxDrive *self)
{
  guint64 pulse;
  guint32 bit;
  gboolean value;

  g_return_val_if_fail (self->kind == &fx_drive_kind_rk05, FALSE);

  if (!self->is_turning)
    return FALSE;
  pulse = get_pulse_at (self, self->position);
  bit = count_bits (self, pulse, self->position);
  value = self->levels[FX_LINE_READ_GATE] == 0 && !get_state (self)->is_muted && get_bit (self, pulse, bit);
  if (bit + 1 >= count_bits (self, pulse, find_pulse (self, pulse + 1)))
    fx_drive_turn_to (self, find_pulse (self, pulse + 1));
  else
    fx_drive_turn_to (self, find_pulse (self, pulse) + llround ((bit + 1) * get_bit_angle (self)));
  return value;
}

static void
pad_with_zeros (FxCells *cells, guint32 bits)
{
  while (cells->count < bits * BIT_CELLS)
    fx_cells_append (cells, ZERO_BIT, BIT_CELLS);
  fx_cells_resize (cells, bits * BIT_CELLS);
}

/* A write makes a whole sector: zeros up to the start bit, what was sent, and zeros up to the next pulse. */
static void
end_write (FxDrive *self)
{
  g_autoptr (FxCells) cells = NULL;
  guint64 pulse;
  guint32 start = 0, sent;

  if (self->written == NULL)
    return;
  pulse = get_pulse_at (self, self->write_start);
  sent = count_bits (self, pulse, self->position);
  cells = fx_cells_new (0);
  pad_with_zeros (cells, count_bits (self, pulse, self->write_start));
  fx_cells_append_range (cells, self->written, (FxRange){ 0, self->written->count });
  pad_with_zeros (cells, count_bits (self, pulse, find_pulse (self, pulse + 1)));
  while (start < sent && !fx_cells_get (cells, start * BIT_CELLS + 1))
    start++;
  get_state (self)->counts = start < sent ? (FxWriteCounts){ start, sent - start - 1 } : (FxWriteCounts){ 0, 0 };
  fx_drive_record (self, find_pulse (self, pulse), find_pulse (self, pulse + 1), cells);
  forget_pulses (self);
}

FxWriteCounts
fx_rk05_drive_get_counts (const FxDrive *self)
{
  g_return_val_if_fail (self->kind == &fx_drive_kind_rk05, (FxWriteCounts){ 0 });

  return get_state (self)->counts;
}

/* The spindle turns for as long as a pack is loaded. */
static void
rk05_react (FxDrive *self, FxLine line)
{
  gboolean is_active = line != FX_N_LINES && self->levels[line] == 0;

  if (line == FX_N_LINES)
    {
      self->is_turning = self->disk != NULL;
      forget_pulses (self);
      fx_drive_output (self, FX_LINE_READY, !self->is_turning);
      fx_drive_output (self, FX_LINE_WRITE_PROTECT, fx_drive_is_protected (self));
    }
  else if (line == FX_LINE_READ_GATE)
    get_state (self)->is_muted =
        is_active && self->is_turning && has_start_bit_passed (self, get_pulse_at (self, self->position));
  else if (line == FX_LINE_WRITE_GATE && is_active)
    fx_drive_set_writing (self, TRUE);
  else if (line == FX_LINE_WRITE_GATE)
    end_write (self);
}

static guint64
rk05_find_edge (const FxDrive *self)
{
  guint64 pulse = get_pulse_at (self, self->position);
  guint64 next = find_pulse (self, pulse + 1);
  guint64 end = find_pulse (self, pulse) + (guint64) fx_drive_get_angle_in (self, PULSE_NS);

  return self->levels[FX_LINE_SECTOR] != 0 ? next : CLAMP (end, self->position, next - 1);
}

/* A pulse ends the sector. A gate that is held past it neither writes nor reads the next one. */
static void
rk05_pass_edge (FxDrive *self)
{
  gboolean is_pulse = self->levels[FX_LINE_SECTOR] != 0;

  if (is_pulse)
    end_write (self);
  if (is_pulse && self->levels[FX_LINE_READ_GATE] == 0 && !get_state (self)->is_muted)
    get_state (self)->is_muted = has_start_bit_passed (self, get_pulse_at (self, self->position) - 1);
  fx_drive_output (self, FX_LINE_INDEX, !is_pulse || self->position % FX_TURN != 0);
  fx_drive_output (self, FX_LINE_SECTOR, !is_pulse);
}

static void
rk05_power (FxDrive *self, gboolean on)
{
  fx_drive_output (self, FX_LINE_READY, !self->is_turning);
}

/* The controller gives a cylinder's address, and the drive is busy until the head is there. */
static void
rk05_seek (FxDrive *self, FxCylHead place)
{
  guint64 cylinders = ABS (place.quarter - self->place.quarter) / 4;

  end_write (self);
  self->place.head = place.head;
  fx_drive_set (self, FX_LINE_SIDE, place.head);
  if (place.quarter != self->place.quarter)
    {
      fx_drive_output (self, FX_LINE_READY, 1);
      fx_drive_wait (self, SHORTEST_SEEK_NS + cylinders * SEEK_NS_PER_CYLINDER);
      self->place = place;
      fx_drive_output (self, FX_LINE_READY, !self->is_turning);
    }
  forget_pulses (self);
}

static gboolean
rk05_takes (const FxDriveKind *self, const FxDisk *disk)
{
  return disk->media.holes > 0 && disk->media.form_factor == FX_FORM_14;
}

static const FxLine lines[] = { FX_LINE_READY,         FX_LINE_INDEX,     FX_LINE_SECTOR,     FX_LINE_SIDE,
                                FX_LINE_WRITE_PROTECT, FX_LINE_READ_GATE, FX_LINE_WRITE_GATE, FX_N_LINES };

const FxDriveKind fx_drive_kind_rk05 = {
  .lines = lines,
  .protect_line = FX_LINE_WRITE_PROTECT,
  .state_size = sizeof (State),
  .takes = rk05_takes,
  .clear = forget_pulses,
  .react = rk05_react,
  .find_edge = rk05_find_edge,
  .pass_edge = rk05_pass_edge,
  .power = rk05_power,
  .seek = rk05_seek,
};
