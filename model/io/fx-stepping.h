/* Double stepping. A drive of 80 tracks takes two steps for each cylinder of a 40-track disk, and many files number
 * their tracks by those steps. The odd ones are then half tracks. */
#pragma once

#include "model/interfaces/fx-format.h"

/* The guess: "1" or "2". A format with counts_steps always has it, and any other where it matters. */
#define FX_GUESS_STEP "step"

/* For the loader of a file that says how many @steps make a cylinder. Any number but 1 and 2 says nothing. */
void fx_stepping_state (FxLoad *load, guint steps);
/* Gives @disk, as @format loaded it, with its tracks on their true cylinders. */
FxDisk *fx_stepping_from_file (const FxDisk *disk, const FxFormat *format, FxLoad *load, GError **error);

/* Gives @disk with its tracks where a file of @format is to have them. Its media says whether they were doubled. */
FxDisk *fx_stepping_to_file (const FxDisk *disk, const FxFormat *format);
/* Gives @disk with its tracks on the even cylinders, and its half tracks on the odd ones. */
FxDisk *fx_stepping_double (const FxDisk *disk);
/* For a writer: the steps that the file of @disk must state, or 0 if it opens rightly as it is. The file states
 * @stated already, which may be 0. */
guint fx_stepping_find_statement (const FxDisk *disk, guint stated);
