/* The words with which a rule tests a track, a sector or a stretch of cells. */
#include "model/fx-rules-private.h"

#include <math.h>

/* It is among no numbers. */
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
get_cylinder (const FxPiece *piece)
{
  return piece->track->place.quarter % 4 == 0 ? piece->track->place.quarter / 4U : NO_VALUE;
}
static guint32
get_head (const FxPiece *piece)
{
  return piece->track->place.head;
}
static guint32
count_sectors (const FxPiece *piece)
{
  return piece->track->layout->sectors->len;
}
static guint32
count_cells (const FxPiece *piece)
{
  return fx_layout_count_cells (piece->track->layout);
}

static guint32
count_empty_cells (const FxPiece *piece)
{
  return piece->reading != NULL ? count_cells (piece) - fx_cells_count_ones (piece->reading->stream.cells) : NO_VALUE;
}

static gboolean
is_unformatted (FxPiece *piece, const FxTerm *term)
{
  return !fx_layout_is_recorded (piece->track->layout);
}
static gboolean
has_trait (FxPiece *piece, const FxTerm *term)
{
  return fx_surveyed_has (piece->track, term->value);
}

static gboolean
has_order (FxPiece *piece, const FxTerm *term)
{
  for (guint i = 0; i < term->numbers->len; i++)
    if (i >= count_sectors (piece) ||
        fx_sector_get_number (fx_layout_get_sector (piece->track->layout, i)) != get_number (term, i))
      return FALSE;
  return TRUE;
}

static guint32
get_id_part (const FxPiece *piece, FxIdRole role)
{
  int part = fx_scheme_find_id_part (piece->sector->scheme, role);

  return part >= 0 ? piece->sector->values.id[part] : NO_VALUE;
}

static guint32
get_position (const FxPiece *piece)
{
  return piece->sector->index;
}
static guint32
get_r (const FxPiece *piece)
{
  return fx_sector_get_number (piece->sector);
}
static guint32
get_n (const FxPiece *piece)
{
  return get_id_part (piece, FX_ID_SIZE_CODE);
}
static guint32
get_start (const FxPiece *piece)
{
  return piece->sector->cells.start;
}
static guint32
get_lag (const FxPiece *piece)
{
  return get_cylinder (piece) - get_id_part (piece, FX_ID_CYLINDER);
}

/* As DOS counts: from 0 across the disk, with as many on each track as most tracks have. */
static guint32
get_logical (const FxPiece *piece)
{
  const FxLayout *usual = piece->survey->usual;

  if (usual == NULL || get_cylinder (piece) == NO_VALUE || get_r (piece) == 0 || get_r (piece) > usual->sectors->len)
    return NO_VALUE;
  return (get_cylinder (piece) * piece->survey->disk->media.heads + get_head (piece)) * usual->sectors->len +
         get_r (piece) - 1;
}

static gboolean
is_good (FxPiece *piece, const FxTerm *term)
{
  return piece->sector->states[FX_RECORD_DATA] == FX_CHECK_OK;
}
static gboolean
is_bad (FxPiece *piece, const FxTerm *term)
{
  return piece->sector->states[FX_RECORD_DATA] == FX_CHECK_BAD;
}
static gboolean
has_bad_id (FxPiece *piece, const FxTerm *term)
{
  return piece->sector->states[FX_RECORD_ID] == FX_CHECK_BAD;
}
static gboolean
is_weak (FxPiece *piece, const FxTerm *term)
{
  return piece->sector->weak != NULL;
}
static gboolean
is_deleted (FxPiece *piece, const FxTerm *term)
{
  return fx_sector_is_deleted (piece->sector);
}
static gboolean
is_normal (FxPiece *piece, const FxTerm *term)
{
  return !fx_sector_is_deleted (piece->sector);
}

static gboolean
has_scheme (FxPiece *piece, const FxTerm *term)
{
  return g_str_equal (piece->sector->scheme->id, term->text);
}

/* The value lists the ID's parts by their one-letter keys. */
static gboolean
counts_up (FxPiece *piece, const FxTerm *term)
{
  const FxScheme *scheme = piece->sector->scheme;
  guint count = 0;

  for (guint i = 0; i < scheme->n_id_parts; i++)
    count +=
        strstr (term->text, scheme->id_parts[i].key) != NULL && piece->sector->values.id[i] == piece->sector->index;
  return count == strlen (term->text);
}

static gboolean
shows_trait (FxPiece *piece, const FxTerm *term)
{
  for (guint i = 0; i < piece->track->clues->len; i++)
    {
      const FxClue *clue = &g_array_index (piece->track->clues, FxClue, i);

      if (clue->trait == term->value && clue->where.sector == piece->sector->index)
        return TRUE;
    }
  return FALSE;
}

static guint32
count_bytes_like_previous (const FxPiece *piece)
{
  const FxSector *previous = fx_layout_find_sector (piece->track->layout, get_r (piece) - 1, 0);
  guint32 count = 0;

  while (previous != NULL && count < MIN (piece->size, previous->values.size) &&
         piece->bytes[count] == previous->values.data[count])
    count++;
  return count;
}

static gboolean
starts_file (FxPiece *piece, const FxTerm *term)
{
  const FxEntry *entry = NULL;
  guint32 offset = 0;

  if (piece->survey->volume != NULL)
    entry = fx_volume_locate (piece->survey->volume, piece->track->place, piece->sector->index, 0, &offset);
  return entry != NULL && offset == 0 && g_str_equal (entry->path, term->text);
}

static gboolean
has_data (FxPiece *piece, const FxTerm *term)
{
  return fx_term_find (term, piece->bytes, piece->size, 0, &piece->matched);
}

static guint32
get_time (const FxPiece *piece)
{
  return (guint32) lround (PER_MILLE * fx_reading_measure_pace (piece->reading, piece->cells));
}

/* Each part may be off by half of the greatest departure from normal. */
static gboolean
has_profile (FxPiece *piece, const FxTerm *term)
{
  guint32 length = fx_range_length (piece->cells) / term->numbers->len;
  double departure = 0, error = 0;

  for (guint i = 0; i < term->numbers->len; i++)
    {
      FxRange part = { piece->cells.start + i * length, piece->cells.start + (i + 1) * length };

      departure = fmax (departure, fabs (get_number (term, i) - PER_MILLE));
      error = fmax (error, fabs (get_number (term, i) - PER_MILLE * fx_reading_measure_pace (piece->reading, part)));
    }
  return error < departure / 2;
}

static gboolean
is_outside_sectors (FxPiece *piece, const FxTerm *term)
{
  const FxSector *sector =
      fx_layout_get_sector_at (piece->track->layout, fx_reading_get_angles (piece->reading, piece->cells).start);

  return sector == NULL;
}

static const FxWord words[] = {
  { "tracks", FX_ON_TRACK, FX_ARGUMENT_NUMBERS },
  { "cylinder", FX_ON_TRACK, FX_ARGUMENT_NUMBERS, get_cylinder },
  { "head", FX_ON_TRACK, FX_ARGUMENT_NUMBERS, get_head },
  { "sectors", FX_ON_TRACK, FX_ARGUMENT_NUMBERS, count_sectors },
  { "cells", FX_ON_TRACK, FX_ARGUMENT_NUMBERS, count_cells },
  { "empty-cells", FX_ON_TRACK, FX_ARGUMENT_NUMBERS, count_empty_cells },
  { "unformatted", FX_ON_TRACK, FX_ARGUMENT_NONE, .test = is_unformatted },
  { "trait", FX_ON_TRACK, FX_ARGUMENT_TRAIT, .test = has_trait },
  { "order", FX_ON_TRACK, FX_ARGUMENT_NUMBERS, .test = has_order },
  { "position", FX_ON_SECTOR, FX_ARGUMENT_NUMBERS, get_position },
  { "r", FX_ON_SECTOR, FX_ARGUMENT_NUMBERS, get_r },
  { "n", FX_ON_SECTOR, FX_ARGUMENT_NUMBERS, get_n },
  { "start", FX_ON_SECTOR, FX_ARGUMENT_NUMBERS, get_start },
  { "lag", FX_ON_SECTOR, FX_ARGUMENT_NUMBERS, get_lag },
  { "logical", FX_ON_SECTOR, FX_ARGUMENT_NUMBERS, get_logical },
  { "like-previous", FX_ON_SECTOR, FX_ARGUMENT_NUMBERS, count_bytes_like_previous },
  { "good", FX_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_good },
  { "bad", FX_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_bad },
  { "bad-id", FX_ON_SECTOR, FX_ARGUMENT_NONE, .test = has_bad_id },
  { "weak", FX_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_weak },
  { "deleted", FX_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_deleted },
  { "normal", FX_ON_SECTOR, FX_ARGUMENT_NONE, .test = is_normal },
  { "scheme", FX_ON_SECTOR, FX_ARGUMENT_TEXT, .test = has_scheme },
  { "counts-up", FX_ON_SECTOR, FX_ARGUMENT_TEXT, .test = counts_up },
  { "shows", FX_ON_SECTOR, FX_ARGUMENT_TRAIT, .test = shows_trait },
  { "file", FX_ON_SECTOR, FX_ARGUMENT_TEXT, .test = starts_file },
  { "count", FX_ON_SECTOR | FX_ON_CELLS, FX_ARGUMENT_NUMBERS },
  { "data", FX_ON_SECTOR | FX_ON_CELLS, FX_ARGUMENT_PATTERN, .test = has_data },
  { "time", FX_ON_SECTOR | FX_ON_CELLS, FX_ARGUMENT_NUMBERS, get_time },
  { "profile", FX_ON_SECTOR | FX_ON_CELLS, FX_ARGUMENT_NUMBERS, .test = has_profile },
  { "loose", FX_ON_CELLS, FX_ARGUMENT_NONE, .test = is_outside_sectors },
};

const FxWord *
fx_rule_find_test (const char *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    if (g_str_equal (words[i].name, name))
      return &words[i];
  return NULL;
}
