/* Which sectors a disk's pattern promises, and where they should lie. */
#include "model/decode/fx-decode.h"
#include "model/decode/fx-disk-decode.h"
#include "model/query/fx-missing.h"
#include "tests/support/fx-test-sketch.h"
#include "tests/support/fx-test-volume.h"

typedef struct
{
  const char *name;
  const char *sketch;
  const char *missing; /* Each track as "track:lowest-highest*count". */
} Case;

#define PC "pc-180 "

/* clang-format off */
static const Case cases[] = {
  { "one", PC "T3 P4 drop", "3.0:5-5*1" },
  { "first-and-last", PC "T3 P0 drop T5 P8 drop", "3.0:1-1*1 5.0:9-9*1" },
  { "most-of-a-track", PC "T3 P1-8 drop", "3.0:2-9*8" },
  { "on-the-first-track", PC "T0 P2 drop", "0.0:3-3*1" },
  { "on-the-last-track", PC "T39 P7-8 drop", "39.0:8-9*2" },
  { "scratch", PC "T3 P8 drop T4 P8 drop T5 P8 drop T6 P8 drop", "3.0:9-9*1 4.0:9-9*1 5.0:9-9*1 6.0:9-9*1" },
  { "scratch-at-the-edge", PC "T37 P4 drop T38 P4 drop T39 P4 drop", "37.0:5-5*1 38.0:5-5*1 39.0:5-5*1" },
  { "whole-tracks", PC "T3 erase T4 erase", "3.0:1-9*9 4.0:1-9*9" },
  { "whole-first-track", PC "T0 erase", "0.0:1-9*9" },
  { "first-tracks", PC "T0 erase T1 erase T2 erase", "0.0:1-9*9 1.0:1-9*9 2.0:1-9*9" },
  { "first-of-a-zone", "c1541 T0 erase", "0.0:0-20*21" },
  { "starts-later", PC "T0 erase T1 P0-8 c=0", "" },
  { "second-side", "pc-360 T7.1 erase", "7.1:1-9*9" },
  { "bad-id-stands-in", PC "T3 P2 r=77 bad-id", "" },
  { "beside-a-bad-id", PC "T3 P2 bad-id P5 drop", "3.0:6-6*1" },
  { "renumbered", PC "T3 P2 r=77 T4 P8 r=8", "" },
  { "unused-end", PC "T38 erase T39 erase", "" },
  { "extra-track", PC "T40 new add=2-2/2", "" },
  { "boot-track", PC "T0 new add=65-73/2", "" },
  { "other-size", PC "T3 new add=1-4/3", "" },
  { "smaller-format-at-the-edge", PC "T37 P8 drop T38 P8 drop T39 P8 drop", "" },
  { "odd-numbers", PC "T3 new add=11,13,15,17,19 T4 new add=146,173,200,227,254", "" },
  { "outlying-number", PC "T3 new add=121-121/0 add=129-136/2", "" },
  { "between-formats", PC "T3 erase T4 new add=1-5/3", "" },
  { "ids-count-on", PC "T3 erase T4 P0-8 c=3", "" },
  { "own-format", PC "T3 raw=100000 mfm=secret~999", "" },
  { "speed-zones", "c1541", "" },
  { "lost-in-a-zone", "c1541 T20 erase T32 erase", "20.0:0-18*19 32.0:0-16*17" },
  { "lost-between-zones", "c1541 T17 erase", "17.0:0-18*19" },
  { "half-track", "apple2-16 T10.5.0 copy=10 T10 erase", "" },
};
/* clang-format on */

static GArray *
list_missing (const FxDisk *disk)
{
  fx_disk_decode (disk, NULL);
  return fx_disk_list_missing (disk);
}

static void
test_case (gconstpointer data)
{
  const Case *row = data;
  g_autoptr (FxDisk) disk = fx_test_sketch (row->sketch, FALSE);
  g_autoptr (GArray) missing = list_missing (disk);
  g_autoptr (GString) text = g_string_new (NULL);

  for (FxRange track = { 0, 0 }; track.end < missing->len;)
    {
      guint32 lowest = G_MAXUINT32, highest = 0;

      track = fx_missing_find_track (missing, fx_missing_get (missing, track.end)->place);
      for (guint i = track.start; i < track.end; i++)
        {
          lowest = MIN (lowest, fx_missing_get (missing, i)->number);
          highest = MAX (highest, fx_missing_get (missing, i)->number);
        }
      g_string_append_printf (text, "%s%s:%u-%u*%u", track.start > 0 ? " " : "",
                              fx_cyl_head_label (fx_missing_get (missing, track.start)->place).text, lowest, highest,
                              fx_range_length (track));
    }
  if (!g_str_equal (text->str, row->missing))
    g_test_fail_printf ("Found “%s”, not “%s”", text->str, row->missing);
}

/* The track with the ID of sector @number wiped out, and all else where it was. */
static FxTrack *
lose_sector (const FxTrack *track, guint32 number)
{
  const FxLayout *layout = fx_track_get_layout (track);
  FxRange lost = fx_layout_find_sector (layout, number, 0)->cells;
  const FxCells *whole = fx_layout_get_best (layout)->stream.cells;
  FxCells *cells = fx_cells_new_from_bits (whole->bits, whole->count);

  for (guint32 cell = lost.start; cell < lost.end; cell++)
    fx_cells_set (cells, cell, cell % 2);
  return fx_track_new_single (fx_revolution_new_cells (cells, fx_layout_get_best (layout)->duration));
}

static void
assert_each_is_placed (const FxDisk *whole, FxCylHead place, gboolean is_alone, FxRange numbers)
{
  const FxTrack *track = fx_disk_get_track (whole, place);
  g_autoptr (FxDisk) empty = fx_disk_new ();

  for (guint32 number = numbers.start; number < numbers.end; number++)
    {
      const FxSector *lost = fx_layout_find_sector (fx_track_get_layout (track), number, 0);
      g_autoptr (FxDisk) disk = fx_disk_with_track (is_alone ? empty : whole, place, lose_sector (track, number));
      g_autoptr (GArray) missing = list_missing (disk);

      g_test_message ("Sector %u", number);
      g_assert_cmpuint (missing->len, ==, 1);
      g_assert_cmpuint (fx_missing_get (missing, 0)->number, ==, number);
      g_assert_cmpuint (fx_missing_get (missing, 0)->size, ==, lost->values.size);
      g_assert_cmpuint (fx_angle_distance (fx_missing_get (missing, 0)->angles.start, lost->angles.start), <,
                        FX_TURN / 100);
      g_assert_true (fx_missing_find_at (missing, place, (lost->angles.start + lost->angles.end) / 2) ==
                     fx_missing_get (missing, 0));
      g_assert_null (fx_missing_find_at (missing, place, lost->angles.start + FX_TURN / 2));
    }
}

static void
test_angles (void)
{
  g_autoptr (FxDisk) interleaved = fx_test_template ("cpc-data");
  g_autoptr (FxDisk) zoned = fx_test_template ("c1541");

  assert_each_is_placed (interleaved, fx_cyl_head (5, 0), FALSE, (FxRange){ 0xc1, 0xca });
  assert_each_is_placed (zoned, fx_cyl_head (24, 0), FALSE, (FxRange){ 0, 18 });
}

/* Nothing shows that a last sector is missing from a track on its own. */
static void
test_single_track (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (3, 1);

  assert_each_is_placed (disk, fx_cyl_head (2, 0), TRUE, (FxRange){ 1, 9 });
}

static void
test_tracks_not_yet_decoded (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (9, 1);
  g_autoptr (GArray) missing = NULL;

  for (guint i = 0; i < disk->slots->len; i++)
    if (i != 4)
      fx_track_get_layout (fx_disk_get_slot (disk, i)->track);
  missing = fx_disk_list_missing (disk);
  g_assert_cmpuint (missing->len, ==, 0);
  g_assert_null (fx_track_peek_layout (fx_disk_get_slot (disk, 4)->track));
}

static void
test_wide_hole (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (40, 1);
  g_autoptr (GArray) missing = NULL;

  for (guint cylinder = 5; cylinder < 25; cylinder++)
    fx_disk_set_track (disk, fx_cyl_head (cylinder, 0), NULL);
  missing = list_missing (disk);
  g_assert_cmpuint (missing->len, ==, 180);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *path = g_strconcat ("/missing/", cases[i].name, NULL);

      g_test_add_data_func (path, &cases[i], test_case);
    }
  g_test_add_func ("/missing/angles", test_angles);
  g_test_add_func ("/missing/single-track", test_single_track);
  g_test_add_func ("/missing/tracks-not-yet-decoded", test_tracks_not_yet_decoded);
  g_test_add_func ("/missing/wide-hole", test_wide_hole);
  return g_test_run ();
}
