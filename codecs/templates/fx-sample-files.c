#include "codecs/templates/fx-sample-files.h"

#include "codecs/filesystems/cpm/fx-cpm.h"
#include "codecs/filesystems/fat/fx-fat.h"
#include "model/volume/fx-volume-edit.h"
#include "model/volume/fx-volume-read.h"
#include "model/volume/fx-volume.h"

typedef struct
{
  const char *path;
  const char *text; /* Or NULL, for the bytes that lie where the file goes. */
  guint size;       /* 0 with no text makes a folder. */
  int load_address;
  gboolean is_deleted;
} SampleFile;

static const char read_me[] = "This disk and its files were made up by Fluxlens.\r\n\r\n"
                              "Choose a file to see which sectors hold it, and type over its bytes to change them.\r\n";

/* clang-format off */
static const SampleFile pc_files[] = {
  { "README.TXT", read_me, sizeof read_me - 1, FX_NO_NUMBER },
  { "ORBIT.EXE", NULL, 61204, FX_NO_NUMBER },
  { "Notes on the tracks.txt", NULL, 5120, FX_NO_NUMBER },
  { "DATA", NULL, 0, FX_NO_NUMBER },
  { "DATA/LEVELS.DAT", NULL, 88064, FX_NO_NUMBER },
  { "DATA/THEME.SND", NULL, 70311, FX_NO_NUMBER },
  { "DATA/TITLE.PIC", NULL, 32000, FX_NO_NUMBER },
  { "SCORES.BAK", NULL, 2900, FX_NO_NUMBER, TRUE },
};

static const SampleFile cpc_files[] = {
  { "README.TXT", read_me, sizeof read_me - 1, FX_NO_NUMBER },
  { "LOADER.BIN", NULL, 1408, 0x8000 },
  { "TITLE.SCR", NULL, 16384, 0xc000 },
  { "1:SCORES.DAT", NULL, 2048, FX_NO_NUMBER },
  { "LOADER.BAK", NULL, 1280, 0x8000, TRUE },
};
/* clang-format on */

/* Files take the first free blocks, so one made of what is there leaves the disk's texture as it was. */
static GBytes *
gather_free_bytes (const FxVolume *volume, guint skip, guint size)
{
  const FxBlockMap *block_map = volume->block_map;
  GByteArray *bytes = g_byte_array_new ();

  for (guint i = 0; i < block_map->extents->len && bytes->len < skip + size; i++)
    {
      const FxExtent *extent = fx_extents_get (block_map->extents, i);

      if (fx_volume_get_owner (volume, extent->place, extent->sector, NULL) == FX_OWNER_FREE)
        g_byte_array_append (bytes, block_map->bytes->data + extent->offset,
                             MIN (extent->bytes.end, skip + size - bytes->len));
    }
  return g_byte_array_free_to_bytes (g_byte_array_remove_range (bytes, 0, MIN (skip, bytes->len)));
}

static FxDisk *
add_file (const FxVolume *volume, const SampleFile *sample, GError **error)
{
  g_autoptr (GDateTime) time = g_date_time_new_utc (1987, 3, 21, 14, 5, 0);
  g_autoptr (GBytes) bytes = NULL;
  FxNewFile file = { .load_address = sample->load_address, .modified = time, .takes_first_free = TRUE };
  guint header_size = sample->load_address != FX_NO_NUMBER ? 128 : 0;

  if (sample->text != NULL)
    bytes = g_bytes_new_static (sample->text, sample->size);
  else if (sample->size > 0)
    bytes = gather_free_bytes (volume, header_size, sample->size);
  file.bytes = bytes;
  return fx_volume_split_path (volume, sample->path, &file.folder, &file.name, error)
             ? fx_volume_add (volume, &file, error)
             : NULL;
}

/* It takes over @disk, which may be NULL after an error. */
static FxVolume *
take_volume (FxDisk *disk, GError **error)
{
  g_autoptr (FxDisk) taken = disk;

  return taken != NULL ? fx_volume_new (taken, error) : NULL;
}

static FxDisk *
add_files (FxDisk *blank, const FxFileSystem *file_system, const SampleFile *files, guint count, GError **error)
{
  FxDisk *disk = fx_disk_make_file_system (blank, file_system, error);

  fx_disk_unref (blank);
  for (guint i = 0; i < count; i++)
    {
      g_autoptr (FxVolume) volume = take_volume (disk, error);
      g_autoptr (FxVolume) with_file = NULL;

      disk = volume != NULL ? add_file (volume, &files[i], error) : NULL;
      if (!files[i].is_deleted)
        continue;
      with_file = take_volume (disk, error);
      disk = with_file != NULL ? fx_volume_delete (with_file, fx_volume_find (with_file, files[i].path, NULL), error)
                               : NULL;
    }
  return disk;
}

FxDisk *
fx_sample_add_pc_files (FxDisk *disk, GError **error)
{
  return add_files (disk, &fx_file_system_fat12, pc_files, G_N_ELEMENTS (pc_files), error);
}

FxDisk *
fx_sample_add_cpc_files (FxDisk *disk, GError **error)
{
  return add_files (disk, &fx_file_system_cpm, cpc_files, G_N_ELEMENTS (cpc_files), error);
}
