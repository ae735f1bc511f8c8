#include "widgets/paint/fx-callouts.h"

#include "model/decode/fx-decode.h"

#include <math.h>

/* More marks than this would hide the disk, and its colours already show the faults. */
#define MAX_FAULT_CALLOUTS (FX_MAX_CALLOUTS - 1)
#define MAX_MISSING_CALLOUTS 2
#define MAX_OUTLINES 48
#define MAX_WIDENED 300
/* On narrower tracks, what was not read is drawn this wide all the same. */
#define LEAST_WIDTH 4.0
#define CALLOUT_HEIGHT 20
#define CALLOUT_REACH 34
#define RIM_GAP 12
/* A ring of this radius goes round what is too small to see. */
#define RING_RADIUS 6.0
#define TIP_RADIUS 3.0

typedef struct
{
  FxCylHead place;
  FxRange angles;
  FxColour colour;
  gboolean is_solid;
  char *text;
  FxCalloutSpot spot;
} Callout;

typedef struct
{
  FxCylHead place;
  const FxSector *sector;
  FxRange angles;
} Fault;

typedef struct
{
  cairo_t *cr;
  const FxDiscs *discs;
  const FxPalette *palette;
  FxRect bounds;
  Callout callouts[FX_MAX_CALLOUTS];
  guint count;
} Picture;

static void
locate (const Picture *self, FxCylHead place, FxRange angles, double *x, double *y)
{
  fx_discs_locate (self->discs, place, angles.start + fx_range_length (angles) / 2.0, x, y);
}

/* A place beside the disc hides nothing. It gives FALSE if there is no room there. */
static gboolean
place_beside (const Picture *self, FxCalloutSpot *spot, double centre_x, double centre_y)
{
  double height, reach, other_x, other_y;
  FxRect box = spot->box;

  box.y = round (
      CLAMP (spot->y - box.height / 2, self->bounds.y + 4, self->bounds.y + self->bounds.height - box.height - 4));
  height = CLAMP (centre_y, box.y, box.y + box.height) - centre_y;
  reach = sqrt (MAX (pow (self->discs->radius, 2) - height * height, 0)) + RIM_GAP;
  box.x = round (spot->x < centre_x ? centre_x - reach - box.width : centre_x + reach);
  for (guint side = 0; side < self->discs->sides; side++)
    {
      fx_discs_get_centre (self->discs, side, &other_x, &other_y);
      if (other_x != centre_x && (other_x < centre_x) == (spot->x < centre_x))
        return FALSE;
    }
  spot->box = box;
  return box.x >= self->bounds.x + 2 && box.x + box.width <= self->bounds.x + self->bounds.width - 2;
}

static void
place_near (const Picture *self, FxCalloutSpot *spot, double centre_x, double centre_y)
{
  FxRect bounds = self->bounds, box = spot->box;
  double x = spot->x, y = spot->y, distance = hypot (x - centre_x, y - centre_y);

  box.x = round (CLAMP (x + (x - centre_x) / distance * (CALLOUT_REACH + box.width / 3) - box.width / 2, bounds.x + 4,
                        bounds.x + bounds.width - box.width - 4));
  box.y = round (CLAMP (y + (y - centre_y) / distance * CALLOUT_REACH - box.height / 2, bounds.y + 4,
                        bounds.y + bounds.height - box.height - 4));
  if (fx_rect_contains ((FxRect){ box.x - 6, box.y - 6, box.width + 12, box.height + 12 }, x, y))
    box.y += y < centre_y ? -CALLOUT_REACH * (box.y > bounds.y + CALLOUT_REACH ? 1 : -1)
                          : CALLOUT_REACH * (box.y < bounds.height - 2 * CALLOUT_REACH ? 1 : -1);
  spot->box = box;
}

/* Finds room for a call-out, clear of those before it. */
static void
place_callout (const Picture *self, Callout *callout)
{
  FxCalloutSpot *spot = &callout->spot;
  double width = fx_paint_measure_label (self->cr, FX_TEXT_BOLD, callout->text) + 16;
  double centre_x, centre_y, step;

  spot->place = callout->place;
  spot->angle = (callout->angles.start + fx_range_length (callout->angles) / 2) % FX_TURN;
  locate (self, callout->place, callout->angles, &spot->x, &spot->y);
  fx_discs_get_centre (self->discs, callout->place.head, &centre_x, &centre_y);
  if (!fx_rect_contains (self->bounds, spot->x, spot->y) || self->bounds.width < width + 8)
    return;
  spot->box = (FxRect){ .width = width, .height = CALLOUT_HEIGHT };
  step = (spot->y < centre_y ? 1 : -1) * (CALLOUT_HEIGHT + 2);
  if (!place_beside (self, spot, centre_x, centre_y))
    {
      place_near (self, spot, centre_x, centre_y);
      /* Over the disc they pile up away from what they point at, if there is room for them all. */
      if (fx_rect_contains (self->bounds, spot->x, spot->box.y + CALLOUT_HEIGHT / 2.0 - step * (self->count - 0.5)))
        step = -step;
    }
  for (guint pass = 0; pass < self->count; pass++)
    for (const Callout *before = self->callouts; before < callout; before++)
      {
        FxRect taken = before->spot.box;

        if (fabs (taken.y - spot->box.y) < CALLOUT_HEIGHT && spot->box.x < taken.x + taken.width &&
            taken.x < spot->box.x + width)
          spot->box.y = taken.y + step;
      }
}

static void
paint_leader (const Picture *self, const Callout *callout)
{
  FxCalloutSpot spot = callout->spot;
  double x = CLAMP (spot.x, spot.box.x + 8, spot.box.x + spot.box.width - 8), y = spot.box.y + spot.box.height / 2;
  double length = 2 * G_PI * self->discs->radius * fx_range_length (callout->angles) / FX_TURN;
  double direction = atan2 (y - spot.y, x - spot.x);

  cairo_new_path (self->cr);
  if (length < 2 * RING_RADIUS && !self->discs->spiral)
    cairo_arc (self->cr, spot.x, spot.y, RING_RADIUS, direction, direction + 2 * G_PI);
  else
    cairo_move_to (self->cr, spot.x, spot.y);
  cairo_line_to (self->cr, x, y);
  fx_paint_outline (self->cr, self->palette, callout->colour, 1.5);
}

static void
paint_callout (const Picture *self, const Callout *callout)
{
  const FxPalette *palette = self->palette;
  FxRect box = callout->spot.box;

  fx_paint_rounded_path (self->cr, box, CALLOUT_HEIGHT / 2.0);
  fx_paint_set_colour (self->cr, callout->is_solid ? callout->colour : fx_palette_tint (palette, callout->colour), 1);
  cairo_fill_preserve (self->cr);
  fx_paint_outline (self->cr, palette, callout->colour, 1.5);
  fx_paint_label (self->cr, box.x + box.width / 2, box.y + box.height / 2, FX_TEXT_CENTRE | FX_TEXT_BOLD,
                  callout->is_solid ? palette->background : palette->text, callout->text);
}

/* Takes over @text. */
static void
point_at (Picture *self, const FxUnread *unread, char *text)
{
  Callout *callout = &self->callouts[self->count++];

  *callout = (Callout){ unread->place, unread->angles, self->palette->unread[unread->kind],
                        unread->kind == FX_UNREAD_MISSING };
  callout->text = text;
}

/* The longest that is in view, which stands for them all. */
static const FxUnread *
choose_example (const Picture *self, const FxUnread *items, guint count)
{
  const FxUnread *longest = NULL;

  for (const FxUnread *item = items; item < items + count; item++)
    if (longest == NULL || item->count > longest->count)
      {
        double x, y;

        locate (self, item->place, item->angles, &x, &y);
        longest = fx_rect_contains (self->bounds, x, y) ? item : longest;
      }
  return longest != NULL ? longest : items;
}

static guint
count_tracks (const FxUnread *items, guint count)
{
  guint tracks = 0;

  for (guint i = 0; i < count; i++)
    tracks += i == 0 || !fx_cyl_head_equal (items[i].place, items[i - 1].place);
  return tracks;
}

static void
point_at_missing (Picture *self, const FxUnread *items, guint count)
{
  const FxUnread *example = choose_example (self, items, count);

  if (count <= MAX_MISSING_CALLOUTS)
    for (guint i = 0; i < count; i++)
      point_at (self, &items[i],
                g_strdup_printf (_ ("Missing: track %s, sector %02X"), fx_cyl_head_label (items[i].place).text,
                                 items[i].number));
  else if (count_tracks (items, count) == 1)
    point_at (self, example,
              g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "Missing: %u sector of track %s",
                                            "Missing: %u sectors of track %s", count),
                               count, fx_cyl_head_label (items->place).text));
  else
    point_at (
        self, example,
        g_strdup_printf (g_dngettext (GETTEXT_PACKAGE, "Missing: %'u sector", "Missing: %'u sectors", count), count));
}

static void
point_at_undecoded (Picture *self, const FxUnread *items, guint count)
{
  guint tracks = count_tracks (items, count);

  if (tracks == 1)
    point_at (self, choose_example (self, items, count),
              g_strdup_printf (_ ("Undecoded: track %s"), fx_cyl_head_label (items->place).text));
  else
    point_at (self, choose_example (self, items, count),
              g_strdup_printf (
                  g_dngettext (GETTEXT_PACKAGE, "Undecoded: on %u track", "Undecoded: on %u tracks", tracks), tracks));
}

/* An undecoded stretch is widened only if it is short, since a long one shows by itself and would hide its neighbours.
 */
static void
widen (const Picture *self, const GArray *unread, guint most)
{
  double margin = (LEAST_WIDTH - fx_discs_get_ring_width (self->discs)) / 2;

  for (guint i = 0; margin > 0 && unread->len <= most && i < unread->len; i++)
    {
      const FxUnread *item = &g_array_index (unread, FxUnread, i);

      if (item->kind == FX_UNREAD_UNDECODED && fx_range_length (item->angles) >= FX_TURN / 8)
        continue;
      fx_discs_trace (self->discs, self->cr, item->place, item->angles, margin);
      fx_paint_set_colour (self->cr, self->palette->unread[item->kind], 1);
      cairo_fill (self->cr);
    }
}

static GArray *
list_notable (const GArray *all, FxUnreadKind kind)
{
  GArray *notable = fx_unread_list_new ();

  for (guint i = 0; i < all->len; i++)
    if (g_array_index (all, FxUnread, i).kind == kind && !g_array_index (all, FxUnread, i).is_scrap)
      g_array_append_vals (notable, &g_array_index (all, FxUnread, i), 1);
  return notable;
}

static gboolean
has_faults (const FxLayout *layout)
{
  for (guint state = FX_SECTOR_NO_DATA; state < FX_N_SECTOR_STATES; state++)
    if (layout->states[state] > 0)
      return TRUE;
  return FALSE;
}

/* It stops once there are too many to mark. */
static GArray *
list_faults (const FxDisk *disk)
{
  GArray *faults = g_array_new (FALSE, FALSE, sizeof (Fault));

  for (guint i = 0; i < disk->slots->len && faults->len <= MAX_OUTLINES; i++)
    {
      const FxLayout *layout = fx_track_peek_layout (fx_disk_get_slot (disk, i)->track);

      for (guint index = 0; layout != NULL && has_faults (layout) && index < layout->sectors->len; index++)
        {
          Fault fault = { fx_disk_get_slot (disk, i)->place, fx_layout_get_sector (layout, index) };

          if (fx_sector_get_state (fault.sector) < FX_SECTOR_NO_DATA)
            continue;
          fault.angles = fx_layout_get_own_angles (layout, fault.sector);
          g_array_append_val (faults, fault);
        }
    }
  return faults;
}

static void
mark_faults (Picture *self, const FxDisk *disk)
{
  g_autoptr (GArray) faults = list_faults (disk);
  gboolean are_few = self->count + faults->len <= MAX_FAULT_CALLOUTS;

  for (guint i = 0; i < faults->len && faults->len <= MAX_OUTLINES; i++)
    {
      const Fault *fault = &g_array_index (faults, Fault, i);
      FxSectorState state = fx_sector_get_state (fault->sector);

      fx_discs_trace (self->discs, self->cr, fault->place, fault->angles, are_few ? 1 : 0);
      fx_paint_set_colour (self->cr, self->palette->states[state], 1);
      cairo_set_line_width (self->cr, are_few ? 3 : 1);
      cairo_stroke (self->cr);
      if (are_few)
        self->callouts[self->count++] =
            (Callout){ fault->place, fault->angles, self->palette->states[state],
                       .text = g_strdup_printf (_ ("%s %s: track %s, sector %02X"), fx_sector_state_get_sign (state),
                                                fx_sector_state_get_name (state), fx_cyl_head_label (fault->place).text,
                                                fx_sector_get_number (fault->sector)) };
    }
}

/* All the lines come first, so that none crosses a text. */
static FxCallouts
finish (Picture *self)
{
  FxCallouts result = { .count = self->count };

  for (guint i = 0; i < self->count; i++)
    {
      place_callout (self, &self->callouts[i]);
      result.spots[i] = self->callouts[i].spot;
      if (result.spots[i].box.width > 0)
        paint_leader (self, &self->callouts[i]);
    }
  for (guint i = 0; i < self->count; i++)
    {
      if (result.spots[i].box.width > 0)
        paint_callout (self, &self->callouts[i]);
      g_free (self->callouts[i].text);
    }
  return result;
}

FxCallouts
fx_callouts_paint (cairo_t *cr, const FxDisk *disk, const FxDiscs *discs, const FxBandStyle *style, FxRect bounds)
{
  Picture self = { cr, discs, style->palette, bounds };
  g_autoptr (GArray) unread = fx_disk_list_unread (disk, style->missing);
  g_autoptr (GArray) missing = list_notable (unread, FX_UNREAD_MISSING);
  g_autoptr (GArray) undecoded = list_notable (unread, FX_UNREAD_UNDECODED);

  if (missing->len > 0)
    point_at_missing (&self, (const FxUnread *) missing->data, missing->len);
  widen (&self, undecoded, MAX_OUTLINES);
  mark_faults (&self, disk);
  widen (&self, missing, MAX_WIDENED);
  if (undecoded->len > 0)
    point_at_undecoded (&self, (const FxUnread *) undecoded->data, undecoded->len);
  return finish (&self);
}

gboolean
fx_callouts_hit (const FxCallouts *self, double x, double y, FxCylHead *place, guint32 *angle)
{
  for (const FxCalloutSpot *spot = self->spots; spot < self->spots + self->count; spot++)
    if (fx_rect_contains (spot->box, x, y) || (spot->box.width > 0 && hypot (x - spot->x, y - spot->y) < TIP_RADIUS))
      {
        *place = spot->place;
        *angle = spot->angle;
        return TRUE;
      }
  return FALSE;
}
