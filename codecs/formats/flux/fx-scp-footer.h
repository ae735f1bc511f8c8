/* The end of a SuperCard Pro file. It is kept whole, with the footer's offsets counted from its own start, so that
 * it can follow tracks of any length. */
#pragma once

#include "codecs/formats/flux/fx-scp-private.h"

/* Whatever follows the tracks, from @start: a timestamp, the footer's strings and the footer. */
void fx_scp_footer_load (FxLoad *load, gsize start);
/* Whether it wrote a footer. @is_new says that the disk did not come from an SCP file. */
gboolean fx_scp_footer_save (const FxDisk *disk, gboolean is_new, GByteArray *out);

/* In the order of the footer. */
extern const FxProperty fx_scp_strings[FX_SCP_N_STRINGS];
/* The offset of the footer, or the size of @file if it has none. */
gsize fx_scp_footer_find (FxReader file);
