/* GTK 4.8 gives a screen reader no name for a tab, a button that holds a box, or the one inside a menu button or a
 * drop-down, and two for a button with a mnemonic. This names each once, when it is shown. It does nothing from
 * GTK 4.12 on. */
#pragma once

void fx_button_names_install (void);
