#include "tests/support/fx-test-dumps.h"

static const FxTrack *
get_track (const FxDisk *disk, guint cylinder)
{
  return fx_disk_get_track (disk, fx_cyl_head (cylinder, 0));
}

static void
put_track (FxDisk *disk, guint cylinder, FxTrack *track)
{
  g_assert_nonnull (track);
  fx_disk_set_track (disk, fx_cyl_head (cylinder, 0), track);
}

void
fx_test_flip (FxDisk *disk, guint cylinder, guint number, guint32 offset, FxCheckPolicy check)
{
  const FxSector *sector = fx_test_sector (disk, cylinder, 0, number);
  guint8 byte = ~sector->values.data[offset];

  put_track (disk, cylinder, fx_edit_write (get_track (disk, cylinder), sector, offset, &byte, 1, check, NULL));
}

void
fx_test_weaken (FxDisk *disk, guint cylinder, guint number, FxRange bytes)
{
  put_track (disk, cylinder,
             fx_edit_paint_bytes (get_track (disk, cylinder), fx_test_sector (disk, cylinder, 0, number), bytes,
                                  FX_PAINT_WEAK, NULL));
}

void
fx_test_drop (FxDisk *disk, guint cylinder, guint number)
{
  put_track (disk, cylinder,
             fx_edit_delete_sector (get_track (disk, cylinder), fx_test_sector (disk, cylinder, 0, number), NULL));
}
