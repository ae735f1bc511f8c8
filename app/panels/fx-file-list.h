/* The files and folders of a volume as a list model, in which each folder is followed by what it holds. */
#pragma once

#include "model/volume/fx-volume.h"

/* An item stands for one path through the listings of many edits. Its signal "changed" says that the file differs in
 * something that a list shows. */
#define FX_TYPE_FILE_ITEM (fx_file_item_get_type ())
G_DECLARE_FINAL_TYPE (FxFileItem, fx_file_item, FX, FILE_ITEM, GObject)

const FxVolume *fx_file_item_get_volume (FxFileItem *self);
const FxEntry *fx_file_item_get_entry (FxFileItem *self);

/* It has the property "volume", which may be NULL. */
#define FX_TYPE_FILE_LIST (fx_file_list_get_type ())
G_DECLARE_FINAL_TYPE (FxFileList, fx_file_list, FX, FILE_LIST, GObject)

const FxVolume *fx_file_list_get_volume (FxFileList *self);
/* Only the stretch of paths that differs is replaced, so a view keeps its selection, focus and scrolling. */
void fx_file_list_set_volume (FxFileList *self, const FxVolume *volume);
/* The position of an entry of the volume. It is G_MAXUINT for any other, and for NULL. */
guint fx_file_list_find (FxFileList *self, const FxEntry *entry);
