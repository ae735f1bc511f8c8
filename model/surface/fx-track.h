/* The magnetic state of one track: its revolutions of flux or cells, and its zones. */
#pragma once

#include "model/surface/fx-revolution.h"

typedef struct FxEncoding FxEncoding;
typedef struct FxScheme FxScheme;

/* A zone is a range of angles that does not read the same way twice. */
typedef enum
{
  FX_ZONE_WEAK,    /* Weak bits. The flux under the zone is what it would read as if it were stable. */
  FX_ZONE_NEUTRAL, /* The surface is not magnetised. */
  FX_ZONE_DAMAGED, /* The surface is not magnetised, and cannot be written. */
} FxZoneKind;

typedef struct
{
  FxZoneKind kind;
  FxRange angles;
} FxZone;

/* The user's settings for decoding a track. A member that is zero is measured or has its default. */
typedef struct
{
  const FxEncoding *encoding; /* Only schemes with this encoding are tried. */
  double cell_ns;             /* The length of a cell, in nanoseconds. */
  double phase_gain;          /* The phase gain of the PLL. */
  double rate_gain;           /* The frequency gain of the PLL. */
  gboolean skips_recovery;    /* Recovery is turned off. */
} FxReadOverrides;

/* What a container stored for this track, so that its writer can put back what the surface does not hold. */
typedef struct
{
  const char *format_id; /* The ID of the format that the track was loaded from. */
  GBytes *bytes;         /* What that format's loader kept, or NULL. */
  gboolean pristine;     /* No edit has changed the track since it was loaded. */
} FxOrigin;

/* The kinds of value on a track, each of which a file may or may not store. */
typedef enum
{
  FX_ASPECT_DATA = 1 << 0,
  FX_ASPECT_TAGS = 1 << 1,
  FX_ASPECT_IDS = 1 << 2,
  FX_ASPECT_MARKS = 1 << 3,  /* Which data mark each sector has. */
  FX_ASPECT_STATUS = 1 << 4, /* Whether each check passed. */
  FX_ASPECT_ID_CHECKS = 1 << 5,
  FX_ASPECT_DATA_CHECKS = 1 << 6,
  FX_ASPECT_GAPS = 1 << 7, /* The gaps, the sync, and the marks that are the same for every sector. */
  FX_ASPECT_ORDER = 1 << 8,
  FX_ASPECT_POSITIONS = 1 << 9,
  FX_ASPECT_CLOCKS = 1 << 10, /* The cells that are no part of any byte: clock bits, and the zeros of self-sync. */
  FX_ASPECT_RATE = 1 << 11,
  FX_ASPECT_SPEED = 1 << 12,

  FX_ASPECTS_ALL = (1 << 13) - 1,
  FX_ASPECTS_TIMING = FX_ASPECT_RATE | FX_ASPECT_SPEED,
  /* What is not in the bytes of a whole track, in a controller's account of its sectors, and in a bare dump. */
  FX_ASPECTS_NOT_IN_BYTES = FX_ASPECT_CLOCKS | FX_ASPECTS_TIMING,
  FX_ASPECTS_NOT_IN_RECORDS =
      FX_ASPECTS_NOT_IN_BYTES | FX_ASPECT_GAPS | FX_ASPECT_POSITIONS | FX_ASPECT_ID_CHECKS | FX_ASPECT_DATA_CHECKS,
  FX_ASPECTS_NOT_IN_DUMP = FX_ASPECTS_ALL & ~FX_ASPECT_DATA,
} FxAspects;

/* A sector of which the file stored less than its data, or more: its check, and the bytes that follow. */
typedef struct
{
  guint32 number;
  guint32 nth;  /* How many sectors before it on the track have the same number. */
  guint32 size; /* The number of bytes that were stored, from the first of its data on. */
} FxStoredSize;

/* What the decoder stores on a track. The track owns it, but never looks into the data. */
typedef struct
{
  gpointer data;          /* The result of decoding. */
  GDestroyNotify destroy; /* Frees the data. */
  double cell;            /* The cell angle that read the track's sectors, or 0 if it has none. */
  GPtrArray *repairs;     /* The repairs that recovery made, or NULL. They belong to the data. */
} FxTrackCache;

/* Reference-counted. Its maker fills it in; once it is shared or decoded, it never changes. */
typedef struct
{
  GPtrArray *revolutions; /* FxRevolution, in the order read. None on an unformatted track. */
  GArray *zones;          /* FxZone, in order. They do not overlap. */
  guint32 splice;         /* The angle at which to start writing the track. */
  guint holes;         /* The number of hard sectors, evenly spaced from angle 0. It is 0 on a soft-sectored track. */
  gboolean open_ended; /* The end does not meet the start, as on a spiral or in a short capture. */
  /* The only scheme to try, or NULL. It is set where schemes cannot be told apart by their cells. */
  const FxScheme *scheme;
  FxReadOverrides overrides;
  FxOrigin origin;
  /* What its file did not store, so that its maker had to supply it. It is FX_ASPECTS_ALL on a track that comes from no
   * disk. An edit leaves it alone. To find the source of a value, use fx-provenance.h. */
  FxAspects unstored;
  GArray *stored_sizes; /* FxStoredSize, or NULL if there are none. */
  /* The cell angle that read the track before an edit, which is tried first. It is 0 if there is none. */
  double cell_hint;
  /* The FxRepair from before an edit, or NULL. If it and cell_hint are set, no other sector is recovered. */
  GPtrArray *repairs;
  /* The track's share of its file's bytes, which sets its FxWorkBudget. It is 0 if there is no file. */
  gsize file_share;
  guint32 read_limit; /* The most bytes that the sectors of all its revolutions may hold together. */

  /*< private >*/
  FxTrackCache *cache; /* NULL until the track is decoded. It is set once, atomically. */
} FxTrack;

FxTrack *fx_track_new (void);
/* A track of one revolution, which it takes over. */
FxTrack *fx_track_new_single (FxRevolution *revolution);
/* A copy to change. It shares the revolutions and the origin, but is no longer pristine. */
FxTrack *fx_track_derive (const FxTrack *self);
/* An exact copy, which is not yet decoded. */
FxTrack *fx_track_copy (const FxTrack *self);
/* The same surface, read another way. */
FxTrack *fx_track_with_overrides (const FxTrack *self, const FxReadOverrides *overrides);
FxTrack *fx_track_ref (const FxTrack *self);
void fx_track_unref (FxTrack *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxTrack, fx_track_unref)

/* These take over @revolution. */
void fx_track_add_revolution (FxTrack *self, FxRevolution *revolution);
void fx_track_set_revolution (FxTrack *self, guint index, FxRevolution *revolution);
/* A zone replaces whatever zones it covers. Angles past FX_TURN wrap round. */
void fx_track_add_zone (FxTrack *self, FxZoneKind kind, FxRange angles);
void fx_track_clear_zones (FxTrack *self, FxRange angles);
/* Removes the zones that are shorter than half the angle @cell, which rounding leaves behind. */
void fx_track_drop_slivers (FxTrack *self, double cell);
/* Keeps a reference to @bytes, and marks the track pristine. */
void fx_track_set_origin (FxTrack *self, const char *format_id, GBytes *bytes);
void fx_track_add_stored_size (FxTrack *self, FxStoredSize stored);
/* For a track that is built from the cells of @part: it lacks what @part lacks, and gains its stored sizes. */
void fx_track_add_provenance (FxTrack *self, const FxTrack *part);

/* What the format @format_id stored, or NULL. fx_track_get_pristine() gives it only if the track is unedited. */
GBytes *fx_track_get_origin (const FxTrack *self, const char *format_id);
GBytes *fx_track_get_pristine (const FxTrack *self, const char *format_id);

/* A NULL track counts as unformatted. */
static inline gboolean
fx_track_is_empty (const FxTrack *self)
{
  return self == NULL || self->revolutions->len == 0;
}
static inline const FxRevolution *
fx_track_get_revolution (const FxTrack *self, guint index)
{
  return g_ptr_array_index (self->revolutions, index);
}
