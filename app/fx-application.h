/* The application: its actions, its shortcuts, and a window with the commands installed. */
#pragma once

#include <adwaita.h>

#define FX_TYPE_APPLICATION (fx_application_get_type ())
G_DECLARE_FINAL_TYPE (FxApplication, fx_application, FX, APPLICATION, AdwApplication)

FxApplication *fx_application_new (void);
