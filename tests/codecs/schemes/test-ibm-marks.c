/* Marks and gaps that real controllers write, though IBM's formats do not have them. */
#include "codecs/encodings/fx-crc.h"
#include "codecs/schemes/ibm/fx-ibm.h"
#include "model/decode/fx-decode.h"
#include "tests/support/fx-test-machines.h"

#define SIZE 256

typedef struct
{
  guint zeros;
  guint inner_gap;
  guint32 third_sync; /* Of the data mark. */
  guint16 id_error;   /* The bits to spoil in the ID's CRC. */
} Style;

/* FM's marks have the clock C7. */
static void
put_record (const FxScheme *scheme, const Style *style, guint8 mark, const guint8 *bytes, guint count, FxCells *cells)
{
  const guint8 start[] = { 0xa1, 0xa1, 0xa1, mark };
  guint skipped = scheme == &fx_scheme_ibm_fm ? 3 : 0;
  guint8 crc[2];

  fx_encoding_write_run (scheme->encoding, cells, 0, style->zeros);
  if (scheme == &fx_scheme_ibm_fm)
    fx_cells_append (cells, mark == 0xfe ? 0xf57e : 0xf56f, 16);
  else
    {
      fx_cells_append (cells, 0x44894489, 32);
      fx_cells_append (cells, mark == 0xfe ? 0x4489 : style->third_sync, 16);
      scheme->encoding->write (scheme->encoding, cells, &mark, 1);
    }
  fx_set_be16 (crc, fx_crc_ccitt (fx_crc_ccitt (0xffff, start + skipped, 4 - skipped), bytes, count) ^
                        (mark == 0xfe ? style->id_error : 0));
  scheme->encoding->write (scheme->encoding, cells, bytes, count);
  scheme->encoding->write (scheme->encoding, cells, crc, 2);
}

static FxTrack *
make_track (const FxScheme *scheme, Style style, guint32 n_cells)
{
  FxCells *cells = fx_cells_new (n_cells);

  for (guint8 number = 1; number <= 4; number++)
    {
      g_autofree guint8 *data = fx_test_bytes (fx_test_seed (fx_cyl_head (0, 0), number), SIZE);

      fx_scheme_write_gap (scheme, 60, cells);
      put_record (scheme, &style, 0xfe, (const guint8[]){ 0, 0, number, 1 }, 4, cells);
      fx_scheme_write_gap (scheme, style.inner_gap, cells);
      put_record (scheme, &style, 0xfb, data, SIZE, cells);
    }
  fx_scheme_write_gap (scheme, (n_cells - cells->count) / 16, cells);
  return fx_track_new_single (fx_revolution_new_cells (cells, fx_duration_for_rpm (300)));
}

static void
test_read_extra_density (void)
{
  g_autoptr (FxTrack) track = make_track (&fx_scheme_ibm_mfm, (Style){ 12, 41, 0x4489 }, 400000);
  g_autoptr (FxTrack) too_far = make_track (&fx_scheme_ibm_mfm, (Style){ 12, 60, 0x4489 }, 400000);

  fx_test_assert_made_for (track, fx_cyl_head (0, 0), 4, SIZE);
  fx_test_assert_sectors (too_far, "1! 2! 3! 4!");
}

static guint
measure_inner_gap (const char *name)
{
  g_autofree char *path = fx_test_path (name);
  g_autoptr (FxImage) image = fx_test_open (path);

  return fx_track_measure_gap (fx_disk_get_track (image->disk, fx_cyl_head (0, 0)),
                               fx_test_sector (image->disk, 0, 0, 2), FX_GAP_INNER);
}

static void
test_write_extra_density (void)
{
  static const char *const copies[] = { "ed.pri", "ed.imd", "ed.dsk", "ed.psi", "ed.d88" };

  g_free (fx_test_cli (0, "new pc-2880 ed.img"));
  for (guint i = 0; i < G_N_ELEMENTS (copies); i++)
    {
      g_autofree char *command = g_strdup_printf ("convert ed.img %s --track 0.0", copies[i]);

      g_free (fx_test_cli (0, command));
      g_assert_cmpuint (measure_inner_gap (copies[i]), ==, 41);
    }
  g_free (fx_test_cli (0, "edit ed.pri -o hd.pri --track 0.0 --format count=18,rate=500"));
  g_assert_cmpuint (measure_inner_gap ("hd.pri"), ==, 22);
  g_free (fx_test_cli (0, "edit hd.pri -o again.pri --track 0.0 --format count=36,rate=1000"));
  g_assert_cmpuint (measure_inner_gap ("again.pri"), ==, 41);
}

static void
test_fm_without_zeros (void)
{
  g_autoptr (FxTrack) track = make_track (&fx_scheme_ibm_fm, (Style){ 0, 17 }, 50000);
  g_autoptr (FxTrack) bad_ids = make_track (&fx_scheme_ibm_fm, (Style){ 0, 17, 0, 1 }, 50000);
  g_autoptr (FxTrack) bare = make_track (&fx_scheme_ibm_fm, (Style){ 0, 60, 0, 1 }, 50000);
  g_autoptr (FxTrack) captured = fx_test_capture (track, 2, 0.05, 1);

  fx_test_assert_made_for (track, fx_cyl_head (0, 0), 4, SIZE);
  fx_test_assert_made_for (captured, fx_cyl_head (0, 0), 4, SIZE);
  fx_test_assert_sectors (bad_ids, "1! 2! 3! 4!");
  g_assert_cmpuint (fx_track_get_layout (bare)->sectors->len, ==, 0);
}

static void
test_two_syncs (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk_of (make_track (&fx_scheme_ibm_mfm, (Style){ 12, 22, 0x44a9 }, 100000));
  g_autoptr (FxDisk) edited = fx_test_poke (disk, 2, 0, 0x55);
  g_autoptr (FxExport) export = fx_test_export (edited, "imd", "a.imd");
  const FxSector *sector = fx_test_sector (edited, 0, 0, 2);

  fx_test_assert_track (disk, fx_cyl_head (0, 0), fx_cyl_head (0, 0), 4, SIZE);
  g_assert_cmpint (fx_sector_get_state (sector), ==, FX_SECTOR_GOOD);
  fx_test_assert_cells (fx_disk_get_track (edited, fx_cyl_head (0, 0)), sector->record_cells[FX_RECORD_DATA] + 16,
                        "0100010010001001 0100010010101001");
  g_assert_cmpuint (fx_losses_count (export->losses, FX_LOSS_MARK), ==, 4);
  g_assert_cmpuint (fx_test_sector (export->read_back->disk, 0, 0, 2)->values.data[0], ==, 0x55);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/ibm-marks/read-extra-density", test_read_extra_density);
  g_test_add_func ("/ibm-marks/write-extra-density", test_write_extra_density);
  g_test_add_func ("/ibm-marks/fm-without-zeros", test_fm_without_zeros);
  g_test_add_func ("/ibm-marks/two-syncs", test_two_syncs);
  return g_test_run ();
}
