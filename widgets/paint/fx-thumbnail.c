#include "widgets/paint/fx-thumbnail.h"

#include "model/decode/fx-disk-decode.h"
#include "widgets/paint/fx-band.h"
#include "widgets/paint/fx-discs.h"
#include "widgets/paint/fx-surface-render.h"

/* Tracks are narrower than pixels at these sizes, and would shimmer if they were not drawn larger and reduced. */
#define OVERSAMPLED_UP_TO 512
/* An outline that shows on light and dark grounds. */
#define RIM_COLOUR 0x77767b

static FxDisk *
keep_first_side (const FxDisk *disk)
{
  FxDisk *side = fx_disk_new ();
  guint head = FX_MAX_HEADS;

  for (guint i = 0; i < disk->slots->len; i++)
    if (!fx_track_is_empty (fx_disk_get_slot (disk, i)->track))
      head = MIN (head, fx_disk_get_slot (disk, i)->place.head);
  side->media = disk->media;
  side->media.heads = 1;
  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (disk, i);

      if (slot->place.head == head)
        fx_disk_set_track (side, (FxCylHead){ slot->place.quarter, 0 }, fx_track_ref (slot->track));
    }
  return side;
}

static void
trace_edges (cairo_t *cr, const FxDiscs *discs)
{
  cairo_arc (cr, discs->x, discs->y, discs->radius, 0, 2 * G_PI);
  cairo_new_sub_path (cr);
  cairo_arc_negative (cr, discs->x, discs->y, discs->radius * FX_DISC_HUB, 2 * G_PI, 0);
}

cairo_surface_t *
fx_thumbnail_render (const FxDisk *disk, guint size)
{
  int scale = size <= OVERSAMPLED_UP_TO ? 2 : 1, pixels = (int) size * scale;
  cairo_surface_t *thumbnail = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, (int) size, (int) size);
  g_autoptr (cairo_t) cr = cairo_create (thumbnail);
  g_autoptr (cairo_surface_t) surface = NULL;
  g_autoptr (FxDisk) side = keep_first_side (disk);
  g_autoptr (GArray) missing = NULL;
  FxDiscs discs = fx_discs_fit (side, pixels, pixels);

  discs.radius = pixels / 2.0 - scale;
  fx_disk_decode (side, NULL);
  missing = fx_disk_list_missing (side);
  surface =
      fx_surface_render (side, &discs, (FxBandStyle){ fx_palette_get (FALSE), .missing = missing }, pixels, pixels);

  cairo_scale (cr, 1.0 / scale, 1.0 / scale);
  trace_edges (cr, &discs);
  cairo_set_source_surface (cr, surface, 0, 0);
  cairo_fill_preserve (cr);
  fx_paint_set_colour (cr, RIM_COLOUR, 1);
  cairo_set_line_width (cr, scale);
  cairo_stroke (cr);
  return thumbnail;
}
