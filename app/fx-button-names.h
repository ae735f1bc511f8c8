/* GTK 4.8 gives a screen reader no name for a button that holds a box, nor for the one inside a menu button or a
 * drop-down. This names each after its labels or its tooltip, when it is shown. */
#pragma once

void fx_button_names_install (void);
