/* The words of the loss report. */
#pragma once

#include "model/compare/fx-loss.h"

/* The name of the kind in JSON. */
const char *fx_loss_kind_get_id (FxLossKind kind);
const char *fx_loss_kind_get_title (FxLossKind kind);
/* Such as "Track 0.0: sector 48; tracks 3.0 to 18.0", cut short after @max_parts. NULL if there is no place to name. */
char *fx_losses_describe_places (const GArray *losses, FxLossKind kind, guint max_parts);
