/* Text is read in its container's character set, converted for another, and written back as it came. */
#include "codecs/common/fx-container-text.h"
#include "tests/support/fx-test-machines.h"

#define IMD_START "IMD 1.18: 01/01/2000 00:00:00"
#define IMD_TRACK "\x1a\x05\x00\x00\x01\x02\x01\x02\xe5"

static void
assert_text (const FxDisk *disk, const char *key, const char *expected)
{
  g_autofree char *text = fx_disk_dup_text (disk, key);

  g_assert_cmpstr (text, ==, expected);
}

static GByteArray *
make_imd (void)
{
  static const guint8 bytes[] = IMD_START "\r\nGr\x81\xe1"
                                          "e \xc9\xcd" IMD_TRACK;

  return g_byte_array_append (g_byte_array_new (), bytes, sizeof bytes - 1);
}

static FxDisk *
set_comment (const FxImage *image, const char *text)
{
  return fx_edit_set_property (image->disk, &image->format->properties[0], text, NULL);
}

static void
test_imd (void)
{
  g_autoptr (GByteArray) file = make_imd ();
  g_autoptr (FxImage) image = fx_test_load_array ("a.imd", file);
  g_autoptr (FxExport) export = fx_test_export (image->disk, "psi", "a.psi");
  g_autoptr (GByteArray) psi = fx_test_encode (image->disk, "psi", "a.psi");
  g_autoptr (FxDisk) edited = set_comment (image, "Café");
  g_autoptr (GByteArray) changed = fx_test_encode (edited, "imd", "a.imd");

  assert_text (image->disk, FX_META_COMMENT, "Grüße ╔═");
  fx_test_assert_saves_as (image, file);
  g_assert_nonnull (memmem (psi->data, psi->len, "Grüße ╔═", strlen ("Grüße ╔═")));
  g_assert_cmpuint (fx_losses_count (export->losses, FX_LOSS_METADATA), ==, 0);
  g_assert_cmpmem (changed->data + strlen (IMD_START), 7, "\r\nCaf\x82\x1a", 7);
}

/* The title is two kanji, a half-width kana, and stray bytes after its NUL. */
static void
test_d88 (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (1, 1);
  g_autoptr (GByteArray) file = fx_test_encode (disk, "d88", "a.d88");
  g_autoptr (FxImage) image = NULL;
  g_autoptr (FxDisk) poked = NULL, named = NULL, again = NULL;
  g_autoptr (FxExport) export = NULL;

  memcpy (file->data, (const guint8[]){ 0x93, 0xfa, 0x96, 0x7b, 0xb1, 0, 0xff, 0x81 }, 8);
  image = fx_test_load_array ("a.d88", file);
  assert_text (image->disk, FX_META_COMMENT, "日本ｱ");
  poked = fx_test_poke (image->disk, 1, 0, ++file->data[0x2c0]);
  fx_test_assert_encodes (poked, "d88", file);

  export = fx_test_export (image->disk, "imd", "a.imd");
  assert_text (export->read_back->disk, FX_META_COMMENT, "???");
  g_assert_cmpuint (fx_losses_count (export->losses, FX_LOSS_METADATA), ==, 1);

  g_assert_null (set_comment (image, "一二三四五六七八九"));
  named = set_comment (image, "一二三四五六七八");
  again = fx_test_pass_through (named, "d88", "a.d88");
  assert_text (again, FX_META_COMMENT, "一二三四五六七八");
}

static void
assert_encodes (const char *text, const char *charset, gsize max_size, const char *expected)
{
  g_autoptr (FxDisk) disk = fx_disk_new ();
  g_autoptr (GBytes) bytes = NULL;

  fx_disk_set_metadata (disk, FX_META_COMMENT, text, strlen (text));
  bytes = fx_container_text_encode (disk, FX_META_COMMENT, charset, max_size);
  g_assert_cmpmem (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), expected, strlen (expected));
}

static void
test_encode (void)
{
  assert_encodes ("a日本", FX_TEXT_SHIFT_JIS, 4, "a\x93\xfa");
  assert_encodes ("a日本", FX_TEXT_UTF8, 6, "a日");
  assert_encodes ("é", FX_TEXT_MAC_ROMAN, 4, "\x8e");
  /* A draft of version 0.1 holds the bytes of the file. */
  assert_encodes ("Gr\x81n", FX_TEXT_CP437, 4, "Gr\x81n");
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/container-text/imd", test_imd);
  g_test_add_func ("/container-text/d88", test_d88);
  g_test_add_func ("/container-text/encode", test_encode);
  return g_test_run ();
}
