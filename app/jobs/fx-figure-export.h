/* Writing a figure to a file. Drawing a surface takes time, so it is done in a thread. */
#pragma once

#include "app/dialogs/fx-form.h"
#include "widgets/paint/fx-figure.h"

/* @message says how it went, for the user. */
typedef void (*FxFigureWrittenFunc) (gpointer object, const char *message);

/* The choices of file type and of light or dark, which every figure has. */
void fx_figure_form_add_choices (FxForm *form);
const char *fx_figure_form_get_suffix (FxForm *form);
const FxPalette *fx_figure_form_get_palette (FxForm *form);

/* It fails at once if the name has none of the suffixes. Else it keeps what @figure refers to, and @object, until it
 * has called @func. */
gboolean fx_figure_export (const FxFigure *figure, GFile *file, FxFigureWrittenFunc func, gpointer object,
                           GError **error);
