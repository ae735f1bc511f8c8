#include "tests/support/fx-test-language.h"

void
fx_test_make_locale (void)
{
  g_free (fx_test_run_in (NULL, "localedef -i fr_FR -f UTF-8 ./" FX_TEST_LOCALE));
}

char *
fx_test_run_in (const char *language, const char *command)
{
  g_autofree char *folder = fx_test_path ("");
  g_autofree char *script = g_strconcat ("cd \"$0\" && export LOCPATH=$0 LC_ALL=$1 LANGUAGE=$2 && ", command, NULL);

  return fx_test_run ("sh", "-c", script, folder, language != NULL ? FX_TEST_LOCALE : "C",
                      language != NULL ? language : "", NULL);
}

void
fx_test_assert_translated (const char *language, const char *command, const char *english)
{
  g_autofree char *lookup = g_strdup_printf ("TEXTDOMAINDIR=$FX_BUILD/po gettext fluxlens '%s'", english);
  g_autofree char *translation = fx_test_run_in (language, lookup);
  g_autofree char *printed = fx_test_run_in (language, command);

  g_assert_cmpstr (translation, !=, english);
  g_assert_nonnull (strstr (printed, translation));
  g_assert_null (strstr (printed, english));
}

void
fx_test_add_for_languages (const char *prefix, GTestDataFunc test)
{
  g_auto (GStrv) languages = g_strsplit (g_getenv ("FX_LANGUAGES"), " ", 0);

  for (char **language = languages; *language != NULL; language++)
    {
      g_autofree char *path = g_strjoin ("/", prefix, *language, NULL);

      g_test_add_data_func_full (path, g_strdup (*language), test, g_free);
    }
}
