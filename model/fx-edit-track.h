/* Edits to whole tracks, and to the disk that holds them. */
#pragma once

#include "model/fx-format.h"
#include "model/fx-room.h"

#define FX_MAX_RECIPE_SECTORS 256

/* How to format a track. */
typedef struct
{
  const FxScheme *scheme;
  double data_rate; /* User bits a second. */
  double rpm;
  guint count;
  guint32 size;
  guint32 first_id;
  gboolean lists_ids; /* The sectors have the first @count of @ids, instead of counting up from @first_id. */
  guint32 ids[FX_MAX_RECIPE_SECTORS];
  guint interleave; /* 1 puts them in order. */
  guint skew;       /* The position of the first, from the index. */
  FxGaps gaps;
  guint8 filler; /* Of the data. */
} FxRecipe;

/* The track at @place as it is; failing that, the nearest that has sectors; failing that, what suits the media.
 * With @scheme, only tracks of that scheme count. */
FxRecipe fx_recipe_suggest (const FxDisk *disk, FxPlace place, const FxScheme *scheme);

/* These give a track for fx_disk_with_track(). */
FxTrack *fx_edit_format (const FxDisk *disk, FxPlace place, const FxRecipe *recipe, FxFit *fit, GError **error);
FxTrack *fx_edit_erase (const FxDisk *disk);
/* @track, of any disk, as it is to lie on @disk. Nothing of its old container comes with it. */
FxTrack *fx_edit_paste (const FxDisk *disk, const FxTrack *track, GError **error);

/* New cylinders and sides are unformatted, and the tracks of those that go are dropped. */
FxDisk *fx_edit_resize (const FxDisk *disk, guint cylinders, guint heads, GError **error);
FxDisk *fx_edit_set_property (const FxDisk *disk, const FxProperty *property, const char *text, GError **error);
/* Every track read another way. */
FxDisk *fx_edit_set_overrides (const FxDisk *disk, const FxReadOverrides *overrides);
