#include "tests/support/fx-test-machines.h"

#include "codecs/templates/fx-templates.h"
#include "model/compare/fx-loss-text.h"
#include "model/decode/fx-decode.h"

GByteArray *
fx_test_random_file (gsize size)
{
  return g_byte_array_new_take (fx_test_bytes (size, size), size);
}

char *
fx_test_put_file (const char *name, const GByteArray *file)
{
  char *path = fx_test_path (name);

  g_assert_true (g_file_set_contents (path, (const char *) file->data, file->len, NULL));
  return path;
}

void
fx_test_assert_holds (const char *path, const GByteArray *expected)
{
  g_autoptr (GByteArray) file = fx_test_read_array (path);

  g_assert_cmpmem (file->data, file->len, expected->data, expected->len);
}

char *
fx_test_floptool (const char *from, const char *to, const char *path, const char *name)
{
  char *result = fx_test_path (name);

  g_free (fx_test_run ("floptool", "flopconvert", from, to, path, result, NULL));
  return result;
}

void
fx_test_assert_encodes (const FxDisk *disk, const char *format_id, const GByteArray *file)
{
  g_autoptr (GByteArray) saved = fx_test_encode (disk, format_id, "saved");

  g_assert_cmpmem (saved->data, saved->len, file->data, file->len);
}

FxDisk *
fx_test_pass_through (const FxDisk *disk, const char *format_id, const char *name)
{
  g_autoptr (FxExport) export = fx_test_export (disk, format_id, name);

  for (guint i = 0; i < export->losses->len; i++)
    if (fx_loss_kind_is_content (g_array_index (export->losses, FxLoss, i).kind))
      g_error ("%s loses %s", format_id, fx_loss_kind_get_id (g_array_index (export->losses, FxLoss, i).kind));
  return fx_disk_ref (export->read_back->disk);
}

void
fx_test_assert_cells (const FxTrack *track, guint32 cell, const char *expected)
{
  const FxCellStream *stream = &fx_layout_get_best (fx_track_get_layout (track))->stream;
  g_autofree char *found = g_strdup (expected);

  for (char *at = found; *at != '\0'; at++)
    if (*at != ' ')
      *at = fx_stream_get (stream, cell++, 1) ? '1' : '0';
  g_assert_cmpstr (found, ==, expected);
}

/* The track has @count sectors, of which @n_good are good. */
static void
assert_counts (const FxTrack *track, guint count, guint n_good)
{
  const FxLayout *layout = fx_track_get_layout (track);
  guint found = 0;

  for (guint i = 0; i < layout->sectors->len; i++)
    found += fx_sector_get_state (fx_layout_get_sector (layout, i)) == FX_SECTOR_GOOD;
  g_assert_cmpuint (layout->sectors->len, ==, count);
  g_assert_cmpuint (found, ==, n_good);
}

static void
edit_values (FxTrack **track, guint count)
{
  guint32 size = fx_test_find_sector (*track, 3)->values.size;
  g_autofree guint8 *bytes = fx_test_bytes (7, size);

  fx_test_take (track,
                fx_edit_write (*track, fx_test_find_sector (*track, 3), 0, bytes, size, FX_TEST_RECOMPUTE, NULL));
  g_assert_cmpmem (fx_test_find_sector (*track, 3)->values.data, size, bytes, size);
  assert_counts (*track, count, count);
  fx_test_take (track, fx_edit_write (*track, fx_test_find_sector (*track, 3), 9, (guint8[]){ ~bytes[9] }, 1,
                                      FX_TEST_KEEP, NULL));
  assert_counts (*track, count, count - 1);
  fx_test_take (track,
                fx_edit_set_check (*track, fx_test_find_sector (*track, 3), FX_RECORD_DATA, FX_TEST_RECOMPUTE, NULL));
  assert_counts (*track, count, count);
}

/* Hard sectors have no ID, and cannot move. */
static void
edit_soft_sectors (FxTrack **track, guint count)
{
  FxSectorValues values = fx_test_find_sector (*track, 4)->values;
  const FxScheme *scheme = fx_test_find_sector (*track, 4)->scheme;
  g_autofree guint8 *bytes = fx_test_bytes (8, values.size);

  values.id[fx_scheme_find_id_part (scheme, FX_ID_NUMBER)] = 99;
  fx_test_take (track, fx_edit_set_id (*track, fx_test_find_sector (*track, 4), values.id, FX_TEST_RECOMPUTE, NULL));
  fx_test_take (track, fx_edit_move_sector (*track, fx_test_find_sector (*track, 99), 0, NULL));
  g_assert_cmpuint (fx_test_find_sector (*track, 99)->index, ==, 0);
  values = fx_scheme_make_values (scheme, fx_cyl_head (0, 0), 77, bytes, values.size);
  fx_test_take (track, fx_edit_insert_sector (*track, 2, scheme, &values, NULL, NULL));
  assert_counts (*track, count + 1, count + 1);
  fx_test_take (track, fx_edit_delete_sector (*track, fx_test_find_sector (*track, 77), NULL));
  fx_test_take (
      track, fx_edit_set_sector_gap (*track, fx_test_find_sector (*track, 2), FX_GAP_INNER,
                                     fx_track_measure_gap (*track, fx_test_find_sector (*track, 2), FX_GAP_INNER) + 2,
                                     NULL, NULL));
  assert_counts (*track, count, count);
}

void
fx_test_edit_template (gconstpointer template_id)
{
  const FxTemplate *blank = fx_templates_find (template_id, NULL);
  g_autoptr (FxDisk) disk = blank->create (blank, NULL);
  const FxTrack *first = fx_disk_get_track (disk, fx_cyl_head (0, 0));
  guint count = fx_track_get_layout (first)->sectors->len;
  FxFormatSpec spec = fx_format_spec_suggest (disk, fx_cyl_head (0, 0), NULL);
  g_autoptr (FxTrack) formatted = fx_edit_format (disk, fx_cyl_head (0, 0), &spec, NULL, NULL);

  assert_counts (formatted, count, count);
  for (guint is_flux = 0; is_flux < 2; is_flux++)
    {
      g_autoptr (FxTrack) track = is_flux ? fx_test_capture (first, 2, 0.05, 1) : fx_track_ref (first);

      edit_values (&track, count);
      fx_test_take (&track, fx_edit_delete_sector (track, fx_test_find_sector (track, 6), NULL));
      assert_counts (track, count - 1, count - 1);
      if (track->holes == 0)
        edit_soft_sectors (&track, count - 1);
    }
}
