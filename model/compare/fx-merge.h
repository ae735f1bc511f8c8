/* Merging several dumps of one disk. The result starts from the first, and the others supply what it lacks. */
#pragma once

#include "model/query/fx-address.h"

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

  /* Set by fx_merge_build(). */
  const FxSector *result; /* The sector on the merged disk, or NULL if it is left out. */
  guint source;           /* The dump that it came from. */
  gboolean is_unplaced;   /* The chosen reading could not be put on the track without harm to another. */
} FxMergeChoice;

/* Reference-counted. It never changes once it is built. */
typedef struct
{
  GPtrArray *dumps;     /* The FxDisk to merge. */
  GPtrArray *names;     /* The name of each dump, safe to show. */
  GPtrArray *tracks;    /* A GArray of FxMergeChoice for each of the places. */
  GArray *places;       /* FxCylHead. */
  GPtrArray *choices;   /* Every FxMergeChoice, by place. */
  GPtrArray *conflicts; /* The FxMergeChoice whose good readings disagree. */

  /* Set by fx_merge_build(). */
  FxDisk *disk;               /* The merged disk. */
  guint counts[FX_MAX_DUMPS]; /* How many sectors came from each dump. */
  guint n_bad;                /* How many sectors are still not good. */
} FxMerge;

FxMerge *fx_merge_new (void);
FxMerge *fx_merge_ref (const FxMerge *self);
void fx_merge_unref (FxMerge *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxMerge, fx_merge_unref)

/* Add each dump, plan the merge, resolve its conflicts, and then call fx_merge_build(). */
gboolean fx_merge_add (FxMerge *self, const FxDisk *dump, const char *name, GError **error);
void fx_merge_plan (FxMerge *self, GCancellable *cancellable);

static inline const char *
fx_merge_get_name (const FxMerge *self, guint dump)
{
  return g_ptr_array_index (self->names, dump);
}
/* Chooses @dump, if it reads the sector as good. */
gboolean fx_merge_choice_prefer (FxMergeChoice *self, guint dump);
/* The offsets (guint32) of the first @max rows of FX_CONFLICT_ROW bytes in which the versions differ. */
GArray *fx_merge_choice_list_rows (const FxMergeChoice *self, guint max);
gboolean fx_merge_choice_differs_at (const FxMergeChoice *self, guint32 offset);
/* Why the sector is not what the best reading would have made it, or NULL. */
char *fx_merge_choice_dup_warning (const FxMergeChoice *self, const FxMerge *merge);

/* Whether @self, which may be NULL, is as good as @wanted: it has the same good data, or both are bad. */
gboolean fx_sector_can_replace (const FxSector *self, const FxSector *wanted);
