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
};

gboolean fx_fdc_is_ibm (const FxSector *sector);
gboolean fx_fdc_is_protected (const FxFdc *self);
void fx_fdc_conclude (FxFdc *self, FxCheckState check, const char *verdict);
/* Concludes with the verdict on a sector's data. */
void fx_fdc_conclude_data (FxFdc *self, const FxSector *sector, FxCheckState check);

void fx_fdc_wait_for_index (FxFdc *self);
/* Starts a search that gives up at the @index_pulses-th pulse from now. */
void fx_fdc_start_search (FxFdc *self, guint index_pulses);
/* Waits for the next sector to start. NULL, once it has waited for the limit. */
const FxSector *fx_fdc_next_sector (FxFdc *self);
/* The same for IBM sectors only, to the end of their ID. */
const FxSector *fx_fdc_next_id (FxFdc *self);
const FxDecodedRevolution *fx_fdc_get_revolution (const FxFdc *self, const FxSector *sector);
/* Waits until @cell of the sector's revolution is under the head. */
void fx_fdc_wait_for_cell (FxFdc *self, const FxSector *sector, double cell);
/* Hands bytes to the host. The first ones start now. */
void fx_fdc_transfer (FxFdc *self, const guint8 *bytes, guint32 count);
void fx_fdc_transfer_id (FxFdc *self, const FxSector *sector);

/* Transfers @size bytes from the data mark of an IBM sector on, and checks the two after them as their CRC. */
FxCheckState fx_fdc_read_ibm_data (FxFdc *self, const FxSector *sector, guint32 size);
/* Writes an IBM data record after the ID, and then the byte @last. */
void fx_fdc_write_ibm_data (FxFdc *self, const FxSector *sector, guint32 size, guint8 last);
/* Appends the sector's data record with @size bytes of the job's. */
void fx_fdc_encode_data (const FxFdc *self, const FxSector *sector, guint32 size, FxCells *cells);
/* Writes @cells from about @cell of the sector's revolution, and concludes. */
void fx_fdc_write_cells (FxFdc *self, const FxSector *sector, guint32 cell, const FxCells *cells);
