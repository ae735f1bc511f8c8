/* What a step of a lesson does to the window: it arranges it, and points at one part. */
#pragma once

#include "app/editor/fx-editor.h"

/* @words, which may be NULL, are NAME=VALUE for the window's stateful actions. No command can be run this way. */
gboolean fx_lesson_arrange (GActionGroup *window, const char *words, GError **error);
/* Shows @cells about the selection, or the whole turn for 0. */
void fx_lesson_zoom (FxEditor *editor, double cells);
/* Outlines the widget that @path names, and gives it. Its parts, between slashes, are IDs from the templates, the
 * English labels of controls or tooltips of buttons, or lanes of the track view. */
GtkWidget *fx_lesson_point (FxEditor *editor, const char *path, GError **error);
void fx_lesson_unpoint (GtkWidget *widget);
