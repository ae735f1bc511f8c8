/* Revolutions that pass their checks with different data. */
#include "model/decode/fx-decode.h"
#include "model/decode/fx-fast-path.h"
#include "tests/support/fx-test-sketch.h"
#include "tests/support/fx-test-tracks.h"

static guint8
read_version (const char *revolutions, guint *best_revolution)
{
  g_autofree char *sketch = g_strconcat ("pc-180 T3 P4 put=0:%00 reread=", revolutions, NULL);
  g_autoptr (FxDisk) disk = fx_test_sketch (sketch, FALSE);
  const FxLayout *layout = fx_track_get_layout (fx_disk_get_track (disk, fx_cyl_head (3, 0)));

  g_assert_cmpuint (layout->states[FX_SECTOR_GOOD], ==, 9);
  g_assert_false (layout->is_unanimous);
  *best_revolution = layout->best_revolution;
  return 'a' + fx_layout_find_sector (layout, 5, 0)->values.data[0];
}

static void
test_majority_wins (void)
{
  /* Each row is the revolutions and the winner. A tie goes to the earliest. */
  static const char *const votes[][2] = {
    { "abb", "b" }, { "bab", "b" },  { "bba", "b" },  { "aab", "a" },     { "ab", "a" },
    { "ba", "b" },  { "abba", "a" }, { "abcc", "c" }, { "aabbcbc", "b" }, { "cba", "c" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (votes); i++)
    {
      guint best;

      g_test_message ("%s", votes[i][0]);
      g_assert_cmpint (read_version (votes[i][0], &best), ==, votes[i][1][0]);
      g_assert_cmpint (votes[i][0][best], ==, votes[i][1][0]);
    }
}

/* Among them are changes that keep the number of transitions, and changes of the first and the last bit. */
static void
test_any_byte_is_noticed (void)
{
  g_autoptr (FxTrack) written = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 9, 512, 100000);
  g_autoptr (FxTrack) capture = fx_test_capture (written, 3, 0.04, 1);
  const FxDecodedRevolution *first = fx_layout_get_best (fx_track_get_layout (capture));

  g_assert_true (fx_decoded_is_repeated (first, capture));
  for (guint i = 0; i < 72; i++)
    {
      const FxSector *sector = fx_test_find_sector (written, i % 9 + 1);
      guint32 offset = i < 16 ? i / 8 * 511 : i * 7;
      guint8 byte = sector->values.data[offset] ^ 1U << i % 8;
      g_autoptr (FxTrack) changed =
          fx_edit_write (written, sector, offset, &byte, 1, i % 2 ? FX_TEST_KEEP : FX_TEST_RECOMPUTE, NULL);
      g_autoptr (FxTrack) read = fx_test_capture (changed, 1, 0.04, i);
      g_autoptr (FxTrack) mixed = fx_track_copy (capture);

      fx_track_set_revolution (mixed, 1 + i % 2, fx_revolution_ref (fx_track_get_revolution (read, 0)));
      g_assert_false (fx_decoded_is_repeated (first, mixed));
    }
}

/* A splice reads with more or fewer transitions each time, which must not cost the fast path. */
static void
test_gaps_may_differ (void)
{
  g_autoptr (FxTrack) written = fx_test_track ("ibm-mfm", fx_cyl_head (0, 0), 9, 512, 100000);
  g_autoptr (FxTrack) changed = fx_edit_write_gap (written, fx_test_find_sector (written, 3), FX_GAP_AFTER, 2,
                                                   (const guint8 *) "\xaa\xaa\xaa\xaa", 4, NULL);
  g_autoptr (FxTrack) capture = fx_test_capture (written, 3, 0.04, 1);
  g_autoptr (FxTrack) read = fx_test_capture (changed, 1, 0.04, 2);
  g_autoptr (FxTrack) mixed = fx_track_copy (capture);

  fx_track_set_revolution (mixed, 1, fx_revolution_ref (fx_track_get_revolution (read, 0)));
  g_assert_true (fx_decoded_is_repeated (fx_layout_get_best (fx_track_get_layout (capture)), mixed));
}

/* Recovery distrusts a weak check, and its repair makes the revolutions alike. */
static void
test_weak_check_is_reported (void)
{
  g_free (fx_test_cli (0, "new amiga-880 a.adf"));
  g_free (fx_test_cli (0, "convert a.adf a.scp --track 3.0"));
  g_free (fx_test_cli (0, "edit a.scp -o b.scp --sector 3.0.2 --write 0=55667788"));
  {
    g_autofree char *a_path = fx_test_path ("a.scp"), *b_path = fx_test_path ("b.scp");
    g_autoptr (FxImage) a = fx_test_open (a_path), b = fx_test_open (b_path);
    g_autoptr (FxDisk) disk = fx_disk_new ();
    FxTrack *joined = fx_track_new ();

    for (guint i = 0; i < 2; i++)
      fx_track_add_revolution (joined, fx_revolution_ref (fx_track_get_revolution (
                                           fx_disk_get_track ((i == 0 ? a : b)->disk, fx_cyl_head (3, 0)), 0)));
    fx_disk_set_track (disk, fx_cyl_head (3, 0), joined);
    g_free (fx_test_save (disk, "scp", "joined.scp"));
  }
  fx_test_expect (0, "info joined.scp --json", "\"id\":\"undecided\"");
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/majority/wins", test_majority_wins);
  g_test_add_func ("/majority/any-byte-is-noticed", test_any_byte_is_noticed);
  g_test_add_func ("/majority/gaps-may-differ", test_gaps_may_differ);
  g_test_add_func ("/majority/weak-check-is-reported", test_weak_check_is_reported);
  return g_test_run ();
}
