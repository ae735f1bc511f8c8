/* The headers that AMSDOS and +3DOS put before a file: the CPCWiki's "AMSDOS Header", and
 * https://cpctech.cpc-live.com/docs/p3xfer.html. */
#pragma once

#include "codecs/filesystems/cpm/fx-cpm-private.h"

/* fx-cpm-header.c. A header has CPM_HEADER_SIZE bytes. */
void fx_cpm_read_header (const guint8 *header, FxEntry *entry);
void fx_cpm_make_amsdos_header (guint8 *header, const guint8 *entry, guint size, guint load_address);
void fx_cpm_make_plus3_header (guint8 *header, guint size, guint load_address);
void fx_cpm_annotate_file (const FxFileSystem *self, const guint8 *bytes, gsize size, GArray *notes);
