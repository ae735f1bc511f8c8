/* Changing many files of a folder in one step.
 *
 * The work is done in a hidden folder among them, the journal:
 *
 *   new/NAME     what each file is to hold
 *   old/NAME     a second name for what it holds now
 *   links/NAME   the file itself, if it is a symbolic link
 *   gone/NAME    empty, for each file that is to be removed
 *   current      a symbolic link to "old", and later to "new"
 *
 * Each file is first replaced by a symbolic link to current/NAME, which changes nothing for a reader. One rename then
 * turns "current", and with it all the files. Last, the new files take the place of the links. So any program finds the
 * old files or the new at any moment.
 *
 * A file system without links has no such switch. There "current" is an empty file, made once new/ is complete, and it
 * is settling that keeps a reader from finding a mixture. */
#pragma once

#include "model/fx-source.h"
#include "model/storage/fx-new-file.h"

#define FX_JOURNAL FX_TEMPORARY_PREFIX "saving"
#define FX_JOURNAL_NEW "new"
#define FX_JOURNAL_OLD "old"
#define FX_JOURNAL_LINKS "links"
#define FX_JOURNAL_GONE "gone"
#define FX_JOURNAL_CURRENT "current"
/* A link that is about to be renamed into place. */
#define FX_JOURNAL_NEXT "next"

/* Open, and locked against other threads and processes. */
typedef struct
{
  int folder;
  int journal;
} FxJournal;

/* Makes an empty journal in @folder, settling any that is there. Gives 0 or an errno. */
int fx_journal_begin (FxJournal *self, const char *folder);
/* Puts the new files in place if "current" says so, else the old. It then removes the journal, unless that failed. */
int fx_journal_end (FxJournal *self);

/* The journal's own path to @name in @part, and what a link in the folder says to reach the current @name. */
char *fx_journal_dup_path (const char *part, const char *name);
char *fx_journal_dup_switch (const char *name);

/* See fx_folder_replace() and fx_folder_settle(). */
gboolean fx_journal_replace (const char *folder, const FxSource *files, const char *const *stale, gboolean sync,
                             GError **error);
gboolean fx_journal_settle (const char *folder, GError **error);
