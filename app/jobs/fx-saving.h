/* Saving from the window: the format, the file, consent to any loss, and the write, off the main thread. */
#pragma once

#include "model/document/fx-document.h"

#include <gtk/gtk.h>

/* The saves of one document. They take turns, so that an earlier one never lands on top of a later.
 *
 * While the property "blocked" is TRUE, no save starts.
 * The signal "work" has a description and a GCancellable when a save starts, and two NULLs when it stops.
 * The signal "notice" has a message for the user, and the name of an action that shows the details, or NULL. */
#define FX_TYPE_SAVING (fx_saving_get_type ())
G_DECLARE_FINAL_TYPE (FxSaving, fx_saving, FX, SAVING, GObject)

typedef void (*FxSavedFunc) (gboolean saved, gpointer data);

/* Questions are asked over @parent. A save that needs no answer goes on after @parent has left its window. */
FxSaving *fx_saving_new (FxDocument *document, GtkWidget *parent);

/* @func, which may be NULL, is called exactly once. If the disk has no file that can be written, this asks for one. */
void fx_saving_save (FxSaving *self, FxSavedFunc func, gpointer data);
void fx_saving_save_as (FxSaving *self, FxSavedFunc func, gpointer data);
void fx_saving_save_to (FxSaving *self, GFile *file, const FxFormat *format);
/* Shows the details that the last save did not keep. */
void fx_saving_show_report (FxSaving *self);
