/* Seeded sequences of edits, checked after each step against a plain list of what the track should hold. */
#include "model/decode/fx-decode.h"
#include "tests/support/fx-test-tracks.h"

#define SEQUENCES 6
#define THOROUGH_SEQUENCES 150
#define STEPS 14
#define MAX_BYTES 512

typedef struct
{
  guint32 number; /* No two sectors share one. */
  guint32 head;
  guint32 mark;
  guint32 size;
  guint8 data[MAX_BYTES];
  gboolean is_bad;
  FxRange weak;
} Expected;

typedef struct
{
  const FxTestKind *kind;
  GRand *random;
  FxTrack *track;
  GArray *sectors; /* Expected, in their order round the track, from any one of them. */
  guint32 next_number;
  FxOverflow overflow;
  guint chosen;
} Run;

/* Gives the new track and updates the list, or gives NULL with or without an error. */
typedef FxTrack *(*Edit) (Run *run, const FxSector *sector, Expected *expected, GError **error);

static guint32
draw (const Run *run, guint32 from, guint32 to)
{
  return g_rand_int_range (run->random, (gint32) from, (gint32) to);
}

static Expected *
get_expected (const Run *run, guint index)
{
  return &g_array_index (run->sectors, Expected, index % run->sectors->len);
}

static guint
find_expected (const Run *run, guint32 number)
{
  guint index = 0;

  for (; get_expected (run, index)->number != number; index++)
    g_assert_cmpuint (index, <, run->sectors->len);
  return index;
}

static FxTrack *
write_bytes (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  guint32 offset = draw (run, 0, expected->size - 8);
  guint32 count = draw (run, 1, 9);

  if (fx_range_length (expected->weak) > 0)
    return NULL;
  for (guint32 i = 0; i < count; i++)
    expected->data[offset + i] = draw (run, 0, 256);
  expected->is_bad = FALSE;
  return fx_edit_write (run->track, sector, offset, expected->data + offset, count, FX_TEST_RECOMPUTE, error);
}

static FxTrack *
change_id (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  expected->number = run->next_number++;
  expected->head = draw (run, 0, 256);
  return fx_edit_set_id (run->track, sector, (guint32[]){ 0, expected->head, expected->number, sector->values.id[3] },
                         FX_TEST_RECOMPUTE, error);
}

static FxTrack *
change_mark (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  expected->mark = sector->scheme->marks[draw (run, 0, 2)].value;
  return fx_edit_set_mark (run->track, sector, expected->mark, (FxCheckPolicy){ FX_CHECK_FOLLOW }, error);
}

static FxTrack *
spoil_check (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  expected->is_bad = TRUE;
  return fx_edit_set_check (run->track, sector, FX_RECORD_DATA,
                            (FxCheckPolicy){ FX_CHECK_SET, sector->computed[FX_RECORD_DATA] ^ draw (run, 1, 0x10000) },
                            error);
}

static FxTrack *
toggle_weak (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  guint32 start = draw (run, 0, expected->size);

  if (fx_range_length (expected->weak) > 0)
    {
      FxRange old = expected->weak;

      expected->weak = (FxRange){ 0, 0 };
      return fx_edit_clear_bytes (run->track, sector, old, FX_TEST_KEEP, error);
    }
  expected->weak = (FxRange){ start, draw (run, start, expected->size) + 1 };
  return fx_edit_paint_bytes (run->track, sector, expected->weak, FX_PAINT_WEAK, error);
}

static FxTrack *
set_gap (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  return fx_edit_set_sector_gap (run->track, sector, draw (run, 0, 2) ? FX_GAP_AFTER : FX_GAP_BEFORE,
                                 draw (run, 4, 200), &run->overflow, error);
}

static FxTrack *
delete_sector (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  if (run->sectors->len < 4)
    return NULL;
  g_array_remove_index (run->sectors, run->chosen);
  return fx_edit_delete_sector (run->track, sector, error);
}

static FxTrack *
insert_sector (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  Expected fresh = { run->next_number++, 0, sector->scheme->marks[0].value, 128 << draw (run, 0, 2) };
  FxSectorValues values;

  for (guint32 i = 0; i < fresh.size; i++)
    fresh.data[i] = draw (run, 0, 256);
  values = fx_scheme_make_values (sector->scheme, fx_cyl_head (0, 0), fresh.number, fresh.data, fresh.size);
  g_array_insert_val (run->sectors, run->chosen + 1, fresh);
  return fx_edit_insert_sector (run->track, sector->index + 1, sector->scheme, &values, &run->overflow, error);
}

static FxTrack *
duplicate_sector (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  g_autoptr (FxTrack) doubled = fx_edit_duplicate_sector (run->track, sector, &run->overflow, error);
  const FxLayout *layout = fx_track_get_layout (doubled);
  Expected copy = *expected;
  const FxSector *second;

  if (doubled == NULL)
    return NULL;
  second = fx_layout_find_sector (layout, copy.number, 1);
  g_assert_nonnull (second);
  if (second->index > fx_layout_find_sector (layout, copy.number, 0)->index + 1)
    second = fx_layout_find_sector (layout, copy.number, 0);
  copy.number = run->next_number++;
  g_array_insert_val (run->sectors, run->chosen + 1, copy);
  return fx_edit_set_id (doubled, second, (guint32[]){ 0, copy.head, copy.number, sector->values.id[3] },
                         FX_TEST_RECOMPUTE, error);
}

static FxTrack *
move_sector (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  guint position = draw (run, 0, run->sectors->len);
  guint32 other = fx_sector_get_number (fx_layout_get_sector (fx_track_get_layout (run->track), position));
  Expected moved = *expected;

  if (position == sector->index)
    return NULL;
  g_array_remove_index (run->sectors, run->chosen);
  g_array_insert_val (run->sectors, find_expected (run, other) + (position > sector->index), moved);
  return fx_edit_move_sector (run->track, sector, position, error);
}

static FxTrack *
rotate (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  return fx_edit_rotate (run->track, draw (run, 0, FX_TURN), error);
}

static FxTrack *
stretch (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  return fx_edit_stretch (run->track, sector->revolution, sector->cells, g_rand_double_range (run->random, 0.98, 1.02),
                          &run->overflow, error);
}

static FxTrack *
slip_cells (Run *run, const FxSector *sector, Expected *expected, GError **error)
{
  g_autoptr (FxCells) cells = fx_cells_parse ("010", NULL);
  guint32 at = sector->cells.end + 24;

  if (fx_track_measure_gap (run->track, sector, FX_GAP_AFTER) < 4 || sector->angles.end > FX_TURN)
    return NULL;
  return draw (run, 0, 2) ? fx_edit_insert_cells (run->track, sector->revolution, at, cells, &run->overflow, error)
                          : fx_edit_delete_cells (run->track, sector->revolution, (FxRange){ at, at + 3 }, error);
}

static gboolean
is_as_expected (const FxSector *sector, const Expected *expected)
{
  FxRange weak = sector->weak != NULL ? g_array_index (sector->weak, FxRange, 0) : (FxRange){ 0, 0 };
  gboolean is_bad = expected->is_bad || fx_range_length (expected->weak) > 0;

  if (sector->values.id[1] != expected->head || sector->values.mark != expected->mark ||
      sector->values.size != expected->size || sector->states[FX_RECORD_ID] != FX_CHECK_OK ||
      sector->states[FX_RECORD_DATA] != (is_bad ? FX_CHECK_BAD : FX_CHECK_OK) || weak.start != expected->weak.start ||
      fx_ranges_total (sector->weak) != fx_range_length (expected->weak))
    {
      g_test_message ("Sector %u has checks %u and %u, %u bytes, and weak bytes %u-%u (%u) for %u-%u", expected->number,
                      sector->states[FX_RECORD_ID], sector->states[FX_RECORD_DATA], sector->values.size, weak.start,
                      weak.end, fx_ranges_total (sector->weak), expected->weak.start, expected->weak.end);
      return FALSE;
    }
  for (guint32 at = 0; at < expected->size; at++)
    if (sector->values.data[at] != expected->data[at] && !fx_range_contains (weak, at))
      return FALSE;
  return TRUE;
}

static gboolean
holds_sectors (const Run *run, const FxTrack *track)
{
  const FxLayout *layout = fx_track_get_layout (track);

  for (guint i = 0; i < run->sectors->len; i++)
    {
      const FxSector *sector = fx_layout_find_sector (layout, get_expected (run, i)->number, 0);

      if (sector == NULL || !is_as_expected (sector, get_expected (run, i)))
        return FALSE;
    }
  g_test_message ("%u sectors for %u", layout->sectors->len, run->sectors->len);
  return layout->sectors->len == run->sectors->len;
}

static void
assert_track (const Run *run)
{
  g_assert_true (holds_sectors (run, run->track));
  for (guint i = 0; i < run->sectors->len; i++)
    g_assert_cmpuint ((fx_test_find_sector (run->track, get_expected (run, i)->number)->index + 1) % run->sectors->len,
                      ==, fx_test_find_sector (run->track, get_expected (run, i + 1)->number)->index);
}

static char *
dup_digest (const FxTrack *track)
{
  g_autoptr (GChecksum) sum = g_checksum_new (G_CHECKSUM_MD5);

  for (guint i = 0; i < track->revolutions->len; i++)
    {
      g_autoptr (FxFlux) flux = fx_revolution_dup_flux (fx_track_get_revolution (track, i));

      g_checksum_update (sum, (const guchar *) flux->at, (gssize) (flux->count * sizeof (guint32)));
    }
  if (track->zones->len > 0)
    g_checksum_update (sum, (const guchar *) track->zones->data, (gssize) (track->zones->len * sizeof (FxZone)));
  return g_strdup_printf ("%s %u", g_checksum_get_string (sum), track->splice);
}

static void
take_step (Run *run)
{
  static const Edit edits[] = { write_bytes, change_id,     change_mark,   spoil_check,      toggle_weak,
                                set_gap,     delete_sector, insert_sector, duplicate_sector, move_sector,
                                rotate,      stretch,       slip_cells };
  g_autoptr (GArray) unchanged = g_array_copy (run->sectors);
  g_autofree char *digest = dup_digest (run->track);
  g_autofree char *digest_after = NULL;
  g_autoptr (GError) error = NULL;
  guint edit = draw (run, 0, G_N_ELEMENTS (edits));
  const FxSector *sector;
  FxTrack *result;

  run->chosen = draw (run, 0, run->sectors->len);
  run->overflow.policy = draw (run, FX_OVERFLOW_FAIL, FX_OVERFLOW_LENGTHEN + 1);
  sector = fx_test_find_sector (run->track, get_expected (run, run->chosen)->number);
  g_test_message ("Edit %u on sector %u at cells %u-%u, policy %u", edit, fx_sector_get_number (sector),
                  sector->cells.start, sector->cells.end, run->overflow.policy);
  result = edits[edit](run, sector, get_expected (run, run->chosen), &error);
  digest_after = dup_digest (run->track);
  g_assert_cmpstr (digest, ==, digest_after);
  if (result != NULL)
    fx_test_take (&run->track, result);
  else
    g_array_append_vals (g_array_set_size (run->sectors, 0), unchanged->data, unchanged->len);
  if (error != NULL && error->code != FX_ERROR_NO_SPACE && edits[edit] != set_gap && edits[edit] != slip_cells)
    g_assert_no_error (error);
  assert_track (run);
}

static void
assert_saves (const Run *run)
{
  g_autoptr (FxDisk) disk = fx_test_wrap (run->track);

  for (const FxFormat *const *format = fx_registry_get ()->formats; *format != NULL; format++)
    {
      g_autofree char *name = g_strconcat ("track00.0.", (*format)->suffixes[0], NULL);
      g_autoptr (FxExport) export = fx_export_prepare (disk, *format, name, NULL, NULL);

      g_test_message ("Saved as %s", (*format)->id);
      if (export != NULL && !fx_losses_have_content (export->losses))
        g_assert_true (holds_sectors (run, fx_disk_get_track (export->read_back->disk, fx_cyl_head (0, 0))));
    }
}

static void
run_sequence (const FxTestKind *kind, guint32 seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  g_autoptr (GArray) sectors = g_array_new (FALSE, FALSE, sizeof (Expected));
  Run run = { kind, random, fx_test_make_kind (kind, seed), sectors, FX_TEST_SECTORS + 1 };

  g_test_message ("Sequence %u", seed);
  for (guint32 number = 1; number <= FX_TEST_SECTORS; number++)
    {
      g_autofree guint8 *data = fx_test_bytes (fx_test_seed (fx_cyl_head (0, 0), number), kind->size);
      Expected expected = { number, 0, fx_test_find_sector (run.track, number)->values.mark, kind->size };

      memcpy (expected.data, data, kind->size);
      g_array_append_val (sectors, expected);
    }
  for (guint step = 0; step < STEPS; step++)
    take_step (&run);
  assert_saves (&run);
  fx_track_unref (run.track);
}

static void
test_sequences (gconstpointer kind)
{
  for (guint32 seed = 1; seed <= (g_test_thorough () ? THOROUGH_SEQUENCES : SEQUENCES); seed++)
    run_sequence (kind, seed);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  fx_test_add_for_kinds ("/edit-random", test_sequences);
  return g_test_run ();
}
