/* The drive of the Famicom Disk System. */
#pragma once

#include "model/drive/fx-drive.h"

extern const FxDriveKind fx_drive_kind_fds;
