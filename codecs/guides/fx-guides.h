/* The guides of the encodings and schemes, and the parts that they share. */
#pragma once

#include "model/teach/fx-guide.h"

extern const FxGuides fx_guides;
extern const FxSchemeGuide fx_scheme_guides[];

guint32 fx_guide_run_xor (const guint8 *inputs, guint count);
FxLabel fx_guide_work_xor (const guint8 *inputs, guint index, guint32 before);
/* The look-up of a group of cells, which may be in no table. */
FxDecodeStep fx_guide_look_up (guint value, int digits, gboolean is_valid);

extern const FxCheckGuide fx_check_guide_apple2;
extern const FxCheckGuide fx_check_guide_mac_address;
extern const FxCheckGuide fx_check_guide_mac;
void fx_guide_trace_nibble (const FxFieldByte *spot, FxByteTrace *trace);
gboolean fx_guide_trace_apple2 (const FxFieldByte *spot, FxByteTrace *trace);
gboolean fx_guide_trace_mac (const FxFieldByte *spot, FxByteTrace *trace);
