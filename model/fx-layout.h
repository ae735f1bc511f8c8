/* What a track holds: the cells, fields and sectors of each revolution, and the best of them all.
 *
 * A layout never changes, so workers need no locks to read it. Lazy revolutions are the one exception: they are filled
 * in on first use, under g_once_init_enter(). Reach a revolution only through the functions here, which wait for that.
 */
#pragma once

#include "model/fx-pll.h"
#include "model/fx-scheme.h"

typedef struct FxFold FxFold;

/* One revolution, read. */
typedef struct FxReading FxReading;
struct FxReading
{
  FxCellStream stream;
  const FxReading *next; /* The owner of the stream's next. It may be folded. */
  FxPll pll;
  FxPllResult clock; /* With no anchors, the cells are the revolution's own, evenly clocked. */
  guint64 duration;
  GPtrArray *sectors;   /* FxSector, from the index on. */
  FxSector *loose;      /* Owns the fields between sectors. */
  GPtrArray *fields;    /* Every FxField, by starting cell. They cover the turn, and overlap where sectors do. */
  FxFold *fold;         /* Set if the cells and fields are left out until fx_reading_unfold(). */
  gboolean is_overfull; /* It has more sectors than the limits allow, and the last were not read. */
};

struct FxLayout
{
  FxReading *all_readings; /* One for each revolution. Use fx_layout_get_reading(). */
  guint n_readings;
  guint best_revolution;      /* The one that reads the most. */
  GPtrArray *sectors;         /* The best reading of each sector, from the index on. */
  const FxEncoding *encoding; /* That of most sectors, else the best fit. NULL on an empty track. */
  FxPll pll;
  GPtrArray *repairs;               /* FxRepair, which the readings include. NULL if there are none. */
  gboolean is_noise;                /* No sectors, and no steady clock: unformatted media as a drive reads it. */
  guint states[FX_N_SECTOR_STATES]; /* How many sectors are in each, */
  guint64 bytes;                    /* and the size of all their data. */
  gboolean mixes_schemes;
  gboolean is_unanimous; /* Every revolution has been read, and reads every sector well. */
};

static inline const FxSector *
fx_layout_get_sector (const FxLayout *self, guint index)
{
  return g_ptr_array_index (self->sectors, index);
}
const FxReading *fx_reading_unfold (const FxReading *self);
static inline const FxReading *
fx_layout_get_reading (const FxLayout *self, guint revolution)
{
  return fx_reading_unfold (&self->all_readings[revolution]);
}
static inline const FxReading *
fx_layout_get_best (const FxLayout *self)
{
  return &self->all_readings[self->best_revolution];
}
/* The @nth (from 0) sector with that number, or NULL. */
const FxSector *fx_layout_find_sector (const FxLayout *self, guint32 number, guint nth);
/* How many sectors before @sector have its number. */
guint fx_layout_count_namesakes (const FxLayout *self, const FxSector *sector);
/* How @revolution read the layout's sector @index, or NULL if it did not see it. */
const FxSector *fx_layout_get_twin (const FxLayout *self, guint index, guint revolution);
/* Whether that twin has bad data. Unlike fetching it, this unfolds nothing. */
gboolean fx_layout_fails_in (const FxLayout *self, guint index, guint revolution);
/* The innermost sector that covers @angle, or NULL. */
const FxSector *fx_layout_get_sector_at (const FxLayout *self, guint32 angle);
/* The revolution that shows @angle best. The angles of a zone are in its terms. */
guint fx_layout_get_revolution_at (const FxLayout *self, guint32 angle);
/* How many bytes of the data lie before the next sector starts, or the sector meets its own start. */
guint32 fx_layout_count_own_bytes (const FxLayout *self, const FxSector *sector);
/* The angles of the sector up to there. */
FxRange fx_layout_get_own_angles (const FxLayout *self, const FxSector *sector);
/* Measured over the best revolution; 0 on an empty track. */
double fx_layout_get_cell_ns (const FxLayout *self);
double fx_layout_get_rpm (const FxLayout *self);
/* User bits a second. */
double fx_layout_get_data_rate (const FxLayout *self);

static inline guint32
fx_reading_count_cells (const FxReading *self)
{
  return self->stream.cells->count;
}
/* Where @cell starts. Cells past the index give angles past FX_TURN, and the other way round. */
double fx_reading_get_angle (const FxReading *self, double cell);
double fx_reading_get_cell (const FxReading *self, double angle);
FxRange fx_reading_get_angles (const FxReading *self, FxRange cells);
FxRange fx_reading_get_cells (const FxReading *self, FxRange angles);
/* The innermost field over @cell, which is below the count. *@in_field gets the cell in the field's own terms:
 * a turn later, if the field started before the index. */
const FxField *fx_reading_get_field_at (const FxReading *self, guint32 cell, guint32 *in_field);

typedef enum
{
  FX_CELL_CLOCK = 1 << 0,
  FX_CELL_VIOLATION = 1 << 1
} FxCellRole;

/* @encoding stands in where no field covers the cell. */
FxCellRole fx_reading_get_cell_role (const FxReading *self, const FxEncoding *encoding, guint32 cell);

/* Byte ranges of a gap that hold something other than filler, noise and write splices. */
GArray *fx_reading_find_gap_data (const FxReading *self, const FxField *gap);
