#include "codecs/schemes/ibm/fx-ibm-verify.h"

#include <string.h>

/* Short records can claim far more than they store. What lies beyond this much reading is not verified. */
#define MAX_READ_BYTES (2 * FX_MIB)

static gboolean
reads_as (const FxSector *sector, const FxIbmPiece *piece)
{
  const FxSectorValues *values = &sector->values;

  for (guint i = 0; i < FX_IBM_ID_SIZE; i++)
    if (values->id[i] != piece->id[i])
      return FALSE;
  if ((sector->states[FX_RECORD_ID] == FX_CHECK_BAD) != piece->record->bad_id)
    return FALSE;
  if (piece->body == NULL || values->data == NULL)
    return piece->body == NULL && values->data == NULL;
  return values->mark == piece->record->mark && (sector->states[FX_RECORD_DATA] == FX_CHECK_BAD) == piece->is_bad &&
         (piece->n_known == 0 || memcmp (values->data, piece->body->data, MIN (values->size, piece->n_known)) == 0);
}

/* Each sector can stand for only one record, so a match is removed from @sectors. */
static gboolean
take_match (GPtrArray *sectors, const FxIbmPiece *piece)
{
  for (guint i = 0; i < sectors->len; i++)
    if (reads_as (g_ptr_array_index (sectors, i), piece))
      {
        g_ptr_array_remove_index (sectors, i);
        return TRUE;
      }
  return FALSE;
}

static void
verify_revolution (const FxIbmJob *job, guint revolution, const FxCellStream *stream, gboolean *is_misread)
{
  g_autoptr (GPtrArray) sectors = g_ptr_array_new_with_free_func ((GDestroyNotify) fx_sector_free);
  g_autoptr (FxSector) track_fields = fx_sector_new (job->scheme);
  FxScan scan = {
    .stream = stream,
    .sectors = sectors,
    .track_fields = track_fields,
    .byte_budget = MAX_READ_BYTES / job->n_revolutions,
  };
  guint count;

  job->scheme->decode (job->scheme, &scan);
  count = scan.is_truncated ? MIN (sectors->len, job->n_records) : job->n_records;
  for (guint i = 0; i < count; i++)
    is_misread[i] |= !take_match (sectors, fx_ibm_job_get (job, revolution, i));
}

guint
fx_ibm_job_verify (const FxIbmJob *self, const GPtrArray *revolutions, gboolean *is_misread)
{
  FxCellStream streams[FX_IBM_MAX_COPIES];
  guint count = 0;

  memset (is_misread, 0, self->n_records * sizeof *is_misread);
  for (guint i = 0; i < revolutions->len; i++)
    streams[i] = (FxCellStream){ g_ptr_array_index (revolutions, i), &streams[(i + 1) % revolutions->len] };
  for (guint i = 0; i < revolutions->len; i++)
    verify_revolution (self, i, &streams[i], is_misread);
  for (guint i = 0; i < self->n_records; i++)
    count += is_misread[i];
  return count;
}
