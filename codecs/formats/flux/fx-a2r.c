/* After John K. Morris's "A2R Disk Image Reference" 2.0.1 and 3.0 (applesaucefdc.com). */
#include "codecs/formats/flux/fx-a2r.h"

#include "codecs/common/fx-recording.h"
#include "codecs/formats/shared/fx-applesauce.h"
#include "model/edit/fx-edit-cells.h"

#define MAGIC_SIZE 8
#define N_LOCATIONS (2 * FX_MAX_CYLINDERS)
#define END_OF_STREAMS 0xff
#define CAPTURE_BITS 2
#define DRIVE_QUARTERS 1
#define SHORTEST_TURN_NS 50e6
#define LONGEST_TURN_NS 1e9
#define SHORTEST_TICK_NS 10
#define LONGEST_TICK_NS 1000

/* A sensor on the spindle stands in for the index hole, and may be out by this part of a turn. */
#define SENSOR_ERROR 256
/* This many intervals reach a mark even from the most repetitive data. */
#define SIGNATURE_LENGTH 3000
#define SHORTEST_SIGNATURE 200
#define MAX_CANDIDATES 1024
/* The work that a search for the signature is charged, in cells. */
#define SEARCH_WORK 50000

enum
{
  INFO_CREATOR = 1,
  INFO_DRIVE = 33,
  INFO_WRITE_PROTECTED = 34,
  INFO_SIZE = 36,
  INFO_HOLES = 36
};

enum
{
  STREAM_LOCATION = 0,
  STREAM_TYPE = 1,
  STREAM_LENGTH = 2,
  STREAM_LOOP = 6,
  STREAM_SIZE = 10
};
enum
{
  LIST_RESOLUTION = 1,
  LIST_SIZE = 16
};
enum
{
  RAW_TYPE = 1,
  RAW_LOCATION = 2,
  RAW_SIZE = 5
};
enum
{
  SOLVED_LOCATION = 1,
  SOLVED_SIZE = 12
};

typedef struct
{
  const guint8 *flux;
  guint32 size;
  const guint8 *signals; /* The tick of each, in 32 bits. */
  guint n_signals;
  double tick_ns;
} Capture;

typedef struct
{
  FxLoad *load;
  guint drive;
  guint holes;
  GArray *captures[N_LOCATIONS]; /* Capture, or NULL. */
  Capture solved[N_LOCATIONS];
  guint n_skipped;
  FxRecordingTally overlong;
} Loader;

/* The flux at one spot on the track, by which every turn is cut at the same place. */
typedef struct
{
  const GArray *ticks;
  guint first;
  guint length;
  guint32 spot; /* The tick, which lies just before the first transition. */
} Signature;

static guint32
get_tick (const GArray *ticks, guint index)
{
  return g_array_index (ticks, guint32, index);
}

/* It stops counting at @limit. */
static guint
count_mismatches (const Signature *signature, const GArray *ticks, guint first, guint limit)
{
  const guint32 *a = &g_array_index (signature->ticks, guint32, signature->first);
  const guint32 *b = &g_array_index (ticks, guint32, first);
  guint count = 0;

  for (guint i = 1; i < signature->length && count < limit; i++)
    {
      guint32 one = a[i] - a[i - 1], other = b[i] - b[i - 1];

      count += MAX (one, other) - MIN (one, other) > MAX (one, other) / 5;
    }
  return count;
}

/* Returns where the signature recurs within @reach of @estimate, or @estimate if it does not. */
static guint32
find_spot (const Signature *signature, const GArray *ticks, guint32 estimate, guint32 reach)
{
  gint64 middle = fx_applesauce_find_tick (ticks, estimate);
  guint fewest = signature->length / 8;
  guint32 spot = estimate;

  for (int step = 0; step < MAX_CANDIDATES && fewest > 0 && signature->length >= SHORTEST_SIGNATURE; step++)
    {
      gint64 first = middle + (step % 2 == 0 ? step / 2 : -1 - step / 2);
      gint64 candidate;
      guint count;

      if (first < 0 || first + signature->length > ticks->len)
        continue;
      candidate = (gint64) get_tick (ticks, first) - (get_tick (signature->ticks, signature->first) - signature->spot);
      count = candidate >= 0 && ABS (candidate - estimate) <= reach ? count_mismatches (signature, ticks, first, fewest)
                                                                    : fewest;
      if (count < fewest)
        {
          fewest = count;
          spot = candidate;
        }
    }
  return spot;
}

static gboolean
is_turn (double ticks, const Capture *capture)
{
  return ticks * capture->tick_ns >= SHORTEST_TURN_NS && ticks * capture->tick_ns <= LONGEST_TURN_NS;
}

/* The tick at which turn @nth ends, or 0. Where the signals stop, turns are taken to be as long as the first. */
static guint64
get_turn_end (const Loader *self, const Capture *capture, guint nth)
{
  gsize signal = (gsize) (nth + 1) * (self->holes + 1) - 1;

  if (signal < capture->n_signals)
    return fx_get_le32 (capture->signals + 4 * signal);
  return self->holes < capture->n_signals
             ? (guint64) (nth + 1) * fx_get_le32 (capture->signals + (gsize) 4 * self->holes)
             : 0;
}

/* FALSE if turns are left out. */
static gboolean
add_turns (const Loader *self, FxTrack *track, const Capture *capture, const GArray *ticks, const Signature *signature)
{
  guint32 reach = get_turn_end (self, capture, 0) / SENSOR_ERROR;
  guint32 start = find_spot (signature, ticks, signature->spot, reach);
  guint64 total = 0;

  for (guint32 i = 0; i < capture->size; i++)
    total += capture->flux[i];
  for (guint nth = 0;; nth++)
    {
      guint64 estimate = get_turn_end (self, capture, nth) + signature->spot;
      guint32 end;

      if (estimate > MIN (total + reach, G_MAXINT32) || !is_turn ((double) estimate - start, capture))
        return TRUE;
      if (track->revolutions->len == FX_MAX_REVOLUTIONS || !fx_load_charge (self->load, SEARCH_WORK, NULL))
        return FALSE;
      end = find_spot (signature, ticks, estimate, reach);
      fx_track_add_revolution (track, fx_applesauce_cut_turn (ticks, (FxRange){ start, end }, capture->tick_ns));
      start = end;
    }
}

/* The turns of several captures must join up, so they start a little after the signal, where all of them have flux. */
static FxTrack *
read_captures (Loader *self, const GArray *captures, FxCylHead place)
{
  const Capture *first = &g_array_index (captures, Capture, 0);
  g_autoptr (GArray) reference = fx_applesauce_read_ticks (first->flux, first->size);
  Signature signature = { reference, .spot = captures->len > 1 ? get_turn_end (self, first, 0) / SENSOR_ERROR : 0 };
  FxTrack *track = fx_track_new ();

  signature.first = fx_applesauce_find_tick (reference, signature.spot);
  signature.length = MIN (SIGNATURE_LENGTH, (reference->len - signature.first) / 10);
  for (guint i = 0; i < captures->len; i++)
    {
      const Capture *capture = &g_array_index (captures, Capture, i);
      g_autoptr (GArray) ticks = fx_applesauce_read_ticks (capture->flux, capture->size);

      if (!fx_load_charge (self->load, SEARCH_WORK, NULL) || !add_turns (self, track, capture, ticks, &signature))
        {
          fx_recording_tally (&self->overlong, place);
          break;
        }
    }
  return track;
}

/* A solved track is one exact loop, and its signal says where the index lies in it. */
static FxTrack *
read_solved (const Capture *capture)
{
  g_autoptr (GArray) ticks = fx_applesauce_read_ticks (capture->flux, capture->size);
  guint32 period = ticks->len > 0 ? get_tick (ticks, ticks->len - 1) : 0;
  g_autoptr (FxTrack) track = fx_track_new ();
  FxTrack *turned;
  guint32 index;

  if (period == 0 || !is_turn (period, capture))
    return g_steal_pointer (&track);
  fx_track_add_revolution (track, fx_applesauce_cut_turn (ticks, (FxRange){ 0, period }, capture->tick_ns));
  index = capture->n_signals > 0 ? fx_get_le32 (capture->signals) % period : 0;
  turned =
      index > 0 ? fx_edit_rotate (track, fx_ticks_to_angle (period - index, fx_ticks_get_scale (period)), NULL) : NULL;
  return turned != NULL ? turned : g_steal_pointer (&track);
}

static void
add_capture (Loader *self, guint location, guint type, const Capture *capture)
{
  if (location >= N_LOCATIONS || type == CAPTURE_BITS)
    {
      self->n_skipped++;
      return;
    }
  if (self->captures[location] == NULL)
    self->captures[location] = g_array_new (FALSE, FALSE, sizeof (Capture));
  g_array_append_vals (self->captures[location], capture, 1);
}

/* These give FALSE if the chunk is damaged. */
static gboolean
read_streams (Loader *self, FxReader *chunk)
{
  while (fx_reader_left (chunk) > 0 && chunk->data[chunk->pos] != END_OF_STREAMS)
    {
      const guint8 *header = fx_reader_take (chunk, STREAM_SIZE, NULL);
      guint32 size = header != NULL ? fx_get_le32 (header + STREAM_LENGTH) : 0;
      const guint8 *flux = header != NULL ? fx_reader_take (chunk, size, NULL) : NULL;

      if (flux == NULL)
        return FALSE;
      add_capture (self, header[STREAM_LOCATION], header[STREAM_TYPE],
                   &(Capture){ flux, size, header + STREAM_LOOP, 1, FX_APPLESAUCE_TICK_NS });
    }
  return TRUE;
}

/* The header of an entry ends in its count of signals. */
static gboolean
read_entry (Loader *self, FxReader *chunk, gboolean is_solved, double tick_ns)
{
  guint size = is_solved ? SOLVED_SIZE : RAW_SIZE;
  const guint8 *header = fx_reader_take (chunk, size, NULL);
  Capture capture = { .n_signals = header != NULL ? header[size - 1] : 0, .tick_ns = tick_ns };

  capture.signals = header != NULL ? fx_reader_take (chunk, (gsize) 4 * (capture.n_signals + 1), NULL) : NULL;
  if (capture.signals == NULL || header[0] != (is_solved ? 'T' : 'C'))
    return FALSE;
  capture.size = fx_get_le32 (capture.signals + (gsize) 4 * capture.n_signals);
  capture.flux = fx_reader_take (chunk, capture.size, NULL);
  if (capture.flux == NULL)
    return FALSE;
  if (!is_solved)
    add_capture (self, fx_get_le16 (header + RAW_LOCATION), header[RAW_TYPE], &capture);
  else if (fx_get_le16 (header + SOLVED_LOCATION) < N_LOCATIONS)
    self->solved[fx_get_le16 (header + SOLVED_LOCATION)] = capture;
  else
    self->n_skipped++;
  return TRUE;
}

static gboolean
read_list (Loader *self, FxReader *chunk, gboolean is_solved)
{
  const guint8 *header = fx_reader_take (chunk, LIST_SIZE, NULL);
  double tick_ns = header != NULL ? fx_get_le32 (header + LIST_RESOLUTION) / 1000.0 : 0;

  if (tick_ns < SHORTEST_TICK_NS || tick_ns > LONGEST_TICK_NS)
    return FALSE;
  while (fx_reader_left (chunk) > 0 && chunk->data[chunk->pos] != 'X')
    if (!read_entry (self, chunk, is_solved, tick_ns))
      return FALSE;
  return TRUE;
}

static gboolean
read_info (Loader *self, const FxReader *chunk)
{
  static const FxFormFactor forms[] = { FX_FORM_UNKNOWN, FX_FORM_5_25, FX_FORM_3_5, FX_FORM_5_25,
                                        FX_FORM_5_25,    FX_FORM_3_5,  FX_FORM_8 };
  FxDisk *disk = self->load->disk;

  if (chunk->size < INFO_SIZE)
    return FALSE;
  self->drive = chunk->data[INFO_DRIVE];
  self->holes = chunk->size > INFO_HOLES ? chunk->data[INFO_HOLES] : 0;
  disk->media.form_factor = forms[self->drive < G_N_ELEMENTS (forms) ? self->drive : 0];
  disk->media.write_protected = chunk->data[INFO_WRITE_PROTECTED] != 0;
  fx_applesauce_keep_creator (disk, chunk->data + INFO_CREATOR);
  return TRUE;
}

static void
read_chunk (Loader *self, FxChunk *chunk, gsize offset)
{
  gboolean is_sound = TRUE;

  if (fx_chunk_is (chunk, "INFO"))
    is_sound = read_info (self, &chunk->body);
  else if (fx_chunk_is (chunk, "STRM"))
    is_sound = read_streams (self, &chunk->body);
  else if (fx_chunk_is (chunk, "RWCP") || fx_chunk_is (chunk, "SLVD"))
    is_sound = read_list (self, &chunk->body, fx_chunk_is (chunk, "SLVD"));
  else if (fx_chunk_is (chunk, "META") && chunk->body.size > 0)
    fx_disk_set_metadata (self->load->disk, FX_APPLESAUCE_META, chunk->body.data, chunk->body.size);
  if (chunk->is_cut)
    fx_load_warn (self->load, _ ("The file ends early, in the chunk at byte %zu"), offset);
  else if (!is_sound)
    fx_load_warn (self->load, _ ("The chunk at byte %zu is damaged, and the rest of it is left out"), offset);
}

static void
add_tracks (Loader *self)
{
  FxRecordingTally short_ones = { 0 };

  for (guint location = 0; location < N_LOCATIONS; location++)
    {
      FxCylHead place =
          self->drive == DRIVE_QUARTERS ? (FxCylHead){ location, 0 } : fx_cyl_head (location / 2, location % 2);
      g_autoptr (GArray) captures = self->captures[location];
      g_autoptr (FxTrack) track = NULL;

      if ((captures == NULL && self->solved[location].flux == NULL) ||
          g_cancellable_is_cancelled (self->load->cancellable))
        continue;
      track = captures != NULL ? read_captures (self, captures, place) : read_solved (&self->solved[location]);
      if (fx_track_is_empty (track))
        fx_recording_tally (&short_ones, place);
      else
        fx_disk_set_track (self->load->disk, place, g_steal_pointer (&track));
    }
  fx_recording_warn (self->load, &short_ones, _ ("no capture holds a whole turn"));
  fx_recording_warn (self->load, &self->overlong, _ ("only the first 255 revolutions are shown"));
}

static gboolean
a2r_load (const FxFormat *format, FxLoad *load, GError **error)
{
  FxReader reader = fx_reader_for_source (load->source);
  g_autofree Loader *self = g_new0 (Loader, 1);
  FxChunk chunk;

  /* A byte of the file becomes a transition of four bytes, and one more allows for the work of cutting the turns. */
  if (fx_reader_take (&reader, MAGIC_SIZE, error) == NULL || !fx_load_reserve (load, (guint64) reader.size * 5, error))
    return FALSE;
  self->load = load;
  self->drive = DRIVE_QUARTERS;
  while (fx_chunk_next (&reader, &chunk))
    read_chunk (self, &chunk, chunk.id - reader.data);
  add_tracks (self);
  if (!fx_load_charge (load, 0, error))
    return FALSE;
  if (load->disk->slots->len == 0)
    return fx_fail (error, FX_ERROR_DAMAGED, _ ("The file holds no flux of a whole turn"));
  if (self->n_skipped > 0)
    fx_load_warn (load,
                  g_dngettext (GETTEXT_PACKAGE, "%u capture is left out: it has no timing, or lies off the disk",
                               "%u captures are left out: they have no timing, or lie off the disk", self->n_skipped),
                  self->n_skipped);
  return fx_recording_measure_media (load, error);
}

static guint
a2r_identify (const FxFormat *self, const FxSource *source)
{
  return fx_source_has_magic (source, 0, "A2R2" FX_APPLESAUCE_MAGIC_TAIL) ||
                 fx_source_has_magic (source, 0, "A2R3" FX_APPLESAUCE_MAGIC_TAIL)
             ? FX_CERTAIN
             : FX_NOT_THIS_FORMAT;
}

const FxFormat fx_format_a2r = {
  .id = "a2r",
  .name = N_ ("Applesauce A2R"),
  .description = N_ ("Captured flux of many revolutions, with quarter tracks"),
  .suffixes = { "a2r" },
  .level = FX_LEVEL_FLUX,
  .properties = fx_applesauce_properties,
  .n_properties = FX_APPLESAUCE_N_PROPERTIES,
  .identify = a2r_identify,
  .load = a2r_load,
};
