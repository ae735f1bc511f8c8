#include "tests/support/fx-test-files.h"

#include "model/edit/fx-edit-sector.h"

GByteArray *
fx_test_read_array (const char *path)
{
  char *bytes = NULL;
  gsize size = 0;

  g_assert_true (g_file_get_contents (path, &bytes, &size, NULL));
  return g_byte_array_new_take ((guint8 *) bytes, size);
}

void
fx_test_assert_saves_as (const FxImage *image, const GByteArray *file)
{
  g_autoptr (FxExport) export = fx_test_export (image->disk, image->format->id, fx_source_get_name (image->source));
  FxReader saved = fx_reader_for_source (export->files);

  g_assert_cmpmem (saved.data, saved.size, file->data, file->len);
  g_assert_cmpuint (export->losses->len, ==, 0);
}

FxDisk *
fx_test_poke (const FxDisk *disk, guint number, guint32 offset, guint8 byte)
{
  g_autoptr (GError) error = NULL;
  FxTrack *track = fx_edit_write (fx_disk_get_track (disk, fx_cyl_head (0, 0)), fx_test_sector (disk, 0, 0, number),
                                  offset, &byte, 1, (FxCheckPolicy){ FX_CHECK_FOLLOW }, &error);

  g_assert_no_error (error);
  return fx_disk_with_track (disk, fx_cyl_head (0, 0), track);
}

FxDisk *
fx_test_capture_disk (const FxDisk *disk)
{
  FxDisk *captured = fx_disk_new ();

  for (guint i = 0; i < disk->slots->len; i++)
    {
      g_autoptr (FxTrack) flux = fx_test_capture (fx_disk_get_slot (disk, i)->track, 3, 0.05, i);
      FxTrack *track = fx_track_new ();

      for (guint k = 0; k < flux->revolutions->len; k++)
        fx_track_add_revolution (track, fx_revolution_ref (fx_track_get_revolution (flux, k)));
      fx_disk_set_track (captured, fx_disk_get_slot (disk, i)->place, track);
    }
  return captured;
}

GByteArray *
fx_test_flat (guint cylinders, guint heads)
{
  GByteArray *flat = g_byte_array_new ();

  for (guint i = 0; i < cylinders * heads * 9; i++)
    {
      g_autofree guint8 *bytes =
          fx_test_bytes (fx_test_seed (fx_cyl_head (i / 9 / heads, i / 9 % heads), i % 9 + 1), 512);

      g_byte_array_append (flat, bytes, 512);
    }
  return flat;
}
