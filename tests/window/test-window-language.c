/* The window speaks the language that LANGUAGE names. */
#include "app/common/fx-locale.h"
#include "tests/support/fx-test-language.h"
#include "tests/support/fx-test-window.h"

#include <glib/gi18n.h>

/* Far fewer than any page shows, so that only a catalogue that is not in use falls short. */
#define MIN_TRANSLATED 5

/* Every translation in the catalogue, with a line break before and after each. */
static char *translations;

static gboolean
is_translation (const char *text)
{
  g_autofree char *line = g_strconcat ("\n", text, "\n", NULL);

  return strstr (translations, line) != NULL;
}

/* A label fails if it shows an English message for which the catalogue has other words. */
static void
assert_labels (FxWindow *window)
{
  g_autoptr (GPtrArray) widgets = g_ptr_array_new ();
  guint n_translated = 0;

  g_ptr_array_add (widgets, window);
  for (guint i = 0; i < widgets->len; i++)
    {
      GtkWidget *widget = widgets->pdata[i];
      const char *text = GTK_IS_LABEL (widget) ? gtk_label_get_label (GTK_LABEL (widget)) : "";

      for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL;
           child = gtk_widget_get_next_sibling (child))
        if (gtk_widget_get_mapped (child))
          g_ptr_array_add (widgets, child);
      if (*text == '\0')
        continue;
      if (is_translation (text))
        n_translated++;
      else
        g_assert_cmpstr (text, ==, gettext (text));
    }
  g_assert_cmpuint (n_translated, >=, MIN_TRANSLATED);
}

static void
test_pages (void)
{
  static const char *const panels[] = { "'overview'", "'track'", "'files'", "'findings'" };
  FxWindow *window = fx_test_window_new (NULL);

  assert_labels (window);
  fx_test_activate (window, "new-from", "'sample-protected'");
  fx_test_wait_for_document (window);
  fx_test_activate (window, "go-to", "'0.0.0x48'");
  for (guint i = 0; i < G_N_ELEMENTS (panels); i++)
    {
      fx_test_activate (window, "panel", panels[i]);
      assert_labels (window);
    }
  fx_test_window_destroy (window);
}

int
main (int argc, char **argv)
{
  g_autofree char *folder = fx_test_path ("");

  fx_test_make_locale ();
  g_setenv ("LOCPATH", folder, TRUE);
  g_setenv ("LC_ALL", FX_TEST_LOCALE, TRUE);
  translations = fx_test_run ("sh", "-c", "echo; msgexec -i \"$FX_SOURCE/po/$LANGUAGE.po\" 0 | tr '\\0' '\\n'", NULL);
  fx_locale_init ();
  fx_test_window_init (&argc, &argv);
  g_test_add_func ("/window-language/pages", test_pages);
  return fx_test_window_run ();
}
