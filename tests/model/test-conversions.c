/* For our own blank and sample disks, either a save reports a loss of content, or the file opens as the same disk.
 * The option -m thorough tries every format; otherwise each disk gets its own and one that a seed chooses. */
#include "codecs/templates/fx-samples.h"
#include "codecs/templates/fx-templates.h"
#include "tests/support/fx-test-conversions.h"
#include "tests/support/fx-test-tracks.h"

#define SEED 15

static void
test_template (gconstpointer data)
{
  const FxTemplate *template = data;
  g_autoptr (FxImage) image = fx_template_create_image (template, NULL);

  g_assert_true (fx_test_check_conversion (image->disk, image->format, template->id));
  fx_test_check_conversions (image->disk, SEED, template->id);
}

static void
assert_loses (const FxDisk *disk, const char *format_id, const char *name, FxLossKind kind)
{
  g_autoptr (FxExport) export = fx_test_export (disk, format_id, name);

  g_assert_cmpuint (fx_losses_count (export->losses, kind), ==, 1);
  g_assert_true (fx_losses_have_content (export->losses));
}

/* Forty tracks of 18 × 256 bytes make a file of the same size as forty of 9 × 512. */
static void
test_dump_of_another_disk (void)
{
  g_autoptr (FxDisk) disk = fx_disk_new ();

  for (guint i = 0; i < 80; i++)
    fx_disk_set_track (disk, fx_cyl_head (i / 2, i % 2),
                       fx_test_track ("ibm-mfm", fx_cyl_head (i / 2, i % 2), 18, 256, 100000));
  assert_loses (disk, "raw", "a.img", FX_LOSS_IDENTITY);
}

static void
test_dump_of_no_known_size (void)
{
  g_autoptr (FxDisk) disk = fx_disk_new ();

  for (guint i = 0; i < 23; i++)
    fx_disk_set_track (disk, fx_cyl_head (i, 0), fx_test_track ("ibm-mfm", fx_cyl_head (i, 0), 7, 128, 100000));
  assert_loses (disk, "raw", "a.img", FX_LOSS_UNOPENABLE);
}

static void
add_templates (const GPtrArray *templates)
{
  for (guint i = 0; i < templates->len; i++)
    {
      const FxTemplate *template = g_ptr_array_index (templates, i);
      g_autofree char *name = g_strconcat ("/conversions/", template->id, NULL);

      g_test_add_data_func (name, template, test_template);
    }
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/conversions/dump-of-another-disk", test_dump_of_another_disk);
  g_test_add_func ("/conversions/dump-of-no-known-size", test_dump_of_no_known_size);
  add_templates (fx_templates_list ());
  add_templates (fx_samples_list ());
  return g_test_run ();
}
