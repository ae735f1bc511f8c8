#include "app/teach/engine/fx-script-measures.h"

#include "app/teach/engine/fx-script-places.h"
#include "app/teach/engine/fx-script.h"
#include "model/base/fx-text.h"
#include "model/edit/fx-edit-layout.h"
#include "model/edit/fx-patch.h"

#include <math.h>

#define NS_PER_US 1000

static gboolean
get_cell (const FxScriptTarget *spot, guint32 cell)
{
  return fx_stream_get (&spot->decoded->stream, cell, 1) != 0;
}

static double
measure_cell_time (const FxScriptTarget *spot)
{
  return fx_layout_get_cell_ns (spot->layout) / NS_PER_US;
}

static double
measure_length (const FxScriptTarget *spot)
{
  return fx_range_length (spot->extent.cells);
}

static double
count_transitions (const FxScriptTarget *spot)
{
  guint count = 0;

  for (guint32 cell = spot->extent.cells.start; cell < spot->extent.cells.end; cell++)
    count += get_cell (spot, cell);
  return count;
}

static double
count_violations (const FxScriptTarget *spot)
{
  guint32 turn = fx_decoded_count_cells (spot->decoded);
  guint count = 0;

  for (guint32 cell = spot->extent.cells.start; cell < spot->extent.cells.end; cell++)
    count += (fx_decoded_get_cell_role (spot->decoded, spot->layout->encoding, cell % turn) & FX_CELL_VIOLATION) != 0;
  return count;
}

/* In whole cells, so that jitter does not count. */
static double
measure_longest_interval (const FxScriptTarget *spot)
{
  guint32 longest = 0, last = FX_NO_CELL;

  for (guint32 cell = spot->extent.cells.start; cell < spot->extent.cells.end; cell++)
    if (get_cell (spot, cell))
      {
        longest = last != FX_NO_CELL ? MAX (longest, cell - last) : 0;
        last = cell;
      }
  return longest * measure_cell_time (spot);
}

static double
count_matches (const FxScriptTarget *spot)
{
  return spot->matches;
}

static double
count_sectors (const FxScriptTarget *spot)
{
  return spot->layout->sectors->len;
}

static double
count_good_sectors (const FxScriptTarget *spot)
{
  guint count = 0;

  for (guint i = 0; i < spot->layout->sectors->len; i++)
    count += fx_sector_get_state (fx_layout_get_sector (spot->layout, i)) <= FX_SECTOR_DELETED;
  return count;
}

static double
get_set_cell_time (const FxScriptTarget *spot)
{
  return spot->track->overrides.cell_ns / NS_PER_US;
}

static double
get_phase_gain (const FxScriptTarget *spot)
{
  return spot->track->overrides.phase_gain > 0 ? spot->track->overrides.phase_gain : FX_PLL_PHASE_GAIN;
}

static double
get_rate_gain (const FxScriptTarget *spot)
{
  return spot->track->overrides.rate_gain > 0 ? spot->track->overrides.rate_gain : FX_PLL_RATE_GAIN;
}

static double
get_number (const FxScriptTarget *spot)
{
  return fx_sector_get_number (spot->sector);
}

static double
get_size (const FxScriptTarget *spot)
{
  return spot->sector->values.size;
}

static double
get_computed_check (const FxScriptTarget *spot)
{
  return spot->sector->computed[FX_RECORD_DATA];
}

static double
measure_inner_gap (const FxScriptTarget *spot)
{
  return fx_track_measure_gap (spot->track, spot->sector, FX_GAP_INNER);
}

static double
measure_gap (const FxScriptTarget *spot)
{
  return fx_track_measure_gap (spot->track, spot->sector, FX_GAP_AFTER);
}

/* Only the best reading of a sector knows its weak bytes. */
static const GArray *
get_weak (const FxScriptTarget *spot)
{
  return fx_layout_get_sector (spot->layout, spot->sector->index)->weak;
}

static double
count_weak_bytes (const FxScriptTarget *spot)
{
  return get_weak (spot) != NULL ? fx_ranges_total (get_weak (spot)) : 0;
}

static double
count_stable_bytes (const FxScriptTarget *spot)
{
  return get_weak (spot) != NULL ? g_array_index (get_weak (spot), FxRange, 0).start : get_size (spot);
}

static char *
format_cells (const FxScriptTarget *spot)
{
  GString *text = g_string_new (NULL);

  for (guint32 cell = spot->extent.cells.start; cell < spot->extent.cells.end; cell++)
    g_string_append_c (text, get_cell (spot, cell) ? '1' : '0');
  return g_string_free (text, FALSE);
}

static char *
format_bytes (const FxScriptTarget *spot)
{
  FxRange bytes;
  const FxField *field = fx_script_target_get_field (spot, &bytes);

  return field != NULL ? fx_text_format_hex (field->bytes + bytes.start, fx_range_length (bytes), " ") : g_strdup ("");
}

/* As if a byte began at the first cell, whatever the fields say. */
static char *
format_decoded (const FxScriptTarget *spot)
{
  guint32 count = fx_range_length (spot->extent.cells) / spot->layout->encoding->cells_per_byte;
  g_autofree guint8 *bytes = g_malloc (count + 1);

  spot->layout->encoding->read (spot->layout->encoding, &spot->decoded->stream, spot->extent.cells.start, bytes, count);
  return fx_text_format_hex (bytes, count, " ");
}

static char *
format_clocks (const FxScriptTarget *spot)
{
  guint32 count = fx_range_length (spot->extent.cells) / 16;
  g_autofree guint8 *bytes = g_malloc0 (count + 1);

  for (guint32 bit = 0; bit < count * 8; bit++)
    bytes[bit / 8] |= get_cell (spot, spot->extent.cells.start + 2 * bit) << (7 - bit % 8);
  return fx_text_format_hex (bytes, count, " ");
}

static char *
format_state (const FxScriptTarget *spot)
{
  static const char *const names[FX_N_SECTOR_STATES] = { "good",     "unchecked", "deleted", "no-data",
                                                         "bad-data", "bad-id",    "weak" };

  return g_strdup (names[fx_sector_get_state (fx_layout_get_sector (spot->layout, spot->sector->index))]);
}

/* A splice at the very start of a gap, as when the whole gap is selected, counts as in it. */
static char *
format_splice (const FxScriptTarget *spot)
{
  guint32 angle = (spot->track->splice + (guint32) spot->layout->pll.cell) % FX_TURN;

  return g_strdup (fx_layout_get_sector_at (spot->layout, angle) != NULL ? "sector" : "gap");
}

static gboolean
is_selected (const FxScriptTarget *spot)
{
  const FxSelection *selection = &spot->stage->selection;
  gint64 start;

  if (!fx_cyl_head_equal (selection->place, spot->extent.place) || spot->kind == FX_SCRIPT_TARGET_TRACK)
    return fx_cyl_head_equal (selection->place, spot->extent.place);
  if (spot->kind == FX_SCRIPT_TARGET_SECTOR)
    return selection->sector == spot->sector->index;
  start = fx_layout_align (spot->layout, selection->revolution, selection->cells.start, spot->extent.revolution);
  return start >= spot->extent.cells.start && start + fx_range_length (selection->cells) <= spot->extent.cells.end;
}

static char *
format_selected (const FxScriptTarget *spot)
{
  return g_strdup (is_selected (spot) ? "yes" : "no");
}

static const struct Measure
{
  const char *name;
  FxMeasuredKind kind;
  double (*count) (const FxScriptTarget *spot); /* One of these two. */
  char *(*format_value) (const FxScriptTarget *spot);
  gboolean needs_sector;
} measures[] = {
  { "selected", FX_MEASURED_WORD, .format_value = format_selected },
  { "length", FX_MEASURED_NUMBER, measure_length },
  { "transitions", FX_MEASURED_NUMBER, count_transitions },
  { "violations", FX_MEASURED_NUMBER, count_violations },
  { "longest-interval", FX_MEASURED_NUMBER, measure_longest_interval },
  { "matches", FX_MEASURED_NUMBER, count_matches },
  { "cells", FX_MEASURED_CELLS, .format_value = format_cells },
  { "bytes", FX_MEASURED_HEX, .format_value = format_bytes },
  { "decoded", FX_MEASURED_HEX, .format_value = format_decoded },
  { "clocks", FX_MEASURED_HEX, .format_value = format_clocks },
  { "cell-time", FX_MEASURED_NUMBER, measure_cell_time },
  { "sectors", FX_MEASURED_NUMBER, count_sectors },
  { "good-sectors", FX_MEASURED_NUMBER, count_good_sectors },
  { "splice", FX_MEASURED_WORD, .format_value = format_splice },
  { "set-cell-time", FX_MEASURED_NUMBER, get_set_cell_time },
  { "phase-gain", FX_MEASURED_NUMBER, get_phase_gain },
  { "rate-gain", FX_MEASURED_NUMBER, get_rate_gain },
  { "state", FX_MEASURED_WORD, .format_value = format_state, .needs_sector = TRUE },
  { "number", FX_MEASURED_HEX, get_number, .needs_sector = TRUE },
  { "size", FX_MEASURED_NUMBER, get_size, .needs_sector = TRUE },
  { "computed-check", FX_MEASURED_HEX, get_computed_check, .needs_sector = TRUE },
  { "inner-gap", FX_MEASURED_NUMBER, measure_inner_gap, .needs_sector = TRUE },
  { "gap", FX_MEASURED_NUMBER, measure_gap, .needs_sector = TRUE },
  { "weak-bytes", FX_MEASURED_NUMBER, count_weak_bytes, .needs_sector = TRUE },
  { "stable-bytes", FX_MEASURED_NUMBER, count_stable_bytes, .needs_sector = TRUE },
};

static char *
format_number (FxMeasuredKind kind, double number)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  if (kind == FX_MEASURED_HEX)
    return g_strdup_printf ("%02X", (guint32) number);
  return g_strdup (g_ascii_formatd (text, sizeof text, number < 1000 ? "%.3g" : "%.0f", number));
}

gboolean
fx_script_state_measure (const FxScriptState *self, char **words, FxMeasured *result, GError **error)
{
  const struct Measure *measure;
  FxScriptTarget spot;

  g_return_val_if_fail (self != NULL && words != NULL && result != NULL, FALSE);

  measure = FX_SCRIPT_FIND (measures, words[0], error);
  if (measure == NULL || !fx_script_target_find (&spot, self, words + 1, error))
    return FALSE;
  if (measure->needs_sector && spot.sector == NULL)
    return fx_fail (error, FX_ERROR_NOT_FOUND, _ ("There is no such sector"));
  result->kind = measure->kind;
  result->number = measure->count != NULL ? measure->count (&spot) : NAN;
  result->text = measure->count != NULL ? format_number (measure->kind, result->number) : measure->format_value (&spot);
  /* What is shown as the answer must count as one. */
  if (measure->kind == FX_MEASURED_NUMBER)
    result->number = g_ascii_strtod (result->text, NULL);
  return TRUE;
}
