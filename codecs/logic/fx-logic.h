/* What a logic analyser recorded on a drive's cable, whatever file it came in. */
#pragma once

#include "model/interfaces/fx-format.h"

/* Guesses that a file may answer itself. */
#define FX_GUESS_POLARITY "polarity"
#define FX_GUESS_INWARD "inward"
#define FX_GUESS_SIDE_ONE "side-one"
#define FX_GUESS_CYLINDER "cylinder"

#define FX_LOGIC_MAX_CHANNELS 64

/* Times are in ticks: samples, or whatever unit the file counts in. */
typedef struct
{
  char *name; /* Unique, and safe to show. */
  gboolean first_level;
  GArray *edges; /* double, never falling. */
} FxLogicChannel;

typedef struct
{
  GPtrArray *channels; /* FxLogicChannel. */
  double start;
  double end;
  double rate;           /* Ticks a second, or 0 if the file does not say. */
  gboolean is_timed;     /* Ticks are a unit of time, so there is no rate to choose. */
  GHashTable *hints;     /* The file's own values for guesses. */
  gboolean is_overruled; /* The user has changed a guess, so the file alone would open as another disk. */
  gsize n_edges;
  gsize max_edges;
} FxLogic;

FxLogic *fx_logic_new (const FxLoad *load);
void fx_logic_free (FxLogic *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxLogic, fx_logic_free)

/* @name is as the file has it, and may be NULL or empty. */
FxLogicChannel *fx_logic_add_channel (FxLogic *self, const char *name);
gboolean fx_logic_add_edge (FxLogic *self, FxLogicChannel *channel, double time, GError **error);
/* fx_load_guess(), where the file's own hint counts for more than @guessed. */
const char *fx_logic_guess (FxLogic *self, FxLoad *load, const char *key, const char *label, const char *guessed,
                            const char *const *choices, GError **error);
/* Hertz from such text as "15 MHz" or "8000000", or 0. */
double fx_logic_parse_rate (const char *text);

/* The level after the last edge so far. */
static inline gboolean
fx_logic_channel_get_last_level (const FxLogicChannel *self)
{
  return self->first_level ^ (self->edges->len & 1);
}
