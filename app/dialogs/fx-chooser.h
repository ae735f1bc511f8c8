/* Choosing files. The chooser class is deprecated in later GTK, so only this file names it. */
#pragma once

#include <gtk/gtk.h>

typedef enum
{
  FX_CHOOSE_FILE,
  FX_CHOOSE_FILES,
  FX_CHOOSE_IMAGES,
  FX_CHOOSE_FOLDER,
  FX_CHOOSE_NEW_FILE
} FxChoice;

/* @files is a list of GFile, or NULL if the user cancelled. */
typedef void (*FxChosenFunc) (GListModel *files, gpointer data);

/* @near, a file in the folder to start in, and @name, for a new file, may be NULL. @func is called exactly once. */
void fx_chooser_run (GtkWidget *parent, const char *title, FxChoice choice, GFile *near, const char *name,
                     FxChosenFunc func, gpointer data);
