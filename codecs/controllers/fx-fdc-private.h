/* The steps that the controllers share. */
#pragma once

#include "codecs/controllers/fx-fdc.h"

/* One command under way. */
struct FxFdc
{
  const FxFdcJob *job;
  FxDrive *drive;
  const FxSector *wanted;      /* The addressed sector as the disk has it, or NULL. */
  guint32 id[FX_MAX_ID_PARTS]; /* What an IBM controller is asked for. */
  FxOutcome outcome;

  FxTrack *captured;
  guint64 origin; /* The position of its first index. */
  guint64 limit;  /* Where the search gives up. */
  guint revolution;
  guint next;
  GPtrArray *ids; /* The IBM IDs of the revolution before that one, as FxSector, or NULL. */
};

gboolean fx_fdc_is_ibm (const FxSector *sector);
gboolean fx_fdc_is_protected (const FxFdc *self);
void fx_fdc_conclude (FxFdc *self, FxCheckState check, const char *verdict);
/* Concludes with the verdict on a sector's data. */
void fx_fdc_conclude_data (FxFdc *self, FxCheckState check, gboolean is_deleted);

void fx_fdc_wait_for_index (FxFdc *self);
/* Starts a search that gives up at the @index_pulses-th pulse from now. */
void fx_fdc_start_search (FxFdc *self, guint index_pulses);
/* Waits for the next sector to start. NULL, once it has waited for the limit. */
const FxSector *fx_fdc_next_sector (FxFdc *self);
const FxDecodedRevolution *fx_fdc_get_revolution (const FxFdc *self, const FxSector *sector);
/* The position of the drive at which @cell of the sector's revolution is under the head. */
guint64 fx_fdc_locate (const FxFdc *self, const FxSector *sector, double cell);
/* Waits until @cell of the sector's revolution is under the head. */
void fx_fdc_wait_for_cell (FxFdc *self, const FxSector *sector, double cell);
/* Hands bytes to the host. The first ones start now. */
void fx_fdc_transfer (FxFdc *self, const guint8 *bytes, guint32 count);
void fx_fdc_transfer_id (FxFdc *self, const FxSector *sector);

/* Appends the sector's data record with @size bytes of the job's. */
void fx_fdc_encode_data (const FxFdc *self, const FxSector *sector, guint32 size, FxCells *cells);
/* Writes @cells from about @cell of the sector's revolution, and concludes. @is_sound says that the cells there
 * were read well. */
void fx_fdc_write_cells (FxFdc *self, const FxSector *sector, guint32 cell, const FxCells *cells, gboolean is_sound);
