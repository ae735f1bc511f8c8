/* What the application remembers. The keys are in data/org.fluxlens.Fluxlens.gschema.xml. */
#pragma once

#include <gio/gio.h>

/* The one shared object, which is not a new reference. Use it on the main thread. */
GSettings *fx_settings_get (void);
