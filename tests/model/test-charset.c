#include "model/base/fx-charset.h"
#include "tests/support/fx-test.h"

static void
test_both_ways (void)
{
  static const struct
  {
    FxCharset charset;
    const char *bytes;
    const char *text;
  } cases[] = {
    { FX_CHARSET_EBCDIC, "\xe5\xd6\xd3\xf1\x40\x81\x4b", "VOL1 a." },
    { FX_CHARSET_MAC_ROMAN, "Caf\x8e \xa5\xaa", "Café •™" },
    /* The second byte of the second character is a backslash in ASCII. The last character is one of NEC's. */
    { FX_CHARSET_SHIFT_JIS, "\x93\xfa\x95\x5c\xb1Z\x87\x40", "日表ｱZ①" },
    { FX_CHARSET_CP437, "\xc9\x81", "╔ü" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      gsize size = strlen (cases[i].bytes);
      g_autofree char *text = fx_charset_dup_text (cases[i].charset, (const guint8 *) cases[i].bytes, size);
      g_autoptr (GBytes) bytes = fx_charset_encode (cases[i].charset, cases[i].text, NULL);

      g_assert_cmpstr (text, ==, cases[i].text);
      g_assert_cmpmem (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), cases[i].bytes, size);
    }
}

static void
test_what_is_no_character (void)
{
  g_autofree char *cut = fx_charset_dup_text (FX_CHARSET_SHIFT_JIS, (const guint8 *) "\x1b\x93 A\x93", 5);
  g_autofree char *control = fx_charset_dup_text (FX_CHARSET_EBCDIC, (const guint8 *) "\x25\0\xc1", 3);
  g_autoptr (GError) error = NULL;

  g_assert_cmpstr (cut, ==, "\\x1B\\x93 A\\x93");
  g_assert_cmpstr (control, ==, "\\x25\\x00A");
  g_assert_null (fx_charset_encode (FX_CHARSET_MAC_ROMAN, "a日", &error));
  g_assert_cmpstr (error->message, ==, "There is no “日” in Mac Roman");
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/charset/both-ways", test_both_ways);
  g_test_add_func ("/charset/what-is-no-character", test_what_is_no_character);
  return g_test_run ();
}
