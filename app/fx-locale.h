/* The language of the programs. */
#pragma once

/* Takes the user's locale, and finds the catalogues: those of the build folder, if the program runs from one. */
void fx_locale_init (void);
