#include "tests/support/fx-test-volume.h"

#include "codecs/templates/fx-samples.h"
#include "model/base/fx-text.h"
#include "model/edit/fx-edit-sector.h"
#include "model/volume/fx-volume-read.h"

FxDisk *
fx_test_template (const char *id)
{
  const FxTemplate *template = fx_samples_find (id) != NULL ? fx_samples_find (id) : fx_templates_find (id, NULL);

  return template->create (template, NULL);
}

FxVolume *
fx_test_volume (FxDisk *disk)
{
  g_autoptr (FxDisk) taken = disk;
  g_autoptr (GError) error = NULL;
  FxVolume *volume;

  g_assert_nonnull (taken);
  volume = fx_volume_new (taken, &error);
  g_assert_no_error (error);
  return volume;
}

FxVolume *
fx_test_open_volume (const char *path)
{
  g_autoptr (FxImage) image = fx_test_open (path);

  return fx_test_volume (fx_disk_ref (image->disk));
}

const FxEntry *
fx_test_entry (const FxVolume *volume, const char *path)
{
  g_autoptr (GError) error = NULL;
  const FxEntry *entry = fx_volume_find (volume, path, &error);

  g_assert_no_error (error);
  return entry;
}

void
fx_test_follow (FxVolume **volume, FxDisk *disk)
{
  fx_volume_unref (*volume);
  *volume = fx_test_volume (disk);
}

FxDisk *
fx_test_try_put (const FxVolume *volume, const char *path, int size, GError **error)
{
  g_autoptr (GBytes) bytes = size >= 0 ? g_bytes_new_take (fx_test_bytes (size, size), size) : NULL;
  FxNewFile file = { .bytes = bytes, .load_address = FX_NO_NUMBER };
  const FxEntry *old;

  g_assert_true (fx_volume_split_path (volume, path, &file.folder, &file.name, NULL));
  old = fx_volume_find_in (volume, file.folder, file.name);
  return old != NULL && size >= 0 ? fx_volume_replace (volume, old, &file, error)
                                  : fx_volume_add (volume, &file, error);
}

void
fx_test_put (FxVolume **volume, const char *path, int size)
{
  g_autoptr (GError) error = NULL;
  FxDisk *disk = fx_test_try_put (*volume, path, size, &error);

  g_assert_no_error (error);
  fx_test_follow (volume, disk);
}

void
fx_test_move (FxVolume **volume, const char *path, const char *new_path)
{
  const FxEntry *folder;
  const char *name;

  g_assert_true (fx_volume_split_path (*volume, new_path, &folder, &name, NULL));
  fx_test_follow (volume, fx_volume_rename (*volume, fx_test_entry (*volume, path), folder, name, NULL));
}

void
fx_test_delete (FxVolume **volume, const char *path)
{
  fx_test_follow (volume, fx_volume_delete (*volume, fx_test_entry (*volume, path), NULL));
}

void
fx_test_patch (FxVolume **volume, guint32 offset, const char *hex)
{
  const FxBlockMap *block_map = (*volume)->block_map;
  g_autofree guint8 *bytes = g_memdup2 (block_map->bytes->data, block_map->bytes->len);
  g_autoptr (GBytes) patch = fx_text_parse_hex (hex, NULL);

  memcpy (bytes + offset, g_bytes_get_data (patch, NULL), g_bytes_get_size (patch));
  fx_test_follow (volume, fx_block_map_commit (block_map, bytes, NULL));
}

FxDisk *
fx_test_spoil (const FxDisk *disk, guint cylinder, guint head, guint number)
{
  const FxSector *sector = fx_test_sector (disk, cylinder, head, number);
  FxCheckPolicy wrong = { FX_CHECK_SET, sector->values.checks[FX_RECORD_DATA] ^ 1 };
  FxCylHead place = fx_cyl_head (cylinder, head);

  return fx_disk_with_track (disk, place,
                             fx_edit_set_check (fx_disk_get_track (disk, place), sector, FX_RECORD_DATA, wrong, NULL));
}

char *
fx_test_write_host_file (const char *name, int size)
{
  g_autofree guint8 *bytes = fx_test_bytes (size, size);
  char *path = fx_test_path (name);

  g_assert_true (g_file_set_contents_full (path, (const char *) bytes, size, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return path;
}

void
fx_test_assert_host_file (const char *path, int size)
{
  g_autofree guint8 *expected = fx_test_bytes (size, size);
  g_autofree char *found = NULL;
  gsize length;

  g_assert_true (g_file_get_contents (path, &found, &length, NULL));
  g_assert_cmpmem (found, length, expected, size);
}

void
fx_test_assert_file (const FxVolume *volume, const char *path, int size)
{
  g_autofree guint8 *expected = fx_test_bytes (size, size);
  g_autoptr (GArray) unreliable = NULL;
  g_autoptr (GBytes) found = fx_volume_read (volume, fx_test_entry (volume, path), &unreliable);

  g_assert_cmpmem (g_bytes_get_data (found, NULL), g_bytes_get_size (found), expected, size);
  g_assert_cmpuint (unreliable->len, ==, 0);
}

void
fx_test_assert_listing (const FxVolume *volume, const char *expected)
{
  g_autoptr (GString) listing = g_string_new (NULL);

  for (guint i = 0; i < volume->entries->len; i++)
    {
      const FxEntry *entry = fx_volume_get_entry (volume, i);

      g_string_append_printf (listing, entry->flags & FX_ENTRY_DELETED ? "%s(%s%s)" : "%s%s%s", i > 0 ? " " : "",
                              entry->path, entry->flags & FX_ENTRY_FOLDER ? "/" : "");
    }
  g_assert_cmpstr (listing->str, ==, expected);
}

void
fx_test_assert_warning (const FxVolume *volume, const char *part)
{
  for (guint i = 0; i < volume->warnings->len; i++)
    if (strstr (g_ptr_array_index (volume->warnings, i), part) != NULL)
      return;
  g_error ("None of %u warnings says “%s”", volume->warnings->len, part);
}

void
fx_test_assert_no_disk (const FxDisk *disk, GError **error, FxError code)
{
  g_assert_null (disk);
  g_assert_error (*error, FX_ERROR, (int) code);
  g_clear_error (error);
}

void
fx_test_assert_note (const FxVolume *volume, FxCylHead place, guint number, guint32 offset, const char *expected)
{
  g_autoptr (GArray) notes =
      fx_volume_annotate_sector (volume, place, fx_disk_find_data (volume->disk, place, number, 0)->index);
  const FxNote *note = fx_notes_find (notes, offset);
  g_autofree char *found = note != NULL ? g_strjoin (": ", note->name, note->explanation, NULL) : NULL;

  g_assert_cmpstr (found, ==, expected);
}

guint
fx_test_count_changes (const FxVolume *a, const FxVolume *b)
{
  guint count = 0;

  g_assert_cmpuint (a->block_map->bytes->len, ==, b->block_map->bytes->len);
  for (guint i = 0; i < a->block_map->bytes->len; i++)
    count += a->block_map->bytes->data[i] != b->block_map->bytes->data[i];
  return count;
}
