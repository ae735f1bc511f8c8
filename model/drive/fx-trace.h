/* What happened on a drive's lines while commands ran, and what each command gave. */
#pragma once

#include "model/drive/fx-drive.h"
#include "model/query/fx-address.h"

#define FX_MAX_STATUS_BYTES 3

/* Times are nanoseconds from the start of the trace. */
typedef struct
{
  guint64 start;
  guint64 data_start; /* The same as the end, if nothing was transferred. */
  guint64 end;
  GByteArray *data;
  FxCheckState check;  /* FX_CHECK_NONE if the command failed for another reason than a check. */
  const char *verdict; /* Translated. */
  const char *const *status_names;
  guint8 status[FX_MAX_STATUS_BYTES];
  guint n_status;
} FxOutcome;

typedef struct
{
  guint64 time;
  FxLine line; /* FX_N_LINES where only the head is noted. */
  guint level;
  FxCylHead place;
  guint64 position;
} FxEdge;

/* Reference-counted. Once it is finished, it never changes. */
typedef struct
{
  const FxDriveKind *kind;
  guint64 origin; /* The drive's time at the start. */
  guint64 duration;
  GArray *edges;    /* FxEdge, by time. The first ones give every line's level at the start. */
  GArray *outcomes; /* FxOutcome. */
  FxAddress address;
  gboolean is_of_sector; /* The outcomes' bytes are those of the sector at @address. */
} FxTrace;

/* It takes over the drive's callbacks until it is finished. */
FxTrace *fx_trace_start (FxDrive *drive);
/* Takes over the data of @outcome, whose times are the drive's. */
void fx_trace_add (FxTrace *self, FxDrive *drive, FxOutcome outcome);
void fx_trace_finish (FxTrace *self, FxDrive *drive);
FxTrace *fx_trace_ref (const FxTrace *self);
void fx_trace_unref (FxTrace *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxTrace, fx_trace_unref)

static inline const FxOutcome *
fx_trace_get_outcome (const FxTrace *self, guint index)
{
  return &g_array_index (self->outcomes, FxOutcome, index);
}

/* Where the head was at @time. Gives its angle. */
guint32 fx_trace_locate (const FxTrace *self, guint64 time, FxCylHead *place);
/* The byte ranges in which the outcomes differ from one another. */
GArray *fx_trace_find_differences (const FxTrace *self);
/* Such as "ST0 40 ST1 20 ST2 20 · Data CRC error · 200.0 ms". */
char *fx_outcome_describe (const FxOutcome *self);
