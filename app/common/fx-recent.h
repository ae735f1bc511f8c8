/* The disks that were last opened or saved. They are kept in the settings, and only while the desktop keeps a history.
 */
#pragma once

#include <adwaita.h>

/* A list of GFile, newest first. It lasts as long as the program. */
GListModel *fx_recent_get_model (void);
void fx_recent_add (GFile *file);
void fx_recent_remove (GFile *file);
void fx_recent_clear (void);

/* Keeps @section filled with an item for each, and one that clears them. */
void fx_recent_fill_menu (GMenu *section);
/* Keeps @list filled with a row for each of the newest, and hides it while there is none. */
void fx_recent_fill_list (GtkListBox *list);
