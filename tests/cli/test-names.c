/* Odd suffixes and paths work, and text from an image stays text in all that the command line puts out. */
#include "tests/support/fx-test-files.h"
#include "tests/support/fx-test-odd-text.h"

#include "model/base/fx-text.h"
#include "model/interfaces/fx-registry.h"

#include <glib/gstdio.h>
#include <json-glib/json-glib.h>
#include <sys/wait.h>

#define ODD(suffix) (FX_ODD_TEXT suffix)
#define IMAGE ODD ("imd")
#define OTHER ODD ("2.imd")
#define MAX_WORDS 8

typedef struct
{
  const char *name;
  const char *words[MAX_WORDS];
  int status;
  const char *part; /* Of what it prints, or NULL. */
} Command;

/* clang-format off */
static const Command commands[] = {
  { "info", { "info", IMAGE }, 0, "Comment: " FX_ODD_COMMENT },
  { "scan", { "scan", IMAGE } },
  { "ls", { "ls", IMAGE }, 0, FX_ODD_FILE },
  { "get", { "get", IMAGE, FX_ODD_FILE, "-o", ODD ("txt") } },
  { "get-missing", { "get", IMAGE, FX_ODD_TEXT, "-o", "x" }, 1, FX_ODD_SHOWN },
  { "extract", { "extract", IMAGE, ODD ("folder") } },
  { "put", { "put", IMAGE, ODD ("host"), "-o", ODD ("put.imd") }, 0, FX_ODD_SHOWN },
  { "rm", { "rm", IMAGE, FX_ODD_FILE, "-o", ODD ("rm.imd") } },
  { "convert", { "convert", IMAGE, ODD ("IMG") } },
  { "convert-set", { "convert", IMAGE, ODD ("RAW") } },
  { "convert-zip", { "convert", IMAGE, ODD ("imd.ZIP") } },
  { "convert-gzip", { "convert", IMAGE, ODD ("imd.Gz") } },
  { "convert-unknown", { "convert", IMAGE, FX_ODD_TEXT }, 2, FX_ODD_SHOWN },
  { "convert-no-folder", { "convert", IMAGE, ODD ("/a.imd") }, 1, FX_ODD_SHOWN },
  { "diff", { "diff", IMAGE, OTHER }, 4, FX_ODD_FILE },
  { "merge", { "merge", IMAGE, IMAGE, "-o", ODD ("merged.imd") } },
  { "render", { "render", IMAGE, "-o", ODD ("PNG") } },
  { "missing", { "info", ODD ("none") }, 1, FX_ODD_SHOWN "none" },
  { "not-an-image", { "info", ODD ("host") }, 1, FX_ODD_SHOWN "host" },
  { "guess", { "info", IMAGE, "--set", ("rpm=" FX_ODD_TEXT) }, 1, FX_ODD_SHOWN },
  { "option", { "info", IMAGE, "--" FX_ODD_TEXT }, 2 },
};
/* clang-format on */

/* Gives the standard output, and in *@errors the rest. */
static char *
run (const char *const *words, const char *option, int expected, char **errors)
{
  g_autoptr (GPtrArray) argv = g_ptr_array_new_null_terminated (0, NULL, TRUE);
  g_autofree char *folder = fx_test_path (".");
  char *output = NULL;
  int status;

  g_ptr_array_add (argv, (char *) g_getenv ("FX_CLI"));
  for (; *words != NULL; words++)
    g_ptr_array_add (argv, (char *) *words);
  g_ptr_array_add (argv, (char *) option);
  g_assert_true (
      g_spawn_sync (folder, (char **) argv->pdata, NULL, G_SPAWN_DEFAULT, NULL, NULL, &output, errors, &status, NULL));
  fx_test_assert_plain (output);
  fx_test_assert_plain (*errors);
  if (!WIFEXITED (status) || WEXITSTATUS (status) != expected)
    g_error ("The status is %#x: %s", status, *errors);
  return output;
}

static void
make_files (void)
{
  g_autofree char *host = fx_test_path (FX_ODD_TEXT "host");

  if (g_file_test (host, G_FILE_TEST_EXISTS))
    return;
  g_assert_true (g_file_set_contents (host, "Text", -1, NULL));
  g_free (fx_test_save_odd_disk ("imd", 100));
  g_free (fx_test_save_odd_disk ("2.imd", 200));
}

static void
test_command (gconstpointer data)
{
  const Command *command = data;
  g_autofree char *output = NULL, *errors = NULL, *json = NULL, *json_errors = NULL;
  g_autoptr (JsonNode) node = NULL;
  g_autoptr (GError) error = NULL;

  make_files ();
  output = run (command->words, NULL, command->status, &errors);
  if (command->part != NULL && strstr (output, command->part) == NULL && strstr (errors, command->part) == NULL)
    g_error ("“%s” is not in “%s%s”", command->part, output, errors);
  if (g_str_equal (command->name, "extract"))
    return;
  json = run (command->words, "--json", command->status, &json_errors);
  node = json_from_string (json, &error);
  g_assert_no_error (error);
  g_assert_true (node == NULL || JSON_NODE_HOLDS_OBJECT (node));
}

static void
test_json_values (void)
{
  g_autofree char *errors = NULL, *json = NULL;
  g_autoptr (JsonNode) node = NULL;
  JsonObject *report;

  make_files ();
  json = run ((const char *[]){ "info", IMAGE, NULL }, "--json", 0, &errors);
  node = json_from_string (json, NULL);
  report = json_node_get_object (node);
  g_assert_cmpstr (json_object_get_string_member (report, "file"), ==, FX_ODD_SHOWN "imd");
  g_assert_cmpstr (json_object_get_string_member (json_object_get_object_member (report, "properties"), "comment"), ==,
                   FX_ODD_COMMENT);
}

static char *
write_document (const char *command, const char *name)
{
  g_autofree char *path = fx_test_path (name);
  g_autofree char *errors = NULL;
  char *text;

  make_files ();
  g_free (run ((const char *[]){ command, IMAGE, "-o", name, NULL }, NULL, 0, &errors));
  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  fx_test_assert_plain (text);
  g_assert_null (strstr (text, "<b>"));
  g_assert_null (strstr (text, "<I>"));
  return text;
}

static void
test_html (void)
{
  g_autofree char *html = write_document ("report", FX_ODD_TEXT "html");

  g_assert_nonnull (strstr (html, "<td>&lt;b&gt;&amp;amp;&quot;&apos;_%s \\x1B[2J\u00a0ΓÇï.</td>"));
  g_assert_nonnull (strstr (html, "<title>&lt;b&gt;&amp;amp;"));
}

static void
test_svg (void)
{
  static const GMarkupParser parser;
  g_autofree char *svg = write_document ("render", FX_ODD_TEXT "Svg");
  g_autoptr (GMarkupParseContext) context = g_markup_parse_context_new (&parser, 0, NULL, NULL);

  g_assert_true (g_markup_parse_context_parse (context, svg, -1, NULL) &&
                 g_markup_parse_context_end_parse (context, NULL));
}

static void
test_escapes (void)
{
  static const char *const cases[][2] = {
    { "Диск é 日本", "Диск é 日本" },
    { "a\r\n\t\x7f", "a\\x0D\\x0A\\x09\\x7F" },
    { "\xc2\x9b", "\\xC2\\x9B" },                                       /* A terminal's CSI, in one character. */
    { "\xc0\xbc", "\\xC0\\xBC" },                                       /* An overlong “<”. */
    { "\xed\xa0\x80", "\\xED\\xA0\\x80" },                              /* Half of a surrogate pair. */
    { "\xe2\x80\xa8", "\\xE2\\x80\\xA8" },                              /* It breaks a line. */
    { "\xef\xbf\xbe", "\\xEF\\xBF\\xBE" },                              /* XML forbids it. */
    { "\xe2\x80\xae!\xe2\x80\xac", "\\xE2\\x80\\xAE!\\xE2\\x80\\xAC" }, /* They reverse the text between. */
    { "cut \xe6\x97", "cut \\xE6\\x97" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *shown = fx_text_escape (cases[i][0], -1);

      g_assert_cmpstr (shown, ==, cases[i][1]);
    }
}

/* What was saved under an odd name is found again by it. */
static void
test_reopen (gconstpointer suffix)
{
  g_autoptr (FxDisk) disk = fx_test_disk (2, 2);
  g_autofree char *folder = fx_test_path (FX_ODD_TEXT "sets");
  g_autofree char *source = fx_test_save (disk, "imd", "small.imd");
  g_autofree char *name = g_strconcat (FX_ODD_TEXT "sets/" FX_ODD_TEXT, suffix, NULL);
  g_autofree char *path = fx_test_path (name);
  g_autofree char *errors = NULL;
  g_autoptr (FxImage) image = NULL;

  g_mkdir (folder, 0777);
  g_free (run ((const char *[]){ "convert", source, path, NULL }, NULL, 0, &errors));
  image = fx_test_open (path);
  fx_test_assert_disk (image->disk, 2, 2);
}

static void
assert_known_as (const char *name, const GByteArray *file, const char *format_id)
{
  g_autoptr (FxImage) image = fx_test_load_array (name, file);

  g_assert_cmpstr (image->format->id, ==, format_id);
}

/* A file that says what it is needs no suffix, and a wrong one does not mislead. */
static void
test_any_suffix (gconstpointer format_id)
{
  static const char *const names[] = { "a",     "a.",    "a.img", "A.DSK", "a.d64", "a.Po", "a.st",
                                       "a.rx2", "a.nsi", "a.csv", "a.zip", "a.gz",  "a.sr", "a00.0.raw" };
  const FxFormat *format = fx_registry_find_format (format_id, NULL);
  const char *scheme = format->schemes[0] != NULL ? format->schemes[0] : "ibm-mfm";
  g_autoptr (FxDisk) disk = fx_test_disk_of (fx_test_track (
      scheme, fx_cyl_head (0, 0), 4, g_str_equal (scheme, "ibm-mfm") || g_str_equal (scheme, "mac") ? 512 : 256,
      g_str_equal (scheme, "ibm-mfm") ? 100000 : 51200));
  g_autoptr (GByteArray) file = fx_test_encode (disk, format_id, "a");

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    assert_known_as (names[i], file, format_id);
}

/* A dump has only its size, and a suffix in any case tells apart those of one size. */
static void
test_dump_suffixes (void)
{
  static const struct
  {
    const char *name;
    guint size;
    const char *format_id;
  } cases[] = {
    { "a", 368640, "raw" },   { "a.xyz", 368640, "raw" }, { "a.scp", 368640, "raw" }, { "A.IMG", 368640, "raw" },
    { "A.ST", 368640, "st" }, { "a.sT", 368640, "st" },   { "a", 174848, "d64" },     { "A.D64", 174848, "d64" },
    { "A.DO", 143360, "do" }, { "A.PO", 143360, "po" },   { "a", 143360, "do" },      { "a", 901120, "adf" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GByteArray) file = g_byte_array_new ();

      fx_put_run (file, 0xe5, cases[i].size);
      assert_known_as (cases[i].name, file, cases[i].format_id);
    }
}

static void
test_suffix_names_the_format (void)
{
  g_autoptr (FxDisk) disk = fx_disk_new ();

  for (const FxFormat *const *format = fx_registry_get ()->formats; *format != NULL; format++)
    {
      g_autofree char *lower = g_strconcat ("a b.", (*format)->suffixes[0], NULL);
      g_autofree char *upper = g_ascii_strup (lower, -1);

      g_assert_nonnull (fx_export_choose_format (lower, disk, NULL, NULL));
      g_assert_true (fx_export_choose_format (upper, disk, NULL, NULL) ==
                     fx_export_choose_format (lower, disk, NULL, NULL));
    }
}

static void
add_test (const char *group, const char *name, gconstpointer data, GTestDataFunc func)
{
  g_autofree char *path = g_strdup_printf ("/names/%s/%s", group, name);

  g_test_add_data_func (path, data, func);
}

int
main (int argc, char **argv)
{
  static const char *const suffixes[] = { "HFE", "00.0.RAW", "imd.ZIP", "raw.zip", "Scp.GZ" };
  static const char *const signed_formats[] = { "edsk", "dsk",  "imd", "msa", "psi",  "pri",  "86f", "dmk", "d88",
                                                "hfe",  "hfe3", "g64", "woz", "woz1", "moof", "scp", "mfi", "mfi-old" };

  fx_test_init (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (commands); i++)
    add_test ("command", commands[i].name, &commands[i], test_command);
  for (guint i = 0; i < G_N_ELEMENTS (suffixes); i++)
    add_test ("reopen", suffixes[i], suffixes[i], test_reopen);
  for (guint i = 0; i < G_N_ELEMENTS (signed_formats); i++)
    add_test ("any-suffix", signed_formats[i], signed_formats[i], test_any_suffix);
  g_test_add_func ("/names/dump-suffixes", test_dump_suffixes);
  g_test_add_func ("/names/suffix-names-the-format", test_suffix_names_the_format);
  g_test_add_func ("/names/escapes", test_escapes);
  g_test_add_func ("/names/json-values", test_json_values);
  g_test_add_func ("/names/html", test_html);
  g_test_add_func ("/names/svg", test_svg);
  return g_test_run ();
}
