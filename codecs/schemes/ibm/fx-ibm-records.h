/* IBM tracks as sector containers store them: a list of records, with little or nothing of what lies between. */
#pragma once

#include "codecs/schemes/ibm/fx-ibm.h"
#include "model/interfaces/fx-format.h"

#define FX_IBM_CRC_SIZE 2
#define FX_IBM_BYTE_CELLS 16
#define FX_IBM_MAX_COPIES 32

typedef struct
{
  guint8 id[FX_IBM_ID_SIZE];
  guint8 mark; /* 0 for an ID with no data. */
  gboolean bad_id;
  gboolean bad_data;
  guint8 *bytes;  /* What a controller reads after the mark, each copy in turn. */
  guint32 size;   /* Of one copy. It may stop short of the data's end, or go on through the CRC and the gap. */
  guint n_copies; /* More than one where the sector is weak. */
  guint32 offset; /* Bytes from the index to the ID's mark byte, or 0 if unknown. */
} FxIbmRecord;

typedef struct
{
  const FxScheme *scheme;
  guint rate; /* The controller's setting in kbit/s: 250, 300, 500 or 1000. FM carries half as much. */
  double rpm;
  guint32 length;  /* In bytes, or 0 for what the rate and the speed give. */
  guint gap;       /* After each sector where there are no offsets, if there is room. 0 for the scheme's. */
  guint8 filler;   /* For what is missing from a good sector that is stored short. */
  GArray *records; /* FxIbmRecord, from the index on. */
} FxIbmTrack;

/* With no records, at 250 kbit/s and 300 rpm. */
FxIbmTrack *fx_ibm_track_new (const FxScheme *scheme);
void fx_ibm_track_free (FxIbmTrack *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxIbmTrack, fx_ibm_track_free)

/* Adds a good sector with a normal mark and no bytes. The result is valid until the next one is added. */
FxIbmRecord *fx_ibm_track_add (FxIbmTrack *self, const guint8 *id);
static inline FxIbmRecord *
fx_ibm_track_get (const FxIbmTrack *self, guint index)
{
  return &g_array_index (self->records, FxIbmRecord, index);
}
/* The bytes in a turn at this rate and speed. */
guint32 fx_ibm_track_get_capacity (const FxIbmTrack *self);
/* Whether the records, their stored bytes and their offsets are all the same. */
gboolean fx_ibm_track_equal (const FxIbmTrack *a, const FxIbmTrack *b);

/* Copies @n_copies times @size bytes. */
void fx_ibm_record_set_bytes (FxIbmRecord *self, const guint8 *bytes, guint32 size, guint n_copies);
/* The length of the sector's data, whatever is stored of it. */
guint32 fx_ibm_record_get_data_size (const FxIbmRecord *self);
/* The right CRC for data in @bytes. */
guint16 fx_ibm_record_compute_crc (const FxIbmRecord *self, const FxScheme *scheme, const guint8 *bytes);

/* For containers that store no speed: 360 if the rates and the layouts of @tracks (FxIbmTrack) suggest it, else 300.
 * The user may override it. It sets the speed of each track. */
gboolean fx_ibm_tracks_guess_rpm (GPtrArray *tracks, FxLoad *load, GError **error);
/* Hands the speed of the disk to the read-back of such a container. */
void fx_ibm_remember_rpm (FxSave *save);
/* Sets the speed, the density and the likely form factor. The cylinders must be set already. */
void fx_ibm_tracks_set_media (const GPtrArray *tracks, FxMedia *media);

/* From records to cells. */

typedef enum
{
  FX_IBM_LENGTHENED = 1 << 0,   /* The stored bytes fit no real track. */
  FX_IBM_PADDED = 1 << 1,       /* A good sector was stored short. */
  FX_IBM_CRC_REPLACED = 1 << 2, /* A stored CRC contradicted the status. */
  FX_IBM_COPIES_LEFT = 1 << 3,
  FX_IBM_RECORDS_LEFT = 1 << 4,
  FX_IBM_OFFSETS_IGNORED = 1 << 5,
} FxIbmTroubles;

/* From any track to records. */

/* How much to store. Each step keeps less than the one before. */
typedef enum
{
  FX_IBM_KEEP_OVERRUNS, /* Also what an oversized sector reads beyond the next ID, for a turn at least. */
  FX_IBM_KEEP_ALL,      /* Data, gap data and every differing copy. */
  FX_IBM_KEEP_TWO_COPIES,
  FX_IBM_KEEP_DATA, /* One copy and no gaps. */
} FxIbmKeep;
