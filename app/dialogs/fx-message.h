/* Questions and messages. The dialog class is deprecated in later libadwaita, so only this file names it. */
#pragma once

#include <adwaita.h>

typedef struct
{
  const char *label;
  AdwResponseAppearance appearance;
} FxAnswer;

/* @answer is an index into the answers. Dismissing the dialog gives 0. */
typedef void (*FxAnswerFunc) (guint answer, gpointer data);

/* @answers ends with an empty row. @func, which may be NULL, is called exactly once. The texts are not markup. */
void fx_message_ask (GtkWidget *parent, const char *heading, const char *body, GtkWidget *extra,
                     const FxAnswer *answers, FxAnswerFunc func, gpointer data);
void fx_message_show (GtkWidget *parent, const char *heading, const char *body, GtkWidget *extra);
