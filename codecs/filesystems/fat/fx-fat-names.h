/* Short names, and the long ones that VFAT spreads over the entries before them. */
#pragma once

#include "codecs/filesystems/fat/fx-fat-private.h"

/* fx-fat-names.c */
GString *fx_fat_read_short_name (const guint8 *entry);
/* The part of a long name that one entry holds. */
char *fx_fat_read_long_part (const guint8 *entry);
/* The long name before slot @index, or NULL. *@n_slots gets how many entries it takes. */
char *fx_fat_read_long_name (const FxVolume *volume, const GArray *slots, guint index, guint *n_slots);
/* The entries for a file of that name, with only the name filled in. The short one is the last. */
GByteArray *fx_fat_make_name (const FxVolume *volume, const FxEntry *folder, const char *name, const FxEntry *except,
                              GError **error);
char *fx_fat_suggest_name (const FxFileSystem *self, const FxVolume *volume, const char *host_name);
