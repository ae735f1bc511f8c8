/* A disk in a few figures. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/surface/fx-disk.h"

typedef struct
{
  guint tracks;      /* The number of tracks that have been decoded. */
  guint pending;     /* The number of tracks that have not been decoded yet. */
  guint formatted;   /* The number of tracks with sectors. */
  guint whole_turns; /* The number of formatted tracks that are not open-ended, and so have a speed. */
  guint revolutions; /* The most revolutions that any track has. */
  guint sectors;
  guint states[FX_N_SECTOR_STATES];
  guint64 bytes;
  const FxScheme *schemes[8]; /* The schemes that occur, and then NULL. */
  double rpm;                 /* The mean speed of the formatted tracks. */
  double data_rate;           /* The mean data rate of the formatted tracks. */
} FxSummary;

/* It decodes nothing, so call fx_disk_decode() first for the whole picture. */
FxSummary fx_disk_summarise (const FxDisk *disk);
/* Such as "IBM MFM, IBM FM"; NULL if there are no sectors. */
char *fx_summary_dup_schemes (const FxSummary *self);
