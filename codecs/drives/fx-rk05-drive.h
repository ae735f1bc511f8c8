/* The RK05, whose controller reads and writes a sector one bit at a time. */
#pragma once

#include "model/drive/fx-drive.h"

extern const FxDriveKind fx_drive_kind_rk05;

/* Waits for one bit time, and gives what the read data line carried. */
gboolean fx_rk05_drive_read_bit (FxDrive *self);

typedef struct
{
  guint32 start_bit; /* The bit times from the sector pulse to the start bit. */
  guint32 data_bits; /* The bits from the start bit to the end of the write. */
} FxWriteCounts;

/* The counts of the last sector that was written. */
FxWriteCounts fx_rk05_drive_get_counts (const FxDrive *self);
