/* What a track holds: the cells, fields and sectors of each revolution, and the best of them all.
 *
 * A layout never changes, so workers need no locks to read it. Lazy revolutions are the one exception: they are filled
 * in on first use, under g_once_init_enter(). Reach a revolution only through the functions here, which wait for that.
 */
#pragma once

#include "model/decode/fx-pll.h"
#include "model/interfaces/fx-scheme.h"

typedef struct FxLazyRevolution FxLazyRevolution;

typedef struct FxDecodedRevolution FxDecodedRevolution;
/* One decoded revolution: its cells, sectors and fields. */
struct FxDecodedRevolution
{
  FxCellStream stream;             /* The cells, which run on into the next revolution. */
  const FxDecodedRevolution *next; /* The revolution that follows, or NULL where the capture stops. It may be lazy. */
  FxPll pll;                       /* The settings of the PLL. */
  FxPllResult clock;  /* The PLL's output. If it has no anchors, the cells are the revolution's own, evenly clocked. */
  guint64 duration;   /* The time of the turn, in nanoseconds. */
  GPtrArray *sectors; /* FxSector, from the index on. */
  FxSector *track_fields; /* A placeholder sector that owns the fields between sectors. */
  GPtrArray *fields;      /* Every FxField, by starting cell. They cover the turn, and overlap where sectors do. */
  FxLazyRevolution *lazy; /* Set if the cells and fields are decoded only by fx_decoded_ensure(). */
  gboolean is_truncated;  /* It has more sectors than the limits allow, and the last ones were not read. */
};

typedef struct
{
  FxDecodedRevolution
      *all_revolutions;       /* The decoded revolutions. Some may be lazy, so use fx_layout_get_revolution(). */
  guint n_revolutions;        /* The number of revolutions. */
  guint best_revolution;      /* The index of the revolution that reads the most sectors well. */
  GPtrArray *sectors;         /* The best reading of each sector, from the index on. */
  const FxEncoding *encoding; /* The encoding of the sectors, or else the one that fits best. NULL on an empty track. */
  FxPll pll;                  /* The settings that the PLL read the track with. */
  GPtrArray *repairs;         /* The FxRepair that have been applied to the revolutions, or NULL if there are none. */
  GArray *stretches;          /* The FxStretch of the best revolution. */
  gboolean is_noise;          /* Nothing is recorded and there is no steady clock, as on unformatted media. */
  guint states[FX_N_SECTOR_STATES]; /* The number of sectors in each state. */
  guint64 bytes;                    /* The total size of the sectors' data. */
  gboolean mixes_schemes;           /* The sectors are of more than one scheme. */
  gboolean is_unanimous;            /* Every revolution has been decoded, and has every sector good. */
} FxLayout;

static inline const FxSector *
fx_layout_get_sector (const FxLayout *self, guint index)
{
  return g_ptr_array_index (self->sectors, index);
}
/* Decodes a lazy revolution if that has not been done yet, and gives @self. Any thread may call it. */
const FxDecodedRevolution *fx_decoded_ensure (const FxDecodedRevolution *self);
static inline const FxDecodedRevolution *
fx_layout_get_revolution (const FxLayout *self, guint revolution)
{
  return fx_decoded_ensure (&self->all_revolutions[revolution]);
}
static inline const FxDecodedRevolution *
fx_layout_get_best (const FxLayout *self)
{
  return &self->all_revolutions[self->best_revolution];
}
/* The @nth (from 0) sector with that number, or NULL. */
const FxSector *fx_layout_find_sector (const FxLayout *self, guint32 number, guint nth);
/* How many sectors before @sector have its number. */
guint fx_layout_count_duplicate_ids (const FxLayout *self, const FxSector *sector);
/* The layout's sector @index as @revolution reads it, or NULL if that revolution did not find it. */
const FxSector *fx_layout_get_sector_reading (const FxLayout *self, guint index, guint revolution);
/* The innermost sector that covers @angle, or NULL. */
const FxSector *fx_layout_get_sector_at (const FxLayout *self, guint32 angle);
/* The index of the revolution that reads @angle best. The angles of a zone refer to that revolution. */
guint fx_layout_find_best_revolution (const FxLayout *self, guint32 angle);
/* How many bytes of the data lie before the next sector starts, or the sector meets its own start. */
guint32 fx_layout_count_own_bytes (const FxLayout *self, const FxSector *sector);
/* The angles of the sector, up to the end of the bytes that fx_layout_count_own_bytes() counts. */
FxRange fx_layout_get_own_angles (const FxLayout *self, const FxSector *sector);
/* Measured over the best revolution; 0 on an empty track. */
double fx_layout_get_cell_ns (const FxLayout *self);
double fx_layout_get_rpm (const FxLayout *self);
/* The data rate in bits a second, without clock bits. */
double fx_layout_get_data_rate (const FxLayout *self);

static inline guint32
fx_decoded_count_cells (const FxDecodedRevolution *self)
{
  return self->stream.cells->count;
}
/* Where @cell starts. Cells past the index give angles past FX_TURN, and the other way round. */
double fx_decoded_get_angle (const FxDecodedRevolution *self, double cell);
double fx_decoded_get_cell (const FxDecodedRevolution *self, double angle);
FxRange fx_decoded_get_angles (const FxDecodedRevolution *self, FxRange cells);
FxRange fx_decoded_get_cells (const FxDecodedRevolution *self, FxRange angles);
/* The innermost field over @cell, which is below the cell count. *@in_field gets the cell as the field numbers it,
 * which is a turn later if the field started before the index. */
const FxField *fx_decoded_get_field_at (const FxDecodedRevolution *self, guint32 cell, guint32 *in_field);

typedef enum
{
  FX_CELL_CLOCK = 1 << 0,
  FX_CELL_VIOLATION = 1 << 1
} FxCellRole;

/* @encoding is used where no field covers the cell. */
FxCellRole fx_decoded_get_cell_role (const FxDecodedRevolution *self, const FxEncoding *encoding, guint32 cell);

/* Only the decoder calls this. */
void fx_decoded_clear (FxDecodedRevolution *self);
