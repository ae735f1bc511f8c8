#include "model/findings/fx-rules-tests.h"

#include "model/findings/fx-rules-private.h"

#include <math.h>

/* A value that matches no list of numbers. */
#define NO_VALUE G_MAXUINT32
#define PER_MILLE 1000.0

gboolean
fx_term_has_number (const FxTerm *self, guint32 number)
{
  for (guint i = 0; i < self->numbers->len; i++)
    if (fx_range_contains (g_array_index (self->numbers, FxRange, i), number))
      return TRUE;
  return FALSE;
}

static guint32
get_number (const FxTerm *term, guint index)
{
  return g_array_index (term->numbers, FxRange, index).start;
}

gboolean
fx_term_find (const FxTerm *self, const guint8 *bytes, guint32 size, guint32 start, FxRange *found)
{
  g_autoptr (GMatchInfo) match = NULL;
  int from, to;

  if (start >= size || !g_regex_match_full (self->pattern, (const char *) bytes, size, (int) start, 0, &match, NULL) ||
      !g_match_info_fetch_pos (match, 0, &from, &to) || to <= from)
    return FALSE;
  *found = (FxRange){ from, to };
  return TRUE;
}

static guint32
get_cylinder (const FxRuleSubject *subject)
{
  return subject->track->place.quarter % 4 == 0 ? subject->track->place.quarter / 4U : NO_VALUE;
}
static guint32
get_head (const FxRuleSubject *subject)
{
  return subject->track->place.head;
}
static guint32
count_sectors (const FxRuleSubject *subject)
{
  return subject->track->layout->sectors->len;
}
static guint32
count_cells (const FxRuleSubject *subject)
{
  return fx_layout_count_cells (subject->track->layout);
}

static guint32
count_empty_cells (const FxRuleSubject *subject)
{
  return subject->decoded != NULL ? count_cells (subject) - fx_cells_count_ones (subject->decoded->stream.cells)
                                  : NO_VALUE;
}

static gboolean
is_unformatted (FxRuleSubject *subject, const FxTerm *term)
{
  return !fx_layout_is_formatted (subject->track->layout);
}
static gboolean
has_trait (FxRuleSubject *subject, const FxTerm *term)
{
  return fx_surveyed_has (subject->track, term->value);
}

static gboolean
has_order (FxRuleSubject *subject, const FxTerm *term)
{
  for (guint i = 0; i < term->numbers->len; i++)
    if (i >= count_sectors (subject) ||
        fx_sector_get_number (fx_layout_get_sector (subject->track->layout, i)) != get_number (term, i))
      return FALSE;
  return TRUE;
}

static guint32
get_id_part (const FxRuleSubject *subject, FxIdRole role)
{
  int part = fx_scheme_find_id_part (subject->sector->scheme, role);

  return part >= 0 ? subject->sector->values.id[part] : NO_VALUE;
}

static guint32
get_position (const FxRuleSubject *subject)
{
  return subject->sector->index;
}
static guint32
get_r (const FxRuleSubject *subject)
{
  return fx_sector_get_number (subject->sector);
}
static guint32
get_n (const FxRuleSubject *subject)
{
  return get_id_part (subject, FX_ID_SIZE_CODE);
}
static guint32
get_start (const FxRuleSubject *subject)
{
  return subject->sector->cells.start;
}
static guint32
get_lag (const FxRuleSubject *subject)
{
  return get_cylinder (subject) - get_id_part (subject, FX_ID_CYLINDER);
}

/* As DOS counts: from 0 across the disk, with as many on each track as most tracks have. */
static guint32
get_logical (const FxRuleSubject *subject)
{
  const FxLayout *usual = subject->survey->usual;

  if (usual == NULL || get_cylinder (subject) == NO_VALUE || get_r (subject) == 0 ||
      get_r (subject) > usual->sectors->len)
    return NO_VALUE;
  return (get_cylinder (subject) * subject->survey->disk->media.heads + get_head (subject)) * usual->sectors->len +
         get_r (subject) - 1;
}

static gboolean
is_good (FxRuleSubject *subject, const FxTerm *term)
{
  return subject->sector->states[FX_RECORD_DATA] == FX_CHECK_OK;
}
static gboolean
is_bad (FxRuleSubject *subject, const FxTerm *term)
{
  return subject->sector->states[FX_RECORD_DATA] == FX_CHECK_BAD;
}
static gboolean
has_bad_id (FxRuleSubject *subject, const FxTerm *term)
{
  return subject->sector->states[FX_RECORD_ID] == FX_CHECK_BAD;
}
static gboolean
is_weak (FxRuleSubject *subject, const FxTerm *term)
{
  return subject->sector->weak != NULL;
}
static gboolean
is_deleted (FxRuleSubject *subject, const FxTerm *term)
{
  return fx_sector_is_deleted (subject->sector);
}
static gboolean
is_normal (FxRuleSubject *subject, const FxTerm *term)
{
  return !fx_sector_is_deleted (subject->sector);
}

static gboolean
has_scheme (FxRuleSubject *subject, const FxTerm *term)
{
  return g_str_equal (subject->sector->scheme->id, term->text);
}

/* The value lists the ID's parts by their one-letter keys. */
static gboolean
counts_up (FxRuleSubject *subject, const FxTerm *term)
{
  const FxScheme *scheme = subject->sector->scheme;
  guint count = 0;

  for (guint i = 0; i < scheme->n_id_parts; i++)
    count +=
        strstr (term->text, scheme->id_parts[i].key) != NULL && subject->sector->values.id[i] == subject->sector->index;
  return count == strlen (term->text);
}

static gboolean
shows_trait (FxRuleSubject *subject, const FxTerm *term)
{
  for (guint i = 0; i < subject->track->observations->len; i++)
    {
      const FxObservation *observation = &g_array_index (subject->track->observations, FxObservation, i);

      if (observation->trait == term->value && observation->where.sector == subject->sector->index)
        return TRUE;
    }
  return FALSE;
}

static guint32
count_bytes_like_previous (const FxRuleSubject *subject)
{
  const FxSector *previous = fx_layout_find_sector (subject->track->layout, get_r (subject) - 1, 0);
  guint32 count = 0;

  while (previous != NULL && count < MIN (subject->size, previous->values.size) &&
         subject->bytes[count] == previous->values.data[count])
    count++;
  return count;
}

static gboolean
starts_file (FxRuleSubject *subject, const FxTerm *term)
{
  const FxEntry *entry = NULL;
  guint32 offset = 0;

  if (subject->survey->volume != NULL)
    entry = fx_volume_locate (subject->survey->volume, subject->track->place, subject->sector->index, 0, &offset);
  return entry != NULL && offset == 0 && g_str_equal (entry->path, term->text);
}

static gboolean
has_data (FxRuleSubject *subject, const FxTerm *term)
{
  return fx_term_find (term, subject->bytes, subject->size, 0, &subject->matched);
}

static guint32
get_time (const FxRuleSubject *subject)
{
  return (guint32) lround (PER_MILLE * fx_decoded_measure_relative_cell (subject->decoded, subject->cells));
}

/* Each part may be off by half of the greatest departure from normal. */
static gboolean
has_profile (FxRuleSubject *subject, const FxTerm *term)
{
  guint32 length = fx_range_length (subject->cells) / term->numbers->len;
  double departure = 0, error = 0;

  for (guint i = 0; i < term->numbers->len; i++)
    {
      FxRange part = { subject->cells.start + i * length, subject->cells.start + (i + 1) * length };

      departure = fmax (departure, fabs (get_number (term, i) - PER_MILLE));
      error = fmax (
          error, fabs (get_number (term, i) - PER_MILLE * fx_decoded_measure_relative_cell (subject->decoded, part)));
    }
  return error < departure / 2;
}

static gboolean
is_outside_sectors (FxRuleSubject *subject, const FxTerm *term)
{
  const FxSector *sector =
      fx_layout_get_sector_at (subject->track->layout, fx_decoded_get_angles (subject->decoded, subject->cells).start);

  return sector == NULL;
}

static const FxWord words[] = {
  { "tracks", FX_RULE_ON_TRACK, FX_ARGUMENT_NUMBERS },
  { "cylinder", FX_RULE_ON_TRACK, FX_ARGUMENT_NUMBERS, .measure = get_cylinder },
  { "head", FX_RULE_ON_TRACK, FX_ARGUMENT_NUMBERS, .measure = get_head },
  { "sectors", FX_RULE_ON_TRACK, FX_ARGUMENT_NUMBERS, .measure = count_sectors },
  { "cells", FX_RULE_ON_TRACK, FX_ARGUMENT_NUMBERS, .measure = count_cells },
  { "empty-cells", FX_RULE_ON_TRACK, FX_ARGUMENT_NUMBERS, .measure = count_empty_cells },
  { "unformatted", FX_RULE_ON_TRACK, FX_ARGUMENT_NONE, .test = is_unformatted },
  { "trait", FX_RULE_ON_TRACK, FX_ARGUMENT_TRAIT, .test = has_trait },
  { "order", FX_RULE_ON_TRACK, FX_ARGUMENT_NUMBERS, .test = has_order },
  { "position", FX_RULE_ON_SECTOR, FX_ARGUMENT_NUMBERS, .measure = get_position },
  { "r", FX_RULE_ON_SECTOR, FX_ARGUMENT_NUMBERS, .measure = get_r },
  { "n", FX_RULE_ON_SECTOR, FX_ARGUMENT_NUMBERS, .measure = get_n },
  { "start", FX_RULE_ON_SECTOR, FX_ARGUMENT_NUMBERS, .measure = get_start },
  { "lag", FX_RULE_ON_SECTOR, FX_ARGUMENT_NUMBERS, .measure = get_lag },
  { "logical", FX_RULE_ON_SECTOR, FX_ARGUMENT_NUMBERS, .measure = get_logical },
  { "like-previous", FX_RULE_ON_SECTOR, FX_ARGUMENT_NUMBERS, .measure = count_bytes_like_previous },
  { "good", FX_RULE_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_good },
  { "bad", FX_RULE_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_bad },
  { "bad-id", FX_RULE_ON_SECTOR, FX_ARGUMENT_NONE, .test = has_bad_id },
  { "weak", FX_RULE_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_weak },
  { "deleted", FX_RULE_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_deleted },
  { "normal", FX_RULE_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_normal },
  { "scheme", FX_RULE_ON_SECTOR, FX_ARGUMENT_TEXT, .test = has_scheme },
  { "counts-up", FX_RULE_ON_SECTOR, FX_ARGUMENT_TEXT, .test = counts_up },
  { "shows", FX_RULE_ON_SECTOR, FX_ARGUMENT_TRAIT, .test = shows_trait },
  { "file", FX_RULE_ON_SECTOR, FX_ARGUMENT_TEXT, .test = starts_file },
  { "count", FX_RULE_ON_SECTOR | FX_RULE_ON_CELLS, FX_ARGUMENT_NUMBERS },
  { "data", FX_RULE_ON_SECTOR | FX_RULE_ON_CELLS, FX_ARGUMENT_PATTERN, .test = has_data },
  { "time", FX_RULE_ON_SECTOR | FX_RULE_ON_CELLS, FX_ARGUMENT_NUMBERS, .measure = get_time },
  { "profile", FX_RULE_ON_SECTOR | FX_RULE_ON_CELLS, FX_ARGUMENT_NUMBERS, .test = has_profile },
  { "loose", FX_RULE_ON_CELLS, FX_ARGUMENT_NONE, .test = is_outside_sectors },
};

const FxWord *
fx_rule_find_test (const char *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    if (g_str_equal (words[i].name, name))
      return &words[i];
  return NULL;
}
