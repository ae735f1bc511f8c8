/* The page that shows while no disk is open. */
#pragma once

#include <adwaita.h>

#define FX_TYPE_WELCOME (fx_welcome_get_type ())
G_DECLARE_FINAL_TYPE (FxWelcome, fx_welcome, FX, WELCOME, AdwBin)
