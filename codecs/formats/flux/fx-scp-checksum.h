/* The checksum of a SuperCard Pro file, which is the sum of its bytes. */
#pragma once

#include "model/base/fx-base.h"

guint32 fx_scp_checksum (const guint8 *bytes, gsize size);
