#include "tests/fuzz/fx-fuzz-formats.h"

#include "codecs/formats/flux/fx-kryoflux.h"
#include "codecs/formats/fx-archives.h"
#include "codecs/formats/sectors/fx-dsk.h"
#include "codecs/formats/sectors/fx-imd.h"
#include "tests/fuzz/fx-fuzz-schemes.h"
#include "tests/fuzz/fx-fuzz-wrap.h"
#include "tests/fuzz/fx-fuzz.h"

/* Most dumps also load when they are cut short, and then the fuzzer's changes fall where they matter. */
#define SHORT_SEED 16384
#define GZIP_DATE 4

static void
load (FxSource *source, const FxFormat *format, guint choice)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (FxImage) image = fx_image_load (source, format, NULL, NULL, &error);

  g_assert_true ((image == NULL) == (error != NULL));
  if (image == NULL)
    {
      fx_fuzz_check_text (error->message);
      return;
    }
  for (guint i = 0; i < image->warnings->len; i++)
    fx_fuzz_check_text (g_ptr_array_index (image->warnings, i));
  for (guint i = 0; i < image->format->n_properties; i++)
    {
      g_autofree char *text = fx_property_dup_text (&image->format->properties[i], image->disk);

      fx_fuzz_check_text (text);
    }
  fx_fuzz_exercise (image->disk, image->format, choice);
}

void
fx_fuzz_run_format (const FxFuzzTarget *self, GBytes *input)
{
  const FxFormat *format = self->codec;
  g_autoptr (FxSource) source = fx_fuzz_wrap (format, input);

  if (g_bytes_get_size (fx_source_get_bytes (source)) > 0)
    format->identify (format, source);
  load (source, format, g_bytes_hash (input));
}

/* What comes out is left to be identified, so every format's identify() sees it. */
void
fx_fuzz_run_archive (const FxFuzzTarget *self, GBytes *input)
{
  g_autofree char *name = g_strconcat ("input.", ((const FxArchive *) self->codec)->suffix, NULL);
  g_autoptr (FxSource) source = fx_source_new ();

  fx_source_add (source, name, g_bytes_ref (input));
  load (source, NULL, g_bytes_hash (input));
}

static FxExport *
save (const FxScheme *scheme, gboolean odd, const FxFormat *format)
{
  g_autoptr (FxDisk) disk = fx_fuzz_make_disk (scheme, odd);
  g_autofree char *name = g_strconcat ("seed.", format->suffixes[0], NULL);

  return fx_export_prepare (disk, format, name, NULL, NULL);
}

static void
add_seed (GPtrArray *seeds, const FxFormat *format, const FxScheme *scheme, gboolean odd)
{
  g_autoptr (FxExport) export = save (scheme, odd, format);
  g_autoptr (GBytes) seed = export != NULL ? fx_fuzz_unwrap (format, export->files) : NULL;

  if (seed != NULL && g_bytes_get_size (seed) <= FX_FUZZ_LONGEST_SEED)
    g_ptr_array_add (seeds, g_bytes_ref (seed));
  if (seed != NULL && g_bytes_get_size (seed) > SHORT_SEED)
    g_ptr_array_add (seeds, g_bytes_new_from_bytes (seed, 0, SHORT_SEED));
}

void
fx_fuzz_seed_format (const FxFuzzTarget *self, GPtrArray *seeds)
{
  static const char *const usual[] = { "ibm-mfm", "ibm-fm", "apple2-16", "northstar-mfm", NULL };
  const FxFormat *format = self->codec;
  const char *const *ids = format->schemes[0] != NULL ? format->schemes : usual;

  for (guint i = 0; format->save != NULL && ids[i] != NULL; i++)
    add_seed (seeds, format, fx_registry_find_scheme (ids[i], NULL), i > 0);
  if (format->save != NULL)
    add_seed (seeds, format, fx_registry_find_scheme (ids[0], NULL), TRUE);
}

/* Takes over @packed. */
static GBytes *
clear_gzip_date (GBytes *packed)
{
  GByteArray *bytes = g_bytes_unref_to_array (packed);

  fx_set_le32 (bytes->data + GZIP_DATE, 0);
  return g_byte_array_free_to_bytes (bytes);
}

void
fx_fuzz_seed_archive (const FxFuzzTarget *self, GPtrArray *seeds)
{
  const FxFormat *const formats[] = { &fx_format_imd, &fx_format_edsk, &fx_format_kryoflux };

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    {
      g_autoptr (FxExport) export = save (fx_registry_find_scheme ("ibm-mfm", NULL), TRUE, formats[i]);
      GBytes *packed = ((const FxArchive *) self->codec)->pack ((const FxArchive *) self->codec, export->files, NULL);

      if (packed != NULL)
        g_ptr_array_add (seeds, self->codec == &fx_archive_gzip ? clear_gzip_date (packed) : packed);
    }
}
