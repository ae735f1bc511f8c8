/* A marker lies beside a set of files while they are being renamed, so that a save which stops halfway is reported.
 * docs/safety.md has its format. */
#pragma once

#include "model/io/fx-snapshot.h"
#include "model/storage/fx-replace.h"

/* Writes a marker for @set, and returns its file. @backup may be NULL. */
GFile *fx_save_marker_write (const FxSnapshot *set, GFile *backup, FxReplaceFlags flags, GError **error);
/* Adds a translated string to @warnings for each interrupted save of @set. It only reads. */
void fx_save_marker_report (const FxSnapshot *set, GPtrArray *warnings);
/* Ends those reports, for a set that has just been saved whole. */
void fx_save_marker_clear (const FxSnapshot *set);
