/* A file that ends early never passes for a sound disk, and a save that would hide the loss says so. */
#include "codecs/templates/fx-templates.h"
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
  return g_test_run ();
}
