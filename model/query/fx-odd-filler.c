#include "model/query/fx-odd-filler.h"

#include "model/decode/fx-decode.h"
#include "model/decode/fx-gaps.h"

/* A splice, or the end of a write, leaves shorter runs. */
#define SHORTEST_RUN 12
/* A shorter run counts if it is the whole gap, as between the sectors of a 1541. */
#define SHORTEST_GAP 6
#define N_SAMPLED_TRACKS 7
#define FEWEST_TRACKS_ALIKE 2
/* A track with more kinds than this holds data, which is compared as such. */
#define MAX_FILLERS 8
#define PATTERN_CELLS 32
/* This is in bytes, and is the longest that counts as filler. */
#define LONGEST_PERIOD 5

/* One pattern, and where a track has it. */
typedef struct
{
  guint32 pattern; /* The lowest of its rotations, since a reader may meet it at any cell. */
  GArray *cells;
} Filler;

static void
clear_filler (gpointer data)
{
  g_array_unref (((Filler *) data)->cells);
}

/* Reads at the encoding's own rate, so that FM gives the same pattern on any track. */
static guint32
read_lowest (const FxCellStream *stream, FxRange period, guint step)
{
  guint32 window = 0, lowest = G_MAXUINT32;

  for (guint32 i = 0; i < fx_range_length (period) / step + PATTERN_CELLS; i++)
    {
      window = window << 1 | (fx_stream_get (stream, period.start + i * step, step) != 0);
      if (i + 1 >= PATTERN_CELLS)
        lowest = MIN (lowest, window);
    }
  return lowest;
}

/* A misread clock cell does not show in the bytes, so the pattern is taken from a part whose cells repeat. It is 0 if
 * there is none, or if there is no flux. */
static guint32
read_pattern (const FxCellStream *stream, FxRange cells, guint32 byte_cells, guint step)
{
  for (guint32 start = cells.start + byte_cells; start < MIN (cells.end, cells.start + 64 * byte_cells);
       start += byte_cells)
    for (guint32 period = byte_cells; period <= LONGEST_PERIOD * byte_cells; period += byte_cells)
      {
        guint32 count = MIN (period + 2 * PATTERN_CELLS * step, cells.end - MIN (start + period, cells.end));

        if (count >= PATTERN_CELLS * step && fx_streams_agree (stream, start, stream, start + period, count))
          return read_lowest (stream, (FxRange){ start, start + period }, step);
      }
  return 0;
}

/* Sync bytes are 00 or FF in every scheme, and images pad tracks with them. They pass if @may_be_sync. */
static gboolean
is_standard (const FxLayout *layout, const FxField *gap, guint32 pattern, gboolean may_be_sync)
{
  for (guint i = may_be_sync ? 0 : 2; i < layout->sectors->len + 2; i++)
    {
      g_autoptr (FxCells) cells = NULL;

      if (i > 2 && !layout->mixes_schemes)
        break;
      cells = fx_cells_new (0);
      if (i < 2)
        fx_encoding_write_run (gap->encoding, cells, i == 0 ? 0x00 : 0xff, 2 * SHORTEST_RUN);
      else
        fx_scheme_write_gap (fx_layout_get_sector (layout, i - 2)->scheme, 2 * SHORTEST_RUN, cells);
      if (read_lowest (&(FxCellStream){ cells }, (FxRange){ PATTERN_CELLS, 3 * PATTERN_CELLS }, 1) == pattern)
        return TRUE;
    }
  return pattern == 0;
}

/* A gap is read as the sector before it was, but on a mixed track it may be that of the sector after it. */
static gboolean
is_of_other_density (const FxLayout *layout, const FxField *gap, FxRange cells)
{
  guint step = gap->step == 1 ? 2 : 1;

  return layout->mixes_schemes &&
         is_standard (layout, gap, read_pattern (&fx_layout_get_best (layout)->stream, cells, PATTERN_CELLS, step),
                      TRUE);
}

static Filler *
find_filler (const GArray *fillers, guint32 pattern)
{
  for (guint i = 0; i < fillers->len; i++)
    if (g_array_index (fillers, Filler, i).pattern == pattern)
      return &g_array_index (fillers, Filler, i);
  return NULL;
}

/* Whether @bytes are the gap between two sectors from its start on, which neither sync nor padding is. */
static gboolean
starts_gap_between_sectors (const FxLayout *layout, const FxField *gap, FxRange bytes)
{
  const GPtrArray *sectors = fx_layout_get_best (layout)->sectors;

  for (guint i = 0; bytes.start == 0 && i + 1 < sectors->len; i++)
    if (((const FxSector *) g_ptr_array_index (sectors, i))->cells.end == gap->cells.start)
      return TRUE;
  return FALSE;
}

static void
add_run (GArray *fillers, const FxLayout *layout, const FxField *gap, FxRange bytes)
{
  FxRange cells = fx_field_get_cells (gap, bytes);
  Filler filler = { read_pattern (&fx_layout_get_best (layout)->stream, cells,
                                  gap->encoding->cells_per_byte * gap->step, gap->step) };
  Filler *known = find_filler (fillers, filler.pattern);

  if (known != NULL)
    fx_ranges_add (known->cells, cells);
  else if (fillers->len < MAX_FILLERS &&
           !is_standard (layout, gap, filler.pattern, !starts_gap_between_sectors (layout, gap, bytes)) &&
           !is_of_other_density (layout, gap, cells))
    {
      filler.cells = fx_ranges_new ();
      fx_ranges_add (filler.cells, cells);
      g_array_append_val (fillers, filler);
    }
}

/* The Filler of the gaps that are not those of the track's schemes. */
static GArray *
list_fillers (const FxLayout *layout)
{
  GArray *fillers = g_array_new (FALSE, FALSE, sizeof (Filler));
  const FxSector *gaps = layout->sectors->len > 0 ? fx_layout_get_best (layout)->track_fields : NULL;

  g_array_set_clear_func (fillers, clear_filler);
  for (guint i = 0; gaps != NULL && i < gaps->fields->len; i++)
    {
      const FxField *gap = fx_sector_get_field (gaps, i);

      for (guint32 at = 0, length; gap->kind == FX_FIELD_GAP && at < gap->size; at += MAX (length, 1))
        {
          length = fx_field_measure_filler (gap, at);
          if (length >= CLAMP (gap->size, SHORTEST_GAP, SHORTEST_RUN) &&
              !fx_field_is_self_sync (gap, (FxRange){ at, at + length }))
            add_run (fillers, layout, gap, (FxRange){ at, at + length });
        }
    }
  return fillers;
}

/* Leaves those that most of a sample of the other tracks lack. */
static void
remove_usual (GArray *fillers, const FxDisk *disk, FxCylHead place)
{
  guint alike[MAX_FILLERS] = { 0 }, n_sampled = 0, count = MIN (disk->slots->len, N_SAMPLED_TRACKS);

  for (guint i = 0; i < count && fillers->len > 0; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (disk, (2 * i + 1) * disk->slots->len / (2 * count));
      const FxLayout *layout = fx_cyl_head_equal (slot->place, place) ? NULL : fx_track_get_layout (slot->track);
      g_autoptr (GArray) others = layout != NULL && layout->sectors->len > 0 ? list_fillers (layout) : NULL;

      n_sampled += others != NULL;
      for (guint j = 0; others != NULL && j < fillers->len; j++)
        alike[j] += find_filler (others, g_array_index (fillers, Filler, j).pattern) != NULL;
    }
  for (guint i = fillers->len; i-- > 0;)
    if (alike[i] >= FEWEST_TRACKS_ALIKE && 2 * alike[i] > n_sampled)
      g_array_remove_index (fillers, i);
}

static GArray *
list_angles (const GArray *fillers, const FxLayout *layout)
{
  GArray *angles = fx_ranges_new ();

  for (guint i = 0; i < fillers->len; i++)
    {
      const GArray *cells = g_array_index (fillers, Filler, i).cells;

      for (guint j = 0; j < cells->len; j++)
        fx_ranges_add (angles, fx_decoded_get_angles (fx_layout_get_best (layout), g_array_index (cells, FxRange, j)));
    }
  return angles;
}

GArray *
fx_disk_find_odd_filler (const FxDisk *disk, FxCylHead place)
{
  g_autoptr (GArray) fillers = list_fillers (fx_track_get_layout (fx_disk_get_track (disk, place)));
  GArray *cells = fx_ranges_new ();

  remove_usual (fillers, disk, place);
  for (guint i = 0; i < fillers->len; i++)
    fx_ranges_add_all (cells, g_array_index (fillers, Filler, i).cells);
  return cells;
}

GArray *
fx_disk_find_unmatched_filler (const FxDisk *disk, FxCylHead place, const FxLayout *other)
{
  const FxLayout *layout = fx_track_get_layout (fx_disk_get_track (disk, place));
  g_autoptr (GArray) fillers = list_fillers (layout);
  g_autoptr (GArray) others = fillers->len > 0 ? list_fillers (other) : NULL;

  /* The length of a gap is a detail, and noise may break a run, so most of the filler is as good as all. */
  for (guint i = fillers->len; i-- > 0;)
    {
      const Filler *own = &g_array_index (fillers, Filler, i), *kept = find_filler (others, own->pattern);

      if (kept != NULL && fx_ranges_total (kept->cells) >= fx_ranges_total (own->cells) / 4 * 3)
        g_array_remove_index (fillers, i);
    }
  remove_usual (fillers, disk, place);
  return list_angles (fillers, layout);
}
