/* The KryoFlux stream protocol, revision 1.1, by Jean Louis-Guérin:
 * https://www.kryoflux.com/download/kryoflux_stream_protocol_rev1.1.pdf Out-of-band blocks arrive early or late, so
 * they name their place by a position that counts only the other bytes. */
#include "codecs/formats/flux/fx-kryoflux-stream.h"

#include "codecs/common/fx-hard-sectors.h"
#include "codecs/common/fx-reader.h"
#include "model/edit/fx-weak-bits.h"

#include <math.h>

enum
{
  CODE_LAST_FLUX2 = 0x07,
  CODE_NOP1,
  CODE_NOP2,
  CODE_NOP3,
  CODE_OVERFLOW,
  CODE_FLUX3,
  CODE_OOB,
  CODE_FIRST_FLUX1
};
enum
{
  OOB_STREAM_INFO = 1,
  OOB_INDEX,
  OOB_STREAM_END,
  OOB_INFO,
  OOB_EOF = 0x0D
};
enum
{
  OOB_HEADER_SIZE = 4,
  END_SIZE = 8,
  INDEX_SIZE = 12
};

#define OVERFLOW_TICKS 0x10000
#define MAX_FLUX2 0x7FF
#define USUAL_SAMPLE_CLOCK (18432000.0 * 73 / 14 / 4)
#define SAMPLES_PER_INDEX_TICK 8
#define MIN_CLOCK 1e5
#define MAX_CLOCK 1e9
#define CLOCK_TOLERANCE 0.01
#define STEPS_INFO "steps_per_cylinder="
#define CLOSING_INTERVAL_S 12e-6
/* Some tools skip the first revolution, and need two more to read a sector that crosses the index. */
#define MIN_REVOLUTIONS 3

/* A place in the file, and the time that the blocks before it add up to. */
typedef struct
{
  gsize offset;
  gint64 time;
} Cursor;

typedef struct
{
  guint32 position;
  guint32 sample_counter; /* Ticks from that position to the pulse. */
  guint32 index_counter;  /* A free-running clock. */
  Cursor cursor;
  gint64 time;
} Index;

/* Reference-counted, and shared by the track's origin and its revolutions. */
typedef struct
{
  GBytes *file;
  GByteArray *info; /* The information blocks, whole. */
  GArray *indexes;
  double sample_clock;
  double index_clock;
  gint64 length;
  gboolean has_flux;
  FxKryofluxFault faults;
} Stream;

typedef struct
{
  Stream *stream;
  Cursor from;
  gint64 start;
  gint64 period;
  gsize size; /* Of its blocks. */
} Packed;

typedef struct
{
  GByteArray *out;
  GArray *indexes;
  guint next_index;
  guint32 position;
  gint64 time;
} Writer;

static void
stream_clear (gpointer data)
{
  Stream *self = data;

  g_bytes_unref (self->file);
  g_byte_array_unref (self->info);
  g_array_unref (self->indexes);
}

static void
stream_unref (gpointer self)
{
  g_atomic_rc_box_release_full (self, stream_clear);
}

static Index *
get_index (const GArray *indexes, guint index)
{
  return &g_array_index (indexes, Index, index);
}

/* The size of the block at @offset, or 0 where the stream ends. */
static inline gsize
measure_block (const FxReader *file, gsize offset)
{
  static const guint8 sizes[CODE_FIRST_FLUX1] = { 2, 2, 2, 2, 2, 2, 2, 2, 1, 2, 3, 1, 3, OOB_HEADER_SIZE };
  gsize left = file->size - offset;
  const guint8 *block;
  gsize size;

  if (left == 0)
    return 0;
  block = file->data + offset;
  if (G_LIKELY (block[0] >= CODE_FIRST_FLUX1))
    return 1;
  size = sizes[block[0]];
  if (block[0] == CODE_OOB && size <= left)
    size = block[1] == OOB_EOF ? G_MAXSIZE : size + fx_get_le16 (block + 2);
  return size <= left ? size : 0;
}

/* Adds the block's ticks to *@time, and says whether it ends in a transition. */
static inline gboolean
run_block (const guint8 *block, gint64 *time)
{
  if (G_LIKELY (block[0] >= CODE_FIRST_FLUX1))
    *time += block[0];
  else if (block[0] <= CODE_LAST_FLUX2)
    *time += fx_get_be16 (block);
  else if (block[0] == CODE_FLUX3)
    *time += fx_get_be16 (block + 1);
  else
    {
      *time += block[0] == CODE_OVERFLOW ? OVERFLOW_TICKS : 0;
      return FALSE;
    }
  return TRUE;
}

static inline gboolean
next_transition (const FxReader *file, Cursor *cursor)
{
  for (gsize size; (size = measure_block (file, cursor->offset)) != 0;)
    {
      cursor->offset += size;
      if (run_block (file->data + cursor->offset - size, &cursor->time))
        return TRUE;
    }
  return FALSE;
}

gboolean
fx_kryoflux_stream_identify (GBytes *bytes)
{
  FxReader file = fx_reader_for_bytes (bytes);
  gsize size = measure_block (&file, 0);

  if (size <= OOB_HEADER_SIZE || file.data[0] != CODE_OOB)
    return FALSE;
  if (file.data[1] == OOB_INFO)
    return memchr (file.data + OOB_HEADER_SIZE, '=', size - OOB_HEADER_SIZE) != NULL;
  return (file.data[1] == OOB_STREAM_INFO && size == OOB_HEADER_SIZE + END_SIZE) ||
         (file.data[1] == OOB_INDEX && size == OOB_HEADER_SIZE + INDEX_SIZE);
}

static void
read_clock (Stream *self, const char *text, const char *key, double *clock)
{
  const char *found = strstr (text, key);
  double value;

  if (found == NULL)
    return;
  value = g_ascii_strtod (found + strlen (key), NULL);
  if (value >= MIN_CLOCK && value <= MAX_CLOCK)
    *clock = value;
  else
    self->faults |= FX_KRYOFLUX_BAD_CLOCK;
}

static void
read_oob (Stream *self, const guint8 *block, gsize size, guint32 position)
{
  const guint8 *body = block + OOB_HEADER_SIZE;

  size -= OOB_HEADER_SIZE;
  if (block[1] == OOB_INFO)
    {
      g_autofree char *text = g_strndup ((const char *) body, size);

      read_clock (self, text, "sck=", &self->sample_clock);
      read_clock (self, text, "ick=", &self->index_clock);
      g_byte_array_append (self->info, block, OOB_HEADER_SIZE + size);
    }
  else if (block[1] == OOB_INDEX && size >= INDEX_SIZE)
    {
      Index index = { fx_get_le32 (body), fx_get_le32 (body + 4), fx_get_le32 (body + 8) };

      g_array_append_val (self->indexes, index);
    }
  else if ((block[1] == OOB_STREAM_INFO || block[1] == OOB_STREAM_END) && size >= END_SIZE)
    {
      if (fx_get_le32 (body) != position)
        self->faults |= FX_KRYOFLUX_LOST_DATA;
      if (block[1] == OOB_STREAM_END)
        self->faults &= ~FX_KRYOFLUX_CUT_OFF;
      /* The result code 1 says that the device's buffer overflowed. */
      if (block[1] == OOB_STREAM_END && fx_get_le32 (body + 4) == 1)
        self->faults |= FX_KRYOFLUX_LOST_DATA;
    }
  else if (block[1] >= OOB_STREAM_INFO && block[1] <= OOB_STREAM_END)
    self->faults |= FX_KRYOFLUX_SHORT_BLOCK;
}

static void
read_oobs (Stream *self)
{
  FxReader file = fx_reader_for_bytes (self->file);
  guint32 position = 0;

  self->faults = FX_KRYOFLUX_CUT_OFF;
  self->sample_clock = USUAL_SAMPLE_CLOCK;
  for (gsize size; (size = measure_block (&file, file.pos)) != 0; file.pos += size)
    if (file.data[file.pos] == CODE_OOB)
      read_oob (self, file.data + file.pos, size, position);
    else
      position += size;
  if (fx_reader_left (&file) >= OOB_HEADER_SIZE && file.data[file.pos + 1] == OOB_EOF)
    self->faults &= ~FX_KRYOFLUX_CUT_OFF;
  if (self->index_clock == 0)
    self->index_clock = self->sample_clock / SAMPLES_PER_INDEX_TICK;
}

/* Gives each index its time, and drops those that the stream does not reach or that do not move forward. */
static void
place_indexes (Stream *self)
{
  FxReader file = fx_reader_for_bytes (self->file);
  Cursor cursor = { 0 };
  guint32 position = 0;
  guint next = 0, kept = 0;

  for (gsize size = 1; size != 0; cursor.offset += size)
    {
      for (; next < self->indexes->len && get_index (self->indexes, next)->position <= position; next++)
        {
          Index index = *get_index (self->indexes, next);

          index.cursor = cursor;
          index.time = cursor.time + index.sample_counter;
          if (kept == 0 || index.time > get_index (self->indexes, kept - 1)->time)
            *get_index (self->indexes, kept++) = index;
        }
      size = measure_block (&file, cursor.offset);
      if (size == 0 || file.data[cursor.offset] == CODE_OOB)
        continue;
      self->has_flux |= run_block (file.data + cursor.offset, &cursor.time);
      position += size;
    }
  if (kept < self->indexes->len && !(self->faults & (FX_KRYOFLUX_CUT_OFF | FX_KRYOFLUX_LOST_DATA)))
    self->faults |= FX_KRYOFLUX_BAD_INDEX;
  if (kept > FX_MAX_REVOLUTIONS + 1)
    self->faults |= FX_KRYOFLUX_TOO_MANY_TURNS;
  g_array_set_size (self->indexes, MIN (kept, FX_MAX_REVOLUTIONS + 1));
  self->length = MAX (cursor.time, 1);
}

/* A revolution has the transitions after its first index, up to and including its second. */
static FxFlux *
unpack (gconstpointer data)
{
  const Packed *packed = data;
  FxReader file = fx_reader_for_bytes (packed->stream->file);
  FxFlux *flux = fx_flux_new (packed->size);
  guint64 scale = fx_ticks_get_scale (packed->period);
  Cursor cursor = { packed->from.offset, packed->from.time - packed->start };
  guint32 count = 0;

  file.size = cursor.offset + packed->size;
  while (next_transition (&file, &cursor) && cursor.time <= packed->period)
    if (cursor.time > 0)
      flux->at[count++] = fx_ticks_to_angle (cursor.time, scale);
  flux->count = count;
  return flux;
}

static void
packed_free (gpointer packed)
{
  stream_unref (((Packed *) packed)->stream);
  g_free (packed);
}

/* An index may claim a time far beyond its block, and the flux between must not be read again for each revolution. */
static void
catch_up (const FxReader *file, Cursor *cursor, gint64 time)
{
  for (gsize size; (size = measure_block (file, cursor->offset)) != 0;)
    {
      Cursor next = { cursor->offset + size, cursor->time };

      run_block (file->data + cursor->offset, &next.time);
      if (next.time > time)
        return;
      *cursor = next;
    }
}

/* *@cursor moves on from the last block before @start to the last before @end. */
static void
add_revolution (FxTrack *track, Stream *stream, Cursor *cursor, gint64 start, const Index *end)
{
  FxReader file = fx_reader_for_bytes (stream->file);
  Packed *packed = g_new (Packed, 1);
  Cursor from = *cursor;
  FxRevolution *revolution;

  if (end->cursor.offset > cursor->offset)
    *cursor = end->cursor;
  catch_up (&file, cursor, end->time);
  *packed = (Packed){ g_atomic_rc_box_acquire (stream), from, start, end->time - start, cursor->offset - from.offset };
  revolution = fx_revolution_new_packed (unpack, packed, packed_free,
                                         llround ((double) packed->period * 1e9 / stream->sample_clock));
  fx_revolution_set_size_hint (revolution, packed->size);
  fx_track_add_revolution (track, revolution);
}

static gboolean
clocks_agree (const Stream *self, const Index *from, const Index *to)
{
  double by_index = (guint32) (to->index_counter - from->index_counter) / self->index_clock;
  double by_samples = (double) (to->time - from->time) / self->sample_clock;

  return by_index == 0 || fabs (by_index / by_samples - 1) < CLOCK_TOLERANCE;
}

static void
add_revolutions (FxTrack *track, Stream *stream)
{
  Cursor cursor = stream->indexes->len >= 2 ? get_index (stream->indexes, 0)->cursor : (Cursor){ 0 };

  if (stream->indexes->len < 2)
    {
      stream->faults |= FX_KRYOFLUX_NO_TURN;
      track->open_ended = TRUE;
      add_revolution (track, stream, &cursor, 0, &(Index){ .time = stream->length });
    }
  for (guint i = 1; i < stream->indexes->len; i++)
    {
      if (!clocks_agree (stream, get_index (stream->indexes, i - 1), get_index (stream->indexes, i)))
        stream->faults |= FX_KRYOFLUX_CLOCKS_DISAGREE;
      add_revolution (track, stream, &cursor, get_index (stream->indexes, i - 1)->time, get_index (stream->indexes, i));
    }
}

FxTrack *
fx_kryoflux_stream_read (GBytes *bytes, FxKryofluxFault *faults)
{
  Stream *stream = g_atomic_rc_box_new0 (Stream);
  g_autoptr (GBytes) origin = fx_recording_wrap_origin (stream, sizeof *stream, stream_unref);
  FxTrack *track = fx_track_new ();

  *stream = (Stream){ g_bytes_ref (bytes), g_byte_array_new (), g_array_new (FALSE, FALSE, sizeof (Index)) };
  read_oobs (stream);
  place_indexes (stream);
  if (stream->has_flux)
    add_revolutions (track, stream);
  fx_track_set_origin (track, FX_KRYOFLUX_ID, origin);
  *faults = stream->faults;
  return fx_hard_sectors_join (track);
}

static void
put_oob (GByteArray *out, guint type, guint size)
{
  fx_put_u8 (out, CODE_OOB);
  fx_put_u8 (out, type);
  fx_put_le16 (out, size);
}

/* Writes the index pulses that come before @time. */
static inline void
write_indexes (Writer *self, gint64 time)
{
  for (; self->next_index < self->indexes->len && get_index (self->indexes, self->next_index)->time < time;
       self->next_index++)
    {
      const Index *index = get_index (self->indexes, self->next_index);

      put_oob (self->out, OOB_INDEX, INDEX_SIZE);
      fx_put_le32 (self->out, self->position);
      fx_put_le32 (self->out, index->time - self->time);
      fx_put_le32 (self->out, index->index_counter);
    }
}

static void
write_overflows (Writer *self, gint64 time)
{
  for (; time - self->time >= OVERFLOW_TICKS; self->time += OVERFLOW_TICKS, self->position++)
    {
      write_indexes (self, self->time + OVERFLOW_TICKS);
      fx_put_u8 (self->out, CODE_OVERFLOW);
    }
  write_indexes (self, time);
}

static void
write_transition (Writer *self, gint64 time)
{
  guint8 block[3] = { CODE_FLUX3 };
  guint ticks, size;

  write_overflows (self, time);
  ticks = time - self->time;
  size = ticks > MAX_FLUX2 ? 3 : 2;
  if (ticks >= CODE_FIRST_FLUX1 && ticks <= G_MAXUINT8)
    size = 1;
  fx_set_be16 (block + 1, ticks);
  g_byte_array_append (self->out, block + sizeof block - size, size);
  self->position += size;
  self->time = time;
}

/* Copies the transitions of @origin that lie after @start, up to and including @end, moved by @shift. */
static void
copy_transitions (Writer *self, const Stream *origin, gint64 start, gint64 end, gint64 shift)
{
  FxReader file = fx_reader_for_bytes (origin->file);

  for (Cursor cursor = { 0 }; next_transition (&file, &cursor) && cursor.time <= end;)
    if (cursor.time > start)
      write_transition (self, cursor.time + shift);
}

/* The index that opens each revolution, and the one that closes the last. Those that have not moved keep their
 * counters. */
static GArray *
plan_indexes (const FxTrack *track, const Stream *origin, double sample_clock)
{
  GArray *indexes = g_array_new (FALSE, FALSE, sizeof (Index));
  double index_ticks = origin != NULL ? origin->index_clock / sample_clock : 1.0 / SAMPLES_PER_INDEX_TICK;
  Index first = origin != NULL && origin->indexes->len >= 2 ? *get_index (origin->indexes, 0) : (Index){ 0 };
  Index index = first;

  g_array_append_val (indexes, first);
  for (guint i = 1; i <= track->revolutions->len; i++)
    {
      index.time += fx_ticks_get_period (fx_track_get_revolution (track, i - 1), 1e9 / sample_clock);
      index.index_counter = first.index_counter + (guint32) llround ((double) (index.time - first.time) * index_ticks);
      if (origin != NULL && i < origin->indexes->len && get_index (origin->indexes, i)->time == index.time)
        index.index_counter = get_index (origin->indexes, i)->index_counter;
      g_array_append_val (indexes, index);
    }
  return indexes;
}

static void
write_revolutions (Writer *self, const FxTrack *track, const GArray *bounds)
{
  for (guint i = 0; i < track->revolutions->len; i++)
    {
      g_autoptr (FxFlux) flux = fx_revolution_dup_flux (fx_track_get_revolution (track, i));
      gint64 start = get_index (bounds, i)->time;
      gint64 period = get_index (bounds, i + 1)->time - start;

      for (guint32 j = 0; j < flux->count; j++)
        {
          gint64 tick = fx_ticks_from_angle (flux->at[j], period);

          write_transition (self, start + MAX (tick, 1));
        }
    }
}

static void
write_info (GByteArray *out, const Stream *origin)
{
  static const char info[] = "name=Fluxlens, version=" FX_VERSION ", sck=24027428.5714285, ick=3003428.5714285625";

  if (origin != NULL)
    {
      g_byte_array_append (out, origin->info->data, origin->info->len);
      return;
    }
  put_oob (out, OOB_INFO, sizeof info);
  g_byte_array_append (out, (const guint8 *) info, sizeof info);
}

/* Some readers miss an index that no flux follows. */
static void
write_end (Writer *self, gint64 end, double sample_clock, gboolean has_flux)
{
  if (!has_flux)
    write_overflows (self, end + 1);
  else if (self->next_index < self->indexes->len)
    write_transition (self, end + llround (CLOSING_INTERVAL_S * sample_clock));
  put_oob (self->out, OOB_STREAM_END, END_SIZE);
  fx_put_le32 (self->out, self->position);
  fx_put_le32 (self->out, 0);
  fx_put_run (self->out, OOB_EOF, OOB_HEADER_SIZE);
}

static GBytes *
encode (const FxTrack *track, const Stream *origin)
{
  double sample_clock = origin != NULL ? origin->sample_clock : USUAL_SAMPLE_CLOCK;
  g_autoptr (GArray) bounds = plan_indexes (track, origin, sample_clock);
  gint64 end = get_index (bounds, bounds->len - 1)->time;
  gboolean had_turns = origin != NULL && origin->indexes->len >= 2;
  Writer self = { g_byte_array_new (), origin != NULL && !had_turns && track->open_ended ? origin->indexes : bounds };

  write_info (self.out, origin);
  if (had_turns)
    copy_transitions (&self, origin, -1, get_index (bounds, 0)->time, 0);
  write_revolutions (&self, track, bounds);
  if (had_turns)
    {
      gint64 old_end = get_index (origin->indexes, origin->indexes->len - 1)->time;

      copy_transitions (&self, origin, old_end, G_MAXINT64, end - old_end);
    }
  write_end (&self, end, sample_clock, !fx_track_is_empty (track));
  return g_byte_array_free_to_bytes (self.out);
}

GBytes *
fx_kryoflux_stream_write (const FxTrack *track)
{
  const Stream *origin = fx_recording_open_origin (fx_track_get_origin (track, FX_KRYOFLUX_ID));
  g_autoptr (FxTrack) expanded = NULL;

  if (origin != NULL && track->origin.pristine)
    return g_bytes_ref (origin->file);
  if (fx_track_is_empty (track))
    return encode (track, NULL);
  if (track->holes > 0)
    {
      expanded = fx_hard_sectors_split (track, MIN_REVOLUTIONS);
      return encode (expanded, NULL);
    }
  if (origin != NULL && !origin->has_flux)
    origin = NULL;
  expanded = fx_track_to_revolutions (
      track, origin == NULL && !track->open_ended && track->revolutions->len == 1 ? MIN_REVOLUTIONS : 1);
  return encode (expanded, origin);
}

/* They have an information block of their own, at the very start. */
guint
fx_kryoflux_stream_get_steps (GBytes *stream)
{
  FxReader file = fx_reader_for_bytes (stream);
  const guint8 *text = fx_reader_peek (&file, OOB_HEADER_SIZE, sizeof STEPS_INFO, NULL);

  return text != NULL && memcmp (text, STEPS_INFO, strlen (STEPS_INFO)) == 0 ? text[strlen (STEPS_INFO)] - '0' : 0;
}

/* Such a block does not count in the stream's positions, so the rest stays as it is. */
GBytes *
fx_kryoflux_stream_with_steps (GBytes *stream, guint steps)
{
  g_autofree char *text = g_strdup_printf (STEPS_INFO "%u", steps);
  GByteArray *out = g_byte_array_new ();

  put_oob (out, OOB_INFO, strlen (text) + 1);
  g_byte_array_append (out, (const guint8 *) text, strlen (text) + 1);
  fx_put_bytes (out, stream);
  return g_byte_array_free_to_bytes (out);
}
