/* Disk controllers, at the level of their commands. They know only the pulses that the drive gives them. */
#pragma once

#include "model/drive/fx-trace.h"

#define FX_MAX_REPEATS 1000

typedef enum
{
  FX_FDC_AUTO, /* A uPD765 for IBM tracks, else the generic one. */
  FX_FDC_UPD765,
  FX_FDC_WD177X,
  FX_FDC_GENERIC, /* It reads any scheme, and has no status bytes. */
  FX_N_FDCS
} FxFdcKind;

typedef enum
{
  FX_FDC_READ_SECTOR,
  FX_FDC_READ_ID,
  FX_FDC_READ_TRACK,
  FX_FDC_WRITE_SECTOR,
  FX_N_FDC_COMMANDS
} FxFdcCommand;

typedef struct
{
  FxFdcKind controller;
  FxFdcCommand command;
  FxAddress address; /* The command asks for that sector's ID, or for an ordinary one if the track has none such. */
  guint times;
  GBytes *bytes; /* To write. They are repeated to fill the sector. */
} FxFdcJob;

/* As the command line spells them. Both end with NULL. */
extern const char *const fx_fdc_ids[FX_N_FDCS + 1];
extern const char *const fx_fdc_command_ids[FX_N_FDC_COMMANDS + 1];

/* What FX_FDC_AUTO stands for at that place. Any other kind stays as it is. */
FxFdcKind fx_fdc_choose (FxFdcKind kind, const FxDisk *disk, FxPlace place);
/* Starts @drive, which has a disk, seeks, gives the command so many times in a row, and stops it.
 * What a controller can report is in the outcomes; the rest is an error. */
FxTrace *fx_fdc_run (const FxFdcJob *job, FxDrive *drive, GError **error);
