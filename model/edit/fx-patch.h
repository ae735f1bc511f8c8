/* Overwriting cells in every revolution of a track, while all other flux stays as it was captured. */
#pragma once

#include "model/decode/fx-align.h"

/* New cells for one revolution's stream, which have not been written yet. */
typedef struct
{
  const FxTrack *track;
  guint revolution; /* The revolution that the cell numbers refer to. */
  FxCells *cells;   /* A copy of the stream with the changes. It is extended past the index as needed. */
  GArray *touched;  /* The ranges of cells to write, even where their values are unchanged. */
} FxPatch;

/* Whether @cells can be edited: they cover a turn at most, within the recording. Fails with FX_ERROR_INVALID. */
gboolean fx_track_check_cells (const FxTrack *self, guint revolution, FxRange cells, GError **error);

FxPatch *fx_patch_new (const FxTrack *track, guint revolution);
void fx_patch_free (FxPatch *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxPatch, fx_patch_free)

/* In what follows, each cell of an encoding takes @step cells of the stream. */
void fx_patch_set (FxPatch *self, guint32 cell, guint step, gboolean value);
/* A buffer that starts with the FX_PATCH_HISTORY cells before @cell, for an encoding to follow on from. */
#define FX_PATCH_HISTORY 32
FxCells *fx_patch_start_run (FxPatch *self, guint32 cell, guint step);
/* Corrects the clock cells from @cell on, so that they follow the encoding's rule after the changed cells. */
void fx_patch_fix_clock (FxPatch *self, const FxEncoding *encoding, guint32 cell, guint step);
void fx_patch_write_bytes (FxPatch *self, const FxEncoding *encoding, guint32 cell, guint step, const guint8 *bytes,
                           guint32 count);

/* Writes the patch in every revolution. It clears the weak and neutral zones under it; a damaged zone refuses it. */
FxTrack *fx_patch_apply (const FxPatch *self, GError **error);
/* Writes the patch in its own revolution only. Cells past the index wrap round to its start. */
FxRevolution *fx_patch_apply_once (const FxPatch *self);
