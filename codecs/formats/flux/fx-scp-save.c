#include "codecs/formats/flux/fx-scp-save.h"

#include "codecs/common/fx-hard-sectors.h"
#include "codecs/formats/flux/fx-scp-checksum.h"
#include "codecs/formats/flux/fx-scp-extension.h"
#include "codecs/formats/flux/fx-scp-footer.h"
#include "codecs/formats/flux/fx-scp-private.h"
#include "codecs/formats/flux/fx-scp-track.h"
#include "codecs/formats/shared/fx-ibm-machine.h"
#include "codecs/schemes/fx-commodore.h"
#include "model/decode/fx-decode.h"

#define MAX_48_TPI_CYLINDERS 44

typedef struct
{
  FxScpShape shape;
  gboolean by_half_tracks; /* The entries are consecutive, as they were in the file that the disk came from. */
  const FxTrack *tracks[N_ENTRIES];
  GArray *turns[N_ENTRIES];
} Writer;

static guint
choose_ibm_type (const FxDisk *disk)
{
  const FxMedia *media = &disk->media;

  if (fx_ibm_machine_detect (disk, FALSE) == FX_IBM_MACHINE_ST)
    return media->heads > 1 ? TYPE_ST_TWO_SIDES : TYPE_ST_ONE_SIDE;
  if (media->form_factor == FX_FORM_3)
    return TYPE_AMSTRAD;
  if (media->density == FX_DENSITY_HIGH)
    return media->rpm == 360 ? TYPE_PC_1200K : TYPE_PC_1440K;
  return media->cylinders > MAX_48_TPI_CYLINDERS && !media->double_stepped ? TYPE_PC_720K : TYPE_PC_360K;
}

/* Readers take the second side of a C64 disk for half tracks, so a two-sided one gets no such type. */
static guint
choose_disk_type (const FxDisk *disk)
{
  const FxLayout *layout = fx_track_get_layout (fx_recording_find_typical (disk));
  const char *scheme = layout->sectors->len > 0 ? fx_layout_get_sector (layout, 0)->scheme->id : "";

  if (g_str_equal (scheme, "ibm-mfm"))
    return choose_ibm_type (disk);
  if (g_str_equal (scheme, "amiga"))
    return disk->media.density == FX_DENSITY_HIGH ? TYPE_AMIGA_HD : TYPE_AMIGA;
  if (g_str_equal (scheme, "mac"))
    return disk->media.heads > 1 ? TYPE_MAC_800K : TYPE_MAC_400K;
  if (g_str_has_prefix (scheme, "apple2"))
    return TYPE_APPLE_II;
  return g_str_equal (scheme, fx_scheme_commodore.id) && disk->media.heads == 1 ? TYPE_C64 : TYPE_OTHER;
}

/* Whether the disk came with a header of its own. */
static gboolean
start_header (const FxDisk *disk, GByteArray *out)
{
  GBytes *kept = fx_disk_get_metadata (disk, META_HEADER);
  guint8 *header = fx_put_run (out, 0, TABLE_END);

  if (kept != NULL && g_bytes_get_size (kept) == HEADER_CHECKSUM)
    {
      memcpy (header, g_bytes_get_data (kept, NULL), HEADER_CHECKSUM);
      return TRUE;
    }
  memcpy (header, "SCP", sizeof "SCP");
  header[HEADER_DISK_TYPE] = choose_disk_type (disk);
  header[HEADER_START_TRACK] = G_MAXUINT8;
  header[HEADER_FLAGS] = FLAG_CUED | FLAG_OTHER_DEVICE |
                         (disk->media.cylinders > MAX_48_TPI_CYLINDERS ? FLAG_96_TPI : 0) |
                         (disk->media.rpm == 360 ? FLAG_360_RPM : 0);
  return FALSE;
}

/* Every track of a file has as many revolutions as the one that needs the most. Partial first revolutions are put
 * back only if every track has one. */
static void
plan_tracks (Writer *self, const FxDisk *disk, const guint8 *header)
{
  guint most = 1, stride = self->by_half_tracks ? 1 : 2;

  self->shape = (FxScpShape){ .tick = header[HEADER_RESOLUTION] + 1U, .cued = header[HEADER_FLAGS] & FLAG_CUED };
  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (disk, i);
      const FxScpTrack *origin;
      guint count;

      if (fx_track_is_empty (slot->track) || !fx_recording_holds_place (slot->place, N_ENTRIES / stride))
        continue;
      self->tracks[slot->place.quarter / 4 * stride + slot->place.head] = slot->track;
      origin = fx_recording_open_origin (fx_track_get_origin (slot->track, FX_SCP_ID));
      if (origin == NULL || origin->n_partial == 0 || origin->tick != self->shape.tick)
        self->shape.cued = TRUE;
      /* With two revolutions, any tool can read a sector that crosses the index. */
      count = MAX (slot->track->revolutions->len, origin == NULL && !slot->track->open_ended ? 2 : 1);
      count = MAX (count, slot->track->zones->len > 0 ? 3 : 1);
      if (origin != NULL && slot->track->holes > 0)
        count = origin->turns->len - origin->n_partial;
      most = MAX (most, count);
    }
  self->shape.n_revolutions = MIN (most + !self->shape.cued, G_MAXUINT8);
}

static void
encode_track (guint index, gpointer data)
{
  Writer *self = data;

  if (self->tracks[index] != NULL)
    self->turns[index] = fx_scp_track_encode (self->tracks[index], &self->shape);
}

static void
write_extension (const Writer *self, const FxDisk *disk, GByteArray *out)
{
  guint32 splices[N_ENTRIES] = { 0 };

  for (gsize i = 0; i < N_ENTRIES; i++)
    if (self->tracks[i] != NULL)
      splices[i] = fx_scp_track_encode_splice (self->tracks[i], &self->shape);
  fx_scp_extension_save (disk, splices, out);
}

static gboolean
write_track (const GArray *turns, guint entry, GByteArray *out, GError **error)
{
  gsize offset = 4 + (gsize) turns->len * 12;

  fx_set_le32 (out->data + HEADER_SIZE + 4 * entry, out->len);
  g_byte_array_append (out, (const guint8 *) "TRK", 3);
  fx_put_u8 (out, entry);
  for (guint i = 0; i < turns->len; i++)
    {
      const FxScpTurn *turn = &g_array_index (turns, FxScpTurn, i);

      fx_put_le32 (out, turn->index_time);
      fx_put_le32 (out, g_bytes_get_size (turn->words) / 2);
      fx_put_le32 (out, offset);
      offset += g_bytes_get_size (turn->words);
    }
  if (out->len + offset > FX_MAX_FILE_SIZE)
    return fx_fail (error, FX_ERROR_LIMIT, _ ("The flux would make a file of more than 2 GiB"));
  for (guint i = 0; i < turns->len; i++)
    fx_put_bytes (out, g_array_index (turns, FxScpTurn, i).words);
  return TRUE;
}

/* The range and the sides that the header had stay, as long as they cover the tracks. */
static void
describe_tracks (const Writer *self, guint8 *header, gboolean is_new)
{
  guint heads = 0;

  for (guint i = 0; i < N_ENTRIES; i++)
    {
      if (self->tracks[i] == NULL)
        continue;
      header[HEADER_START_TRACK] = MIN (header[HEADER_START_TRACK], i);
      header[HEADER_END_TRACK] = MAX (header[HEADER_END_TRACK], i);
      heads |= i % 2 == 0 ? HEADS_FIRST : HEADS_SECOND;
    }
  header[HEADER_START_TRACK] = MIN (header[HEADER_START_TRACK], header[HEADER_END_TRACK]);
  if (!self->by_half_tracks && (is_new || header[HEADER_HEADS] != HEADS_BOTH))
    header[HEADER_HEADS] = heads == (HEADS_FIRST | HEADS_SECOND) ? HEADS_BOTH : heads;
  header[HEADER_REVOLUTIONS] = self->shape.n_revolutions;
  if (self->shape.cued && self->shape.n_revolutions > 1)
    header[HEADER_FLAGS] |= FLAG_CUED;
}

/* Tracks with holes can be written as they were stored only if all of them can. Otherwise each pulse starts a
 * revolution of the file. */
static FxDisk *
add_pulses (const FxDisk *disk)
{
  const FxScpTrack *first = NULL;
  gboolean is_verbatim = TRUE;
  FxDisk *result = fx_disk_copy (disk);

  for (guint i = 0; i < disk->slots->len && is_verbatim; i++)
    {
      const FxScpTrack *own =
          fx_recording_open_origin (fx_track_get_pristine (fx_disk_get_slot (disk, i)->track, FX_SCP_ID));

      first = first != NULL ? first : own;
      is_verbatim = own != NULL && own->faults == 0 && own->turns->len == first->turns->len &&
                    own->n_partial == first->n_partial && own->tick == first->tick;
    }
  for (guint i = 0; i < disk->slots->len && !is_verbatim; i++)
    fx_disk_set_track (result, fx_disk_get_slot (disk, i)->place,
                       fx_hard_sectors_split (fx_disk_get_slot (disk, i)->track, 2));
  return result;
}

gboolean
fx_scp_save (const FxFormat *format, FxSave *save, GError **error)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();
  gboolean is_new = !start_header (save->disk, out);
  g_autoptr (FxDisk) pulsed = add_pulses (save->disk);
  Writer self = { .by_half_tracks = fx_scp_keeps_half_tracks (save->disk) };
  gboolean written, has_footer;

  plan_tracks (&self, pulsed, out->data);
  describe_tracks (&self, out->data, is_new);
  write_extension (&self, save->disk, out);
  fx_parallel_for (N_ENTRIES, encode_track, &self, save->cancellable);
  written = !g_cancellable_set_error_if_cancelled (save->cancellable, error);
  for (guint i = 0; i < N_ENTRIES; i++)
    {
      g_autoptr (GArray) turns = self.turns[i];

      if (written && turns != NULL)
        written = write_track (turns, i, out, error);
    }
  if (!written)
    return FALSE;

  has_footer = fx_scp_footer_save (save->disk, is_new, out);
  out->data[HEADER_FLAGS] = (out->data[HEADER_FLAGS] & ~FLAG_FOOTER) | (has_footer ? FLAG_FOOTER : 0);
  /* A file that emulators may write to has no checksum. */
  if (!(out->data[HEADER_FLAGS] & FLAG_WRITABLE))
    fx_set_le32 (out->data + HEADER_CHECKSUM, fx_scp_checksum (out->data + HEADER_SIZE, out->len - HEADER_SIZE));
  fx_source_add (save->output, save->name, g_byte_array_free_to_bytes (g_steal_pointer (&out)));
  return TRUE;
}
