/* What the fuzzer, the maker of seeds and the test that replays inputs share. */
#pragma once

#include "codecs/common/fx-reader.h"
#include "model/interfaces/fx-registry.h"
#include "model/volume/fx-file-system.h"
#include "tests/support/fx-test.h"

#define FX_FUZZ_LONGEST_SEED 200000

/* One row of the registry, under test. */
typedef struct FxFuzzTarget FxFuzzTarget;
struct FxFuzzTarget
{
  char *name; /* Such as "format-imd". */
  gconstpointer codec;
  void (*run) (const FxFuzzTarget *self, GBytes *input);
  void (*add_seeds) (const FxFuzzTarget *self, GPtrArray *seeds);
};

/* FxFuzzTarget. The list lasts as long as the program. */
const GPtrArray *fx_fuzz_list_targets (void);
/* NULL if there is none. */
const FxFuzzTarget *fx_fuzz_find_target (const char *name);
/* GBytes, made by our own writers. */
GPtrArray *fx_fuzz_make_seeds (const FxFuzzTarget *target);

/* Decodes, analyses and saves the disk: in @own, which may be NULL, and in a format that @choice picks. */
void fx_fuzz_exercise (const FxDisk *disk, const FxFormat *own, guint choice);
/* Of all disks that have been exercised so far: a measure of work that is the same on every machine. */
guint64 fx_fuzz_count_cells (void);
/* Reads and explains every file, and makes the change that @choice picks. */
void fx_fuzz_exercise_volume (const FxVolume *volume, guint choice);
/* Text that is to be shown is valid UTF-8 without control codes. @text may be NULL. */
void fx_fuzz_check_text (const char *text);
