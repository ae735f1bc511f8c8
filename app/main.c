#include "app/common/fx-locale.h"
#include "app/fx-application.h"
#include "codecs/fx-codecs.h"

#include <signal.h>

int
main (int argc, char **argv)
{
  g_autoptr (FxApplication) application = NULL;

  fx_locale_init ();
  /* Past a size limit, a save should fail and be cleaned up, not end the program. */
  (void) signal (SIGXFSZ, SIG_IGN);
  fx_codecs_install ();
  application = fx_application_new ();
  return g_application_run (G_APPLICATION (application), argc, argv);
}
