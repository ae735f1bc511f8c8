/* How the bytes of the Apple II and the Macintosh come from their nibbles. */
#pragma once

#include "model/teach/fx-guide.h"

extern const FxCheckGuide fx_check_guide_apple2;
extern const FxCheckGuide fx_check_guide_mac_address;
extern const FxCheckGuide fx_check_guide_mac;
void fx_guide_trace_nibble (const FxFieldByte *spot, FxByteTrace *trace);
gboolean fx_guide_trace_apple2 (const FxFieldByte *spot, FxByteTrace *trace);
gboolean fx_guide_trace_mac (const FxFieldByte *spot, FxByteTrace *trace);
