/* What a kind of drive provides, and the state that it works on. */
#pragma once

#include "model/drive/fx-drive.h"

struct FxDriveKind
{
  const FxLine *lines; /* The lines of its connector. The list ends with FX_N_LINES. */
  FxLine protect_line; /* This line is 1 while the disk is read-only. */
  gboolean scans_once; /* The head passes over a track once for each request, and does not circle on it. */
  gsize state_size;    /* The size of the state that a drive of this kind keeps for itself. */
  guint64 blind_ns;    /* How long the data is invalid at the start of each turn. */

  gboolean (*takes) (const FxDriveKind *self, const FxDisk *disk);
  /* Optional: frees what the drive's own state points to. */
  void (*clear) (FxDrive *self);
  /* @line has changed, or the disk has if it is FX_N_LINES. */
  void (*react) (FxDrive *self, FxLine line);
  /* While the disk turns: the next position at which a line changes, and what happens there. */
  guint64 (*find_edge) (const FxDrive *self);
  void (*pass_edge) (FxDrive *self);
  /* Optional: the timer has run out. It runs only while the disk does not turn. */
  void (*expire) (FxDrive *self);
  void (*power) (FxDrive *self, gboolean on);
  void (*seek) (FxDrive *self, FxCylHead place);
};

struct FxDrive
{
  const FxDriveKind *kind;
  gpointer state; /* It belongs to the kind, and starts as zeros. */
  guint32 seed;
  FxDisk *disk;
  FxCylHead place;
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
};

void fx_drive_output (FxDrive *self, FxLine line, guint level);
/* The angle that passes in @duration. */
double fx_drive_get_angle_in (const FxDrive *self, double duration);
gboolean fx_drive_is_protected (const FxDrive *self);
/* Starts or ends a write. Nothing starts on a disk that is protected or at rest. */
void fx_drive_set_writing (FxDrive *self, gboolean writing);
/* Ends the write by putting @cells on the track from the position @start to @end. */
void fx_drive_record (FxDrive *self, guint64 start, guint64 end, const FxCells *cells);
