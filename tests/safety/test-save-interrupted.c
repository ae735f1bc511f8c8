/* Opening, and saving over, what an interrupted save has left: today's marker, and the journal of Fluxlens 0.1.0. */
#include "tests/support/fx-test-shell.h"

#define INTERRUPTED "was interrupted"
#define JOURNAL ".fluxlens-saving"
#define LIST_ALL "find here -printf '%p %y %l %i %s %C@\\n' | sort"

/* Against old/, the set in new/ has two tracks changed, one added and one gone. */
static void
make_sets (void)
{
  g_autoptr (FxDisk) old = fx_test_disk (3, 1);
  g_autoptr (FxDisk) new = fx_disk_new ();

  for (guint i = 0; i < 3; i++)
    fx_disk_set_track (new, fx_cyl_head (i % 2, i / 2),
                       fx_test_track ("ibm-mfm", fx_cyl_head (i % 2, i / 2), 2, 256, 100000));
  fx_test_expect_shell ("mkdir old new", "");
  g_free (fx_test_save (old, "kryoflux", "old/t.raw"));
  g_free (fx_test_save (new, "kryoflux", "new/t.raw"));
  g_free (fx_test_save (old, "imd", "old.imd"));
  g_free (fx_test_save (new, "imd", "new.imd"));
}

/* Runs @commands in "here", which starts with the old set, another set and a single file. */
static void
start (const char *commands)
{
  g_free (fx_test_shell ("rm -rf here; cp -r old here; cd here; cp t00.0.raw u00.0.raw; cp ../old.imd a.imd; %s",
                         commands));
}

/* Fails the test if opening changes anything. */
static FxImage *
open_here (const char *name)
{
  g_autofree char *folder = fx_test_path ("here");
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autofree char *before = fx_test_shell ("%s", LIST_ALL);
  FxImage *image = fx_test_open (path);

  fx_test_expect_shell (LIST_ALL, before);
  return image;
}

static gboolean
warns (const char *name, const char *part)
{
  g_autoptr (FxImage) image = open_here (name);

  return fx_test_has_warning (image, part);
}

static void
check_whole (const char *name, const char *expected_folder)
{
  g_autofree char *path = fx_test_path (expected_folder);
  g_autoptr (FxImage) expected = fx_test_open (path);
  g_autoptr (FxImage) image = open_here (name);

  g_assert_true (fx_snapshot_has_same_files (image->snapshot, expected->snapshot));
  g_assert_false (fx_test_has_warning (image, INTERRUPTED));
}

static void
check_edited (const char *name)
{
  g_autoptr (FxImage) image = open_here (name);

  g_assert_cmpuint (fx_test_sector (image->disk, 1, 0, 1)->values.data[0], ==, 0x41);
}

static void
test_planted_journal (void)
{
  const char *const untouched =
      "cd here; cat notes.txt other.img; cmp u00.0.raw ../old/t00.0.raw; find " JOURNAL " -type f | wc -l";

  start ("echo precious >notes.txt; echo newer >other.img; mkdir -p " JOURNAL "/new " JOURNAL "/gone; cd " JOURNAL "; "
         "touch current gone/notes.txt gone/u00.0.raw; echo stale >new/other.img");
  g_assert_false (warns ("a.imd", INTERRUPTED));
  g_assert_false (warns ("t00.0.raw", INTERRUPTED));
  g_free (fx_test_cli (0, "convert new.imd here/a.imd"));
  g_free (fx_test_cli (0, "convert new.imd here/t00.0.raw"));
  fx_test_expect_shell (untouched, "precious\nnewer\n4\n");
}

/* A save that has renamed one file. */
static void
start_half_saved (const char *version, const char *backup)
{
  g_autofree char *commands =
      g_strdup_printf ("cp -r ../old 't 1.bak'; cp ../new/t00.0.raw .; "
                       "printf '%%s\\n' '[Unfinished Save]' Version=%s Set=t00.0.raw %s >.fluxlens-unfinished-1",
                       version, backup);

  start (commands);
}

static void
test_marker (void)
{
  start_half_saved ("1", "Backup=t%201.bak");
  g_assert_true (warns ("t02.0.raw", "is in the folder “t 1.bak”"));
  g_assert_false (warns ("u00.0.raw", INTERRUPTED));
  g_assert_false (warns ("a.imd", INTERRUPTED));
  fx_test_expect (0, "info here/t01.0.raw --json", "\"warnings\":[\"A save of this set was interrupted");
  fx_test_expect (0, "scan here/t01.0.raw", "here/t01.0.raw: warning: A save of this set was interrupted");

  /* Only a save of this set ends the report, and the backup stays. */
  g_free (fx_test_cli (0, "convert new.imd here/u00.0.raw"));
  g_assert_true (warns ("t00.0.raw", INTERRUPTED));
  g_free (fx_test_cli (0, "convert new.imd here/t00.0.raw --no-backup"));
  g_assert_false (warns ("t00.0.raw", INTERRUPTED));
  fx_test_expect_shell ("diff -r old 'here/t 1.bak'; find here -name '.fluxlens*'", "");
}

static void
test_backup_copied_back_or_gone (void)
{
  start_half_saved ("1", "Backup=t%201.bak");
  fx_test_expect_shell ("cp 'here/t 1.bak'/* here", "");
  check_whole ("t00.0.raw", "old");
  fx_test_expect_shell ("rm -r 'here/t 1.bak'", "");
  g_assert_true (warns ("t00.0.raw", "is no longer beside it"));
}

static void
test_odd_markers (void)
{
  start_half_saved ("1", "");
  g_assert_true (warns ("t00.0.raw", "There is no backup"));
  start_half_saved ("2", "Backup=t%201.bak");
  g_assert_true (warns ("t00.0.raw", "another version of Fluxlens"));
  start_half_saved ("1", "Backup=..%2Fold");
  g_assert_false (warns ("t00.0.raw", "old”"));
  start ("mkfifo .fluxlens-unfinished-1; mkdir .fluxlens-unfinished-2; cp a.imd .fluxlens-unfinished-3");
  check_whole ("t00.0.raw", "old");
}

/* The steps by which Fluxlens 0.1.0 saved new/ over old/, from the one that completed its journal. */
static const char *const link_steps[] = {
  "mkdir -p $J/old $J/gone $J/links; cp -r ../new $J; touch $J/gone/t02.0.raw; ln t*.raw $J/old; ln -s old $J/current",
  "ln -sf $J/current/t00.0.raw .",
  "ln -sf $J/current/t00.1.raw .",
  "ln -sf $J/current/t01.0.raw .",
  "ln -sf $J/current/t02.0.raw .",
  "ln -sfn new $J/current",
  "mv $J/new/t00.0.raw .",
  "mv $J/new/t00.1.raw .",
  "mv $J/new/t01.0.raw .",
  "rm t02.0.raw",
};
#define FIRST_NEW_STEP 5

static void
test_set_left_as_links (void)
{
  g_autoptr (GString) commands = g_string_new ("J=" JOURNAL);

  for (guint i = 0; i < G_N_ELEMENTS (link_steps); i++)
    {
      const char *expected = i < FIRST_NEW_STEP ? "old" : "new";
      g_autofree char *names = NULL;
      g_auto (GStrv) lines = NULL;

      g_string_append_printf (commands, "; %s", link_steps[i]);
      start (commands->str);
      names = fx_test_shell ("cd here; ls -d t*.raw");
      lines = g_strsplit (g_strchomp (names), "\n", 0);
      for (char **name = lines; *name != NULL; name++)
        check_whole (*name, expected);

      /* Saving makes plain files even of the tracks that have not changed. */
      g_free (fx_test_cli (0, "edit here/t00.0.raw -o here/t00.0.raw --sector 1.0.1 --write 0=41"));
      g_free (fx_test_shell ("rm -r here/" JOURNAL "; test -z \"$(find here -type l)\"; diff -r %s here/t00.0.raw.bak; "
                             "test \"$(cd here; ls t*.raw)\" = \"$(ls %s)\"; cmp %s/t00.0.raw here/t00.0.raw",
                             expected, expected, expected));
      check_edited ("t00.0.raw");
    }
}

static void
test_file_left_as_link (void)
{
  static const char *const states[] = { "old", "new" };

  for (guint i = 0; i < G_N_ELEMENTS (states); i++)
    {
      g_autofree char *commands =
          g_strdup_printf ("J=" JOURNAL "; mkdir -p $J/old $J/new; ln a.imd b.imd; ln a.imd $J/old; "
                           "cp ../new.imd $J/new/a.imd; ln -s %s $J/current; ln -sf $J/current/a.imd .",
                           states[i]);

      start (commands);
      g_assert_false (warns ("a.imd", INTERRUPTED));
      g_free (fx_test_cli (0, "edit here/a.imd -o here/a.imd --sector 1.0.1 --write 0=41"));
      g_free (fx_test_shell ("test ! -L here/a.imd; cmp %s.imd here/a.imd.bak; cmp old.imd here/b.imd; "
                             "cmp new.imd here/" JOURNAL "/new/a.imd",
                             states[i]));
      check_edited ("a.imd");
    }
}

static void
test_mixture_left_without_links (void)
{
  start ("J=" JOURNAL "; mkdir -p $J/gone; cp -r ../new $J; touch $J/gone/t02.0.raw $J/current; mv $J/new/t00.0.raw .");
  g_assert_true (warns ("t01.0.raw", JOURNAL "/new"));
  g_assert_false (warns ("u00.0.raw", INTERRUPTED));
  fx_test_expect_shell ("mv here/" JOURNAL "/new/* here", "");
  g_assert_true (warns ("t01.0.raw", INTERRUPTED));
  fx_test_expect_shell ("rm here/t02.0.raw", "");
  check_whole ("t01.0.raw", "new");

  /* A save ends the report, and deletes nothing of the journal. */
  fx_test_expect_shell ("mv here/t01.0.raw here/" JOURNAL "/new", "");
  g_assert_true (warns ("t00.0.raw", INTERRUPTED));
  g_free (fx_test_cli (0, "convert old.imd here/t00.0.raw"));
  g_assert_false (warns ("t00.0.raw", INTERRUPTED));
  fx_test_expect_shell ("cmp new/t01.0.raw here/" JOURNAL "-*/new/t01.0.raw", "");
}

int
main (int argc, char **argv)
{
  fx_test_init (&argc, &argv);
  make_sets ();
  g_test_add_func ("/save-interrupted/planted-journal", test_planted_journal);
  g_test_add_func ("/save-interrupted/marker", test_marker);
  g_test_add_func ("/save-interrupted/backup-copied-back-or-gone", test_backup_copied_back_or_gone);
  g_test_add_func ("/save-interrupted/odd-markers", test_odd_markers);
  g_test_add_func ("/save-interrupted/set-left-as-links", test_set_left_as_links);
  g_test_add_func ("/save-interrupted/file-left-as-link", test_file_left_as_link);
  g_test_add_func ("/save-interrupted/mixture-left-without-links", test_mixture_left_without_links);
  return g_test_run ();
}
