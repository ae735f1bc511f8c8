/* What NIM and AIM share: each is 160 tracks of one size, and nothing else. */
#pragma once

#include "codecs/schemes/fx-agat.h"
#include "model/interfaces/fx-format.h"

typedef struct
{
  const FxFormat *format;
  gsize track_size;
  FxAspects unstored;
  FxCells *(*unpack) (const guint8 *bytes);
  /* @track is formatted, and has one revolution. @bytes are zero at first. */
  void (*pack) (const FxTrack *track, guint8 *bytes);
  /* Optional: what is wrong with a track, as a clause for fx_recording_warn(), or NULL. */
  const char *(*check) (const guint8 *bytes);
} FxAgatTracks;

guint fx_agat_tracks_identify (const FxAgatTracks *self, const FxSource *source);
gboolean fx_agat_tracks_load (const FxAgatTracks *self, FxLoad *load, GError **error);
gboolean fx_agat_tracks_save (const FxAgatTracks *self, FxSave *save);

/* The cells of a formatted track, made @count long by changing its gaps. If those do not suffice, its end is cut off.
 */
FxCells *fx_agat_fit_cells (const FxTrack *track, guint32 count);
