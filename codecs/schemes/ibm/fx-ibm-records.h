/* IBM tracks as sector containers store them: a list of records, with little or nothing of what lies between. */
#pragma once

#include "codecs/schemes/ibm/fx-ibm.h"
#include "model/interfaces/fx-format.h"

#define FX_IBM_CRC_SIZE 2
#define FX_IBM_BYTE_CELLS 16
#define FX_IBM_MAX_COPIES 32

/* Ways in which a built track differs from what its file says. */
typedef enum
{
  /* Of one record. */
  FX_IBM_PADDED = 1 << 0,        /* A good sector was stored short. */
  FX_IBM_CRC_REPLACED = 1 << 1,  /* A stored CRC contradicted the status. */
  FX_IBM_COPIES_LEFT = 1 << 2,   /* It has more copies than the track has revolutions. */
  FX_IBM_LEFT_OUT = 1 << 3,      /* The track is full. */
  FX_IBM_MISREAD = 1 << 4,       /* No way of laying the track out reads back as the record says. */
  FX_IBM_COPIES_DIFFER = 1 << 5, /* Copies with a good status differ. */
  FX_IBM_NO_BYTES = 1 << 6,      /* The status promises data, and none is stored. */
  FX_IBM_BYTES_IGNORED = 1 << 7, /* The status denies that there is data, and some is stored. */
  FX_IBM_DAMAGED = 1 << 8,       /* The file's own check or length for the stored bytes is wrong. */
  FX_IBM_REPEATED = 1 << 9,      /* The same record came again, and the repeat was dropped. */
  /* Of the track. */
  FX_IBM_LENGTHENED = 1 << 10, /* The stored bytes fit no real track. */
  FX_IBM_OFFSETS_IGNORED = 1 << 11,
} FxIbmTroubles;

typedef struct
{
  guint8 id[FX_IBM_ID_SIZE];
  guint8 mark; /* 0 for an ID with no data. */
  gboolean bad_id;
  gboolean bad_data;
  guint8 *bytes;      /* What a controller reads after the mark, each copy in turn. */
  guint32 size;       /* Of one copy. It may stop short of the data's end, or go on through the CRC and the gap. */
  guint n_copies;     /* More than one where the sector is weak. */
  guint32 bad_copies; /* A bit for each copy that fails its check though the sector is good. */
  gboolean is_filler; /* The file stored no data, and the bytes are ours. */
  FxIbmTroubles troubles;
  guint32 offset; /* Bytes from the index to the ID's mark byte, or 0 if unknown. */
} FxIbmRecord;

typedef struct
{
  const FxScheme *scheme;
  guint rate; /* The controller's setting in kbit/s: 250, 300, 500 or 1000. FM carries half as much. */
  double rpm;
  guint32 length;   /* In bytes, or 0 for what the rate and the speed give. */
  guint gap;        /* After each sector where there are no offsets, if there is room. 0 for the scheme's. */
  guint8 filler;    /* For what is missing from a good sector that is stored short. */
  FxAspects stored; /* What the file states besides the records, such as the rate. */
  gboolean is_part; /* It is one density of a mixed track, so its lead-in is short and has no index mark. */
  GArray *records;  /* FxIbmRecord, from the index on. */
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
/* Drops each record that equals an earlier one, if the track has no room for them all. */
void fx_ibm_track_drop_repeats (FxIbmTrack *self);
/* Whether the records, their stored bytes and their offsets are all the same. */
gboolean fx_ibm_track_equal (const FxIbmTrack *a, const FxIbmTrack *b);

/* Copies @n_copies times @size bytes. */
void fx_ibm_record_set_bytes (FxIbmRecord *self, const guint8 *bytes, guint32 size, guint n_copies);
/* Makes it an ID with no data, for which the file holds @size @bytes all the same. */
void fx_ibm_record_set_no_data (FxIbmRecord *self, const guint8 *bytes, guint32 size);
static inline gboolean
fx_ibm_record_copy_is_bad (const FxIbmRecord *self, guint copy)
{
  return self->bad_data || (copy < FX_IBM_MAX_COPIES && self->bad_copies >> copy & 1);
}
/* Makes a good sector bad if its good copies differ, since one CRC cannot be right for them all. */
void fx_ibm_record_check_copies (FxIbmRecord *self);
/* The length of the sector's data, whatever is stored of it. */
guint32 fx_ibm_record_get_data_size (const FxIbmRecord *self);
/* The right CRC for data in @bytes. */
guint16 fx_ibm_record_compute_crc (const FxIbmRecord *self, const FxScheme *scheme, const guint8 *bytes);

/* For containers that store no speed: 360 if the rates and the layouts of @tracks (FxIbmTrack) suggest it, else 300.
 * The user may override it. It sets the speed of each track. */
gboolean fx_ibm_tracks_guess_rpm (GPtrArray *tracks, FxLoad *load, GError **error);
/* The speed that would be guessed for a disk of such tracks. */
double fx_ibm_track_suggest_rpm (const FxIbmTrack *self);
/* For containers whose stated rate is often wrong. It doubles a rate, with a warning, where most of the @tracks that
 * have it hold too much for it. */
void fx_ibm_tracks_check_rates (GPtrArray *tracks, FxLoad *load);
/* Sets the speed, the density and the likely form factor. The cylinders must be set already. */
void fx_ibm_tracks_set_media (const GPtrArray *tracks, FxMedia *media);

/* From any track to records. */

/* How much to store. Each step keeps less than the one before. */
typedef enum
{
  FX_IBM_KEEP_OVERRUNS, /* Also what an oversized sector reads beyond the next ID, for a turn at least. */
  FX_IBM_KEEP_ALL,      /* Data, gap data and every differing copy. */
  FX_IBM_KEEP_TWO_COPIES,
  FX_IBM_KEEP_DATA, /* One copy and no gaps. */
} FxIbmKeep;
