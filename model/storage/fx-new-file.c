#include "model/storage/fx-new-file.h"

#include "model/fx-text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/limits.h>
#include <stdio.h>
#include <sys/xattr.h>
#include <unistd.h>

#define MAX_LINK_DEPTH 40
#define ACCESS_LIST "system.posix_acl_access"

static char *
follow_links (const char *start)
{
  char *path = g_strdup (start);

  for (guint depth = 0; depth < MAX_LINK_DEPTH; depth++)
    {
      g_autofree char *target = g_file_read_link (path, NULL);
      g_autofree char *folder = g_path_get_dirname (path);

      if (target == NULL)
        break;
      g_free (path);
      path = g_path_is_absolute (target) ? g_steal_pointer (&target) : g_build_filename (folder, target, NULL);
    }
  return path;
}

int
fx_old_file_find (FxOldFile *self, const char *path)
{
  self->path = follow_links (path);
  self->exists = stat (self->path, &self->status) == 0;
  if (!self->exists)
    return errno == ENOENT ? 0 : errno;
  if (!S_ISREG (self->status.st_mode))
    return S_ISDIR (self->status.st_mode) ? EISDIR : ENOTSUP;
  /* A rename would go through, but the file was made read-only to stop just that. */
  return access (self->path, W_OK) == 0 ? 0 : errno;
}

void
fx_old_file_clear (FxOldFile *self)
{
  g_clear_pointer (&self->path, g_free);
}

int
fx_write_all (int fd, GBytes *bytes)
{
  gsize left;
  const guint8 *data = g_bytes_get_data (bytes, &left);

  while (left > 0)
    {
      gssize written = write (fd, data, left);

      if (written < 0 && errno != EINTR)
        return errno;
      data += MAX (written, 0);
      left -= MAX (written, 0);
    }
  return 0;
}

/* An access list is one of these. The new file may have got another from its folder. */
static void
copy_extended_attributes (int fd, const char *path)
{
  g_autofree char *names = g_malloc (XATTR_LIST_MAX);
  g_autofree char *value = g_malloc (XATTR_SIZE_MAX);
  gssize length = listxattr (path, names, XATTR_LIST_MAX);

  fremovexattr (fd, ACCESS_LIST);
  for (gssize at = 0; at < length; at += (gssize) strlen (names + at) + 1)
    {
      gssize size = getxattr (path, names + at, value, XATTR_SIZE_MAX);

      if (size >= 0)
        fsetxattr (fd, names + at, value, size, 0);
    }
}

/* Only root may give a file away, and some file systems have no permissions, so a refusal is no failure. */
static void
copy_attributes (int fd, const FxOldFile *old)
{
  if (fchown (fd, old->status.st_uid, old->status.st_gid) != 0 && fchown (fd, -1, old->status.st_gid) != 0)
    g_debug ("The group was not kept: %s", g_strerror (errno));
  copy_extended_attributes (fd, old->path);
  if (fchmod (fd, old->status.st_mode & ALLPERMS) != 0)
    g_debug ("The permissions were not kept: %s", g_strerror (errno));
}

/* Nobody else may open the file before it has the permissions of the old one. */
static mode_t
get_first_mode (const FxOldFile *old)
{
  return old->exists ? S_IRUSR | S_IWUSR : DEFFILEMODE;
}

static int
fill (int fd, GBytes *bytes, const FxOldFile *old, gboolean sync)
{
  int code = fx_write_all (fd, bytes);

  if (code == 0 && old->exists)
    copy_attributes (fd, old);
  return code == 0 && sync && fsync (fd) != 0 ? errno : code;
}

/* Some file systems tell of a full disk only here. */
static int
finish (int fd, int code)
{
  return close (fd) != 0 && code == 0 ? errno : code;
}

int
fx_new_file_write (int folder, const char *name, GBytes *bytes, const FxOldFile *old, gboolean sync)
{
  int fd = openat (folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, get_first_mode (old));

  return fd >= 0 ? finish (fd, fill (fd, bytes, old, sync)) : errno;
}

/* The file gets its name only when it is whole, so that a kill leaves no scrap. ENOTSUP if that cannot be done. */
static int
write_unnamed (const char *folder, const char *path, GBytes *bytes, const FxOldFile *old, gboolean sync)
{
  int fd = open (folder, O_WRONLY | O_TMPFILE | O_CLOEXEC, get_first_mode (old));
  g_autofree char *handle = g_strdup_printf ("/proc/self/fd/%d", fd);
  int code;

  if (fd < 0)
    return ENOTSUP;
  code = fill (fd, bytes, old, sync);
  if (code == 0 && linkat (AT_FDCWD, handle, AT_FDCWD, path, AT_SYMLINK_FOLLOW) != 0)
    code = ENOTSUP;
  return finish (fd, code);
}

int
fx_new_file_write_beside (const FxOldFile *old, GBytes *bytes, gboolean sync, char **temporary)
{
  g_autofree char *folder = g_path_get_dirname (old->path);
  g_autofree char *path =
      g_strdup_printf ("%s/" FX_TEMPORARY_PREFIX "%08x%08x", folder, g_random_int (), g_random_int ());
  int code = write_unnamed (folder, path, bytes, old, sync);

  if (code == ENOTSUP)
    code = fx_new_file_write (AT_FDCWD, path, bytes, old, sync);
  if (code == 0)
    *temporary = g_steal_pointer (&path);
  else
    unlink (path);
  return code;
}

int
fx_new_file_publish (const char *temporary, const char *path)
{
  struct stat status;

  if (renameat2 (AT_FDCWD, temporary, AT_FDCWD, path, RENAME_NOREPLACE) == 0)
    return 0;
  /* Some file systems do not know the flag. */
  if (errno != EINVAL && errno != ENOSYS)
    return errno;
  if (lstat (path, &status) == 0)
    return EEXIST;
  return rename (temporary, path) == 0 ? 0 : errno;
}

void
fx_sync_folder (int parent, const char *name)
{
  int fd = openat (parent, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

  if (fd < 0)
    return;
  fsync (fd);
  close (fd);
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

GStrv
fx_list_folder (int parent, const char *name)
{
  int fd = openat (parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  DIR *folder = fd >= 0 ? fdopendir (fd) : NULL;
  GPtrArray *names = g_ptr_array_new ();

  for (const struct dirent *entry; folder != NULL && (entry = readdir (folder)) != NULL;)
    if (!g_str_equal (entry->d_name, ".") && !g_str_equal (entry->d_name, ".."))
      g_ptr_array_add (names, g_strdup (entry->d_name));
  if (folder != NULL)
    closedir (folder);
  g_ptr_array_sort (names, compare_names);
  g_ptr_array_add (names, NULL);
  return (GStrv) g_ptr_array_free (names, FALSE);
}

void
fx_remove_folder (int parent, const char *name)
{
  g_auto (GStrv) names = fx_list_folder (parent, name);

  for (char **child = names; *child != NULL; child++)
    {
      g_autofree char *path = g_build_filename (name, *child, NULL);

      unlinkat (parent, path, 0);
    }
  unlinkat (parent, name, AT_REMOVEDIR);
}

gboolean
fx_check_written (const char *path, int code, GError **error)
{
  g_autofree char *shown = code != 0 ? fx_text_escape (path, -1) : NULL;

  if (code != 0)
    g_set_error (error, G_IO_ERROR, g_io_error_from_errno (code), _ ("%s: Could not be written: %s"), shown,
                 g_strerror (code));
  return code == 0;
}

const char *
fx_require_path (GFile *file, GError **error)
{
  if (g_file_peek_path (file) == NULL)
    g_set_error (error, FX_ERROR, FX_ERROR_UNSUPPORTED, _ ("Only local files can be saved"));
  return g_file_peek_path (file);
}
