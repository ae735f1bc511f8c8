/* A window action that starts a request. */
#pragma once

#include "app/actions/fx-request.h"

/* Unlike a GSimpleAction, it can be activated while it is disabled. A program may send it right behind the edit that
 * makes it possible, so the request looks at what it needs only when that edit is done. */
#define FX_TYPE_COMMAND (fx_command_get_type ())
G_DECLARE_FINAL_TYPE (FxCommand, fx_command, FX, COMMAND, GObject)

/* It keeps no reference to @window, whose action map is to hold it. */
FxCommand *fx_command_new (FxWindow *window, const FxAction *action);
/* Enables or disables it, by what the selected tab has. */
void fx_command_update (FxCommand *self);
