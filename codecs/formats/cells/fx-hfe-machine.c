/* The codes are those of libhxcfe.h, and each disk gets the ones that HxC's own loaders give it. */
#include "codecs/formats/cells/fx-hfe-machine.h"

#include "codecs/formats/shared/fx-ibm-machine.h"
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

/* Only so many tracks are decoded, as the writer needs no others. */
#define N_SAMPLES 7U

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

static guint8
choose_mfm_interface (const FxDisk *disk, gboolean is_high)
{
  static const guint8 interfaces[][2] = {
    [FX_IBM_MACHINE_OTHER] = { INTERFACE_SHUGART, INTERFACE_SHUGART },
    [FX_IBM_MACHINE_PC] = { INTERFACE_PC_DD, INTERFACE_PC_HD },
    [FX_IBM_MACHINE_ST] = { INTERFACE_ST_DD, INTERFACE_ST_HD },
    [FX_IBM_MACHINE_MSX] = { INTERFACE_MSX, INTERFACE_MSX },
    [FX_IBM_MACHINE_AKAI] = { INTERFACE_AKAI_DD, INTERFACE_AKAI_HD },
    [FX_IBM_MACHINE_CPC] = { INTERFACE_CPC, INTERFACE_CPC },
  };

  return interfaces[fx_ibm_machine_detect (disk, is_high)][is_high ? 1 : 0];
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
