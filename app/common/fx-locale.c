#include "app/common/fx-locale.h"

#include <glib/gi18n.h>
#include <locale.h>

void
fx_locale_init (void)
{
  const char *folder = g_getenv ("FLUXLENS_LOCALE_DIR");

  (void) setlocale (LC_ALL, "");
  bindtextdomain (GETTEXT_PACKAGE, folder != NULL ? folder : FX_LOCALE_DIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);
}
