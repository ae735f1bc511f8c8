#include "tests/support/fx-test-odd-text.h"

#include "model/base/fx-text.h"
#include "model/interfaces/fx-registry.h"
#include "tests/support/fx-test-volume.h"

/* Of the root folder, after the boot sector and two tables of two sectors. */
#define FIRST_ENTRY (5 * 512)

char *
fx_test_save_odd_disk (const char *suffix, int size)
{
  g_autoptr (FxDisk) blank = fx_test_template ("pc-180");
  g_autoptr (FxVolume) volume =
      fx_test_volume (fx_disk_make_file_system (blank, fx_registry_find_file_system ("fat12", NULL), NULL));
  g_autofree char *name = g_strconcat (FX_ODD_TEXT, suffix, NULL);
  g_autoptr (FxDisk) disk = NULL;

  fx_test_put (&volume, "ABCDEFGH.TXT", size);
  fx_test_patch (&volume, FIRST_ENTRY, "3c 49 3e 26 22 1b 07 58");
  disk = fx_disk_copy (volume->disk);
  fx_disk_set_metadata (disk, FX_META_COMMENT, FX_ODD_TEXT, strlen (FX_ODD_TEXT));
  return fx_test_save (disk, "imd", name);
}

void
fx_test_assert_plain (const char *text)
{
  g_auto (GStrv) lines = g_strsplit (text != NULL ? text : "", "\n", -1);

  for (char **line = lines; *line != NULL; line++)
    {
      g_autofree char *shown = fx_text_escape (*line, -1);

      g_assert_cmpstr (*line, ==, shown);
    }
}
