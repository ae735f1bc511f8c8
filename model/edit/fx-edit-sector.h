/* Edits to the values of one sector. Like every edit, each gives a new track and leaves the old one alone. */
#pragma once

#include "model/decode/fx-layout.h"

typedef enum
{
  FX_CHECK_RECOMPUTE,
  FX_CHECK_KEEP,
  FX_CHECK_FOLLOW, /* Recompute a good check and keep a bad one, since protections depend on those. */
  FX_CHECK_SET,
} FxCheckMode;

typedef struct
{
  FxCheckMode mode;
  guint32 value; /* For FX_CHECK_SET. */
} FxCheckPolicy;

/* Stores the check that the policy asks for in @values, which are the new values of @sector. */
gboolean fx_check_policy_apply (FxCheckPolicy self, const FxSector *sector, FxRecord record, FxSectorValues *values,
                                GError **error);

/* @sector is a reading from the layout of @track. */
FxTrack *fx_edit_write (const FxTrack *track, const FxSector *sector, guint32 offset, const guint8 *bytes,
                        guint32 count, FxCheckPolicy check, GError **error);
/* @id has a value for each of the scheme's parts. A new size code leaves the data record unchanged. */
FxTrack *fx_edit_set_id (const FxTrack *track, const FxSector *sector, const guint32 *id, FxCheckPolicy check,
                         GError **error);
FxTrack *fx_edit_set_mark (const FxTrack *track, const FxSector *sector, guint32 mark, FxCheckPolicy check,
                           GError **error);
FxTrack *fx_edit_set_check (const FxTrack *track, const FxSector *sector, FxRecord record, FxCheckPolicy check,
                            GError **error);

/* Overwrites bytes of any field of @revolution, as whatever they mean there: data, an ID part, a check or plain gap. */
FxTrack *fx_edit_write_field (const FxTrack *track, guint revolution, const FxField *field, guint32 offset,
                              const guint8 *bytes, guint32 count, FxCheckPolicy check, GError **error);

/* The sectors of @before, other than @edited (which may be NULL), that @after lacks or reads differently, as happens
 * where sectors overlap. Those that have only moved do not count. They belong to the layout of @before. */
GPtrArray *fx_edit_list_changed (const FxTrack *before, const FxTrack *after, const FxSector *edited);
