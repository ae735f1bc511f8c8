#include "tests/support/fx-test-flux.h"

#include "model/decode/fx-decode.h"
#include "model/edit/fx-edit-sector.h"

#include <math.h>

#define WEAK_BYTES ((FxRange){ 100, 200 })

GArray *
fx_test_intervals (FxCylHead place, double tick_ns, guint32 seed)
{
  g_autoptr (FxTrack) track = fx_test_track ("ibm-mfm", place, 9, 512, 100000);
  g_autoptr (FxFlux) flux = fx_revolution_dup_flux (fx_track_get_revolution (track, 0));
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  GArray *intervals = g_array_new (FALSE, FALSE, sizeof (guint32));
  guint32 reached = 0;

  for (guint32 i = 0; i < flux->count; i++)
    {
      guint32 interval = lround ((flux->at[i] + g_rand_double_range (random, -120, 120)) / tick_ns) - reached;

      g_array_append_val (intervals, interval);
      reached += interval;
    }
  return intervals;
}

void
fx_test_assert_local_change (const GArray *before, const GArray *after)
{
  guint shorter = MIN (before->len, after->len);
  guint head = 0, tail = 0;

  while (head < shorter && g_array_index (before, guint32, head) == g_array_index (after, guint32, head))
    head++;
  while (head + tail < shorter && g_array_index (before, guint32, before->len - 1 - tail) ==
                                      g_array_index (after, guint32, after->len - 1 - tail))
    tail++;
  g_assert_cmpuint (head, <, shorter);
  g_assert_cmpuint (MAX (before->len, after->len) - head - tail, <=, 3 * 8 + 2);
}

void
fx_test_assert_made_for (const FxTrack *track, FxCylHead made_for, guint n_sectors, guint32 size)
{
  const FxLayout *layout = fx_track_get_layout (track);

  g_assert_cmpuint (layout->sectors->len, ==, n_sectors);
  for (guint r = 1; r <= n_sectors; r++)
    {
      const FxSector *sector = fx_layout_find_sector (layout, r, 0);
      g_autofree guint8 *expected = fx_test_bytes (fx_test_seed (made_for, r), size);

      g_assert_nonnull (sector);
      g_assert_cmpint (fx_sector_get_state (sector), ==, FX_SECTOR_GOOD);
      g_assert_cmpmem (sector->values.data, sector->values.size, expected, size);
    }
}

void
fx_test_assert_track (const FxDisk *disk, FxCylHead place, FxCylHead made_for, guint n_sectors, guint32 size)
{
  fx_test_assert_made_for (fx_disk_get_track (disk, place), made_for, n_sectors, size);
}

void
fx_test_assert_disk (const FxDisk *disk, guint cylinders, guint heads)
{
  g_assert_cmpuint (disk->media.cylinders, ==, cylinders);
  g_assert_cmpuint (disk->media.heads, ==, heads);
  for (guint i = 0; i < cylinders * heads; i++)
    fx_test_assert_track (disk, fx_cyl_head (i / heads, i % heads), fx_cyl_head (i / heads, i % heads), 9, 512);
}

void
fx_test_assert_floptool_reads (const char *path, const char *floptool_format)
{
  g_autofree char *raw = fx_test_path ("floptool.img");
  g_autofree char *bytes = NULL;
  gsize size;

  g_free (fx_test_run ("floptool", "flopconvert", floptool_format, "pc", path, raw, NULL));
  g_assert_true (g_file_get_contents (raw, &bytes, &size, NULL));
  g_assert_cmpuint (size, ==, 737280);
  for (gsize i = 0; i < size / 512; i++)
    {
      g_autofree guint8 *expected = fx_test_bytes (fx_test_seed (fx_cyl_head (i / 18, i / 9 % 2), i % 9 + 1), 512);

      g_assert_cmpmem (bytes + i * 512, 512, expected, 512);
    }
}

FxDisk *
fx_test_disk_of (FxTrack *track)
{
  FxDisk *disk = fx_disk_new ();

  fx_disk_set_track (disk, fx_cyl_head (0, 0), track);
  return disk;
}

FxDisk *
fx_test_change_byte (const FxDisk *disk)
{
  const FxSector *sector = fx_test_sector (disk, 0, 0, 3);
  guint8 byte = sector->values.data[511] ^ 0x55;
  g_autoptr (GError) error = NULL;
  FxTrack *track = fx_edit_write (fx_disk_get_track (disk, fx_cyl_head (0, 0)), sector, 511, &byte, 1,
                                  (FxCheckPolicy){ FX_CHECK_RECOMPUTE }, &error);

  g_assert_no_error (error);
  return fx_disk_with_track (disk, fx_cyl_head (0, 0), track);
}

FxDisk *
fx_test_weak_disk (void)
{
  g_autoptr (FxTrack) plain = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 9, 512, 100000);
  const FxLayout *layout = fx_track_get_layout (plain);
  const FxField *data = fx_sector_find_field (fx_layout_find_sector (layout, 2, 0), FX_VALUE_DATA);
  FxTrack *track = fx_track_derive (plain);

  fx_track_add_zone (track, FX_ZONE_WEAK,
                     fx_decoded_get_angles (fx_layout_get_best (layout), fx_field_get_cells (data, WEAK_BYTES)));
  return fx_test_disk_of (track);
}

void
fx_test_assert_weak (const FxDisk *disk)
{
  const FxSector *sector = fx_test_sector (disk, 0, 0, 2);
  g_autofree guint8 *expected = fx_test_bytes (fx_test_seed (fx_cyl_head (0, 0), 2), 512);

  g_assert_nonnull (sector->weak);
  g_assert_cmpuint (sector->weak->len, ==, 1);
  g_assert_cmpuint (g_array_index (sector->weak, FxRange, 0).start, ==, WEAK_BYTES.start);
  g_assert_cmpuint (g_array_index (sector->weak, FxRange, 0).end, ==, WEAK_BYTES.end);
  g_assert_cmpmem (sector->values.data, 100, expected, 100);
  g_assert_cmpmem (sector->values.data + 200, 312, expected + 200, 312);
  g_assert_cmpint (fx_sector_get_state (fx_test_sector (disk, 0, 0, 3)), ==, FX_SECTOR_GOOD);
}

FxImage *
fx_test_load_array (const char *name, const GByteArray *file)
{
  g_autoptr (GError) error = NULL;
  FxImage *image = fx_test_load (name, file->data, file->len, &error);

  g_assert_no_error (error);
  return image;
}

void
fx_test_assert_refused (const char *name, const GByteArray *file, FxError code)
{
  g_autoptr (GError) error = NULL;

  g_assert_null (fx_test_load (name, file->data, file->len, &error));
  g_assert_error (error, FX_ERROR, (int) code);
}

GByteArray *
fx_test_encode (const FxDisk *disk, const char *format_id, const char *name)
{
  g_autoptr (FxExport) export = fx_test_export (disk, format_id, name);

  return g_bytes_unref_to_array (g_bytes_ref (fx_source_get_bytes (export->files)));
}

void
fx_test_assert_resaves (const char *name, const GByteArray *file)
{
  g_autoptr (FxImage) image = fx_test_load_array (name, file);
  g_autoptr (GByteArray) saved = fx_test_encode (image->disk, image->format->id, name);

  g_assert_cmpuint (image->warnings->len, ==, 0);
  g_assert_cmpmem (saved->data, saved->len, file->data, file->len);
}

static void
try_damaged (const char *name, const guint8 *bytes, gsize size)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (FxImage) image = fx_test_load (name, bytes, size, &error);
  g_autoptr (FxExport) export = NULL;

  if (image != NULL)
    export = fx_export_prepare (image->disk, image->format, name, NULL, &error);
  g_assert_true ((export == NULL) == (error != NULL));
}

void
fx_test_damage (const char *name, const GByteArray *file, guint header_size)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (file->len);

  for (gsize size = 1; size < file->len; size += size / 2 + 1)
    try_damaged (name, file->data, size);
  for (guint i = 0; i < (g_test_thorough () ? 2000 : 60); i++)
    {
      g_autofree guint8 *bytes = g_memdup2 (file->data, file->len);

      bytes[g_rand_int_range (random, 0, 32)] ^= g_rand_boolean (random) << g_rand_int_range (random, 0, 8);
      bytes[g_rand_int_range (random, 0, header_size)] = g_rand_int (random);
      bytes[g_rand_int_range (random, 0, file->len)] = g_rand_int (random);
      try_damaged (name, bytes, file->len);
    }
}
