/* The findings of a disk as a list model. They are collected in a thread. */
#pragma once

#include "model/findings/fx-findings.h"

#define FX_TYPE_FINDING_ITEM (fx_finding_item_get_type ())
G_DECLARE_FINAL_TYPE (FxFindingItem, fx_finding_item, FX, FINDING_ITEM, GObject)

const FxFinding *fx_finding_item_get_finding (FxFindingItem *self);
/* The finding was made on this disk. */
const FxDisk *fx_finding_item_get_disk (FxFindingItem *self);

/* It has the read-only property "summary", which is a sentence about all the findings. */
#define FX_TYPE_FINDING_LIST (fx_finding_list_get_type ())
G_DECLARE_FINAL_TYPE (FxFindingList, fx_finding_list, FX, FINDING_LIST, GObject)

/* The items of the disk before stay until those of @disk are ready. */
void fx_finding_list_set_disk (FxFindingList *self, const FxDisk *disk);
