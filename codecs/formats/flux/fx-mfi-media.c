/* The codes are those of MAME's flopimg.h. The trailer is our own, and MAME does not look at what follows the tracks.
 */
#include "codecs/formats/flux/fx-mfi-media.h"

#include "codecs/common/fx-reader.h"
#include "codecs/common/fx-recording.h"
#include "model/decode/fx-decode.h"
#include "model/io/fx-stepping.h"

#include <math.h>

#define GUESS_RPM "rpm"
#define CODE_SIZE 4
#define MAX_48_TPI_CYLINDERS 44
#define MIN_RPM 5
#define MAX_RPM 4000
/* At 360 rpm, 1 µs cells number this many to a turn, and 2 µs cells half as many. */
#define CELLS_AT_360_RPM 166667.0
#define CELL_COUNT_TOLERANCE 0.04

#define TRAILER_MAGIC "FXMEDIA1"
/* A number that is 0 says nothing. */
enum
{
  TRAILER_SPEED = 0, /* In thousandths of a turn a minute. */
  TRAILER_STEPS = 4,
  TRAILER_SIGNATURE = 8,
  TRAILER_SIZE = 16
};

static const char *const form_codes[] = {
  [FX_FORM_3] = "3   ", [FX_FORM_3_5] = "35  ", [FX_FORM_5_25] = "525 ", [FX_FORM_8] = "8   ", [FX_FORM_14] = NULL
};

static const char density_letters[] = {
  [FX_DENSITY_SINGLE] = 'S', [FX_DENSITY_DOUBLE] = 'D', [FX_DENSITY_HIGH] = 'H', [FX_DENSITY_EXTRA] = 'E'
};

static FxFormFactor
get_form_factor (const guint8 *code)
{
  for (guint i = 0; i < G_N_ELEMENTS (form_codes); i++)
    if (form_codes[i] != NULL && memcmp (code, form_codes[i], 4) == 0)
      return i;
  return FX_FORM_UNKNOWN;
}

/* A variant is either like "DSDD", or like "DD10" with its sides, its density and its hard sectors. */
static guint
get_holes (const guint8 *variant)
{
  guint holes =
      g_ascii_isdigit (variant[2]) && g_ascii_isdigit (variant[3]) ? (variant[2] - '0') * 10 + variant[3] - '0' : 0;

  return holes == 10 || holes == 16 || holes == 32 ? holes : 0;
}

static FxDensity
get_density (const guint8 *variant)
{
  guint letter = get_holes (variant) > 0 ? variant[1] : variant[2];

  if (get_holes (variant) == 0 && (variant[1] != 'S' || variant[3] != 'D'))
    return FX_DENSITY_UNKNOWN;
  for (FxDensity density = FX_DENSITY_SINGLE; density <= FX_DENSITY_EXTRA; density++)
    if (letter == (guint) density_letters[density])
      return density;
  return letter == 'Q' ? FX_DENSITY_DOUBLE : FX_DENSITY_UNKNOWN;
}

void
fx_mfi_media_read (const guint8 *codes, FxMedia *media)
{
  media->form_factor = get_form_factor (codes);
  media->density = get_density (codes + CODE_SIZE);
  media->holes = get_holes (codes + CODE_SIZE);
}

static void
write_variant (const FxMedia *media, guint8 *variant)
{
  gboolean is_quad = media->density == FX_DENSITY_DOUBLE && media->form_factor == FX_FORM_5_25 &&
                     media->cylinders > MAX_48_TPI_CYLINDERS && !media->double_stepped;
  guint8 sides = media->heads > 1 || media->density >= FX_DENSITY_HIGH ? 'D' : 'S';
  guint8 letter = is_quad ? 'Q' : density_letters[media->density];
  const guint8 soft[CODE_SIZE] = { sides, 'S', letter, 'D' };
  const guint8 hard[CODE_SIZE] = { sides, letter, '0' + media->holes / 10 % 10, '0' + media->holes % 10 };

  if (media->density != FX_DENSITY_UNKNOWN)
    memcpy (variant, get_holes (hard) > 0 && media->density < FX_DENSITY_HIGH ? hard : soft, CODE_SIZE);
}

void
fx_mfi_media_write (const FxMedia *media, gboolean is_new, guint8 *codes)
{
  FxDensity density = get_density (codes + CODE_SIZE);

  if ((is_new || get_form_factor (codes) != FX_FORM_UNKNOWN) && form_codes[media->form_factor] != NULL)
    memcpy (codes, form_codes[media->form_factor], CODE_SIZE);
  if (is_new || (density != FX_DENSITY_UNKNOWN && density != media->density))
    write_variant (media, codes + CODE_SIZE);
}

static gboolean
turns_at_360_rpm (const FxMedia *media, const FxDisk *disk)
{
  const FxLayout *layout;
  double share;

  if (media->form_factor == FX_FORM_8)
    return TRUE;
  if (media->form_factor == FX_FORM_3 || media->form_factor == FX_FORM_3_5)
    return FALSE;
  if (media->form_factor == FX_FORM_5_25 && media->density != FX_DENSITY_UNKNOWN)
    return media->density == FX_DENSITY_HIGH;

  layout = fx_track_get_layout (fx_recording_find_typical (disk));
  if (layout->sectors->len == 0)
    return FALSE;
  share = fx_decoded_count_cells (fx_layout_get_best (layout)) / CELLS_AT_360_RPM;
  return fabs (share - 1) < CELL_COUNT_TOLERANCE || fabs (2 * share - 1) < CELL_COUNT_TOLERANCE;
}

static gboolean
is_speed (double rpm)
{
  return rpm >= MIN_RPM && rpm <= MAX_RPM;
}

static guint32
read_trailer (const FxSource *source, guint offset)
{
  FxReader file = fx_reader_for_source (source);

  return file.size >= TRAILER_SIZE &&
                 fx_source_has_magic (source, file.size - TRAILER_SIZE + TRAILER_SIGNATURE, TRAILER_MAGIC)
             ? fx_get_le32 (file.data + file.size - TRAILER_SIZE + offset)
             : 0;
}

gboolean
fx_mfi_media_complete (FxLoad *load, GError **error)
{
  FxMedia *media = &load->disk->media;
  double rpm = read_trailer (load->source, TRAILER_SPEED) / 1000.0;
  char guessed[G_ASCII_DTOSTR_BUF_SIZE];
  const char *text;
  char *end;

  fx_stepping_state (load, read_trailer (load->source, TRAILER_STEPS));
  if (!is_speed (rpm))
    rpm = turns_at_360_rpm (media, load->disk) ? 360 : 300;
  text = fx_load_guess (load, GUESS_RPM, _ ("Speed (rpm)"), g_ascii_formatd (guessed, sizeof guessed, "%g", rpm), NULL,
                        error);
  if (text == NULL)
    return FALSE;
  media->rpm = g_ascii_strtod (text, &end);
  if (*end == '\0' && is_speed (media->rpm))
    return TRUE;
  return fx_fail (error, FX_ERROR_INVALID, _ ("The speed must be a number from %d to %d rpm"), MIN_RPM, MAX_RPM);
}

/* 0 if the loader would take that speed anyway. */
static double
find_unusual_speed (const FxDisk *disk, const guint8 *codes)
{
  const FxTrack *track = disk->media.rpm == 0 ? fx_recording_find_typical (disk) : NULL;
  double rpm = track != NULL ? FX_NS_PER_MINUTE /
                                   (double) MAX (fx_revolution_get_duration (fx_track_get_revolution (track, 0)), 1)
                             : disk->media.rpm;
  FxMedia stated = { 0 };
  double assumed;

  fx_mfi_media_read (codes, &stated);
  assumed = turns_at_360_rpm (&stated, disk) ? 360 : 300;
  if (!is_speed (rpm) || (track != NULL ? fx_recording_get_nominal_rpm (fx_duration_for_rpm (rpm)) : rpm) == assumed)
    return 0;
  return rpm;
}

void
fx_mfi_media_write_trailer (const FxDisk *disk, const guint8 *codes, GByteArray *out)
{
  guint32 speed = (guint32) lround (find_unusual_speed (disk, codes) * 1000);
  guint steps = fx_stepping_find_statement (disk, 0);

  if (speed == 0 && steps == 0)
    return;
  fx_put_le32 (out, speed);
  fx_put_le32 (out, steps);
  g_byte_array_append (out, (const guint8 *) TRAILER_MAGIC, strlen (TRAILER_MAGIC));
}
