/* RK05 packs: their shapes and controllers, and the way between a track and its sector blocks. */
#pragma once

#include "codecs/fx-parameter.h"
#include "model/fx-disk.h"
#include "model/fx-layout.h"

#define FX_PACK_CYLINDERS 203
#define FX_PACK_HEADS 2
#define FX_PACK_META_CONTROLLER "rke.controller"
/* The origin of a track is its blocks, as an .rke file has them. */
#define FX_PACK_ORIGIN "rke"

/* In the order of an .rke header. */
typedef enum
{
  FX_PACK_BIT_RATE,
  FX_PACK_N_CYLINDERS,
  FX_PACK_N_SECTORS,
  FX_PACK_N_HEADS,
  FX_PACK_SECTOR_US,
  FX_PACK_N_NUMBERS
} FxPackNumber;

/* Their names and ranges. */
extern const FxParameter fx_pack_numbers[FX_PACK_N_NUMBERS];

typedef struct
{
  guint32 numbers[FX_PACK_N_NUMBERS];
  const FxScheme *scheme;
  guint start_bit; /* Of a newly formatted sector. */
  guint data_bits;
} FxPackShape;

typedef struct
{
  const char *id;   /* Of its template. */
  const char *name; /* As an .rke header spells it. */
  const char *title;
  FxPackShape shape;
} FxController;

enum
{
  FX_CONTROLLER_RK8E,
  FX_CONTROLLER_RK11D,
  FX_N_CONTROLLERS = 6
};

extern const FxController fx_controllers[FX_N_CONTROLLERS];

/* Fails with FX_ERROR_INVALID, saying what is allowed. */
gboolean fx_pack_shape_check (const FxPackShape *self, GError **error);
/* The bits from one hole to the next. */
guint32 fx_pack_shape_count_bits (const FxPackShape *self);
/* Fills in all but the numbers, from the controller that @disk names. */
void fx_pack_shape_follow_controller (FxPackShape *self, const FxDisk *disk);
FxPackShape fx_pack_get_shape (const FxDisk *disk);
/* Sets the media facts, and leaves the tracks alone. */
void fx_pack_set_shape (FxDisk *disk, const FxPackShape *shape);

/* A block is the bit times before the start bit, the bits after it, and those bits in 16-bit words. All are
 * little-endian. With both counts 0, nothing is recorded. */
#define FX_BLOCK_BITS 2
#define FX_BLOCK_DATA 4

gsize fx_block_get_size (const guint8 *block);
/* Whether a sector of @shape can have these counts. */
gboolean fx_block_is_plausible (const guint8 *block, const FxPackShape *shape);
/* Whether every one bit of a whole block comes before the next hole. */
gboolean fx_block_fits (const guint8 *block, const FxPackShape *shape);
/* The bytes of @block, or NULL if it puts nothing on the surface. */
const guint8 *fx_block_open (GBytes *block, const FxPackShape *shape);
GBytes *fx_block_new_empty (void);
/* A newly written sector. @data is what the scheme holds, or NULL for zeros. */
GBytes *fx_block_new (const FxPackShape *shape, FxPlace place, const guint8 *data);

/* @blocks has GBytes, one for each hole, and becomes the origin. Those that are not whole and plausible stay blank. */
FxTrack *fx_pack_lay_track (const FxPackShape *shape, GPtrArray *blocks);
/* The reverse, for any track. A sector that has not changed gives the block that it came from. */
GPtrArray *fx_pack_lift_track (const FxPackShape *shape, const FxTrack *track);
GPtrArray *fx_blocks_new (void);

/* Gives the data of a sector in @buffer, which starts as zeros. */
typedef void (*FxPackFillFunc) (FxPlace place, guint sector, guint8 *buffer, gpointer data);
/* Makes @disk a formatted pack. @fill may be NULL. */
void fx_pack_format (FxDisk *disk, const char *controller, const FxPackShape *shape, FxPackFillFunc fill,
                     gpointer data);
