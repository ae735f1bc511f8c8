/* Rows of numbers, as analysers and spreadsheets save them. */
#pragma once

#include "model/base/fx-base.h"

#define FX_CSV_MAX_COLUMNS 72

/* Text that is not terminated. */
typedef struct
{
  const char *start;
  const char *end;
} FxCsvText;

typedef enum
{
  FX_CSV_EMPTY,
  FX_CSV_TEXT,
  FX_CSV_NUMBERS,
  FX_CSV_LEVELS
} FxCsvKind;

typedef struct
{
  FxCsvText rest;
  guint line; /* Of the last row, from 1. */
  char delimiter;
  FxCsvText fields[FX_CSV_MAX_COLUMNS]; /* Of that row, without quotes and spaces. */
  guint n_fields;                       /* Up to the last that is not empty. */
} FxCsvCursor;

typedef struct
{
  GBytes *text;       /* In UTF-8, or in whatever the file had if that agrees with ASCII. */
  FxCsvText preamble; /* The titles, comments and header. */
  FxCsvCursor rows;   /* Just before the first row of numbers. */
  guint n_columns;
  char *names[FX_CSV_MAX_COLUMNS]; /* Empty where the header has none. */
  FxCsvKind kinds[FX_CSV_MAX_COLUMNS];
  guint n_sampled;        /* How many of the first rows were examined. */
  guint n_fitting;        /* How many of the examined rows suit the columns. */
  gboolean has_fractions; /* In those rows. */
} FxCsvTable;

FxCsvTable *fx_csv_table_new (GBytes *file, GError **error);
void fx_csv_table_free (FxCsvTable *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxCsvTable, fx_csv_table_free)

/* Moves to the next row that is neither empty nor a comment, if there is one. */
gboolean fx_csv_cursor_next (FxCsvCursor *self);
/* Fields after the last are empty. */
static inline FxCsvText
fx_csv_cursor_get (const FxCsvCursor *self, guint column)
{
  return column < self->n_fields ? self->fields[column] : (FxCsvText){ self->rest.end, self->rest.end };
}

/* It takes a decimal point or a decimal comma, but no separators of thousands. */
gboolean fx_csv_parse_number (FxCsvText text, double *value);
/* 0 or 1, or else -1. */
int fx_csv_parse_level (FxCsvText text);
