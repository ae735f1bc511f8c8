#include "codecs/formats/shared/fx-ibm-machine.h"

#include "codecs/common/fx-reader.h"
#include "model/decode/fx-decode.h"

/* In a boot sector. */
enum
{
  BOOT_SECTOR_SIZE = 11,
  BOOT_TABLES = 16,
  BOOT_MSX_CODE = 30,
  BOOT_SIGNATURE = 510
};

/* In a directory entry of the Akai S900 and S950. */
enum
{
  AKAI_NAME_END = 10,
  AKAI_TYPE = 16
};

#define PC_SECTOR_SIZE 512
#define AKAI_SECTOR_SIZE 1024
#define CPC_SYSTEM_FIRST 0x41
#define CPC_DATA_FIRST 0xc1
#define PC_SIGNATURE 0xaa55
#define X86_SHORT_JUMP 0xeb
#define X86_JUMP 0xe9
#define M68K_BRANCH 0x60

/* The data of a sector on track 0.0, or NULL unless it has @size bytes. */
static const guint8 *
find_first_data (const FxDisk *disk, guint number, guint size)
{
  const FxSector *sector =
      fx_layout_find_sector (fx_track_get_layout (fx_disk_get_track (disk, fx_cyl_head (0, 0))), number, 0);

  return sector != NULL && sector->values.size == size ? sector->values.data : NULL;
}

static gboolean
came_from (const FxDisk *disk, const char *format_id)
{
  g_autofree char *key = g_strconcat (format_id, ".geometry", NULL);

  return fx_disk_get_metadata (disk, key) != NULL ||
         fx_track_get_origin (fx_disk_get_track (disk, fx_cyl_head (0, 0)), format_id) != NULL;
}

static gboolean
has_fat_parameters (const guint8 *boot)
{
  return boot != NULL && fx_get_le16 (boot + BOOT_SECTOR_SIZE) == PC_SECTOR_SIZE &&
         (boot[BOOT_TABLES] == 1 || boot[BOOT_TABLES] == 2);
}

/* An MSX calls Z80 code after the parameters: RET NC under MSX-DOS 1, and a jump over the volume ID under MSX-DOS 2. */
static gboolean
is_msx (const guint8 *boot)
{
  return has_fat_parameters (boot) &&
         (memcmp (boot + BOOT_MSX_CODE, "\xd0\xed", 2) == 0 || memcmp (boot + BOOT_MSX_CODE, "\x18\x10VOL_ID", 8) == 0);
}

/* TOS starts a boot sector with a 68000 branch or with nothing, and later with an 8086 jump that leads nowhere. */
static gboolean
is_atari (const FxDisk *disk, const guint8 *boot)
{
  if (came_from (disk, "st") || came_from (disk, "msa") || came_from (disk, "stx"))
    return TRUE;
  return has_fat_parameters (boot) && fx_get_le16 (boot + BOOT_SIGNATURE) != PC_SIGNATURE &&
         (boot[0] == M68K_BRANCH || boot[0] == 0 || (boot[0] == X86_JUMP && boot[1] == 0));
}

/* DOS 1 has no parameters, but its table starts with a media byte from FC to FF, and two of FF. */
static gboolean
is_pc (const FxDisk *disk, const guint8 *boot)
{
  const guint8 *table = find_first_data (disk, 2, PC_SECTOR_SIZE);

  if (boot == NULL || table == NULL)
    return FALSE;
  return fx_get_le16 (boot + BOOT_SIGNATURE) == PC_SIGNATURE ||
         ((boot[0] == X86_SHORT_JUMP || boot[0] == X86_JUMP) &&
          (has_fat_parameters (boot) || (table[0] >= 0xfc && fx_get_le16 (table + 1) == 0xffff)));
}

/* The directory comes first. An entry is a name of ten characters, six zeros, and a letter for its type. */
static gboolean
is_akai (const FxDisk *disk)
{
  const guint8 *entry = find_first_data (disk, 1, AKAI_SECTOR_SIZE);

  for (guint i = 0; i < AKAI_TYPE && entry != NULL; i++)
    if (i < AKAI_NAME_END ? !g_ascii_isprint (entry[i]) : entry[i] != 0)
      return FALSE;
  return entry != NULL && g_ascii_isupper (entry[AKAI_TYPE]);
}

static gboolean
is_cpc (const FxDisk *disk)
{
  return disk->media.form_factor == FX_FORM_3 || find_first_data (disk, CPC_DATA_FIRST, PC_SECTOR_SIZE) != NULL ||
         find_first_data (disk, CPC_SYSTEM_FIRST, PC_SECTOR_SIZE) != NULL;
}

FxIbmMachine
fx_ibm_machine_detect (const FxDisk *disk, gboolean is_high)
{
  const guint8 *boot = find_first_data (disk, 1, PC_SECTOR_SIZE);

  if (is_atari (disk, boot))
    return FX_IBM_MACHINE_ST;
  if (is_msx (boot))
    return FX_IBM_MACHINE_MSX;
  if (is_akai (disk))
    return FX_IBM_MACHINE_AKAI;
  if (is_high ? boot != NULL : is_pc (disk, boot))
    return FX_IBM_MACHINE_PC;
  return !is_high && is_cpc (disk) ? FX_IBM_MACHINE_CPC : FX_IBM_MACHINE_OTHER;
}
