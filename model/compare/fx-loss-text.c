#include "model/compare/fx-loss-text.h"

#include "model/compare/fx-loss.h"

static const struct
{
  const char *id;
  const char *title;
} kinds[FX_N_LOSS_KINDS] = {
  [FX_LOSS_UNOPENABLE] = { "unopenable",
                           N_ ("The file would not open again unless its format or geometry were given") },
  [FX_LOSS_IDENTITY] = { "other-disk", N_ ("The file would open as a different disk") },
  [FX_LOSS_OTHER_DISKS] = { "other-disks", N_ ("The other disks in the image are left out") },
  [FX_LOSS_DRIVE_ERRORS] = { "drive-errors", N_ ("The error codes that the drive reported are left out") },
  [FX_LOSS_UNREAD] = { "unread", N_ ("The parts of the image that were not read are left out") },
  [FX_LOSS_SECTOR] = { "sector", N_ ("Sectors are left out") },
  [FX_LOSS_BYTES] = { "bytes", N_ ("Bytes of data change") },
  [FX_LOSS_ID] = { "id", N_ ("Sector IDs change") },
  [FX_LOSS_MARK] = { "mark", N_ ("Data marks change") },
  [FX_LOSS_CHECK] = { "check", N_ ("The status of checks changes") },
  [FX_LOSS_WEAK] = { "weak", N_ ("Weak bytes are not kept as they are") },
  [FX_LOSS_TAGS] = { "tags", N_ ("Tag bytes change") },
  [FX_LOSS_GAP_DATA] = { "gap-data", N_ ("Data or unusual filler in gaps is not kept") },
  [FX_LOSS_HALF_TRACK] = { "half-track", N_ ("Tracks between cylinders are left out") },
  [FX_LOSS_RECORDING] = { "recording", N_ ("Recordings that Fluxlens cannot decode are not kept") },
  [FX_LOSS_INVENTED] = { "invented", N_ ("Missing sectors are filled in") },
  [FX_LOSS_ORDER] = { "order", N_ ("The order of sectors changes") },
  [FX_LOSS_OVERRUN] = { "overrun", N_ ("What oversized sectors read past their end changes") },
  [FX_LOSS_CHECK_VALUE] = { "check-value", N_ ("Bad checks stay bad, with other values") },
  [FX_LOSS_CELLS] = { "cells", N_ ("Irregular cells within sectors are not kept") },
  [FX_LOSS_GAPS] = { "gaps", N_ ("The length or filler of gaps changes") },
  [FX_LOSS_TIMING] = { "timing", N_ ("Exact timing is not kept") },
  [FX_LOSS_REVOLUTIONS] = { "revolutions", N_ ("Extra revolutions are left out") },
  [FX_LOSS_ZONES] = { "zones", N_ ("Zones are stored in another way") },
  [FX_LOSS_SPLICE] = { "splice", N_ ("The write splice is not kept") },
  [FX_LOSS_NOISE] = { "noise", N_ ("Blank and noisy tracks are left out") },
  [FX_LOSS_METADATA] = { "metadata", N_ ("The image’s comment or creator is not kept as it is") },
  [FX_LOSS_CERTAINTY] = { "unsure",
                          N_ ("The file does not say how to read it, so other programs may guess otherwise") },
  [FX_LOSS_INCOMPLETE] = { "incomplete", N_ ("The new file does not show that part of the disk is lost") },
};

const char *
fx_loss_kind_get_id (FxLossKind kind)
{
  g_return_val_if_fail (kind < FX_N_LOSS_KINDS, NULL);

  return kinds[kind].id;
}
const char *
fx_loss_kind_get_title (FxLossKind kind)
{
  g_return_val_if_fail (kind < FX_N_LOSS_KINDS, NULL);

  return _ (kinds[kind].title);
}

/* Neighbouring tracks that lose the same sectors. */
typedef struct
{
  FxCylHead first;
  FxCylHead last;
  GString *sectors;
  guint n_sectors;
} TrackRange;

static void
clear_range (gpointer data)
{
  g_string_free (((TrackRange *) data)->sectors, TRUE);
}

static gboolean
continues (const TrackRange *range, const TrackRange *track)
{
  return track->first.quarter <= range->last.quarter + 4 && g_string_equal (range->sectors, track->sectors);
}

static GArray *
list_ranges (const GArray *losses, FxLossKind kind)
{
  GArray *ranges = g_array_new (FALSE, FALSE, sizeof (TrackRange));

  g_array_set_clear_func (ranges, clear_range);
  for (guint i = 0; i < losses->len;)
    {
      FxCylHead place = g_array_index (losses, FxLoss, i).place;
      TrackRange track = { place, place, g_string_new (NULL) };
      TrackRange *last = ranges->len > 0 ? &g_array_index (ranges, TrackRange, ranges->len - 1) : NULL;
      gboolean is_affected = FALSE;

      for (; i < losses->len && fx_cyl_head_equal (g_array_index (losses, FxLoss, i).place, place); i++)
        {
          const FxLoss *loss = &g_array_index (losses, FxLoss, i);

          is_affected = is_affected || loss->kind == kind;
          if (loss->kind == kind && loss->sector != FX_WHOLE_TRACK)
            g_string_append_printf (track.sectors, "%s0x%02X", track.n_sectors++ > 0 ? ", " : "", loss->sector);
        }
      if (is_affected && (last == NULL || !continues (last, &track)))
        {
          g_array_append_val (ranges, track);
          continue;
        }
      if (is_affected)
        last->last = place;
      clear_range (&track);
    }
  return ranges;
}

static void
describe_range (GString *text, const TrackRange *range)
{
  if (fx_cyl_head_equal (range->first, range->last))
    g_string_append_printf (text, _ ("Track %s"), fx_cyl_head_label (range->first).text);
  else
    g_string_append_printf (text, _ ("Tracks %s to %s"), fx_cyl_head_label (range->first).text,
                            fx_cyl_head_label (range->last).text);
  if (range->n_sectors > 0)
    /* Translators: It follows "Track 1.0" or "Tracks 1.0 to 3.0". */
    g_string_append_printf (text,
                            g_dngettext (GETTEXT_PACKAGE, ", sector %s", ", sectors %s", MIN (range->n_sectors, 2)),
                            range->sectors->str);
}

char *
fx_losses_describe_places (const GArray *losses, FxLossKind kind, guint max_parts)
{
  g_autoptr (GArray) ranges = NULL;
  guint shown;
  GString *text;

  g_return_val_if_fail (losses != NULL, NULL);

  ranges = list_ranges (losses, kind);
  shown = MIN (ranges->len, max_parts);
  if (ranges->len == 0 || !fx_loss_kind_has_place (kind))
    return NULL;
  text = g_string_new (NULL);
  for (guint i = 0; i < shown; i++)
    {
      g_string_append (text, i > 0 ? "; " : "");
      describe_range (text, &g_array_index (ranges, TrackRange, i));
    }
  if (shown < ranges->len)
    g_string_append_printf (
        text, g_dngettext (GETTEXT_PACKAGE, "; and %u more place", "; and %u more places", ranges->len - shown),
        ranges->len - shown);
  return g_string_free (text, FALSE);
}
