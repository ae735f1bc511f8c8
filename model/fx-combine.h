/* Merging several dumps of one disk. The result starts from the first, and the others supply what it lacks. */
#pragma once

#include "model/fx-address.h"

#define FX_MAX_DUMPS 8
#define FX_CONFLICT_ROW 8

/* One sector as each dump reads it, and which reading the merge takes. */
typedef struct
{
  FxAddress address; /* The sector's address. Once the merge is built, it is that on the merged disk. */
  const FxSector *readings[FX_MAX_DUMPS]; /* The sector in each dump, or NULL in a dump that lacks it. */
  guint chosen;                           /* The dump to take it from. The caller sets it to resolve a conflict. */
  guint versions;                         /* In a conflict, a bit for the first dump with each good version. Else 0. */
  gboolean stays_weak;                    /* It is weak on purpose, though another dump reads it as good. */

  /* Set by fx_combination_build(). */
  const FxSector *result; /* The sector on the merged disk, or NULL if it is left out. */
  guint source;           /* The dump that it came from. */
  gboolean is_unplaced;   /* The chosen reading could not be put on the track without harm to another. */
} FxPick;

/* Reference-counted. It never changes once it is built. */
typedef struct
{
  GPtrArray *dumps;     /* The FxDisk to merge. */
  GPtrArray *names;     /* The name of each dump, safe to show. */
  GPtrArray *tracks;    /* A GArray of FxPick for each of the places. */
  GArray *places;       /* FxPlace. */
  GPtrArray *picks;     /* Every FxPick, by place. */
  GPtrArray *conflicts; /* The FxPick whose good readings disagree. */

  /* Set by fx_combination_build(). */
  FxDisk *disk;               /* The merged disk. */
  guint counts[FX_MAX_DUMPS]; /* How many sectors came from each dump. */
  guint n_bad;                /* How many sectors are still not good. */
} FxCombination;

FxCombination *fx_combination_new (void);
FxCombination *fx_combination_ref (const FxCombination *self);
void fx_combination_unref (FxCombination *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxCombination, fx_combination_unref)

/* These are the steps, in order. Conflicts are resolved between the last two. */
gboolean fx_combination_add (FxCombination *self, const FxDisk *dump, const char *name, GError **error);
void fx_combination_plan (FxCombination *self, GCancellable *cancellable);
void fx_combination_build (FxCombination *self, GCancellable *cancellable);

static inline const char *
fx_combination_get_name (const FxCombination *self, guint dump)
{
  return g_ptr_array_index (self->names, dump);
}
/* Chooses @dump, if it reads the sector as good. */
gboolean fx_pick_prefer (FxPick *self, guint dump);
/* The offsets (guint32) of the first @max rows of FX_CONFLICT_ROW bytes in which the versions differ. */
GArray *fx_pick_list_rows (const FxPick *self, guint max);
gboolean fx_pick_differs_at (const FxPick *self, guint32 offset);
/* Why the sector is not what the best reading would have made it, or NULL. */
char *fx_pick_dup_warning (const FxPick *self, const FxCombination *combination);

/* Whether @self, which may be NULL, is as good as @wanted: it has the same good data, or both are bad. */
gboolean fx_sector_can_replace (const FxSector *self, const FxSector *wanted);
