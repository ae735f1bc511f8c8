/* The codes are those of libhxcfe.h, and each disk gets the ones that HxC's own loaders give it. */
#include "codecs/formats/cells/fx-hfe-machine.h"

#include "codecs/common/fx-reader.h"
#include "model/decode/fx-decode.h"
#include "model/decode/fx-layout.h"

enum
{
  ENCODING_MFM = 0x00,
  ENCODING_AMIGA = 0x01,
  ENCODING_FM = 0x02,
  ENCODING_APPLE_13 = 0x06,
  ENCODING_APPLE_16 = 0x07,
  ENCODING_NORTH_STAR = 0x0d,
  ENCODING_RX02 = 0x0f,
  ENCODING_MAC = 0x10,
  ENCODING_COMMODORE = 0x12,
  ENCODING_UNKNOWN = 0xff
};
enum
{
  INTERFACE_PC_DD = 0x00,
  INTERFACE_PC_HD = 0x01,
  INTERFACE_ST_DD = 0x02,
  INTERFACE_ST_HD = 0x03,
  INTERFACE_AMIGA_DD = 0x04,
  INTERFACE_AMIGA_HD = 0x05,
  INTERFACE_CPC = 0x06,
  INTERFACE_SHUGART = 0x07,
  INTERFACE_MSX = 0x09,
  INTERFACE_COMMODORE = 0x0a,
  INTERFACE_AKAI_DD = 0x0c,
  INTERFACE_AKAI_HD = 0x0d
};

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

/* Only so many tracks are decoded, as the writer needs no others. */
#define N_SAMPLES 7U
#define PC_SECTOR_SIZE 512
#define AKAI_SECTOR_SIZE 1024
#define CPC_SYSTEM_FIRST 0x41
#define CPC_DATA_FIRST 0xc1
#define PC_SIGNATURE 0xaa55
#define X86_SHORT_JUMP 0xeb
#define X86_JUMP 0xe9
#define M68K_BRANCH 0x60

static guint8
get_encoding (const FxTrack *track)
{
  static const struct
  {
    const char *scheme;
    guint8 code;
  } codes[] = {
    { "amiga", ENCODING_AMIGA },   { "apple2-13", ENCODING_APPLE_13 },  { "apple2-16", ENCODING_APPLE_16 },
    { "mac", ENCODING_MAC },       { "commodore", ENCODING_COMMODORE }, { "northstar-mfm", ENCODING_NORTH_STAR },
    { "dec-rx02", ENCODING_RX02 },
  };
  const FxLayout *layout = fx_track_get_layout (track);

  for (guint i = 0; i < G_N_ELEMENTS (codes) && layout->sectors->len > 0; i++)
    if (g_str_equal (fx_layout_get_sector (layout, 0)->scheme->id, codes[i].scheme))
      return codes[i].code;
  if (layout->encoding == NULL || g_str_equal (layout->encoding->id, "mfm"))
    return ENCODING_MFM;
  return g_str_equal (layout->encoding->id, "fm") ? ENCODING_FM : ENCODING_UNKNOWN;
}

static gboolean
has_sectors (const FxTrack *track)
{
  return fx_track_get_layout (track)->sectors->len > 0;
}

/* A track in the commonest encoding, going by the first one and a few that are spread over the disk. Tracks with
 * sectors outweigh those without, and later ones win ties, because cylinder 0 is often the exception. */
static const FxTrack *
find_usual_track (const FxDisk *disk)
{
  g_autoptr (GPtrArray) formatted = g_ptr_array_new ();
  guint votes[G_MAXUINT8 + 1] = { 0 };
  const FxTrack *usual = NULL;
  guint most = 0;

  for (guint i = 0; i < disk->slots->len; i++)
    if (!fx_track_is_empty (fx_disk_get_slot (disk, i)->track))
      g_ptr_array_add (formatted, fx_disk_get_slot (disk, i)->track);
  for (guint i = 0, count = MIN (formatted->len, N_SAMPLES); i < count; i++)
    {
      const FxTrack *track = g_ptr_array_index (formatted, i * formatted->len / count);
      guint *own = &votes[get_encoding (track)];

      *own += has_sectors (track) ? N_SAMPLES : 1;
      if (*own >= most && (has_sectors (track) || !has_sectors (usual)))
        {
          most = *own;
          usual = track;
        }
    }
  return usual;
}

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

/* Many machines share IBM's tracks, so the first sectors must tell. */
static guint8
choose_mfm_interface (const FxDisk *disk, gboolean is_high)
{
  const guint8 *boot = find_first_data (disk, 1, PC_SECTOR_SIZE);

  if (is_atari (disk, boot))
    return is_high ? INTERFACE_ST_HD : INTERFACE_ST_DD;
  if (is_msx (boot))
    return INTERFACE_MSX;
  if (is_akai (disk))
    return is_high ? INTERFACE_AKAI_HD : INTERFACE_AKAI_DD;
  if (is_high)
    return boot != NULL ? INTERFACE_PC_HD : INTERFACE_SHUGART;
  if (is_pc (disk, boot))
    return INTERFACE_PC_DD;
  return is_cpc (disk) ? INTERFACE_CPC : INTERFACE_SHUGART;
}

static guint8
choose_interface (const FxDisk *disk, guint8 encoding)
{
  gboolean is_high = disk->media.density >= FX_DENSITY_HIGH;

  if (encoding == ENCODING_AMIGA)
    return is_high ? INTERFACE_AMIGA_HD : INTERFACE_AMIGA_DD;
  if (encoding == ENCODING_COMMODORE)
    return INTERFACE_COMMODORE;
  return encoding == ENCODING_MFM ? choose_mfm_interface (disk, is_high) : INTERFACE_SHUGART;
}

FxHfeMachine
fx_hfe_machine_detect (const FxDisk *disk)
{
  FxHfeMachine self = { .encoding = get_encoding (find_usual_track (disk)) };

  self.interface = choose_interface (disk, self.encoding);
  for (guint head = 0; head < G_N_ELEMENTS (self.first_encodings); head++)
    {
      const FxTrack *track = fx_disk_get_track (disk, fx_cyl_head (0, head));

      self.first_encodings[head] = has_sectors (track) ? get_encoding (track) : self.encoding;
    }
  return self;
}
