/* A file system is a way of keeping files in sectors. File systems are stateless. */
#pragma once

#include "model/volume/fx-volume.h"

typedef struct
{
  const FxEntry *folder;     /* NULL for the top. */
  const char *name;          /* On CP/M, "3:NAME.EXT" is in user area 3. */
  GBytes *bytes;             /* NULL makes a folder. */
  int load_address;          /* Or FX_NO_NUMBER. On CP/M it puts an AMSDOS or +3DOS header before the bytes. */
  GDateTime *modified;       /* Or NULL. */
  gboolean takes_first_free; /* It goes in the lowest free blocks, and not in the blank ones first. */
} FxNewFile;

/* One change under way. */
typedef struct
{
  const FxVolume *volume;
  guint8 *bytes; /* A copy of the block map's, to change. Whatever differs in the end is written. */
  FxDisk *disk;  /* Set instead by a change that adds, removes or resizes sectors. */
} FxVolumeChange;

struct FxFileSystem
{
  const char *id;
  const char *name; /* Marked for translation. */
  gboolean has_folders;

  /* 0 for no, up to 100 for certain. */
  guint (*probe) (const FxFileSystem *self, const FxDisk *disk);
  /* Fills in the block map and the state, which g_free() frees, and then the entries and what each of them owns. */
  void (*list) (const FxFileSystem *self, FxVolume *volume);
  /* Optional: adds FxNote, by block map offsets, for a sector that holds no file data. They may reach beyond @bytes. */
  void (*annotate) (const FxFileSystem *self, const FxVolume *volume, FxRange bytes, FxOwner owner, GArray *notes);
  /* Optional: the same for the header of a file. */
  void (*annotate_file) (const FxFileSystem *self, const guint8 *bytes, gsize size, GArray *notes);
  /* Optional: turns a file as stored into the bytes that its machine's programs read, in place. */
  void (*unpack) (const FxFileSystem *self, guint8 *bytes, gsize size);

  /* These are all NULL if it is only read. write() replaces @old, or adds a file if that is NULL. */
  char *(*suggest_name) (const FxFileSystem *self, const FxVolume *volume, const char *host_name);
  gboolean (*write) (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *old, const FxNewFile *file,
                     GError **error);
  gboolean (*rename) (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *entry, const FxEntry *folder,
                      const char *name, GError **error);
  gboolean (*remove) (const FxFileSystem *self, FxVolumeChange *change, const FxEntry *entry, GError **error);
  /* Optional. It gives NULL with no error where the tracks do not suit it. */
  FxDisk *(*format) (const FxFileSystem *self, const FxDisk *disk, GError **error);
};
