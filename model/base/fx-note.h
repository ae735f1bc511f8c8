/* Names for the parts of a sector's data: a block's header, a boot sector, a directory entry. */
#pragma once

#include "model/base/fx-base.h"

typedef struct
{
  FxRange bytes;
  char *name;        /* Translated. */
  char *explanation; /* What the value there means. Translated, and safe to show. */
} FxNote;

/* A GArray of FxNote, which owns their text. Add them in order. */
GArray *fx_notes_new (void);
void fx_notes_add (GArray *notes, guint32 start, guint32 size, const char *name, const char *format, ...)
    G_GNUC_PRINTF (5, 6);
/* NULL if none covers @offset. */
const FxNote *fx_notes_find (const GArray *notes, guint32 offset);
