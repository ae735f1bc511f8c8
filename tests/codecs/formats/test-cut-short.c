/* A file that ends early, or whose header does, never passes for a sound disk, and a save that would hide that says so.
 */
#include "codecs/templates/fx-templates.h"
#include "model/compare/fx-diff.h"
#include "model/findings/fx-verdict.h"
#include "model/surface/fx-incomplete.h"
#include "tests/support/fx-test-flux.h"

typedef struct
{
  const char *format_id;
  const char *name;
  const char *template_id; /* NULL for a small IBM disk. */
} Case;

static const Case cases[] = {
  { "scp", "a.scp" },
  { "mfi", "a.mfi" },
  { "hfe", "a.hfe" },
  { "imd", "a.imd" },
  { "rke", "a.rke", "rk05-rk8e" },
  { "simh-rk8e", "a.rk05", "rk05-rk8e" },
};

static FxVerdictKind
judge (const FxDisk *disk)
{
  g_autoptr (GPtrArray) findings = fx_findings_collect (disk, NULL);
  g_autoptr (FxVerdict) verdict = fx_verdict_new (disk, findings);

  return verdict->kind;
}

static FxDisk *
make_disk (const Case *row)
{
  g_autoptr (FxImage) image = NULL;

  if (row->template_id == NULL)
    return fx_test_disk (4, 2);
  image = fx_template_create_image (fx_templates_find (row->template_id, NULL), NULL);
  return fx_disk_ref (image->disk);
}

static void
test_verdict (gconstpointer data)
{
  const Case *row = data;
  g_autoptr (FxDisk) disk = make_disk (row);
  g_autoptr (GByteArray) file = fx_test_encode (disk, row->format_id, row->name);
  g_autoptr (FxImage) cut = fx_test_load_array (row->name, g_byte_array_set_size (file, file->len / 2 + 2));

  g_assert_true (fx_disk_is_incomplete (cut->disk));
  g_assert_cmpint (judge (cut->disk), ==, FX_VERDICT_DAMAGED);
}

static void
test_save (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (4, 2);
  g_autoptr (FxExport) whole = fx_test_export (disk, "imd", "a.imd");
  g_autoptr (FxExport) cut = NULL;

  fx_disk_mark_incomplete (disk);
  cut = fx_test_export (disk, "imd", "a.imd");
  g_assert_cmpuint (fx_losses_count (whole->losses, FX_LOSS_INCOMPLETE), ==, 0);
  g_assert_cmpuint (fx_losses_count (cut->losses, FX_LOSS_INCOMPLETE), ==, 1);
}

/* The header is made to count half of the cylinders. */
static void
test_miscounted (void)
{
  static const struct
  {
    const char *format_id;
    guint offset;
  } headers[] = { { "edsk", 48 }, { "dmk", 1 }, { "hfe", 9 } };
  g_autoptr (FxDisk) disk = fx_test_disk (4, 2);
  g_autoptr (FxDisk) half = fx_test_disk (2, 2);

  for (guint i = 0; i < G_N_ELEMENTS (headers); i++)
    {
      g_autofree char *name = g_strconcat ("a.", headers[i].format_id, NULL);
      g_autoptr (GByteArray) file = fx_test_encode (disk, headers[i].format_id, name);
      g_autoptr (FxImage) image = NULL;
      g_autoptr (FxExport) same = NULL, other = NULL;
      g_autoptr (FxDiff) diff = NULL;

      file->data[headers[i].offset] = 2;
      image = fx_test_load_array (name, file);
      same = fx_test_export (image->disk, headers[i].format_id, name);
      other = fx_test_export (image->disk, "imd", "a.imd");
      diff = fx_diff_new (half, image->disk, NULL);
      g_assert_cmpint (judge (image->disk), ==, FX_VERDICT_UNREAD);
      g_assert_false (fx_losses_have_content (same->losses));
      g_assert_cmpuint (fx_losses_count (other->losses, FX_LOSS_UNREAD), ==, 1);
      g_assert_cmpuint (diff->n_tracks, ==, 0);
      g_assert_false (fx_diff_is_same (diff));
    }
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  for (const Case *row = cases; row < cases + G_N_ELEMENTS (cases); row++)
    {
      g_autofree char *path = g_strconcat ("/cut-short/verdict/", row->format_id, NULL);

      g_test_add_data_func (path, row, test_verdict);
    }
  g_test_add_func ("/cut-short/save", test_save);
  g_test_add_func ("/cut-short/miscounted", test_miscounted);
  return g_test_run ();
}
