/* The files on a disk, tied to their sectors. */
#pragma once

#include "model/base/fx-note.h"
#include "model/volume/fx-block-map.h"

/* For a user number or an address that a file does not have. */
#define FX_NO_NUMBER (-1)

typedef struct FxFileSystem FxFileSystem;

typedef enum
{
  FX_ENTRY_FOLDER = 1 << 0,
  FX_ENTRY_DELETED = 1 << 1,
  FX_ENTRY_READ_ONLY = 1 << 2,
  FX_ENTRY_HIDDEN = 1 << 3,
  FX_ENTRY_SYSTEM = 1 << 4,
  FX_ENTRY_ARCHIVE = 1 << 5,
  FX_ENTRY_BROKEN = 1 << 6, /* Its blocks do not add up, or another file has them too. A warning says which. */
  FX_ENTRY_SIDE = 1 << 7,   /* A folder that stands for a side of the disk. */
} FxEntryFlags;

typedef struct FxEntry FxEntry;
struct FxEntry
{
  char *path;            /* Unique in the volume, and safe to show: "DIR/NAME.TXT", "3:GAME.BIN", "README#2". */
  char *name;            /* Safe to show. */
  char *alias;           /* Another name that it answers to, such as the short one on FAT, or NULL. */
  char *host_name;       /* One harmless component of a host path, unique in its folder. */
  const FxEntry *folder; /* NULL at the top. */
  FxEntryFlags flags;
  FxDamage damage; /* The damage of all its sectors together. */
  guint32 size;
  guint blocks; /* The space that it takes, in the file system's own unit. */
  int user;     /* The CP/M user number, or FX_NO_NUMBER. */
  int load_address;
  int entry_address;
  const char *kind; /* Such as "AMSDOS binary", translated, or NULL. */
  char *modified;   /* "1987-03-21 14:05", or only the date, or NULL. */
  GArray *extents;  /* FxExtent, in order. A hole in the file has none. */
  guint32 record;   /* Where its directory entry lies in the block map. */
};

typedef enum
{
  FX_OWNER_NONE, /* The file system does not reach the sector. */
  FX_OWNER_FREE,
  FX_OWNER_SYSTEM,
  FX_OWNER_DIRECTORY,
  FX_OWNER_FILE,
  FX_N_OWNERS
} FxOwner;

/* Reference-counted, and never changed once it is made. Its entries live as long as it does. */
typedef struct
{
  FxDisk *disk;
  const FxFileSystem *file_system;
  const char *name;    /* Such as "CP/M, Amstrad DATA", translated. */
  char *label;         /* Safe to show, or NULL. */
  GPtrArray *entries;  /* FxEntry, with folders and deleted files. A folder comes before what it holds. */
  GPtrArray *warnings; /* Translated strings. */
  guint32 block_size;
  guint32 used; /* The bytes in use, in whole blocks. */
  guint32 free; /* The bytes that are free, without damaged blocks. */

  /*< private >*/
  FxBlockMap *block_map;
  gpointer state;              /* The file system's own data. */
  GArray *claims;              /* The owner of each extent of the block map. */
  GHashTable *claim_by_sector; /* The index of each sector's extent, plus 1. */
  guint n_extents;             /* How many extents the directories have described, which is limited. */
} FxVolume;

/* Detects the file system, and decodes the tracks that it needs. Fails with FX_ERROR_UNKNOWN_FORMAT if there is none.
 */
FxVolume *fx_volume_new (const FxDisk *disk, GError **error);
/* The steps before and after a file system's list(). @name is translated, and is not copied. */
FxVolume *fx_volume_new_empty (const FxDisk *disk, const FxFileSystem *file_system, const char *name);
void fx_volume_finish (FxVolume *self);
FxVolume *fx_volume_ref (const FxVolume *self);
void fx_volume_unref (FxVolume *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxVolume, fx_volume_unref)

static inline const FxEntry *
fx_volume_get_entry (const FxVolume *self, guint index)
{
  return g_ptr_array_index (self->entries, index);
}
/* The entry with exactly that path, or else a live one that differs in case alone. Fails with FX_ERROR_NOT_FOUND. */
const FxEntry *fx_volume_find (const FxVolume *self, const char *path, GError **error);
/* The live entry in @folder that answers to @name, in any case, or NULL. */
const FxEntry *fx_volume_find_in (const FxVolume *self, const FxEntry *folder, const char *name);

/* @sector is an index in the track's layout. @entry, which may be NULL, gets the file or folder, or NULL. */
FxOwner fx_volume_get_owner (const FxVolume *self, FxCylHead place, guint sector, const FxEntry **entry);
/* Where the sector lies in the block map, or NULL if the file system does not reach it. */
const FxExtent *fx_volume_find_extent (const FxVolume *self, FxCylHead place, guint sector);
/* The file or folder that holds byte @offset of the sector's data, or NULL, as in the slack after a file's end. */
const FxEntry *fx_volume_locate (const FxVolume *self, FxCylHead place, guint sector, guint32 offset,
                                 guint32 *file_offset);
const char *fx_owner_get_name (FxOwner owner);

/* FxNote for the sector's data, and for a file by its own offsets. The caller frees the array, which may be empty. */
GArray *fx_volume_annotate_sector (const FxVolume *self, FxCylHead place, guint sector);
GArray *fx_volume_annotate_file (const FxVolume *self, const FxEntry *entry);

/* The file's bytes as they are stored. @unreliable, which may be NULL, gets a new set of the ranges that are bad, weak
 * or missing. */
GBytes *fx_volume_read (const FxVolume *self, const FxEntry *entry, GArray **unreliable);
/* The bytes for a host file. They differ only where a machine packs characters into words. */
GBytes *fx_volume_export (const FxVolume *self, const FxEntry *entry, GArray **unreliable);
/* Such as "512-1024, 4096-4608". */
char *fx_ranges_describe (const GArray *ranges);

/* Such as "read-only, system", translated. It may be empty. */
char *fx_entry_describe_attributes (const FxEntry *self);
/* @sector is an index in the track's layout. */
gboolean fx_entry_has_sector (const FxEntry *self, FxCylHead place, guint sector);
/* The part of the file that lies in that sector, or NULL. @self may be NULL. */
const FxExtent *fx_entry_find_extent (const FxEntry *self, FxCylHead place, guint sector);
/* Whether @self is @folder or lies somewhere in it. Everything lies in NULL. */
gboolean fx_entry_is_within (const FxEntry *self, const FxEntry *folder);
/* Writes the file, or makes the folder, inside @destination, with the folders between @top and it.
 * It follows no links, and fails with G_IO_ERROR_EXISTS where there is a file, unless it may @overwrite. */
gboolean fx_volume_extract (const FxVolume *self, const FxEntry *entry, const FxEntry *top, GFile *destination,
                            gboolean overwrite, GError **error);
