/* RK05 packs: their shapes and controllers, and the way between a track and its sector blocks. */
#pragma once

#include "codecs/common/fx-parameter.h"
#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

#define FX_RK05_PACK_CYLINDERS 203
#define FX_RK05_PACK_HEADS 2
#define FX_RK05_PACK_META_CONTROLLER "rke.controller"
/* The origin of a track is its blocks, as an .rke file has them. */
#define FX_RK05_PACK_ORIGIN "rke"

/* In the order of an .rke header. */
typedef enum
{
  FX_RK05_PACK_BIT_RATE,
  FX_RK05_PACK_N_CYLINDERS,
  FX_RK05_PACK_N_SECTORS,
  FX_RK05_PACK_N_HEADS,
  FX_RK05_PACK_SECTOR_US,
  FX_RK05_PACK_N_NUMBERS
} FxRk05PackNumber;

/* Their names and ranges. */
extern const FxParameter fx_rk05_pack_numbers[FX_RK05_PACK_N_NUMBERS];

typedef struct
{
  guint32 numbers[FX_RK05_PACK_N_NUMBERS];
  const FxScheme *scheme;
  guint start_bit; /* Of a newly formatted sector. */
  guint data_bits;
} FxRk05PackShape;

typedef struct
{
  const char *id;   /* Of its template. */
  const char *name; /* As an .rke header spells it. */
  const char *title;
  FxRk05PackShape shape;
} FxRk05Controller;

enum
{
  FX_RK05_CONTROLLER_RK8E,
  FX_RK05_CONTROLLER_RK11D,
  FX_N_RK05_CONTROLLERS = 6
};

extern const FxRk05Controller fx_rk05_controllers[FX_N_RK05_CONTROLLERS];

/* Fails with FX_ERROR_INVALID, saying what is allowed. */
gboolean fx_rk05_pack_shape_check (const FxRk05PackShape *self, GError **error);
/* The bits from one hole to the next. */
guint32 fx_rk05_pack_shape_count_bits (const FxRk05PackShape *self);
/* Fills in all but the numbers, from the controller that @disk names. */
void fx_rk05_pack_shape_follow_controller (FxRk05PackShape *self, const FxDisk *disk);
FxRk05PackShape fx_rk05_pack_get_shape (const FxDisk *disk);
/* Sets the media facts, and leaves the tracks alone. */
void fx_rk05_pack_set_shape (FxDisk *disk, const FxRk05PackShape *shape);

/* A block is the bit times before the start bit, the bits after it, and those bits in 16-bit words. All are
 * little-endian. With both counts 0, nothing is recorded. */
#define FX_RK05_BLOCK_BITS 2
#define FX_RK05_BLOCK_DATA 4

gsize fx_rk05_block_get_size (const guint8 *block);
/* Whether a sector of @shape can have these counts. */
gboolean fx_rk05_block_is_plausible (const guint8 *block, const FxRk05PackShape *shape);
/* Whether every one bit of a whole block comes before the next hole. */
gboolean fx_rk05_block_fits (const guint8 *block, const FxRk05PackShape *shape);
/* The bytes of @block, or NULL if it puts nothing on the surface. */
const guint8 *fx_rk05_block_open (GBytes *block, const FxRk05PackShape *shape);
GBytes *fx_rk05_block_new_empty (void);
/* A newly written sector. @data is what the scheme holds, or NULL for zeros. */
GBytes *fx_rk05_block_new (const FxRk05PackShape *shape, FxCylHead place, const guint8 *data);

/* @blocks has GBytes, one for each hole, and becomes the origin. Those that are not whole and plausible stay blank. */
FxTrack *fx_rk05_pack_build_track (const FxRk05PackShape *shape, GPtrArray *blocks);
/* The reverse, for any track. A sector that has not changed gives the block that it came from. */
GPtrArray *fx_rk05_pack_read_track (const FxRk05PackShape *shape, const FxTrack *track);
GPtrArray *fx_rk05_blocks_new (void);

/* Gives the data of a sector in @buffer, which starts as zeros. */
typedef void (*FxRk05PackFillFunc) (FxCylHead place, guint sector, guint8 *buffer, gpointer data);
/* Makes @disk a formatted pack. @fill may be NULL. */
void fx_rk05_pack_format (FxDisk *disk, const char *controller, const FxRk05PackShape *shape, FxRk05PackFillFunc fill,
                          gpointer data);
