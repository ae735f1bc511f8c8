/* What an interrupted save by Fluxlens 0.1.0 may have left: the folder ".fluxlens-saving".
 *
 * That version replaced each file by a symbolic link to current/NAME in the folder, where "current" is a link to the
 * old files or the new. Such a set is whole. Without links, "current" is a plain file, new/ holds the files that were
 * still to be renamed, and gone/ names those still to be removed. Such a set may be a mixture.
 *
 * The folder may come from a stranger, so nothing in it is ever taken as an order to change a file. */
#pragma once

#include "model/io/fx-snapshot.h"

/* A warning if @set was left as a mixture, or else NULL. */
char *fx_old_journal_dup_warning (const FxSnapshot *set);
/* For a set that has just been saved whole. If it was a mixture, this renames the folder, which ends the warning. */
void fx_old_journal_retire (const FxSnapshot *set);
