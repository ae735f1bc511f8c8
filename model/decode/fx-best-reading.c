#include "model/decode/fx-best-reading.h"

#include "model/decode/fx-layout.h"

/* How far apart two revolutions may show one sector. A speed that wanders by a tenth moves it a hundredth of a turn. */
#define SAME_ID_DISTANCE (FX_TURN / 32)
#define ANY_ID_DISTANCE (FX_TURN / 256)

/* The readings of one sector, with at most one from each revolution. */
typedef struct
{
  FxSector *best;
  GPtrArray *readings;
} Group;

static void
clear_group (gpointer data)
{
  g_ptr_array_unref (((Group *) data)->readings);
}

static gboolean
has_revolution (const Group *group, guint revolution)
{
  for (guint i = 0; i < group->readings->len; i++)
    if (((const FxSector *) g_ptr_array_index (group->readings, i))->revolution == revolution)
      return TRUE;
  return FALSE;
}

static gboolean
is_trusted (const FxSector *sector)
{
  return sector->states[FX_RECORD_ID] == FX_CHECK_OK ||
         (sector->states[FX_RECORD_ID] != FX_CHECK_BAD && sector->states[FX_RECORD_DATA] == FX_CHECK_OK);
}

static Group *
find_group (GArray *groups, const FxSector *sector)
{
  Group *nearest = NULL;
  guint32 shortest = G_MAXUINT32;

  for (guint i = 0; i < groups->len; i++)
    {
      Group *group = &g_array_index (groups, Group, i);
      guint32 distance = fx_angle_distance (group->best->angles.start, sector->angles.start);
      /* Where a sector needed recovery, a revolution that was left out of it may misread and misplace the ID. */
      guint32 max_distance = group->best->recovery.revolutions > 0 ? SAME_ID_DISTANCE : ANY_ID_DISTANCE;
      gboolean matches = fx_sector_same_id (group->best, sector)
                             ? distance < SAME_ID_DISTANCE
                             : !is_trusted (sector) && distance < max_distance && group->best->scheme == sector->scheme;

      if (matches && distance < shortest && !has_revolution (group, sector->revolution))
        {
          nearest = group;
          shortest = distance;
        }
    }
  return nearest;
}

static void
add_to_group (GArray *groups, FxSector *sector, gboolean may_match)
{
  Group *group = may_match ? find_group (groups, sector) : NULL;

  if (group == NULL)
    {
      Group new_group = { sector, g_ptr_array_new () };

      g_array_append_val (groups, new_group);
      group = &g_array_index (groups, Group, groups->len - 1);
    }
  g_ptr_array_add (group->readings, sector);
}

static GArray *
new_groups (void)
{
  GArray *groups = g_array_new (FALSE, FALSE, sizeof (Group));

  g_array_set_clear_func (groups, clear_group);
  return groups;
}

static GArray *
group_sectors (const FxLayout *self)
{
  GArray *groups = new_groups ();

  /* Good IDs are grouped first, so that a misread one can join the sector that it really is. */
  for (int trusted = TRUE; trusted >= FALSE; trusted--)
    for (guint revolution = 0; revolution < self->n_revolutions; revolution++)
      for (guint i = 0; i < self->all_revolutions[revolution].sectors->len; i++)
        {
          FxSector *sector = g_ptr_array_index (self->all_revolutions[revolution].sectors, i);

          if (is_trusted (sector) == trusted)
            add_to_group (groups, sector, self->n_revolutions > 1);
        }
  return groups;
}

gboolean
fx_sector_readings_agree (const FxSector *a, const FxSector *b)
{
  return fx_sector_same_data (a, b) && a->values.mark == b->values.mark &&
         memcmp (a->values.tags, b->values.tags, FX_MAX_TAGS) == 0;
}

/* How many readings pass their checks with the same content as @sector. */
static guint
count_votes (const Group *group, const FxSector *sector)
{
  guint votes = 0;

  for (guint i = 0; i < group->readings->len && fx_sector_passes_checks (sector); i++)
    votes += fx_sector_passes_checks (g_ptr_array_index (group->readings, i)) &&
             fx_sector_readings_agree (g_ptr_array_index (group->readings, i), sector);
  return votes;
}

/* Takes the reading of the highest quality. Where good ones differ the majority wins, and in a tie the earliest. */
static void
choose_content (Group *group)
{
  guint most = count_votes (group, group->best);

  for (guint i = 0; i < group->readings->len && most * 2 <= group->readings->len; i++)
    {
      FxSector *other = g_ptr_array_index (group->readings, i);
      guint quality = fx_sector_get_quality (other), votes = count_votes (group, other);

      if (quality > fx_sector_get_quality (group->best) ||
          (quality == fx_sector_get_quality (group->best) && votes > most))
        {
          group->best = other;
          most = votes;
        }
    }
}

static gboolean
is_outvoted (const Group *group, const FxSector *sector)
{
  return fx_sector_passes_checks (sector) && !fx_sector_readings_agree (sector, group->best);
}

/* An outvoted reading counts as a bad one. */
static guint
find_best_revolution (const FxLayout *self, const GArray *groups)
{
  g_autofree guint *totals = g_new0 (guint, self->n_revolutions);
  guint best = 0;

  for (guint i = 0; i < groups->len; i++)
    for (guint k = 0; k < g_array_index (groups, Group, i).readings->len; k++)
      {
        const Group *group = &g_array_index (groups, Group, i);
        const FxSector *sector = g_ptr_array_index (group->readings, k);

        totals[sector->revolution] +=
            fx_sector_get_quality (sector) - (is_outvoted (group, sector) ? FX_CHECK_OK - FX_CHECK_BAD : 0);
      }
  for (guint revolution = 1; revolution < self->n_revolutions; revolution++)
    if (totals[revolution] > totals[best])
      best = revolution;
  return best;
}

static void
prefer_revolution (Group *group, guint revolution)
{
  for (guint i = 0; i < group->readings->len; i++)
    {
      FxSector *other = g_ptr_array_index (group->readings, i);

      if (other->revolution == revolution && fx_sector_get_quality (other) == fx_sector_get_quality (group->best) &&
          !is_outvoted (group, other))
        group->best = other;
    }
}

static void
add_weak (FxSector *sector, FxRange bytes)
{
  if (bytes.end <= bytes.start)
    return;
  if (sector->weak == NULL)
    sector->weak = fx_ranges_new ();
  fx_ranges_add (sector->weak, bytes);
}

/* The last revolution of a capture is not really followed by the first, so bytes that it reads past the index are not
 * compared. */
static guint32
count_trusted_bytes (const FxLayout *self, const FxSector *sector)
{
  const FxField *data = fx_sector_find_field (sector, FX_VALUE_DATA);
  guint32 end = 0;

  if (self->n_revolutions < 3 || self->all_revolutions[0].clock.anchors == NULL)
    return data->size;
  for (guint revolution = sector->revolution; revolution < self->n_revolutions; revolution++)
    end += fx_decoded_count_cells (&self->all_revolutions[revolution]);
  if (end < fx_field_get_pass_cells (data, (FxRange){ 0, 1 }, fx_field_count_passes (data) - 1).start)
    return 0;
  return data->cells.end > end ? fx_field_get_offset (data, end) : data->size;
}

static void
find_weak_bytes (const FxLayout *self, const Group *group)
{
  FxSector *best = group->best;

  for (guint i = 0; i < group->readings->len; i++)
    {
      const FxSector *other = g_ptr_array_index (group->readings, i);
      guint32 count;

      if (other->values.data == NULL || other->values.size != best->values.size)
        continue;
      count = MIN (count_trusted_bytes (self, best), count_trusted_bytes (self, other));
      for (guint32 at = 0; at < count; at++)
        {
          guint32 start = at;

          while (at < count && other->values.data[at] != best->values.data[at])
            at++;
          if (at > start)
            add_weak (best, (FxRange){ start, at });
        }
    }
}

static void
mark_cells_weak (FxSector *sector, FxRange cells)
{
  for (guint i = 0; i < sector->fields->len; i++)
    {
      const FxField *field = fx_sector_get_field (sector, i);
      FxRange shared = { MAX (cells.start, field->cells.start), MIN (cells.end, field->cells.end) };
      FxRecord record = field->cells.start >= sector->record_cells[FX_RECORD_DATA] ? FX_RECORD_DATA : FX_RECORD_ID;

      if (shared.start >= shared.end || field->kind == FX_FIELD_SYNC || field->kind == FX_FIELD_GAP)
        continue;
      if (sector->states[record] == FX_CHECK_OK)
        sector->states[record] = FX_CHECK_BAD;
      for (guint pass = 0; field->value == FX_VALUE_DATA && pass < fx_field_count_passes (field); pass++)
        add_weak (sector, fx_field_get_pass_bytes (field, shared, pass));
    }
}

/* Whatever lies in a zone reads differently each time, so no check over it can be trusted. */
static void
apply_zones (const FxLayout *self, const GArray *zones, FxSector *sector)
{
  for (guint64 turn = 0; turn < sector->angles.end && turn < G_MAXUINT32 - FX_TURN; turn += FX_TURN)
    for (guint i = 0; i < zones->len; i++)
      {
        FxRange zone = g_array_index (zones, FxZone, i).angles;
        FxRange angles = { zone.start + turn, zone.end + turn };

        if (angles.start < sector->angles.end && angles.end > sector->angles.start)
          mark_cells_weak (sector, fx_decoded_get_cells (&self->all_revolutions[sector->revolution], angles));
      }
}

static int
compare_groups (gconstpointer a, gconstpointer b)
{
  guint32 first = ((const Group *) a)->best->angles.start;
  guint32 second = ((const Group *) b)->best->angles.start;

  return (first > second) - (first < second);
}

void
fx_layout_match_sectors (const FxLayout *self, GPtrArray *sectors)
{
  g_autoptr (GArray) groups = new_groups ();

  for (guint i = 0; i < self->sectors->len; i++)
    add_to_group (groups, g_ptr_array_index (self->sectors, i), FALSE);
  for (int trusted = TRUE; trusted >= FALSE; trusted--)
    for (guint i = 0; i < sectors->len; i++)
      {
        FxSector *sector = g_ptr_array_index (sectors, i);
        Group *group = is_trusted (sector) == trusted ? find_group (groups, sector) : NULL;

        if (group != NULL)
          {
            sector->index = group->best->index;
            g_ptr_array_add (group->readings, sector);
          }
        else if (is_trusted (sector) == trusted)
          g_ptr_array_remove_index (sectors, i--);
      }
}

void
fx_layout_choose_best_readings (FxLayout *self, const FxTrack *track)
{
  g_autoptr (GArray) groups = group_sectors (self);

  for (guint i = 0; i < groups->len; i++)
    choose_content (&g_array_index (groups, Group, i));
  self->best_revolution = find_best_revolution (self, groups);
  for (guint i = 0; i < groups->len; i++)
    prefer_revolution (&g_array_index (groups, Group, i), self->best_revolution);
  g_array_sort (groups, compare_groups);

  for (guint i = 0; i < groups->len; i++)
    {
      const Group *group = &g_array_index (groups, Group, i);

      for (guint other = 0; other < group->readings->len; other++)
        ((FxSector *) g_ptr_array_index (group->readings, other))->index = i;
      if (group->best->states[FX_RECORD_DATA] == FX_CHECK_BAD)
        find_weak_bytes (self, group);
      apply_zones (self, track->zones, group->best);
      g_ptr_array_add (self->sectors, group->best);
    }
}

FxVotes
fx_layout_count_votes (const FxLayout *self, const FxSector *sector, const FxSector **other)
{
  FxVotes votes = { 0, 0 };

  for (guint i = 0; !self->is_unanimous && i < self->n_revolutions; i++)
    {
      const FxSector *reading = fx_layout_get_sector_reading (self, sector->index, i);

      if (reading == NULL || reading->values.data == NULL || !fx_sector_passes_checks (reading))
        continue;
      if (fx_sector_readings_agree (reading, sector))
        votes.agreeing++;
      else if (votes.differing++ == 0 && other != NULL)
        *other = reading;
    }
  return votes;
}
