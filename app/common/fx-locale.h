/* The language of the programs. */
#pragma once

/* Takes the user's locale, and the installed catalogues or those in $FLUXLENS_LOCALE_DIR, which `meson devenv` sets. */
void fx_locale_init (void);
