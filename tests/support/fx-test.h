/* What the tests share. */
#pragma once

#include "model/decode/fx-layout.h"
#include "model/io/fx-export.h"

/* g_test_init(), with the codecs installed. */
void fx_test_init (int *argc, char ***argv);

/* A path in a folder of the test's own, which is removed when the program ends. */
char *fx_test_path (const char *name);

/* Bytes that are the same for the same seed. */
guint8 *fx_test_bytes (guint32 seed, gsize count);

/* A 300 rpm track of sectors 1 to @n_sectors. Sector r holds fx_test_bytes (fx_test_seed (place, r), size). */
guint32 fx_test_seed (FxCylHead place, guint number);
FxTrack *fx_test_track (const char *scheme_id, FxCylHead place, guint n_sectors, guint32 size, guint32 n_cells);
/* Double-density MFM tracks of 9 × 512 bytes. */
FxDisk *fx_test_disk (guint cylinders, guint heads);
/* @track as a drive would capture it, with @jitter in cells. */
FxTrack *fx_test_capture (const FxTrack *track, guint n_revolutions, double jitter, guint32 seed);

/* These fail the test on an error. */
FxExport *fx_test_export (const FxDisk *disk, const char *format_id, const char *name);
/* Saves in the test's folder, and gives the path. */
char *fx_test_save (const FxDisk *disk, const char *format_id, const char *name);
FxImage *fx_test_open (const char *path);
/* Runs a program, which must exit with 0, and gives its standard output. */
char *fx_test_run (const char *program, ...) G_GNUC_NULL_TERMINATED;
const FxSector *fx_test_sector (const FxDisk *disk, guint cylinder, guint head, guint number);

/* Loads a file from memory, by its content. */
FxImage *fx_test_load (const char *name, gconstpointer bytes, gsize size, GError **error);
gboolean fx_test_has_warning (const FxImage *image, const char *part);

/* Runs fluxlens-cli in the test's folder with @arguments, split at spaces, and gives all that it printed. */
char *fx_test_cli (int expected_status, const char *arguments);
void fx_test_expect (int status, const char *arguments, const char *part);
