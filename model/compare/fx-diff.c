#include "model/compare/fx-diff.h"

#include "model/compare/fx-extras.h"
#include "model/compare/fx-track-content.h"
#include "model/decode/fx-decode.h"
#include "model/query/fx-match.h"
#include "model/volume/fx-volume-read.h"

/* A few readings of a weak stretch agree here and there by chance, so weak bytes this close are one stretch. */
#define WEAK_JOIN_DISTANCE 8

typedef struct
{
  const FxDiff *diff;
  FxCylHead place;
  const FxLayout *layouts[2];
  GArray *items;
} Job;

static void
clear_item (gpointer data)
{
  g_array_unref (((FxDiffItem *) data)->bytes);
  g_array_unref (((FxDiffItem *) data)->weak);
  g_array_unref (((FxDiffItem *) data)->angles);
}

static FxDiffItem *
add_item (const Job *job, const FxSector *first, const FxSector *second)
{
  FxDiffItem item = {
    .address = { job->place },
    .sectors = { first, second },
    .kinds = 0,
    .bytes = fx_ranges_new (),
    .weak = fx_ranges_new (),
    .angles = fx_ranges_new (),
  };
  guint side = first == NULL;

  if (item.sectors[side] != NULL)
    item.address = fx_address_of (job->place, job->layouts[side], item.sectors[side]);
  g_array_append_val (job->items, item);
  return &g_array_index (job->items, FxDiffItem, job->items->len - 1);
}

static void
note (FxDiffItem *item, FxDiffKind kind, gboolean applies)
{
  item->kinds |= applies ? FX_DIFF_BIT (kind) : 0;
}

static void
add_weak_bytes (FxDiffItem *item, const GArray *weak)
{
  for (guint i = 0; weak != NULL && i < weak->len; i++)
    {
      FxRange range = g_array_index (weak, FxRange, i);

      if (i > 0 && range.start - g_array_index (weak, FxRange, i - 1).end <= WEAK_JOIN_DISTANCE)
        range.start = g_array_index (weak, FxRange, i - 1).end;
      fx_ranges_add (item->weak, range);
    }
}

/* What a bad, oversized sector reads beyond its own stretch belongs to other sectors, which are compared too. */
static guint32
count_comparable (const FxLayout *layout, const FxSector *sector)
{
  return sector->states[FX_RECORD_DATA] == FX_CHECK_BAD ? fx_layout_count_own_bytes (layout, sector)
                                                        : sector->values.size;
}

static void
compare_bytes (const Job *job, FxDiffItem *item)
{
  const FxSector *a = item->sectors[0], *b = item->sectors[1];
  guint32 count = MIN (count_comparable (job->layouts[0], a), count_comparable (job->layouts[1], b));
  gboolean is_weak[2] = { FALSE, FALSE };

  for (guint side = 0; side < 2; side++)
    {
      const GArray *weak = item->sectors[side]->weak;

      is_weak[side] = weak != NULL && g_array_index (weak, FxRange, 0).start < count;
      add_weak_bytes (item, is_weak[side] ? weak : NULL);
    }
  for (guint32 at = 0; at < count; at++)
    if (a->values.data[at] != b->values.data[at] && !fx_ranges_contain (item->weak, at))
      fx_ranges_add (item->bytes, (FxRange){ at, at + 1 });
  note (item, FX_DIFF_BYTES, item->bytes->len > 0);
  note (item, FX_DIFF_WEAK, item->weak->len > 0);
  note (item, FX_DIFF_STEADINESS, is_weak[0] != is_weak[1]);
}

static void
compare_sector (const Job *job, const FxSector *a, const FxSector *b)
{
  FxDiffItem *item = add_item (job, a, b);

  note (item, FX_DIFF_ONLY_FIRST, b == NULL);
  note (item, FX_DIFF_ONLY_SECOND, a == NULL);
  if (a == NULL || b == NULL)
    return;
  note (item, FX_DIFF_ID, !fx_sector_same_id (a, b));
  note (item, FX_DIFF_MARK, a->values.mark != b->values.mark);
  note (item, FX_DIFF_CHECK, memcmp (a->states, b->states, sizeof a->states) != 0);
  note (item, FX_DIFF_TAGS, memcmp (a->values.tags, b->values.tags, FX_MAX_TAGS) != 0);
  note (item, FX_DIFF_SIZE, a->values.size != b->values.size);
  compare_bytes (job, item);
}

/* The second disk may be rotated, so its angles are used only where the first has none to give. */
static guint
compare_undecoded (const Job *job, GArray *angles)
{
  guint kinds = 0;

  for (guint side = 0; side < 2; side++)
    {
      g_auto (FxUnmatched) unmatched = fx_disk_find_unmatched (job->diff->disks[side], job->place,
                                                               fx_disk_get_track (job->diff->disks[!side], job->place));

      if (kinds == 0)
        {
          fx_ranges_add_all (angles, unmatched.recording);
          fx_ranges_add_all (angles, unmatched.gap_data);
        }
      kinds |= unmatched.recording->len > 0 ? FX_DIFF_BIT (FX_DIFF_RECORDING) : 0;
      kinds |= unmatched.gap_data->len > 0 ? FX_DIFF_BIT (FX_DIFF_GAP_DATA) : 0;
    }
  return kinds;
}

/* A track is a circle, so the same order steps back once at most, counting the step from its end to its start. */
static gboolean
have_same_order (const GArray *matches, guint count)
{
  const FxSector *previous = NULL;
  guint steps_back = 0;

  for (guint i = 0; i < 2 * count; i++)
    {
      const FxSector *sector = g_array_index (matches, FxMatch, i < count ? i : i - count).second;

      steps_back += i >= count && sector != NULL && previous != NULL && sector->index < previous->index;
      previous = sector != NULL ? sector : previous;
    }
  return steps_back <= 1;
}

static void
compare_track (guint index, gpointer jobs)
{
  Job *job = (Job *) jobs + index;
  g_autoptr (GArray) matches = NULL;
  g_autoptr (GArray) angles = fx_ranges_new ();
  guint kinds;

  if (fx_disk_is_crosstalk (job->diff->disks[0], job->place) && fx_disk_is_crosstalk (job->diff->disks[1], job->place))
    return;
  for (guint side = 0; side < 2; side++)
    job->layouts[side] = fx_track_get_layout (fx_disk_get_track (job->diff->disks[side], job->place));
  matches = fx_match_sectors (job->layouts[0]->sectors, job->layouts[1]->sectors, FX_SAME_SECTOR | FX_SAME_NUMBER);
  kinds = compare_undecoded (job, angles);
  if (!have_same_order (matches, job->layouts[0]->sectors->len))
    kinds |= FX_DIFF_BIT (FX_DIFF_ORDER);
  if (kinds != 0)
    {
      FxDiffItem *item = add_item (job, NULL, NULL);

      item->kinds = kinds;
      fx_ranges_add_all (item->angles, angles);
    }
  for (guint i = 0; i < matches->len; i++)
    compare_sector (job, g_array_index (matches, FxMatch, i).first, g_array_index (matches, FxMatch, i).second);
}

static void
take_items (FxDiff *self, GArray *items)
{
  gboolean differs = FALSE;

  for (guint i = 0; i < items->len; i++)
    {
      const FxDiffItem *item = &g_array_index (items, FxDiffItem, i);

      differs = differs || item->kinds & FX_DIFF_REAL;
      self->n_sectors += item->kinds & FX_DIFF_REAL && !fx_diff_item_is_track (item);
      self->n_bytes += fx_ranges_total (item->bytes);
      self->n_weak_bytes += fx_ranges_total (item->weak);
    }
  self->n_tracks += differs;
  g_array_append_vals (self->items, items->data, items->len);
  g_array_unref (items);
}

static void
compare_tracks (FxDiff *self, GCancellable *cancellable)
{
  g_autoptr (GArray) places = fx_disks_list_places ((const FxDisk *const *) self->disks, 2);
  g_autofree Job *jobs = g_new0 (Job, places->len + 1);

  for (guint i = 0; i < places->len; i++)
    jobs[i] = (Job){
      .diff = self,
      .place = g_array_index (places, FxCylHead, i),
      .items = g_array_new (FALSE, FALSE, sizeof (FxDiffItem)),
    };
  fx_parallel_for (places->len, compare_track, jobs, cancellable);
  for (guint i = 0; i < places->len; i++)
    take_items (self, jobs[i].items);
}

static gboolean
has_changed_sector (const FxDiff *self, const FxEntry *entry)
{
  for (guint i = 0; i < self->items->len; i++)
    {
      const FxDiffItem *item = fx_diff_get_item (self, i);

      if (item->kinds & FX_DIFF_REAL && item->sectors[0] != NULL &&
          fx_entry_has_sector (entry, item->address.place, item->sectors[0]->index))
        return TRUE;
    }
  return FALSE;
}

/* Bytes that are unreliable on both disks may be weak, so they count only if a sector of the file really differs. */
static gboolean
contents_differ (const FxDiff *self, const FxFileDiff *file)
{
  g_autoptr (GArray) first_unreliable = NULL;
  g_autoptr (GArray) second_unreliable = NULL;
  g_autoptr (GBytes) first = fx_volume_read (self->volumes[0], file->entries[0], &first_unreliable);
  g_autoptr (GBytes) second = fx_volume_read (self->volumes[1], file->entries[1], &second_unreliable);
  const guint8 *a = g_bytes_get_data (first, NULL), *b = g_bytes_get_data (second, NULL);

  if (g_bytes_equal (first, second))
    return FALSE;
  for (guint32 at = 0; at < MIN (g_bytes_get_size (first), g_bytes_get_size (second)); at++)
    if (a[at] != b[at] && !(fx_ranges_contain (first_unreliable, at) && fx_ranges_contain (second_unreliable, at)))
      return TRUE;
  return has_changed_sector (self, file->entries[0]);
}

static gboolean
is_live_file (const FxEntry *entry)
{
  return entry != NULL && !(entry->flags & (FX_ENTRY_FOLDER | FX_ENTRY_DELETED));
}

static void
compare_file (FxDiff *self, guint side, const FxEntry *entry)
{
  const FxEntry *other = fx_volume_find (self->volumes[!side], entry->path, NULL);
  FxFileDiff file = { .path = entry->path, .kind = side == 0 ? FX_DIFF_ONLY_FIRST : FX_DIFF_ONLY_SECOND };

  file.entries[side] = entry;
  if (is_live_file (other))
    {
      file.entries[!side] = other;
      file.kind = entry->size != other->size ? FX_DIFF_SIZE : FX_DIFF_BYTES;
      if (side == 1 || (file.kind == FX_DIFF_BYTES && !contents_differ (self, &file)))
        return;
    }
  g_array_append_val (self->files, file);
}

static void
compare_files (FxDiff *self)
{
  for (guint side = 0; side < 2; side++)
    self->volumes[side] = fx_volume_new (self->disks[side], NULL);
  if (self->volumes[0] == NULL || self->volumes[1] == NULL)
    return;
  for (guint side = 0; side < 2; side++)
    for (guint i = 0; i < self->volumes[side]->entries->len; i++)
      if (is_live_file (fx_volume_get_entry (self->volumes[side], i)))
        compare_file (self, side, fx_volume_get_entry (self->volumes[side], i));
}

FxDiff *
fx_diff_new (const FxDisk *first, const FxDisk *second, GCancellable *cancellable)
{
  FxDiff *self;

  g_return_val_if_fail (first != NULL, NULL);
  g_return_val_if_fail (second != NULL, NULL);

  self = g_atomic_rc_box_new0 (FxDiff);
  self->disks[0] = fx_disk_ref (first);
  self->disks[1] = fx_disk_ref (second);
  self->items = g_array_new (FALSE, FALSE, sizeof (FxDiffItem));
  g_array_set_clear_func (self->items, clear_item);
  self->files = g_array_new (FALSE, FALSE, sizeof (FxFileDiff));
  for (guint i = 0; i < FX_N_EXTRAS; i++)
    if (fx_extra_is_lost (&fx_extras[i], first, second) || fx_extra_is_lost (&fx_extras[i], second, first))
      self->extras |= 1U << i;
  compare_tracks (self, cancellable);
  if (!g_cancellable_is_cancelled (cancellable))
    compare_files (self);
  return self;
}

static void
clear_diff (gpointer data)
{
  FxDiff *self = data;

  g_array_unref (self->items);
  g_array_unref (self->files);
  for (guint side = 0; side < 2; side++)
    {
      g_clear_pointer (&self->volumes[side], fx_volume_unref);
      fx_disk_unref (self->disks[side]);
    }
}

FxDiff *
fx_diff_ref (const FxDiff *self)
{
  return g_atomic_rc_box_acquire ((FxDiff *) self);
}

void
fx_diff_unref (FxDiff *self)
{
  g_atomic_rc_box_release_full (self, clear_diff);
}

FxRange
fx_diff_find_track (const FxDiff *self, FxCylHead place)
{
  FxRange range = { 0, 0 };

  while (range.start < self->items->len &&
         !fx_cyl_head_equal (fx_diff_get_item (self, range.start)->address.place, place))
    range.start++;
  range.end = range.start;
  while (range.end < self->items->len && fx_cyl_head_equal (fx_diff_get_item (self, range.end)->address.place, place))
    range.end++;
  return range;
}
