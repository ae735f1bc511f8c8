/* The findings of a disk as a list model. They are collected in a thread. */
#pragma once

#include "model/document/fx-document.h"
#include "model/findings/fx-verdict.h"

#define FX_TYPE_FINDING_ITEM (fx_finding_item_get_type ())
G_DECLARE_FINAL_TYPE (FxFindingItem, fx_finding_item, FX, FINDING_ITEM, GObject)

const FxFinding *fx_finding_item_get_finding (FxFindingItem *self);
/* The finding was made on this disk. */
const FxDisk *fx_finding_item_get_disk (FxFindingItem *self);

/* It has the read-only property "verdict", which points to an FxVerdict. */
#define FX_TYPE_FINDING_LIST (fx_finding_list_get_type ())
G_DECLARE_FINAL_TYPE (FxFindingList, fx_finding_list, FX, FINDING_LIST, GObject)

/* Gives the list that belongs to @document, and has it catch up once the disk is decoded. The items of the disk before
 * stay until then. */
FxFindingList *fx_finding_list_refresh (FxDocument *document);
/* NULL until the first disk has been examined. */
const FxVerdict *fx_finding_list_get_verdict (FxFindingList *self);
