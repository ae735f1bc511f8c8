#include "model/base/fx-note.h"

static void
clear_note (gpointer data)
{
  FxNote *note = data;

  g_free (note->name);
  g_free (note->explanation);
}

GArray *
fx_notes_new (void)
{
  GArray *notes = g_array_new (FALSE, FALSE, sizeof (FxNote));

  g_array_set_clear_func (notes, clear_note);
  return notes;
}

void
fx_notes_add (GArray *notes, guint32 start, guint32 size, const char *name, const char *format, ...)
{
  FxNote note = { { start, start + size }, g_strdup (name) };
  va_list arguments;

  va_start (arguments, format);
  note.explanation = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  g_array_append_val (notes, note);
}

const FxNote *
fx_notes_find (const GArray *notes, guint32 offset)
{
  for (guint i = 0; i < notes->len; i++)
    if (fx_range_contains (g_array_index (notes, FxNote, i).bytes, offset))
      return &g_array_index (notes, FxNote, i);
  return NULL;
}
