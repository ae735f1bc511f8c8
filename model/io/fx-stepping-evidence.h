/* What a few tracks of a disk show about the number of steps that the drive took for each cylinder. */
#pragma once

#include "model/surface/fx-disk.h"

typedef struct
{
  guint steps;       /* 1 or 2. */
  const char *doubt; /* Why it is unsure, translated. It is NULL if it is sure. */
} FxSteppingEvidence;

/* @disk has its tracks where its file has them. An ordinary disk has three of them decoded. */
FxSteppingEvidence fx_stepping_weigh (const FxDisk *disk);
