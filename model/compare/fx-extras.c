#include "model/compare/fx-extras.h"

const FxExtra fx_extras[FX_N_EXTRAS] = {
  { FX_META_OTHER_DISKS, FX_LOSS_OTHER_DISKS, N_ ("The other disks in the two files are not the same"),
    N_ ("The other disks in %s are not merged") },
  { FX_META_DRIVE_ERRORS, FX_LOSS_DRIVE_ERRORS, N_ ("The error codes that the drive reported are not the same"),
    N_ ("The error codes of %s are not merged") },
  { FX_META_UNREAD, FX_LOSS_UNREAD, N_ ("The parts of the two files that were not read are not the same"),
    N_ ("The parts of %s that were not read are not merged") },
};

gboolean
fx_extra_is_lost (const FxExtra *self, const FxDisk *disk, const FxDisk *other)
{
  GBytes *own = fx_disk_get_metadata (disk, self->key), *kept = fx_disk_get_metadata (other, self->key);

  return own != NULL && (kept == NULL || !g_bytes_equal (own, kept));
}
