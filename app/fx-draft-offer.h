/* Offers the unsaved work that a crash left behind. */
#pragma once

#include "app/fx-window.h"

/* Looks for drafts in a thread, and asks about each in turn. */
void fx_draft_offer_start (FxWindow *window);
