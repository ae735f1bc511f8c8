/* The kinds of track that every edit must work on. */
#pragma once

#include "model/edit/fx-edit-cells.h"
#include "model/edit/fx-edit-layout.h"
#include "model/edit/fx-edit-track.h"
#include "model/edit/fx-edit-zone.h"
#include "model/interfaces/fx-registry.h"
#include "tests/support/fx-test.h"

#define FX_TEST_SECTORS 8
#define FX_TEST_RECOMPUTE ((FxCheckPolicy){ FX_CHECK_RECOMPUTE, 0 })
#define FX_TEST_KEEP ((FxCheckPolicy){ FX_CHECK_KEEP, 0 })

typedef struct
{
  const char *name;
  const char *scheme;
  guint32 size;
  guint32 n_cells;
  guint revolutions;  /* Of flux; 0 for evenly clocked cells. */
  gboolean is_across; /* Sector 8 lies across the index. */
} FxTestKind;

/* Adds @func as a test under @path for each kind, which it is given. */
void fx_test_add_for_kinds (const char *path, GTestDataFunc func);
/* Track 0.0 with FX_TEST_SECTORS sectors, as fx_test_track() fills them. */
FxTrack *fx_test_make_kind (const FxTestKind *kind, guint32 seed);
/* Puts @result, which must not be NULL, in the place of *@track. */
void fx_test_take (FxTrack **track, FxTrack *result);
const FxSector *fx_test_find_sector (const FxTrack *track, guint32 number);
/* Such as "1 2 4! 5", with a mark after each sector that is not good. */
void fx_test_assert_sectors (const FxTrack *track, const char *expected);
/* Clears *@error, which must have @code and contain @part. */
void fx_test_assert_no_edit (gconstpointer result, GError **error, FxError code, const char *part);
/* A disk of that one track. */
FxDisk *fx_test_wrap (const FxTrack *track);
