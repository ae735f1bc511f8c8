/* The ordinary floppy drive. It takes any disk, so it comes last in the registry. */
#pragma once

#include "model/drive/fx-drive.h"

extern const FxDriveKind fx_drive_kind_floppy;
