#include "model/query/fx-id-poll.h"

/* G_MAXUINT32 if the scheme's IDs do not say. */
static guint32
read_id (const FxSector *sector, FxIdRole role)
{
  int own = fx_scheme_find_id_part (sector->scheme, role);
  int track = fx_scheme_find_id_part (sector->scheme, FX_ID_TRACK);

  if (track >= 0)
    return role == FX_ID_HEAD ? sector->values.id[track] % 2 : sector->values.id[track] / 2;
  return own >= 0 ? sector->values.id[own] - sector->scheme->id_parts[own].usual : G_MAXUINT32;
}

int
fx_sectors_poll_ids (const GPtrArray *sectors, FxIdRole role)
{
  guint votes[FX_MAX_CYLINDERS] = { 0 };
  guint n_voters = 0, best = 0;

  for (guint i = 0; i < sectors->len; i++)
    {
      const FxSector *sector = g_ptr_array_index (sectors, i);
      guint32 value = read_id (sector, role);

      if (sector->states[FX_RECORD_ID] == FX_CHECK_BAD)
        continue;
      n_voters++;
      if (value < FX_MAX_CYLINDERS && ++votes[value] > votes[best])
        best = value;
    }
  return votes[best] * 2 > n_voters ? (int) best : -1;
}
