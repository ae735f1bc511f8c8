/* A disk in a few figures. */
#pragma once

#include "model/fx-disk.h"
#include "model/fx-layout.h"

typedef struct
{
  guint tracks;      /* Those that have been decoded. */
  guint pending;     /* Those that have not. */
  guint formatted;   /* Those with sectors, */
  guint whole_turns; /* and those of them that are circles, and so have a speed. */
  guint revolutions; /* The most that any track has. */
  guint sectors;
  guint states[FX_N_SECTOR_STATES];
  guint64 bytes;
  const FxScheme *schemes[8]; /* Those seen, then NULL. */
  double rpm;                 /* Means over the formatted tracks. */
  double data_rate;
} FxSummary;

/* It decodes nothing, so call fx_disk_decode() first for the whole picture. */
FxSummary fx_disk_summarise (const FxDisk *disk);
/* Such as "IBM MFM, IBM FM"; NULL if there are no sectors. */
char *fx_summary_dup_schemes (const FxSummary *self);
