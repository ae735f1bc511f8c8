/* Saving from the window: the format, the file, consent to any loss, and the write, off the main thread. */
#pragma once

#include "app/fx-editor.h"

typedef void (*FxSavedFunc) (gboolean saved, gpointer data);

/* @func, which may be NULL, is called exactly once. A disk with no file, or in a format that is only read, is saved as.
 */
void fx_saving_save (FxEditor *editor, FxSavedFunc func, gpointer data);
void fx_saving_save_as (FxEditor *editor, FxSavedFunc func, gpointer data);
void fx_saving_save_to (FxEditor *editor, GFile *file, const FxFormat *format);
/* Shows the details that the editor's last save did not keep. */
void fx_saving_show_report (FxEditor *editor);
