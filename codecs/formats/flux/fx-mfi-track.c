/* A track is a compressed list of words, each a kind and an angle. In the current format a word is an event and the
 * distance from the one before. In the old one it is a stretch of one magnetic state, and its length. */
#include "codecs/formats/flux/fx-mfi-track.h"

#include "codecs/common/fx-reader.h"
#include "model/edit/fx-weak-bits.h"

#include <zlib.h>

enum
{
  EVENT_FLUX,
  EVENT_NEUTRAL,
  EVENT_DAMAGED,
  EVENT_END
};
enum
{
  STATE_A,
  STATE_B,
  STATE_NEUTRAL,
  STATE_DAMAGED
};

#define KIND_SHIFT 28
#define ANGLE_MASK ((1U << KIND_SHIFT) - 1)
/* HxC writes tracks that are a little longer than a turn. */
#define LONGEST_SQUEEZED (FX_TURN + FX_TURN / 20)

typedef struct
{
  FxTrack *track;
  FxMfiFault fault;
} Reading;

static void
add_zone (Reading *self, gboolean damaged, guint64 start, guint64 end)
{
  if (self->track->zones->len >= FX_MAX_ZONES)
    self->fault = FX_MFI_ZONES;
  else if (start < MIN (end, FX_TURN))
    fx_track_add_zone (self->track, damaged ? FX_ZONE_DAMAGED : FX_ZONE_NEUTRAL,
                       (FxRange){ start, MIN (end, FX_TURN) });
}

/* These two turn the @count words in @flux into its transitions, and give the angle that the words add up to. */
static guint64
read_events (Reading *self, FxFlux *flux, guint32 count)
{
  guint64 angle = 0, zone_start = 0;
  guint zone = EVENT_END;

  for (guint32 i = 0; i < count; i++)
    {
      guint32 word = GUINT32_FROM_LE (flux->at[i]);
      guint kind = word >> KIND_SHIFT;

      angle += word & ANGLE_MASK;
      if (G_LIKELY (kind == EVENT_FLUX))
        {
          if (angle <= FX_TURN)
            flux->at[flux->count++] = MIN (angle, FX_TURN - 1);
          continue;
        }
      if (kind > EVENT_END)
        self->fault = FX_MFI_CORRUPT;
      /* The end of a zone is its last angle. */
      if (zone < EVENT_END)
        add_zone (self, zone == EVENT_DAMAGED, zone_start, angle + 1);
      zone = kind;
      zone_start = angle;
    }
  if (zone < EVENT_END)
    add_zone (self, zone == EVENT_DAMAGED, zone_start, FX_TURN);
  return angle;
}

/* An odd number of transitions leaves the two ends of the track in different states, which is no transition itself. */
static guint64
read_states (Reading *self, FxFlux *flux, guint32 count)
{
  guint previous = STATE_NEUTRAL;
  guint64 angle = 0;

  for (guint32 i = 0; i < count; i++)
    {
      guint32 word = GUINT32_FROM_LE (flux->at[i]);
      guint state = word >> KIND_SHIFT;

      if (state > STATE_DAMAGED)
        self->fault = FX_MFI_CORRUPT;
      else if (state > STATE_B)
        add_zone (self, state == STATE_DAMAGED, angle, angle + (word & ANGLE_MASK));
      else if (previous <= STATE_B && state != previous && angle < FX_TURN)
        flux->at[flux->count++] = angle;
      previous = state;
      angle += word & ANGLE_MASK;
    }
  return angle;
}

/* If the @count words add up to a little more than a turn, scales them to fit, so that no cell is lost. */
static gboolean
squeeze_words (guint32 *words, guint32 count)
{
  guint64 total = 0, angle = 0;

  for (guint32 i = 0; i < count; i++)
    total += GUINT32_FROM_LE (words[i]) & ANGLE_MASK;
  if (total <= FX_TURN || total > LONGEST_SQUEEZED)
    return FALSE;
  for (guint32 i = 0; i < count; i++)
    {
      guint32 word = GUINT32_FROM_LE (words[i]), start = angle * FX_TURN / total;

      angle += word & ANGLE_MASK;
      words[i] = GUINT32_TO_LE ((word & ~ANGLE_MASK) | (guint32) (angle * FX_TURN / total - start));
    }
  return TRUE;
}

FxTrack *
fx_mfi_block_unpack (FxMfiBlock block, gboolean is_old, FxMfiFault *fault)
{
  Reading self;
  FxReader packed;
  FxFlux *flux;
  z_stream stream;
  guint64 end;

  if (block.size == 0)
    return NULL;
  packed = fx_reader_for_bytes (block.packed);
  flux = fx_flux_new (block.size / 4 + 1);
  stream = (z_stream){
    .next_in = (Bytef *) packed.data, .avail_in = packed.size, .next_out = (Bytef *) flux->at, .avail_out = block.size
  };
  if ((inflateInit (&stream) != Z_OK || inflate (&stream, Z_FINISH) != Z_STREAM_END ||
       stream.total_out != block.size) &&
      *fault == FX_MFI_SOUND)
    *fault = FX_MFI_CORRUPT;
  if ((stream.avail_in > 0 || block.size % 4 != 0) && *fault == FX_MFI_SOUND)
    *fault = FX_MFI_WRONG_SIZE;
  inflateEnd (&stream);
  if (stream.total_out < 4)
    {
      fx_flux_unref (flux);
      return NULL;
    }

  self = (Reading){ fx_track_new (), *fault };
  if (squeeze_words (flux->at, stream.total_out / 4) && self.fault == FX_MFI_SOUND)
    self.fault = FX_MFI_SQUEEZED;
  end = (is_old ? read_states : read_events) (&self, flux, stream.total_out / 4);
  if (end > FX_TURN && self.fault == FX_MFI_SOUND)
    self.fault = FX_MFI_OVERLONG;
  if (is_old && end < FX_TURN && self.fault == FX_MFI_SOUND)
    self.fault = FX_MFI_SHORT;
  fx_track_add_revolution (self.track, fx_revolution_new_flux (flux, FX_TURN));
  *fault = self.fault;
  return self.track;
}

typedef struct
{
  guint32 *words;
  guint32 count;
  guint32 angle; /* How far the words reach. */
  guint state;
  gboolean is_old;
} Words;

static inline void
put_word (Words *self, guint kind, guint32 angle)
{
  self->words[self->count++] = GUINT32_TO_LE (kind << KIND_SHIFT | (angle - self->angle));
  self->angle = angle;
}

static inline void
put_transition (Words *self, guint32 angle)
{
  put_word (self, self->is_old ? self->state : EVENT_FLUX, angle);
  self->state ^= STATE_B;
}

static void
put_zone (Words *self, const FxZone *zone)
{
  gboolean damaged = zone->kind == FX_ZONE_DAMAGED;

  if (self->is_old)
    {
      if (zone->angles.start > self->angle)
        put_word (self, self->state, zone->angles.start);
      put_word (self, damaged ? STATE_DAMAGED : STATE_NEUTRAL, zone->angles.end);
    }
  else
    {
      put_word (self, damaged ? EVENT_DAMAGED : EVENT_NEUTRAL, zone->angles.start);
      put_word (self, EVENT_END, zone->angles.end - 1);
    }
}

static Words
list_words (const FxTrack *track, gboolean is_old)
{
  g_autoptr (FxFlux) flux =
      fx_track_is_empty (track) ? fx_flux_new (0) : fx_revolution_dup_flux (fx_track_get_revolution (track, 0));
  Words self = { g_new (guint32, flux->count + 2 * track->zones->len + 1), .is_old = is_old };
  guint32 next = 0;

  for (guint i = 0; i < track->zones->len; i++)
    {
      const FxZone *zone = &g_array_index (track->zones, FxZone, i);

      for (; next < flux->count && flux->at[next] < zone->angles.start; next++)
        put_transition (&self, flux->at[next]);
      put_zone (&self, zone);
      next = fx_flux_search (flux, zone->angles.end);
    }
  for (; next < flux->count; next++)
    put_transition (&self, flux->at[next]);
  if (is_old && self.angle < FX_TURN && !fx_track_is_empty (track))
    put_word (&self, self.state, FX_TURN);
  return self;
}

FxMfiBlock
fx_mfi_block_pack (const FxTrack *track, gboolean is_old)
{
  g_autoptr (FxTrack) flat = track->revolutions->len > 1 ? fx_track_to_weak_zones (track) : fx_track_ref (track);
  Words words = list_words (flat, is_old);
  uLongf size = compressBound ((uLong) words.count * 4);
  guint8 *packed = g_malloc (size);

  /* With room for the bound, only a lack of memory can make it fail, and the read-back then finds the track gone. */
  if (words.count == 0 ||
      compress2 (packed, &size, (const Bytef *) words.words, (uLong) words.count * 4, Z_BEST_SPEED) != Z_OK)
    size = 0;
  g_free (words.words);
  return (FxMfiBlock){ g_bytes_new_take (g_realloc (packed, size), size), size > 0 ? words.count * 4 : 0 };
}
