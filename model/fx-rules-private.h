/* A rule is clauses that must all hold. A clause tests a track, and then searches it for pieces that pass tests. */
#pragma once

#include "model/fx-rules.h"

/* What a test looks at: a track, or a piece of one. */
typedef struct
{
  const FxSurvey *survey;
  const FxSurveyedTrack *track;
  const FxSector *sector; /* Or NULL. */
  const FxReading *reading;
  FxRange cells;
  const guint8 *bytes;
  guint32 size;
  FxRange matched; /* The bytes that a pattern found. */
} FxPiece;

typedef enum
{
  FX_ARGUMENT_NONE,
  FX_ARGUMENT_NUMBERS,
  FX_ARGUMENT_PATTERN,
  FX_ARGUMENT_TEXT,
  FX_ARGUMENT_TRAIT,
  FX_ARGUMENT_SYNC,
} FxArgument;

/* Where a word may stand. */
typedef enum
{
  FX_ON_TRACK = 1 << 0,
  FX_ON_SECTOR = 1 << 1,
  FX_ON_CELLS = 1 << 2,
} FxWordScope;

typedef struct FxTerm FxTerm;
typedef struct FxSearch FxSearch;

/* It has one of the three functions, or else it gives the count. */
typedef struct
{
  const char *name;
  FxWordScope scope; /* For a word that starts a search: that of the words after it. */
  FxArgument argument;
  guint32 (*measure) (const FxPiece *piece); /* Passes if it is among the numbers. */
  gboolean (*test) (FxPiece *piece, const FxTerm *term);
  /* Starts a search: offers each piece of the track. It gives FALSE to fail the search. */
  gboolean (*search) (const FxSearch *search, FxPiece track, GArray *found);
  gboolean is_context; /* What the search finds is no evidence. */
} FxWord;

struct FxTerm
{
  const FxWord *word;
  GArray *numbers; /* FxRange, as written. */
  GRegex *pattern;
  char *text;
  guint32 value; /* A trait, or the cells of a sync word, */
  guint32 mask;  /* and those of them that count. */
  guint n_cells;
};

struct FxSearch
{
  FxTerm *start; /* NULL for the tests of the track itself. */
  GPtrArray *terms;
  FxTerm *count; /* How many must pass. NULL for one or more. */
};

typedef struct
{
  gboolean is_evidence;
  GPtrArray *searches; /* FxSearch. The first is that for the tracks. */
} FxClause;

/* NULL if there is no such word. */
const FxWord *fx_rule_find_test (const char *name);
const FxWord *fx_rule_find_search (const char *name);
gboolean fx_term_has_number (const FxTerm *self, guint32 number);
/* Where the pattern first matches from @start on. */
gboolean fx_term_find (const FxTerm *self, const guint8 *bytes, guint32 size, guint32 start, FxRange *found);
