#include "widgets/paint/fx-surface-marks.h"

#include "model/decode/fx-decode.h"
#include "widgets/paint/fx-band.h"

#include <math.h>

/* More marks than this would hide the disk, and its colours already show the faults. */
#define MAX_CALLOUTS 4
#define MAX_OUTLINES 48
#define CALLOUT_HEIGHT 20
#define CALLOUT_REACH 34
#define HEAD_SIZE 16.0
#define SOURCE_RADIUS 7
#define SOURCE_SPACING 28
/* Tracks this wide have room for the numbers of their sectors. */
#define NUMBERED_FROM 15

typedef struct
{
  FxCylHead place;
  const FxSector *sector;
  FxRange angles;
} Alarm;

static gboolean
contains (FxRect rect, double x, double y)
{
  return x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;
}

static void
paint_side (cairo_t *cr, const FxDisk *disk, const FxDiscs *discs, const FxPalette *palette, guint side)
{
  g_autofree char *name = g_strdup_printf (_ ("Side %u"), side);
  double hole_radius = discs->radius * (FX_DISC_INNER + FX_DISC_HUB) / 2;
  double x, y;

  fx_discs_get_centre (discs, side, &x, &y);
  if (discs->radius * FX_DISC_HUB > 18)
    fx_paint_label_within (cr, x, y, FX_TEXT_CENTRE | FX_TEXT_BOLD | (discs->radius > 150 ? FX_TEXT_LARGE : 0),
                           palette->dim, 2 * discs->radius * FX_DISC_INNER, name);
  for (guint hole = 0; hole < MAX (disk->media.holes, !discs->spiral); hole++)
    {
      double turn = 2 * G_PI * hole / MAX (disk->media.holes, 1);

      cairo_new_sub_path (cr);
      cairo_arc (cr, x + hole_radius * sin (turn), y - hole_radius * cos (turn), discs->radius * 0.014 + 0.5, 0,
                 2 * G_PI);
    }
  fx_paint_set_colour (cr, palette->background, 1);
  cairo_fill_preserve (cr);
  fx_paint_set_colour (cr, palette->dim, 0.8);
  cairo_set_line_width (cr, 1);
  cairo_stroke (cr);

  cairo_move_to (cr, x, y - discs->radius * FX_DISC_OUTER - 1);
  cairo_rel_line_to (cr, -4, -8);
  cairo_rel_line_to (cr, 8, 0);
  cairo_fill (cr);
}

static void
paint_number (cairo_t *cr, const FxDiscs *discs, const FxPalette *palette, const Alarm *at, FxRect bounds)
{
  g_autofree char *number = NULL;
  double x, y, advance;

  fx_discs_locate (discs, at->place, at->angles.start + fx_range_length (at->angles) / 2.0, &x, &y);
  if (!contains (bounds, x, y))
    return;
  number = g_strdup_printf ("%02X", fx_sector_get_number (at->sector));
  advance = fx_paint_use_mono (cr, 11, TRUE);
  fx_paint_rounded_path (cr, (FxRect){ round (x - advance) - 3, round (y) - 7, 2 * advance + 6, 14 }, 4);
  fx_paint_set_colour (cr, palette->background, 0.75);
  cairo_fill (cr);
  fx_paint_set_colour (cr, palette->text, 1);
  fx_paint_mono (cr, x - advance, y, number);
}

static char *
describe_alarm (const Alarm *alarm)
{
  FxSectorState state = fx_sector_get_state (alarm->sector);

  return g_strdup_printf (_ ("%s %s: track %s, sector %02X"), fx_sector_state_get_sign (state),
                          fx_sector_state_get_name (state), fx_cyl_head_label (alarm->place).text,
                          fx_sector_get_number (alarm->sector));
}

/* Finds room for a callout, and draws the line to it. It returns an empty box if the sector is out of view. */
static FxRect
paint_leader (cairo_t *cr, const FxDiscs *discs, const FxPalette *palette, const Alarm *alarm, FxRect bounds,
              GArray *taken)
{
  g_autofree char *text = describe_alarm (alarm);
  FxRect box = { .width = fx_paint_measure_label (cr, FX_TEXT_BOLD, text) + 16, .height = CALLOUT_HEIGHT };
  double x, y, centre_x, centre_y, distance;

  fx_discs_locate (discs, alarm->place, alarm->angles.start + fx_range_length (alarm->angles) / 2.0, &x, &y);
  fx_discs_get_centre (discs, alarm->place.head, &centre_x, &centre_y);
  if (!contains (bounds, x, y) || bounds.width < box.width + 8)
    return (FxRect){ 0 };
  distance = hypot (x - centre_x, y - centre_y);
  box.x = round (CLAMP (x + (x - centre_x) / distance * (CALLOUT_REACH + box.width / 3) - box.width / 2, bounds.x + 4,
                        bounds.x + bounds.width - box.width - 4));
  box.y = round (CLAMP (y + (y - centre_y) / distance * CALLOUT_REACH - box.height / 2, bounds.y + 4,
                        bounds.y + bounds.height - box.height - 4));
  if (contains ((FxRect){ box.x - 6, box.y - 6, box.width + 12, box.height + 12 }, x, y))
    box.y += y < centre_y ? -CALLOUT_REACH * (box.y > bounds.y + CALLOUT_REACH ? 1 : -1)
                          : CALLOUT_REACH * (box.y < bounds.height - 2 * CALLOUT_REACH ? 1 : -1);
  for (guint i = 0; i < taken->len; i++)
    {
      FxRect other = g_array_index (taken, FxRect, i);

      if (fabs (other.y - box.y) < CALLOUT_HEIGHT && box.x < other.x + other.width && other.x < box.x + box.width)
        box.y = other.y + CALLOUT_HEIGHT + 2;
    }
  g_array_append_val (taken, box);

  cairo_move_to (cr, x, y);
  cairo_line_to (cr, CLAMP (x, box.x + 8, box.x + box.width - 8), box.y + box.height / 2);
  fx_paint_outline (cr, palette, palette->states[fx_sector_get_state (alarm->sector)], 1.5);
  return box;
}

static void
paint_callout (cairo_t *cr, const FxPalette *palette, const Alarm *alarm, FxRect box)
{
  FxSectorState state = fx_sector_get_state (alarm->sector);
  g_autofree char *text = describe_alarm (alarm);

  fx_paint_rounded_path (cr, box, CALLOUT_HEIGHT / 2.0);
  fx_paint_set_colour (cr, fx_palette_tint (palette, palette->states[state]), 1);
  cairo_fill_preserve (cr);
  fx_paint_outline (cr, palette, palette->states[state], 1.5);
  fx_paint_label (cr, box.x + box.width / 2, box.y + box.height / 2, FX_TEXT_CENTRE | FX_TEXT_BOLD, palette->text,
                  text);
}

/* All the lines come first, so that none crosses a text. */
static void
paint_callouts (cairo_t *cr, const FxDiscs *discs, const FxPalette *palette, const GArray *alarms, FxRect bounds)
{
  g_autoptr (GArray) taken = g_array_new (FALSE, FALSE, sizeof (FxRect));
  FxRect boxes[MAX_CALLOUTS] = { { 0 } };

  for (guint i = 0; i < alarms->len; i++)
    boxes[i] = paint_leader (cr, discs, palette, &g_array_index (alarms, Alarm, i), bounds, taken);
  for (guint i = 0; i < alarms->len; i++)
    if (boxes[i].width > 0)
      paint_callout (cr, palette, &g_array_index (alarms, Alarm, i), boxes[i]);
}

/* Whether any of the track can lie within @bounds. */
static gboolean
passes_through (const FxDiscs *discs, FxCylHead place, FxRect bounds)
{
  double x, y, centre_x, centre_y, nearest, farthest;

  fx_discs_locate (discs, place, 0, &x, &y);
  fx_discs_get_centre (discs, place.head, &centre_x, &centre_y);
  nearest = hypot (CLAMP (centre_x, bounds.x, bounds.x + bounds.width) - centre_x,
                   CLAMP (centre_y, bounds.y, bounds.y + bounds.height) - centre_y);
  farthest = hypot (MAX (centre_x - bounds.x, bounds.x + bounds.width - centre_x),
                    MAX (centre_y - bounds.y, bounds.y + bounds.height - centre_y));
  return discs->spiral || (centre_y - y >= nearest && centre_y - y <= farthest);
}

static gboolean
has_alarms (const FxLayout *layout)
{
  for (guint state = FX_SECTOR_NO_DATA; state < FX_N_SECTOR_STATES; state++)
    if (layout->states[state] > 0)
      return TRUE;
  return FALSE;
}

void
fx_surface_paint_marks (cairo_t *cr, const FxDisk *disk, const FxDiscs *discs, const FxPalette *palette, FxRect bounds)
{
  g_autoptr (GArray) alarms = g_array_new (FALSE, FALSE, sizeof (Alarm));

  for (guint side = 0; side < discs->sides; side++)
    paint_side (cr, disk, discs, palette, side);
  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxLayout *layout = fx_track_peek_layout (fx_disk_get_slot (disk, i)->track);
      gboolean is_numbered = fx_discs_get_ring_width (discs) >= NUMBERED_FROM &&
                             passes_through (discs, fx_disk_get_slot (disk, i)->place, bounds);

      if (layout == NULL || !(is_numbered || has_alarms (layout)))
        continue;
      for (guint index = 0; index < layout->sectors->len; index++)
        {
          Alarm alarm = { fx_disk_get_slot (disk, i)->place, fx_layout_get_sector (layout, index) };
          gboolean is_alarming = fx_sector_get_state (alarm.sector) >= FX_SECTOR_NO_DATA;

          if (is_numbered || is_alarming)
            alarm.angles = fx_layout_get_own_angles (layout, alarm.sector);
          if (is_numbered)
            paint_number (cr, discs, palette, &alarm, bounds);
          if (is_alarming)
            g_array_append_val (alarms, alarm);
        }
    }
  for (guint i = 0; i < alarms->len && alarms->len <= MAX_OUTLINES; i++)
    {
      const Alarm *alarm = &g_array_index (alarms, Alarm, i);

      fx_discs_trace (discs, cr, alarm->place, alarm->angles, alarms->len <= MAX_CALLOUTS ? 1 : 0);
      fx_paint_set_colour (cr, palette->states[fx_sector_get_state (alarm->sector)], 1);
      cairo_set_line_width (cr, alarms->len <= MAX_CALLOUTS ? 3 : 1);
      cairo_stroke (cr);
    }
  if (alarms->len <= MAX_CALLOUTS)
    paint_callouts (cr, discs, palette, alarms, bounds);
}

static gboolean
is_taken (const GArray *taken, double x, double y)
{
  for (guint i = 0; i < taken->len; i++)
    if (contains (g_array_index (taken, FxRect, i), x, y))
      return TRUE;
  return FALSE;
}

static void
paint_source (cairo_t *cr, const FxPalette *palette, guint dump, double x, double y)
{
  const char digit[] = { (char) ('1' + dump), '\0' };

  cairo_new_path (cr);
  cairo_arc (cr, round (x), round (y), SOURCE_RADIUS, 0, 2 * G_PI);
  fx_paint_set_colour (cr, palette->background, 1);
  cairo_fill_preserve (cr);
  fx_paint_outline (cr, palette, fx_band_get_source_sample (palette, dump), 1.5);
  fx_paint_set_colour (cr, palette->text, 1);
  fx_paint_mono (cr, round (x) - fx_paint_use_mono (cr, 11, TRUE) / 2, round (y), digit);
}

void
fx_surface_paint_sources (cairo_t *cr, const FxMerge *merge, const FxDiscs *discs, const FxPalette *palette,
                          FxRect bounds)
{
  g_autoptr (GArray) taken = g_array_new (FALSE, FALSE, sizeof (FxRect));

  for (guint i = 0; i < merge->choices->len; i++)
    {
      const FxMergeChoice *choice = g_ptr_array_index (merge->choices, i);
      FxRect room = { .width = 2 * SOURCE_SPACING, .height = 2 * SOURCE_SPACING };
      double x, y;

      if (choice->result == NULL || choice->source == 0)
        continue;
      /* Towards its start, clear of the sector's own number. */
      fx_discs_locate (discs, choice->address.place,
                       choice->result->angles.start + fx_range_length (choice->result->angles) / 4.0, &x, &y);
      if (!contains (bounds, x, y) || is_taken (taken, x, y))
        continue;
      room.x = x - SOURCE_SPACING;
      room.y = y - SOURCE_SPACING;
      g_array_append_val (taken, room);
      paint_source (cr, palette, choice->source, x, y);
    }
}

void
fx_surface_paint_head (cairo_t *cr, const FxDiscs *discs, const FxPalette *palette, FxCylHead place, guint32 angle)
{
  double x, y, centre_x, centre_y, base;

  fx_discs_locate (discs, place, angle, &x, &y);
  fx_discs_get_centre (discs, place.head, &centre_x, &centre_y);
  x = centre_x - hypot (x - centre_x, y - centre_y);
  base = centre_x - discs->radius - HEAD_SIZE;
  fx_paint_rounded_path (cr, (FxRect){ base, centre_y - HEAD_SIZE / 4, x - base, HEAD_SIZE / 2 }, 2);
  fx_paint_set_colour (cr, palette->text, 0.65);
  cairo_fill (cr);
  fx_paint_rounded_path (cr, (FxRect){ x - HEAD_SIZE / 3, centre_y - HEAD_SIZE / 2, HEAD_SIZE * 2 / 3, HEAD_SIZE }, 3);
  fx_paint_set_colour (cr, palette->background, 1);
  cairo_fill_preserve (cr);
  fx_paint_outline (cr, palette, palette->text, 1.5);
  fx_paint_vertical (cr, x, centre_y - HEAD_SIZE / 4, centre_y + HEAD_SIZE / 4, palette->text, 1);
}
