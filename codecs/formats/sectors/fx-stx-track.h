/* From what a WD1772 saw of one track to cells that would show it the same. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "model/interfaces/fx-format.h"

#define FX_STX_ID_SIZE 6
#define FX_STX_TIMED_BYTES 16 /* How many bytes each timing covers. */
#define FX_STX_MAX_TIMINGS (1024 / FX_STX_TIMED_BYTES)

typedef struct
{
  guint8 id[FX_STX_ID_SIZE]; /* With its CRC. */
  guint32 offset;            /* Bytes from the index to the ID's mark byte, roughly, or 0 if unknown. */
  gboolean is_deleted;
  gboolean is_bad;
  guint32 size;
  const guint8 *data;                 /* NULL if the controller found none. */
  const guint8 *mask;                 /* The bits that always read the same, or NULL if all do. */
  guint32 widths[FX_STX_MAX_TIMINGS]; /* Of the cells, for FxCellBuilder. All 0 at the usual speed. */
} FxStxSector;

typedef struct
{
  FxCylHead place;
  guint32 length;           /* In bytes, or 0 if unknown. */
  FxReader image;           /* What Read Track gave. It may be empty. */
  gboolean has_descriptors; /* Without them, only the bytes of the sectors are stored. */
  GArray *sectors;          /* FxStxSector. */
} FxStxTrack;

/* Whether the stored CRC of its ID is wrong. */
gboolean fx_stx_sector_has_bad_id (const FxStxSector *sector);

/* It puts the sectors in order. */
FxTrack *fx_stx_track_build (FxStxTrack *self, FxLoad *load);
