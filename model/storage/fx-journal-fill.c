/* Fills a journal and turns its switch. fx-journal.h has the plan. */
#include "model/fx-text.h"
#include "model/storage/fx-journal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

typedef struct
{
  char *name;
  char *path;
  GBytes *bytes; /* NULL for a file that is to go. */
  FxOldFile old;
  gboolean is_link;
  char *temporary; /* The new content again, beside the file that a link leads to. */
} Member;

typedef struct
{
  FxJournal at;
  GArray *members;
  gboolean sync;
  gboolean has_switch;
  const char *failed_path;
} Change;

typedef int (*StepFunc) (Change *self, Member *member);

static void
clear_member (gpointer data)
{
  Member *self = data;

  if (self->temporary != NULL)
    unlink (self->temporary);
  g_free (self->temporary);
  g_free (self->name);
  g_free (self->path);
  g_clear_pointer (&self->bytes, g_bytes_unref);
  fx_old_file_clear (&self->old);
}

static GArray *
list_members (const char *folder, const FxSource *files, const char *const *stale)
{
  GArray *members = g_array_new (FALSE, FALSE, sizeof (Member));
  g_auto (GStrv) names = fx_source_list (files, NULL);
  const char *const *lists[] = { (const char *const *) names, stale };

  g_array_set_clear_func (members, clear_member);
  for (guint i = 0; i < G_N_ELEMENTS (lists); i++)
    for (const char *const *name = lists[i]; name != NULL && *name != NULL; name++)
      {
        Member member = { g_strdup (*name), g_build_filename (folder, *name, NULL),
                          fx_source_read (files, *name, NULL) };

        g_array_append_val (members, member);
      }
  return members;
}

static int
for_each_member (Change *self, StepFunc step)
{
  for (guint i = 0; i < self->members->len; i++)
    {
      Member *member = &g_array_index (self->members, Member, i);
      int code = step (self, member);

      if (code != 0)
        {
          self->failed_path = member->path;
          return code;
        }
    }
  return 0;
}

static int
find_old (Change *self, Member *member)
{
  int code = fx_old_file_find (&member->old, member->path);

  member->is_link = !g_str_equal (member->old.path, member->path);
  self->sync = self->sync || member->old.exists;
  return code;
}

/* A file with hard links is rewritten last of all, when it is too late to find the disk full. */
static int
reserve_room (const Member *member)
{
  int fd = open (member->old.path, O_WRONLY | O_CLOEXEC);
  int code = 0;

  if (fd < 0)
    return errno;
  if (fallocate (fd, FALLOC_FL_KEEP_SIZE, 0, (off_t) g_bytes_get_size (member->bytes)) != 0 &&
      (errno == ENOSPC || errno == EDQUOT))
    code = errno;
  close (fd);
  return code;
}

static int
write_new (Change *self, Member *member)
{
  g_autofree char *path = fx_journal_dup_path (member->bytes != NULL ? FX_JOURNAL_NEW : FX_JOURNAL_GONE, member->name);
  g_autoptr (GBytes) bytes = member->bytes != NULL ? g_bytes_ref (member->bytes) : g_bytes_new (NULL, 0);
  int code = fx_new_file_write (self->at.journal, path, bytes, &member->old, self->sync);

  if (code != 0 || member->bytes == NULL)
    return code;
  if (member->is_link)
    return fx_new_file_write_beside (&member->old, bytes, self->sync, &member->temporary);
  return member->old.exists && member->old.status.st_nlink > 1 ? reserve_room (member) : 0;
}

static int
keep_old (Change *self, Member *member)
{
  g_autofree char *old = fx_journal_dup_path (FX_JOURNAL_OLD, member->name);
  g_autofree char *link = fx_journal_dup_path (FX_JOURNAL_LINKS, member->name);

  if (member->is_link && symlinkat (member->old.path, self->at.journal, old) != 0)
    return errno;
  if (!member->is_link && !member->old.exists)
    return 0;
  return linkat (self->at.folder, member->name, self->at.journal, member->is_link ? link : old, 0) == 0 ? 0 : errno;
}

static int
make_switch (Change *self)
{
  int code = for_each_member (self, keep_old);

  if (code == 0 && symlinkat (FX_JOURNAL_OLD, self->at.journal, FX_JOURNAL_CURRENT) != 0)
    code = errno;
  self->has_switch = code == 0;
  /* These say that the file system has no links. */
  return code == EPERM || code == ENOTSUP || code == ENOSYS ? 0 : code;
}

static int
replace_by_link (const Change *self, const char *target, int folder, const char *name)
{
  return symlinkat (target, self->at.journal, FX_JOURNAL_NEXT) == 0 &&
                 renameat (self->at.journal, FX_JOURNAL_NEXT, folder, name) == 0
             ? 0
             : errno;
}

static int
join_switch (Change *self, Member *member)
{
  g_autofree char *target = fx_journal_dup_switch (member->name);

  return replace_by_link (self, target, self->at.folder, member->name);
}

/* After a power cut, no step may be on the drive without those before it. */
static void
sync_names (const Change *self)
{
  static const char *const folders[] = { FX_JOURNAL_NEW, FX_JOURNAL_OLD, FX_JOURNAL_LINKS, FX_JOURNAL_GONE, ".", ".." };

  for (guint i = 0; self->sync && i < G_N_ELEMENTS (folders); i++)
    fx_sync_folder (self->at.journal, folders[i]);
}

static int
turn_switch (Change *self)
{
  int code = for_each_member (self, join_switch);

  sync_names (self);
  return code == 0 ? replace_by_link (self, FX_JOURNAL_NEW, self->at.journal, FX_JOURNAL_CURRENT) : code;
}

static int
commit_without_links (const Change *self)
{
  int fd = openat (self->at.journal, FX_JOURNAL_CURRENT, O_WRONLY | O_CREAT | O_CLOEXEC, DEFFILEMODE);

  if (fd < 0)
    return errno;
  close (fd);
  return 0;
}

static int
commit (Change *self)
{
  int code = for_each_member (self, find_old);

  code = code == 0 ? for_each_member (self, write_new) : code;
  code = code == 0 ? make_switch (self) : code;
  if (code != 0)
    return code;
  sync_names (self);
  code = self->has_switch ? turn_switch (self) : commit_without_links (self);
  sync_names (self);
  return code;
}

/* Settling never writes outside the folder, so this is done here or not at all. The set is whole either way. */
static int
restore_link (Change *self, Member *member)
{
  g_autofree char *link = fx_journal_dup_path (FX_JOURNAL_LINKS, member->name);

  if (member->temporary == NULL || !self->has_switch)
    return 0;
  if (rename (member->temporary, member->old.path) != 0)
    return errno;
  g_clear_pointer (&member->temporary, g_free);
  return renameat (self->at.journal, link, self->at.folder, member->name) == 0 ? 0 : errno;
}

gboolean
fx_journal_replace (const char *folder, const FxSource *files, const char *const *stale, gboolean sync, GError **error)
{
  g_autoptr (GArray) members = list_members (folder, files, stale);
  Change self = { .members = members, .sync = sync, .failed_path = g_array_index (members, Member, 0).path };
  g_autofree char *shown = NULL;
  int code = fx_journal_begin (&self.at, folder);
  int links_code;

  if (code != 0)
    return fx_check_written (code == EEXIST ? FX_JOURNAL : self.failed_path, code, error);
  code = commit (&self);
  if (code != 0)
    {
      fx_journal_end (&self.at);
      return fx_check_written (self.failed_path, code, error);
    }
  links_code = for_each_member (&self, restore_link);
  code = fx_journal_end (&self.at);
  if (code == 0 && links_code == 0)
    return TRUE;
  shown = fx_text_escape (self.failed_path, -1);
  g_set_error (error, G_IO_ERROR, G_IO_ERROR_PENDING,
               _ ("%s: The new content was written, but is not yet in all its places: %s"), shown,
               g_strerror (code != 0 ? code : links_code));
  return FALSE;
}
