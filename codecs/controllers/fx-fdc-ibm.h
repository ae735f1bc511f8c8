/* How a controller finds IBM records among the cells. It takes fewer than our decoder does, and a few others. */
#pragma once

#include "codecs/controllers/fx-fdc-private.h"

typedef struct
{
  gboolean ignores_low_bit; /* It takes FF for FE in MFM, and FA for FB and F9 for F8 in either density. */
  /* How many bytes after the ID the first byte of the data mark may end. Both bounds are included. */
  FxRange fm_window;
  FxRange mfm_window;
} FxMarkDetector;

typedef struct
{
  guint32 cell; /* The first of the data. */
  guint8 mark;
} FxDataMark;

/* Waits for the end of the next ID, and gives it as a sector whose data does not count. That lasts until the next call.
 * It is NULL once the search has reached its limit. */
const FxSector *fx_fdc_next_id (FxFdc *self, const FxMarkDetector *detector);
/* Waits for the data mark after @id, or until it is too late for one. */
gboolean fx_fdc_find_data_mark (FxFdc *self, const FxMarkDetector *detector, const FxSector *id, FxDataMark *found);
gboolean fx_data_mark_is_deleted (FxDataMark self);
/* Transfers @size bytes from @mark on, checks the two after them as their CRC, and concludes. */
FxCheckState fx_fdc_read_ibm_data (FxFdc *self, const FxSector *id, FxDataMark mark, guint32 size);
/* Writes a data record @gap bytes after @id, and then the byte @last. */
void fx_fdc_write_ibm_data (FxFdc *self, const FxSector *id, guint gap, guint32 size, guint8 last);
