#include "model/io/fx-spiral.h"

#include "model/decode/fx-decode.h"
#include "model/decode/fx-layout.h"

#define TRACKS_TO_SAMPLE 3
/* No drive is too fast by this factor. It means that the format stored no speed, and its loader assumed a floppy's. */
#define WRONG_SPEED 4

static FxDisk *
copy_without_tracks (const FxDisk *disk)
{
  FxDisk *copy = fx_disk_copy (disk);

  g_array_set_size (copy->slots, 0);
  return copy;
}

FxDisk *
fx_spiral_stack (const FxDisk *disk)
{
  FxDisk *stacked;

  if (!disk->media.spiral)
    return fx_disk_ref (disk);
  stacked = copy_without_tracks (disk);
  stacked->media.spiral = FALSE;
  stacked->media.cylinders = (disk->media.heads + 1) / 2;
  stacked->media.heads = MIN (disk->media.heads, 2);
  for (guint side = 0; side < disk->media.heads; side++)
    {
      const FxTrack *track = fx_disk_get_track (disk, fx_cyl_head (0, side));

      if (track != NULL)
        fx_disk_set_track (stacked, fx_cyl_head (side / 2, side % 2), fx_track_ref (track));
    }
  return stacked;
}

static const FxLayout *
find_spiral (const FxDisk *disk)
{
  guint tried = 0;

  for (guint i = 0; i < disk->slots->len && tried < TRACKS_TO_SAMPLE; i++)
    {
      const FxLayout *layout = fx_track_get_layout (fx_disk_get_slot (disk, i)->track);

      if (layout->sectors->len > 0)
        return fx_layout_get_sector (layout, 0)->scheme->is_spiral ? layout : NULL;
      tried += layout->n_revolutions > 0;
    }
  return NULL;
}

static guint
get_side (const FxDisk *disk, FxCylHead place)
{
  return place.quarter / 4 * disk->media.heads + place.head;
}

static gboolean
has_only_sides (const FxDisk *disk)
{
  for (guint i = 0; i < disk->slots->len; i++)
    if (fx_disk_get_slot (disk, i)->place.quarter % 4 != 0 ||
        get_side (disk, fx_disk_get_slot (disk, i)->place) >= FX_MAX_HEADS)
      return FALSE;
  return TRUE;
}

static FxTrack *
make_spiral_side (const FxTrack *track, const FxLayout *typical)
{
  const FxScheme *scheme = fx_layout_get_sector (typical, 0)->scheme;
  double factor = scheme->usual_cell_ns / fx_layout_get_cell_ns (typical);
  FxTrack *side = fx_track_copy (track);

  side->open_ended = TRUE;
  side->scheme = scheme;
  for (guint i = 0; i < side->revolutions->len && factor > WRONG_SPEED; i++)
    {
      const FxRevolution *pass = fx_track_get_revolution (track, i);

      fx_track_set_revolution (
          side, i, fx_revolution_new_retimed (pass, (guint64) ((double) fx_revolution_get_duration (pass) * factor)));
    }
  return side;
}

FxDisk *
fx_spiral_unstack (const FxDisk *disk)
{
  const FxLayout *typical = disk->media.spiral || !has_only_sides (disk) ? NULL : find_spiral (disk);
  FxDisk *spiral;

  if (typical == NULL)
    return fx_disk_ref (disk);
  spiral = copy_without_tracks (disk);
  spiral->media = (FxMedia){
    .form_factor = FX_FORM_2_8,
    .write_protected = disk->media.write_protected,
    .spiral = TRUE,
  };
  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (disk, i);

      if (!fx_track_is_empty (slot->track))
        fx_disk_set_track (spiral, fx_cyl_head (0, get_side (disk, slot->place)),
                           make_spiral_side (slot->track, typical));
    }
  return spiral;
}
