/* A dialog of rows in groups, of which the user picks one. */
#pragma once

#include <adwaita.h>

/* Its signal "picked" gives the row's item, or NULL if the dialog is closed without one. It comes exactly once. */
#define FX_TYPE_LIST_DIALOG (fx_list_dialog_get_type ())
G_DECLARE_FINAL_TYPE (FxListDialog, fx_list_dialog, FX, LIST_DIALOG, AdwWindow)

FxListDialog *fx_list_dialog_new (GtkWidget *parent, const char *title);
/* The texts are not markup. Rows of one @group must follow one another. */
AdwActionRow *fx_list_dialog_add (FxListDialog *self, const char *group, const char *title, const char *subtitle,
                                  gconstpointer item);
void fx_list_dialog_set_footer (FxListDialog *self, GtkWidget *footer);
