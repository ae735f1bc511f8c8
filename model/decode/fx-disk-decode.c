#include "model/decode/fx-disk-decode.h"

#include "model/decode/fx-decode.h"
#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

static void
decode_slot (guint index, gpointer disk)
{
  fx_track_get_layout (fx_disk_get_slot (disk, index)->track);
}

void
fx_disk_decode (const FxDisk *self, GCancellable *cancellable)
{
  fx_parallel_for (self->slots->len, decode_slot, (gpointer) self, cancellable);
  if (self->reservation != NULL && !g_cancellable_is_cancelled (cancellable))
    fx_reservation_release (self->reservation);
}
