/* make-capture IMAGE REVOLUTIONS OUT writes the SCP capture that a good drive would make of a disk. */
#include "codecs/fx-codecs.h"
#include "model/drive/fx-capture.h"
#include "model/interfaces/fx-registry.h"
#include "model/io/fx-export.h"

#include <stdlib.h>

#define JITTER 0.03
#define WOW 0.003

static FxDisk *
capture_disk (const FxDisk *disk, guint revolutions)
{
  FxDisk *captured = fx_disk_copy (disk);

  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (disk, i);
      FxCapture capture = { .revolutions = revolutions, .jitter = JITTER, .wow = WOW, .seed = i };

      fx_disk_set_track (captured, slot->place, fx_capture_track (&capture, slot->track));
    }
  return captured;
}

static gboolean
make_capture (const char *in, const char *revolutions, const char *out, GError **error)
{
  g_autoptr (GFile) file = g_file_new_for_path (in);
  g_autoptr (FxImage) image = fx_image_open (file, NULL, NULL, NULL, error);
  g_autoptr (FxDisk) disk = NULL;
  g_autoptr (FxExport) export = NULL;
  GBytes *bytes;
  guint64 count;

  if (image == NULL || !g_ascii_string_to_unsigned (revolutions, 10, 1, G_MAXUINT8, &count, error))
    return FALSE;
  disk = capture_disk (image->disk, count);
  export = fx_export_prepare (disk, fx_registry_find_format ("scp", NULL), out, NULL, error);
  if (export == NULL)
    return FALSE;
  bytes = fx_source_get_bytes (export->files);
  return g_file_set_contents (out, g_bytes_get_data (bytes, NULL), (gssize) g_bytes_get_size (bytes), error);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  fx_codecs_install ();
  if (argc == 4 && make_capture (argv[1], argv[2], argv[3], &error))
    return EXIT_SUCCESS;
  g_printerr ("%s\n", error != NULL ? error->message : "Usage: make-capture IMAGE REVOLUTIONS OUT");
  return EXIT_FAILURE;
}
