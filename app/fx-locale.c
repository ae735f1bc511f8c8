#include "app/fx-locale.h"

#include <glib/gi18n.h>
#include <locale.h>

/* The deepest program is app/cli/fluxlens-cli. */
#define DEEPEST 3
#define USUAL_FOLDER "/share/locale"

/* It looks upwards from the program, so that no path of the build machine is compiled in. */
static char *
find_built_catalogues (const char *program)
{
  g_autofree char *path = g_strdup (program);

  for (guint level = 0; level < DEEPEST; level++)
    {
      g_autofree char *below = path;
      g_autofree char *mark = NULL;

      path = g_path_get_dirname (below);
      mark = g_build_filename (path, "meson-info", NULL);
      if (g_file_test (mark, G_FILE_TEST_IS_DIR))
        return g_build_filename (path, "po", NULL);
    }
  return NULL;
}

/* An installation with the usual layout may have been staged or moved away from its prefix. */
static char *
find_installed_catalogues (const char *program)
{
  g_autofree char *folder = g_path_get_dirname (program);
  g_autofree char *beside = g_build_filename (folder, "..", USUAL_FOLDER, NULL);

  if (g_str_has_suffix (FX_LOCALE_DIR, USUAL_FOLDER) && g_file_test (beside, G_FILE_TEST_IS_DIR))
    return g_steal_pointer (&beside);
  return NULL;
}

void
fx_locale_init (void)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *folder = program != NULL ? find_built_catalogues (program) : NULL;

  if (program != NULL && folder == NULL)
    folder = find_installed_catalogues (program);
  (void) setlocale (LC_ALL, "");
  bindtextdomain (GETTEXT_PACKAGE, folder != NULL ? folder : FX_LOCALE_DIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);
}
