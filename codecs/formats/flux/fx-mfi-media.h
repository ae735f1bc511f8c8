/* The media facts of a MAME floppy image. Its header has two @codes of four letters: the form factor and the variant.
 */
#pragma once

#include "model/interfaces/fx-format.h"

/* Sets the form factor, the density and the holes. */
void fx_mfi_media_read (const guint8 *codes, FxMedia *media);
/* The codes that a file had stay, unless it @is_new or @media now contradicts them. */
void fx_mfi_media_write (const FxMedia *media, gboolean is_new, guint8 *codes);

/* Sets the speed, and states the stepping if the file does. The disk has its tracks already. */
gboolean fx_mfi_media_complete (FxLoad *load, GError **error);
/* Ends the file with the speed and the stepping, if it would otherwise open with others. */
void fx_mfi_media_write_trailer (const FxDisk *disk, const guint8 *codes, GByteArray *out);
