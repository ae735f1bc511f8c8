#include "tests/support/fx-test-tracks.h"

#include "model/decode/fx-decode.h"

#define JITTER 0.05

static const FxTestKind kinds[] = {
  { "mfm-cells", "ibm-mfm", 512, 100000, 0, FALSE },     { "mfm-flux", "ibm-mfm", 512, 100000, 1, FALSE },
  { "mfm-capture", "ibm-mfm", 512, 100000, 3, FALSE },   { "fm-cells", "ibm-fm", 256, 50000, 0, FALSE },
  { "fm-capture", "ibm-fm", 256, 50000, 3, FALSE },      { "across-cells", "ibm-mfm", 512, 100000, 0, TRUE },
  { "across-capture", "ibm-mfm", 512, 100000, 3, TRUE },
};

void
fx_test_add_for_kinds (const char *path, GTestDataFunc func)
{
  for (guint i = 0; i < G_N_ELEMENTS (kinds); i++)
    {
      g_autofree char *name = g_strjoin ("/", path, kinds[i].name, NULL);

      g_test_add_data_func (name, &kinds[i], func);
    }
}

FxTrack *
fx_test_make_kind (const FxTestKind *kind, guint32 seed)
{
  FxTrack *track = fx_test_track (kind->scheme, fx_cyl_head (0, 0), FX_TEST_SECTORS, kind->size, kind->n_cells);

  if (kind->is_across)
    fx_test_take (&track, fx_edit_rotate (track, FX_TURN / 100 * 18, NULL));
  if (kind->revolutions > 0)
    fx_test_take (&track, fx_test_capture (track, kind->revolutions, JITTER, seed));
  return track;
}

void
fx_test_take (FxTrack **track, FxTrack *result)
{
  g_assert_nonnull (result);
  fx_track_unref (*track);
  *track = result;
}

const FxSector *
fx_test_find_sector (const FxTrack *track, guint32 number)
{
  const FxSector *sector = fx_layout_find_sector (fx_track_get_layout (track), number, 0);

  g_assert_nonnull (sector);
  return sector;
}

void
fx_test_assert_sectors (const FxTrack *track, const char *expected)
{
  const FxLayout *layout = fx_track_get_layout (track);
  g_autoptr (GString) found = g_string_new (NULL);

  for (guint i = 0; i < layout->sectors->len; i++)
    g_string_append_printf (found, "%s%u%s", i > 0 ? " " : "", fx_sector_get_number (fx_layout_get_sector (layout, i)),
                            fx_sector_get_state (fx_layout_get_sector (layout, i)) == FX_SECTOR_GOOD ? "" : "!");
  g_assert_cmpstr (found->str, ==, expected);
}

void
fx_test_assert_no_edit (gconstpointer result, GError **error, FxError code, const char *part)
{
  g_assert_null (result);
  g_assert_error (*error, FX_ERROR, (int) code);
  if (strstr ((*error)->message, part) == NULL)
    g_error ("“%s” lacks “%s”", (*error)->message, part);
  g_clear_error (error);
}

FxDisk *
fx_test_wrap (const FxTrack *track)
{
  FxDisk *disk = fx_disk_new ();

  disk->media = (FxMedia){ .form_factor = FX_FORM_3, .density = FX_DENSITY_DOUBLE, .rpm = 300 };
  fx_disk_set_track (disk, fx_cyl_head (0, 0), fx_track_ref (track));
  return disk;
}
