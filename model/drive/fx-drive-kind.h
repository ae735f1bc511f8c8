/* What the three kinds of drive share. */
#pragma once

#include "model/drive/fx-drive.h"

typedef struct
{
  const FxLine *lines;
  guint64 blind_ns; /* How long the data is invalid at the start of each turn. */
  /* @line has changed, or the disk has if it is FX_N_LINES. */
  void (*react) (FxDrive *self, FxLine line);
  /* While the disk turns: the next position at which a line changes, and what happens there. */
  guint64 (*find_edge) (const FxDrive *self);
  void (*pass_edge) (FxDrive *self);
  /* Optional: the timer has run out. It runs only while the disk does not turn. */
  void (*expire) (FxDrive *self);
  void (*power) (FxDrive *self, gboolean on);
  void (*seek) (FxDrive *self, FxPlace place);
} FxDriveClass;

extern const FxDriveClass fx_floppy_drive_class;
extern const FxDriveClass fx_fds_drive_class;
extern const FxDriveClass fx_rk05_drive_class;

struct FxDrive
{
  FxDriveKind kind;
  const FxDriveClass *class;
  guint32 seed;
  FxDisk *disk;
  FxPlace place;
  guint levels[FX_N_LINES];
  struct
  {
    FxLineFunc func;
    gpointer data;
  } watchers[FX_N_LINES];

  guint64 time;
  double rounding; /* What the time lacks, so that many short waits add up. */
  guint64 timer;   /* 0 if it is not running. */
  guint64 position;
  gboolean is_turning;

  FxCells *written; /* NULL unless a write is under way. */
  guint64 write_start;
  double write_cell;

  /* The floppy drive. */
  guint index_count;
  guint stride; /* Quarter cylinders to a step. */

  /* The RK05. */
  FxFlux *pulses; /* Of @pulses_turn, or NULL. */
  guint64 pulses_turn;
  gboolean is_muted;
  FxWriteCounts counts;
};

void fx_drive_output (FxDrive *self, FxLine line, guint level);
/* The angle that passes in @duration. */
double fx_drive_get_angle_in (const FxDrive *self, double duration);
gboolean fx_drive_is_protected (const FxDrive *self);
/* Starts or ends a write. Nothing starts on a disk that is protected or at rest. */
void fx_drive_set_writing (FxDrive *self, gboolean writing);
/* Ends the write by putting @cells on the track from the position @start to @end. */
void fx_drive_record (FxDrive *self, guint64 start, guint64 end, const FxCells *cells);
