/* Rows that are added to the registry while the program runs. */
#include "model/interfaces/fx-registry.h"
#include "model/volume/fx-file-system.h"
#include "tests/support/fx-test.h"

static guint
count_formats (const FxRegistry *registry)
{
  guint count = 0;

  while (registry->formats[count] != NULL)
    count++;
  return count;
}

/* A format that is described by data: its callbacks find their signature through the table that they are given. */
typedef struct
{
  FxFormat format;
  const char *signature;
  guint cylinders;
} DataFormat;

static guint
data_identify (const FxFormat *self, const FxSource *source)
{
  const char *signature = ((const DataFormat *) self)->signature;
  g_autoptr (GBytes) wanted = g_bytes_new_static (signature, strlen (signature));

  return g_bytes_equal (wanted, fx_source_get_bytes (source)) ? FX_CERTAIN : FX_NOT_THIS_FORMAT;
}

static gboolean
data_load (const FxFormat *self, FxLoad *load, GError **error)
{
  g_autoptr (FxDisk) disk = fx_test_disk (((const DataFormat *) self)->cylinders, 1);

  load->disk->media = disk->media;
  for (guint i = 0; i < disk->slots->len; i++)
    fx_disk_set_track (load->disk, fx_disk_get_slot (disk, i)->place, fx_track_ref (fx_disk_get_slot (disk, i)->track));
  return TRUE;
}

static void
test_formats_share_callbacks (void)
{
  static const DataFormat rows[] = {
    { { .id = "one", .name = "One", .identify = data_identify, .load = data_load }, "first signature", 1 },
    { { .id = "two", .name = "Two", .identify = data_identify, .load = data_load }, "second signature", 2 },
  };
  const FxRegistry *before = fx_registry_get ();
  guint count = count_formats (before);

  g_assert_null (fx_test_load ("a", rows[0].signature, strlen (rows[0].signature), NULL));
  for (guint i = 0; i < G_N_ELEMENTS (rows); i++)
    g_assert_true (fx_registry_add_format (&rows[i].format, NULL));
  for (guint i = 0; i < G_N_ELEMENTS (rows); i++)
    {
      g_autoptr (FxImage) image = fx_test_load ("a", rows[i].signature, strlen (rows[i].signature), NULL);

      g_assert_true (image->format == &rows[i].format);
      g_assert_cmpuint (image->disk->slots->len, ==, rows[i].cylinders);
      g_assert_true (fx_registry_get ()->formats[count + i] == &rows[i].format);
    }
  /* A worker that is still walking the old list finds it as it was. */
  g_assert_cmpuint (count_formats (before), ==, count);
  g_assert_cmpmem (before->formats, count * sizeof (gpointer), fx_registry_get ()->formats, count * sizeof (gpointer));
}

static void
test_taken_id (void)
{
  static const FxFormat format = { .id = "SCP" };
  g_autoptr (GError) error = NULL;
  const FxRegistry *before = fx_registry_get ();

  g_assert_false (fx_registry_add_format (&format, &error));
  g_assert_error (error, FX_ERROR, FX_ERROR_INVALID);
  g_assert_cmpstr (error->message, ==, "The ID “SCP” is already in use");
  g_assert_true (fx_registry_get () == before);
}

static void
test_other_rows (void)
{
  static FxEncoding encoding;
  static FxScheme scheme;
  static FxFileSystem file_system;

  encoding = *fx_registry_find_encoding ("mfm", NULL);
  scheme = *fx_registry_find_scheme ("ibm-mfm", NULL);
  file_system = *fx_registry_find_file_system ("fat12", NULL);
  encoding.id = scheme.id = file_system.id = "mine";
  g_assert_null (fx_registry_find_scheme ("mine", NULL));
  g_assert_true (fx_registry_add_encoding (&encoding, NULL));
  g_assert_true (fx_registry_add_scheme (&scheme, NULL));
  g_assert_true (fx_registry_add_file_system (&file_system, NULL));
  g_assert_true (fx_registry_find_encoding ("mine", NULL) == &encoding);
  g_assert_true (fx_registry_find_scheme ("mine", NULL) == &scheme);
  g_assert_true (fx_registry_find_file_system ("mine", NULL) == &file_system);
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/registry/formats-share-callbacks", test_formats_share_callbacks);
  g_test_add_func ("/registry/taken-id", test_taken_id);
  g_test_add_func ("/registry/other-rows", test_other_rows);
  return g_test_run ();
}
