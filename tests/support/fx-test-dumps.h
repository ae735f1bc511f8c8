/* Spoiling dumps, for the tests of comparing and merging. */
#pragma once

#include "model/edit/fx-edit-layout.h"
#include "model/edit/fx-edit-zone.h"
#include "tests/support/fx-test.h"

/* Each changes a sector of head 0 in place, so @disk must not be shared yet. */
/* Inverts a byte. If the check is kept, the sector turns bad. */
void fx_test_flip (FxDisk *disk, guint cylinder, guint number, guint32 offset, FxCheckPolicy check);
void fx_test_weaken (FxDisk *disk, guint cylinder, guint number, FxRange bytes);
void fx_test_drop (FxDisk *disk, guint cylinder, guint number);
