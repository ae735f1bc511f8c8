/* The magnetic state of one track. */
#pragma once

#include "model/fx-revolution.h"

typedef struct FxEncoding FxEncoding;
typedef struct FxLayout FxLayout;
typedef struct FxScheme FxScheme;

typedef enum
{
  FX_ZONE_WEAK,    /* Lies over the flux, which is what the zone would read as if it were stable. */
  FX_ZONE_NEUTRAL, /* Not magnetised. */
  FX_ZONE_DAMAGED, /* Not magnetised, and cannot be written. */
} FxZoneKind;

typedef struct
{
  FxZoneKind kind;
  FxRange angles;
} FxZone;

/* How to read a track. Whatever is zero is measured or has its default. */
typedef struct
{
  const FxEncoding *encoding;
  double cell_ns;
  double phase_gain;
  double rate_gain;
  gboolean skips_recovery; /* What the PLL cannot read stays unread. */
} FxReadOverrides;

/* What a container stored for this track, so that its writer can put back what the surface does not hold. */
typedef struct
{
  const char *format_id;
  GBytes *bytes;
  gboolean pristine; /* No edit has touched the track since. */
} FxOrigin;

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
  GArray *zones;          /* FxZone, sorted and apart. */
  guint32 splice;         /* The angle at which to start writing the track. */
  guint holes;            /* Hard sectors, evenly spaced from angle 0; 0 on a soft-sectored track. */
  gboolean open_ended;    /* A spiral or a short capture: the end does not meet the start. */
  const FxScheme *scheme; /* Set only where the surface cannot tell schemes apart: no other is tried. */
  FxReadOverrides overrides;
  FxOrigin origin;
  double cell_hint;   /* The cell angle that read the track before an edit, to be tried first. */
  GPtrArray *repairs; /* With that hint, the FxRepair that the track had: no other sector is recovered. Or NULL. */
  gsize file_share;   /* Its share of its file's bytes, which sets its FxEffort. 0 if it has no file. */
  guint32 read_limit; /* The most bytes that reading its sectors may give, in all revolutions. */

  /*< private >*/
  FxTrackCache *cache; /* NULL until the track is decoded. It is set once, atomically. */
} FxTrack;

FxTrack *fx_track_new (void);
/* A track of one revolution, which it takes over. */
FxTrack *fx_track_new_single (FxRevolution *revolution);
/* A copy to change. It shares the revolutions and the origin, but is no longer pristine. */
FxTrack *fx_track_derive (const FxTrack *self);
/* The same in every way, but not yet decoded. */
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
/* Removes what rounding has left of zones: those shorter than half the angle of a @cell. */
void fx_track_drop_slivers (FxTrack *self, double cell);
/* Keeps a reference to @bytes, and marks the track pristine. */
void fx_track_set_origin (FxTrack *self, const char *format_id, GBytes *bytes);

/* What @format_id stored, or NULL. The second gives it only while the track is untouched. */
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

/* Decodes on the first call, from any thread. The layout lives as long as the track; a NULL track has an empty one. */
const FxLayout *fx_track_get_layout (const FxTrack *self);
/* NULL until the track has been decoded. It never blocks. */
const FxLayout *fx_track_peek_layout (const FxTrack *self);
