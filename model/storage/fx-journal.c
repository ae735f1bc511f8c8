/* A journal from its making to its removal. A kill may come between any two calls, so each step can be done again.
 * A journal may also have come with a stranger's files, so nothing here follows a link or leaves the folder. */
#include "model/storage/fx-journal.h"

#include "model/fx-text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

static const char *const parts[] = { FX_JOURNAL_NEW, FX_JOURNAL_OLD, FX_JOURNAL_LINKS, FX_JOURNAL_GONE };

typedef int (*StepFunc) (const FxJournal *self, const char *name, const char *path);

char *
fx_journal_dup_path (const char *part, const char *name)
{
  return g_build_filename (part, name, NULL);
}

char *
fx_journal_dup_switch (const char *name)
{
  return g_build_filename (FX_JOURNAL, FX_JOURNAL_CURRENT, name, NULL);
}

static gboolean
is_link_to (int folder, const char *name, const char *target)
{
  char text[PATH_MAX] = { 0 };

  return readlinkat (folder, name, text, sizeof text - 1) > 0 && g_str_equal (text, target);
}

static gboolean
is_switched (const FxJournal *self, const char *name)
{
  g_autofree char *target = fx_journal_dup_switch (name);

  return is_link_to (self->folder, name, target);
}

static gboolean
is_plain_file (int folder, const char *name, struct stat *status)
{
  return fstatat (folder, name, status, AT_SYMLINK_NOFOLLOW) == 0 && S_ISREG (status->st_mode);
}

static gboolean
is_committed_without_links (const FxJournal *self)
{
  struct stat status;

  return is_plain_file (self->journal, FX_JOURNAL_CURRENT, &status);
}

/* A name that is no longer our link has been dealt with, or replaced by someone else since. */
static gboolean
is_waiting (const FxJournal *self, const char *name)
{
  return is_switched (self, name) || is_committed_without_links (self);
}

static int
put_in_place (const FxJournal *self, const char *name, const char *path)
{
  return !is_waiting (self, name) || renameat (self->journal, path, self->folder, name) == 0 ? 0 : errno;
}

static int
remove_from_place (const FxJournal *self, const char *name, const char *path)
{
  return !is_waiting (self, name) || unlinkat (self->folder, name, 0) == 0 || errno == ENOENT ? 0 : errno;
}

static int
copy_over (int from, int to)
{
  g_autoptr (GMappedFile) mapped = g_mapped_file_new_from_fd (from, FALSE, NULL);
  g_autoptr (GBytes) bytes = mapped != NULL ? g_mapped_file_get_bytes (mapped) : NULL;
  int code = bytes != NULL ? fx_write_all (to, bytes) : EIO;

  return code == 0 && (ftruncate (to, (off_t) g_bytes_get_size (bytes)) != 0 || fsync (to) != 0) ? errno : code;
}

/* An old file with other hard links takes the new content, and then its name back. That name is whole throughout. */
static int
rejoin_links (const FxJournal *self, const char *name, const char *path)
{
  struct stat old, new;
  int from, to, code;

  if (!is_plain_file (self->journal, path, &old) || old.st_nlink < 2 || !is_plain_file (self->folder, name, &new) ||
      old.st_ino == new.st_ino)
    return 0;
  from = openat (self->folder, name, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
  if (from < 0)
    return errno;
  to = openat (self->journal, path, O_WRONLY | O_NOFOLLOW | O_CLOEXEC);
  code = to >= 0 ? copy_over (from, to) : errno;
  close (from);
  if (to >= 0)
    close (to);
  return code == 0 && renameat (self->journal, path, self->folder, name) != 0 ? errno : code;
}

static int
for_each_in (const FxJournal *self, const char *part, StepFunc step)
{
  g_auto (GStrv) names = fx_list_folder (self->journal, part);
  int code = 0;

  for (char **name = names; *name != NULL && code == 0; name++)
    {
      g_autofree char *path = fx_journal_dup_path (part, *name);

      code = step (self, *name, path);
    }
  return code;
}

static int
go_forward (const FxJournal *self)
{
  int code = for_each_in (self, FX_JOURNAL_NEW, put_in_place);

  code = code == 0 ? for_each_in (self, FX_JOURNAL_GONE, remove_from_place) : code;
  /* The new names must be on the drive before an old file is overwritten, or the journal removed. */
  fx_sync_folder (self->folder, ".");
  return code == 0 ? for_each_in (self, FX_JOURNAL_OLD, rejoin_links) : code;
}

static int
go_back (const FxJournal *self)
{
  int code = for_each_in (self, FX_JOURNAL_LINKS, put_in_place);

  code = code == 0 ? for_each_in (self, FX_JOURNAL_OLD, put_in_place) : code;
  return code == 0 ? for_each_in (self, FX_JOURNAL_NEW, remove_from_place) : code;
}

static void
close_journal (FxJournal *self)
{
  if (self->journal >= 0)
    close (self->journal);
  if (self->folder >= 0)
    close (self->folder);
}

int
fx_journal_end (FxJournal *self)
{
  gboolean is_committed =
      is_link_to (self->journal, FX_JOURNAL_CURRENT, FX_JOURNAL_NEW) || is_committed_without_links (self);
  int code = is_committed ? go_forward (self) : go_back (self);

  if (code == 0)
    {
      unlinkat (self->journal, FX_JOURNAL_CURRENT, 0);
      for (guint i = 0; i < G_N_ELEMENTS (parts); i++)
        fx_remove_folder (self->journal, parts[i]);
      fx_remove_folder (self->folder, FX_JOURNAL);
    }
  close_journal (self);
  return code;
}

/* Gives ENOENT if there is no journal, or none any more when the lock comes free. */
static int
open_journal (FxJournal *self, const char *folder, struct stat *status)
{
  struct stat named;
  int code;

  self->folder = open (folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
  self->journal =
      self->folder >= 0 ? openat (self->folder, FX_JOURNAL, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC) : -1;
  /* A file system without locks is no reason not to save. */
  while (self->journal >= 0 && flock (self->journal, LOCK_EX) != 0 && errno == EINTR)
    continue;
  if (self->journal < 0 || fstat (self->journal, status) != 0 ||
      fstatat (self->folder, FX_JOURNAL, &named, AT_SYMLINK_NOFOLLOW) != 0)
    code = errno;
  else
    code = named.st_ino == status->st_ino ? 0 : ENOENT;
  if (code != 0)
    close_journal (self);
  return code;
}

/* Gives 0 unless the files may be left as a mixture. */
static int
settle (const char *folder)
{
  g_autofree char *path = g_build_filename (folder, FX_JOURNAL, NULL);
  struct stat status;
  FxJournal self;
  gboolean may_be_mixed;
  int code;

  /* In a shared folder, another user's journal could have us replace any file of ours. */
  if (lstat (path, &status) != 0 || status.st_uid != geteuid () || open_journal (&self, folder, &status) != 0)
    return 0;
  if (status.st_uid != geteuid ())
    {
      close_journal (&self);
      return 0;
    }
  may_be_mixed = is_committed_without_links (&self);
  code = fx_journal_end (&self);
  return may_be_mixed ? code : 0;
}

gboolean
fx_journal_settle (const char *folder, GError **error)
{
  int code = settle (folder);
  g_autofree char *shown = code != 0 ? fx_text_escape (folder, -1) : NULL;

  if (code != 0)
    g_set_error (error, G_IO_ERROR, g_io_error_from_errno (code),
                 _ ("A save in %s was cut short, and could not be finished: %s"), shown, g_strerror (code));
  return code == 0;
}

/* Whoever settles the folder between the making and the locking removes the empty journal, and gives ENOENT here. */
static int
make_journal (FxJournal *self, const char *folder, const char *path)
{
  struct stat status;
  int code = settle (folder);

  if (code != 0 || mkdir (path, ACCESSPERMS) != 0)
    return code != 0 ? code : errno;
  code = open_journal (self, folder, &status);
  if (code != 0 && code != ENOENT)
    rmdir (path);
  return code;
}

int
fx_journal_begin (FxJournal *self, const char *folder)
{
  const guint tries = 8;
  g_autofree char *path = g_build_filename (folder, FX_JOURNAL, NULL);
  int code = EEXIST;

  for (guint i = 0; i < tries && (code == EEXIST || code == ENOENT); i++)
    code = make_journal (self, folder, path);
  for (guint i = 0; i < G_N_ELEMENTS (parts) && code == 0; i++)
    if (mkdirat (self->journal, parts[i], ACCESSPERMS) != 0)
      {
        code = errno;
        fx_journal_end (self);
      }
  return code;
}
