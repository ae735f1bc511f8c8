/* What the two ways of building a track from records share. */
#pragma once

#include "codecs/schemes/ibm/fx-ibm-records.h"

/* One copy of a record, ready to lay down. */
typedef struct
{
  FxIbmRecord *record;
  gboolean is_bad; /* Its data fails its check. */
  guint8 id[FX_IBM_ID_SIZE + FX_IBM_CRC_SIZE];
  GByteArray *body; /* All that follows the data mark; NULL with no data. */
  guint32 n_known;  /* Of the body. The rest is a bad CRC that the container did not store. */
  guint32 data_size;
} FxIbmPiece;

typedef struct
{
  const FxScheme *scheme;
  FxIbmPiece *pieces; /* Those of each revolution in turn. */
  guint n_records;
  guint n_revolutions;
  guint32 length; /* In bytes, like the rest. */
  guint lead_in;
  guint gap;
  guint inner_gap;
  gboolean has_offsets;
  void (*write_lead_in) (const FxScheme *scheme, guint count, FxCells *out);
  guint sync_size;
  guint mark_size;
} FxIbmJob;

static inline const FxIbmPiece *
fx_ibm_job_get (const FxIbmJob *self, guint revolution, guint index)
{
  return &self->pieces[revolution * self->n_records + index];
}

/* Appends a mark with its missing clocks. */
void fx_ibm_append_mark (const FxScheme *scheme, guint8 mark, FxCells *out);
