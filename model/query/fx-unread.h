/* The places on a disk that hold something which was not read: a missing sector, or an undecoded stretch. */
#pragma once

#include "model/query/fx-missing.h"
#include "model/query/fx-selection.h"

typedef enum
{
  FX_UNREAD_MISSING,
  FX_UNREAD_UNDECODED,
  FX_N_UNREAD_KINDS
} FxUnreadKind;

typedef struct
{
  FxUnreadKind kind;
  FxCylHead place;
  FxRange angles; /* They start below FX_TURN, and may end past it. */
  guint32 count;  /* The number of missing sectors, or of undecoded cells. */
  guint32 number; /* That of the missing sector, if there is only one. */
  /* A short stretch between sectors. As a rule an older write left it, so it is shown but not pointed out. */
  gboolean is_scrap;
} FxUnread;

/* In these, @missing is what fx_disk_list_missing() gave, or NULL. A track that is not decoded yet has none. */

/* Appends the FxUnread of a track to @unread: the undecoded stretches, and then the missing sectors. */
void fx_track_list_unread (const FxTrack *track, FxCylHead place, const GArray *missing, GArray *unread);
/* The same for the whole disk. */
GArray *fx_disk_list_unread (const FxDisk *disk, const GArray *missing);
/* What lies under the middle of @selection. On an empty track, that is all its missing sectors together. */
gboolean fx_selection_find_unread (const FxSelection *selection, const FxDisk *disk, const GArray *missing,
                                   FxUnread *found);
/* The middle of a stretch that is too short to point at, if there is one within @slack of @angle, and otherwise @angle.
 */
guint32 fx_track_snap_to_undecoded (const FxTrack *track, guint32 angle, double slack);
/* The angles of what @selection lies in: its sector, something unread, or else the whole track. */
FxRange fx_selection_get_outline (const FxSelection *selection, const FxDisk *disk, const GArray *missing);

static inline guint32
fx_unread_get_middle (const FxUnread *self)
{
  return (self->angles.start + fx_range_length (self->angles) / 2) % FX_TURN;
}
static inline GArray *
fx_unread_list_new (void)
{
  return g_array_new (FALSE, FALSE, sizeof (FxUnread));
}

/* “Missing” or “Undecoded”. */
const char *fx_unread_kind_get_name (FxUnreadKind kind);
/* Such as “Sector 05 is missing”. */
char *fx_unread_dup_title (const FxUnread *self);
/* What that means, in a sentence or two. */
char *fx_unread_describe (const FxUnread *self);
