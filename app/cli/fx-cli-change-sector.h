/* The edit command's changes to one sector. */
#pragma once

#include "app/cli/fx-cli-change.h"

/* The last row has no name. */
extern const FxChange fx_sector_changes[];

/* Makes the checks that were asked for, and that no change has used. */
gboolean fx_editing_apply_checks (FxEditing *self, GError **error);
