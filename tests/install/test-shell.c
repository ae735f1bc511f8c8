/* The man pages and the bash completion, against what the programs really take. */
#include "codecs/templates/fx-samples.h"
#include "model/interfaces/fx-registry.h"
#include "model/volume/fx-file-system.h"
#include "tests/support/fx-test.h"

/* Completes the end of the line $1, which it splits into words as readline does. */
static const char completer[] = "cd \"$2\"; PATH=${FX_CLI%/*}:$FX_BUILD/app:$PATH\n"
                                ". /usr/share/bash-completion/bash_completion; compopt() { :; }\n"
                                "COMP_LINE=$1 COMP_POINT=${#1}; read -ra COMP_WORDS <<<\"${1//=/ = }\"\n"
                                "[[ $1 != *' ' ]] || COMP_WORDS+=('')\n"
                                "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)) program=${COMP_WORDS[0]}\n"
                                ". \"$0/data/shell/$program.bash\"; read -ra rule < <(complete -p \"$program\")\n"
                                "${rule[2]} \"$program\" 2>&1; printf '%s\\n' \"${COMPREPLY[@]}\" | sort -u | xargs";

/* The offers in order, with spaces between them. */
static char *
complete (const char *line)
{
  g_autofree char *folder = fx_test_path (".");

  return g_strchomp (fx_test_run ("bash", "--norc", "-c", completer, g_getenv ("FX_SOURCE"), line, folder, NULL));
}

static gboolean
has_word (const char *text, const char *word)
{
  g_autofree char *pattern = g_strdup_printf ("(?<![\\w-])\\Q%s\\E(?![\\w-])", word);

  return g_regex_match_simple (pattern, text, 0, 0);
}

static void
assert_word (const char *text, const char *word)
{
  if (!has_word (text, word))
    g_error ("“%s” is missing from: %s", word, text);
}

static GPtrArray *
find_all (const char *pattern, const char *text)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_MULTILINE, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  GPtrArray *found = g_ptr_array_new_with_free_func (g_free);

  for (g_regex_match (regex, text, 0, &match); g_match_info_matches (match); g_match_info_next (match, NULL))
    g_ptr_array_add (found, g_match_info_fetch (match, 0));
  g_assert_cmpuint (found->len, >, 0);
  return found;
}

static void
assert_options (const char *text, const char *help)
{
  g_autoptr (GPtrArray) options = find_all ("^ +(-., )?\\K--(?!help)[\\w-]+", help);

  for (guint i = 0; i < options->len; i++)
    assert_word (text, options->pdata[i]);
}

static char *
read_page (const char *name)
{
  g_autofree char *path = g_build_filename (g_getenv ("FX_BUILD"), "data", "shell", name, NULL);
  g_autofree char *warnings = fx_test_run ("sh", "-c", "groff -man -Tutf8 -ww -z \"$0\" 2>&1", path, NULL);
  char *page = fx_test_run ("groff", "-man", "-Tutf8", "-P-cbou", "-rLL=400n", path, NULL);

  g_assert_cmpstr (warnings, ==, "");
  g_assert_nonnull (strstr (page, "Fluxlens " FX_VERSION));
  return page;
}

static void
test_commands (void)
{
  g_autofree char *page = read_page ("fluxlens-cli.1");
  g_autofree char *offered = complete ("fluxlens-cli ");
  g_autofree char *overview = fx_test_cli (0, "--help");
  g_autoptr (GPtrArray) commands = find_all ("^  \\K\\S+", overview);

  for (guint i = 0; i < commands->len; i++)
    {
      const char *name = commands->pdata[i];
      g_autofree char *help = fx_test_run (g_getenv ("FX_CLI"), name, "--help", NULL);
      g_autofree char *line = g_strdup_printf ("fluxlens-cli %s --", name);
      g_autofree char *options = complete (line);
      g_autofree char *pattern = g_strdup_printf ("^   %s\\b.*\\n(\\n| {7}.*\\n)+", name);
      g_autoptr (GPtrArray) sections = find_all (pattern, page);

      assert_word (offered, name);
      assert_options (options, help);
      assert_options (sections->pdata[0], help);
    }
}

static void
test_application (void)
{
  g_autofree char *program = g_build_filename (g_getenv ("FX_BUILD"), "app", "fluxlens", NULL);
  g_autofree char *help = fx_test_run (program, "--help-all", NULL);
  g_autofree char *page = read_page ("fluxlens.1");
  g_autofree char *offered = complete ("fluxlens --");

  assert_options (page, help);
  assert_options (offered, help);
}

static void
test_formats (void)
{
  g_autofree char *page = read_page ("fluxlens-cli.1");
  g_autofree char *read = complete ("fluxlens-cli convert --from ");
  g_autofree char *written = complete ("fluxlens-cli convert a b --to=");

  for (const FxFormat *const *format = fx_registry_get ()->formats; *format != NULL; format++)
    {
      assert_word (strstr (page, "\nFORMATS\n"), (*format)->id);
      assert_word (read, (*format)->id);
      g_assert_cmpint (has_word (written, (*format)->id), ==, (*format)->save != NULL);
    }
}

static void
test_names (void)
{
  const GPtrArray *lists[] = { fx_templates_list (), fx_samples_list () };
  g_autofree char *templates = complete ("fluxlens-cli new --json --to hfe ");
  g_autofree char *encodings = complete ("fluxlens-cli scan --encoding ");
  g_autofree char *file_systems = complete ("fluxlens-cli new --file-system ");

  for (guint list = 0; list < G_N_ELEMENTS (lists); list++)
    for (guint i = 0; i < lists[list]->len; i++)
      assert_word (templates, ((const FxTemplate *) lists[list]->pdata[i])->id);
  for (const FxEncoding *const *encoding = fx_registry_get ()->encodings; *encoding != NULL; encoding++)
    assert_word (encodings, (*encoding)->id);
  for (const FxFileSystem *const *system = fx_registry_get ()->file_systems; *system != NULL; system++)
    assert_word (file_systems, (*system)->id);
}

/* The completion reads these values from the help's prose, so each is tried. */
static void
test_values (void)
{
  static const char *const starts[] = {
    "render pc.img -o pc.png --size 64x64 --view",
    "render pc.img -o pc.png --size 64x64 --colour",
    "read pc.img --sector 0.0.1 --controller",
    "read pc.img --sector 0.0.1 --command",
  };

  g_free (fx_test_cli (0, "new pc-160 pc.img"));
  for (guint i = 0; i < G_N_ELEMENTS (starts); i++)
    {
      g_autofree char *line = g_strdup_printf ("fluxlens-cli %s ", starts[i]);
      g_autofree char *offered = complete (line);
      g_autoptr (GPtrArray) values = find_all ("\\S+", offered);

      for (guint k = 0; k < values->len; k++)
        {
          g_autofree char *arguments = g_strjoin (" ", starts[i], values->pdata[k], NULL);

          g_free (fx_test_cli (0, arguments));
        }
    }
}

static void
test_lines (void)
{
  static const char *const lines[][2] = {
    { "fluxlens-cli conv", "convert" },
    { "fluxlens-cli convert a b --allow", "--allow-loss" },
    { "fluxlens-cli convert a b --to=hf", "hfe hfe3" },
    { "fluxlens-cli new cpc-", "cpc-data cpc-ibm cpc-system" },
    { "fluxlens-cli new cpc-data cpc-", "cpc-game.dsk" },
    { "fluxlens-cli read a --controller ", "auto generic upd765 wd177x" },
    { "fluxlens-cli render a --colour s", "structure" },
    { "fluxlens-cli edit a --mark ", "deleted normal" },
    { "fluxlens-cli edit a --sector ", "" },
    { "fluxlens-cli edit a -o cpc", "cpc-game.dsk" },
    { "fluxlens-cli edit a --delete cpc", "cpc-game.dsk" },
    { "fluxlens-cli nonsense --", "" },
    { "fluxlens cpc", "cpc-game.dsk" },
  };

  g_free (fx_test_cli (0, "new cpc-data cpc-game.dsk"));
  for (guint i = 0; i < G_N_ELEMENTS (lines); i++)
    {
      g_autofree char *offered = complete (lines[i][0]);

      g_assert_cmpstr (offered, ==, lines[i][1]);
    }
}

static void
test_version (void)
{
  g_autofree char *program = g_build_filename (g_getenv ("FX_BUILD"), "app", "fluxlens", NULL);
  g_autofree char *printed = fx_test_run ("env", "-u", "DISPLAY", "-u", "WAYLAND_DISPLAY", program, "--version", NULL);

  g_assert_cmpstr (printed, ==, "fluxlens " FX_VERSION "\n");
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  g_test_add_func ("/shell/commands", test_commands);
  g_test_add_func ("/shell/application", test_application);
  g_test_add_func ("/shell/version", test_version);
  g_test_add_func ("/shell/formats", test_formats);
  g_test_add_func ("/shell/names", test_names);
  g_test_add_func ("/shell/values", test_values);
  g_test_add_func ("/shell/lines", test_lines);
  return g_test_run ();
}
