/* The disks that undo and redo move between. */
#pragma once

#include "model/query/fx-selection.h"

typedef enum
{
  FX_STEP_EDIT,
  FX_STEP_CONTINUES, /* The step is part of the one before, as the second digit of a byte is. */
  FX_STEP_READING,   /* The step changes how the disk is read, and not what would be saved. */
} FxStepKind;

typedef struct FxHistory FxHistory;

FxHistory *fx_history_new (const FxDisk *disk);
void fx_history_free (FxHistory *self);

const FxDisk *fx_history_get_disk (const FxHistory *self);
/* Takes over @disk, and drops what could be redone. @selection is where the step was made. */
void fx_history_push (FxHistory *self, FxDisk *disk, const char *label, FxStepKind kind, FxSelection selection);

/* NULL if there is nothing to undo or redo. */
const char *fx_history_get_undo_label (const FxHistory *self);
const char *fx_history_get_redo_label (const FxHistory *self);
/* These return where the step was made. */
FxSelection fx_history_undo (FxHistory *self);
FxSelection fx_history_redo (FxHistory *self);

/* Each edit gets a higher version than all before it. */
guint fx_history_get_version (const FxHistory *self);
gboolean fx_history_is_modified (const FxHistory *self);
void fx_history_mark_saved (FxHistory *self, guint version);
/* Says that no file holds any of the steps. */
void fx_history_mark_unsaved (FxHistory *self);
