/* The directories are after cpm(5) of cpmtools, "Beneath Apple DOS" and "Beneath Apple ProDOS". */
#include "codecs/geometry/fx-geometry-evidence.h"

#include "codecs/geometry/fx-boot-shape.h"
#include "model/base/fx-text.h"

#define FAT_SECTOR_SIZE 512
#define FAT_LONGEST_TABLE 9

enum
{
  CPM_NAME = 1,
  CPM_EXTENT = 12,
  CPM_RECORDS = 15,
  CPM_BLOCKS = 16,
  CPM_ENTRY_SIZE = 32,
};

#define CPM_UNUSED 0xe5
#define CPM_LAST_STATUS 0x21
#define CPM_RECORD 128
#define CPM_SMALLEST_DIRECTORY 2048

#define APPLE_SECTOR_SIZE 256
#define APPLE_CATALOG_TRACK 17
/* In the wrong order of sectors, the chain ends after two. */
#define APPLE_CATALOG_PROOF 4
#define PRODOS_DIRECTORY_LINKS 0x00030000U
#define PRODOS_VOLUME_HEADER 0xf
#define PASCAL_DIRECTORY_BLOCKS 0x00060000U
#define PASCAL_MAX_NAME 7

static FxEvidence
strong_if (gboolean condition)
{
  return condition ? FX_EVIDENCE_STRONG : FX_EVIDENCE_NONE;
}

/* A disk may have been formatted again with fewer sectors or sides, and then dumped whole. */
static FxEvidence
weigh_boot_sector (const FxGeometry *self, FxReader dump)
{
  FxShape shape = fx_shape_of (self), said;
  gsize cylinders;

  if (self->zones->len > 1 || (!fx_shape_read_specification (&said, dump) && !fx_shape_read_bpb (&said, dump)) ||
      shape.size != said.size || shape.first != said.first || shape.heads < said.heads ||
      shape.sectors < said.sectors || shape.cylinders < said.cylinders)
    return FX_EVIDENCE_NONE;
  if (shape.heads > said.heads || shape.sectors > said.sectors)
    return fx_geometry_get_size (self) == dump.size ? FX_EVIDENCE_WEAK : FX_EVIDENCE_NONE;
  cylinders = dump.size / fx_shape_get_cylinder_size (&said);
  return cylinders < said.cylinders ? FX_EVIDENCE_WEAK : strong_if (cylinders <= fx_shape_get_reach (&said));
}

/* FF FF FF is also filler, so the table must hold more than that, and have its copy after it. */
static FxEvidence
weigh_fat (const FxGeometry *self, FxReader dump, guint32 media)
{
  const guint8 *table = fx_reader_peek (&dump, FAT_SECTOR_SIZE, (FAT_LONGEST_TABLE + 1) * FAT_SECTOR_SIZE, NULL);

  if (table == NULL || table[0] != media || fx_get_le16 (table + 1) != G_MAXUINT16 ||
      memcmp (table, table + 1, FAT_SECTOR_SIZE - 1) == 0)
    return FX_EVIDENCE_NONE;
  for (guint sectors = 1; sectors <= FAT_LONGEST_TABLE; sectors++)
    if (memcmp (table, table + sectors * FAT_SECTOR_SIZE, FAT_SECTOR_SIZE) == 0)
      return FX_EVIDENCE_STRONG;
  return FX_EVIDENCE_WEAK;
}

static gboolean
is_cpm_entry (const guint8 *entry)
{
  return (entry[0] <= CPM_LAST_STATUS || entry[0] == CPM_UNUSED) && entry[CPM_EXTENT] <= 32 &&
         entry[CPM_RECORDS] <= CPM_RECORD;
}

/* A deleted file is as good a sign as any. */
static gboolean
is_cpm_file (const guint8 *entry)
{
  for (guint i = CPM_NAME; i < CPM_EXTENT; i++)
    if (!g_ascii_isprint (entry[i] & 0x7f))
      return FALSE;
  return entry[0] != ' ' && entry[0] != '!' && entry[CPM_RECORDS] > 0 && entry[CPM_BLOCKS] > 0;
}

/* Sectors of one record are skewed, so only the first of those is sure to belong to the directory. */
static FxEvidence
weigh_cpm (const FxGeometry *self, FxReader dump, guint32 track)
{
  const FxTrackFormat *format = fx_geometry_get_usual (self);
  guint size = format->size == CPM_RECORD ? CPM_RECORD : CPM_SMALLEST_DIRECTORY;
  const guint8 *directory = fx_reader_peek (&dump, (gsize) track * format->sectors * format->size, size, NULL);
  guint files = 0, unused = 0, nonsense = 0;

  for (guint at = 0; directory != NULL && at < size; at += CPM_ENTRY_SIZE)
    if (is_cpm_entry (directory + at))
      files += is_cpm_file (directory + at);
    else if (directory[at] == CPM_UNUSED)
      unused++;
    else
      nonsense++;
  if (files + unused <= 3 * nonsense)
    return FX_EVIDENCE_NONE;
  return files > 0 ? FX_EVIDENCE_STRONG : FX_EVIDENCE_WEAK;
}

/* The sector with that @number in its ID, on a disk of one side. */
static const guint8 *
find_apple_sector (const FxGeometry *self, FxReader dump, guint track, guint number)
{
  const FxTrackFormat *format = fx_geometry_get_usual (self);
  const guint8 *order = memchr (format->order, (int) number, format->sectors);

  return order != NULL ? fx_reader_peek (&dump, (track * format->sectors + (order - format->order)) * APPLE_SECTOR_SIZE,
                                         APPLE_SECTOR_SIZE, NULL)
                       : NULL;
}

/* Follows the catalog from the VTOC, which says in its turn how many tracks and sectors there are. */
static FxEvidence
weigh_apple_dos (const FxGeometry *self, FxReader dump, guint32 unused)
{
  static const guint8 physical[] = { 0, 13, 11, 9, 7, 5, 3, 1, 14, 12, 10, 8, 6, 4, 2, 15 };
  const guint8 *sector = find_apple_sector (self, dump, APPLE_CATALOG_TRACK, 0);
  guint sectors = fx_geometry_get_usual (self)->sectors;
  guint last = sectors;

  if (sector == NULL || sector[0x34] > self->media.cylinders || sector[0x35] != sectors)
    return FX_EVIDENCE_NONE;
  for (guint i = 0; i < APPLE_CATALOG_PROOF; i++)
    {
      if (sector == NULL || sector[1] != APPLE_CATALOG_TRACK || sector[2] != --last)
        return FX_EVIDENCE_NONE;
      sector = find_apple_sector (self, dump, APPLE_CATALOG_TRACK,
                                  sectors == G_N_ELEMENTS (physical) ? physical[last] : last);
    }
  return FX_EVIDENCE_STRONG;
}

/* ProDOS and Pascal both start their directory in block 2. On a 5.25-inch disk, that starts in sector 8. */
static FxEvidence
weigh_apple_blocks (const FxGeometry *self, FxReader dump, guint32 unused)
{
  guint size = fx_geometry_get_usual (self)->size;
  const guint8 *block = size == APPLE_SECTOR_SIZE ? find_apple_sector (self, dump, 0, 8)
                                                  : fx_reader_peek (&dump, (gsize) 2 * size, size, NULL);

  if (block != NULL && fx_get_le32 (block) == PASCAL_DIRECTORY_BLOCKS)
    return strong_if (fx_get_le16 (block + 4) == 0 && block[6] >= 1 && block[6] <= PASCAL_MAX_NAME);
  return strong_if (block != NULL && fx_get_le32 (block) == PRODOS_DIRECTORY_LINKS &&
                    block[4] >> 4 == PRODOS_VOLUME_HEADER);
}

static FxEvidence
weigh_signature (FxReader dump, guint32 offset, const char *hex)
{
  g_autoptr (GBytes) signature = fx_text_parse_hex (hex, NULL);
  FxReader wanted = fx_reader_for_bytes (signature);
  const guint8 *found = fx_reader_peek (&dump, offset, wanted.size, NULL);

  return strong_if (found != NULL && memcmp (found, wanted.data, wanted.size) == 0);
}

/* @item is OFFSET:HEX, or the name of a test, with ":NUMBER" if it takes one. */
static FxEvidence
weigh_item (const FxGeometry *self, FxReader dump, const char *item)
{
  static const struct
  {
    const char *name;
    FxEvidence (*weigh) (const FxGeometry *self, FxReader dump, guint32 number);
  } tests[] = {
    { "fat", weigh_fat },
    { "cpm", weigh_cpm },
    { "apple-dos", weigh_apple_dos },
    { "apple-blocks", weigh_apple_blocks },
  };
  g_auto (GStrv) parts = g_strsplit (item, ":", 2);

  if (g_ascii_isdigit (*item))
    return weigh_signature (dump, g_ascii_strtoull (parts[0], NULL, 0), parts[1]);
  for (guint i = 0; i < G_N_ELEMENTS (tests); i++)
    if (g_str_equal (parts[0], tests[i].name))
      return tests[i].weigh (self, dump, parts[1] != NULL ? g_ascii_strtoull (parts[1], NULL, 0) : 0);
  g_return_val_if_reached (FX_EVIDENCE_NONE);
}

FxEvidence
fx_geometry_weigh (const FxGeometry *self, FxReader dump)
{
  FxEvidence best = weigh_boot_sector (self, dump);

  for (char **item = self->evidence; *item != NULL; item++)
    {
      FxEvidence evidence = weigh_item (self, dump, *item);

      best = MAX (best, evidence);
    }
  return best;
}
