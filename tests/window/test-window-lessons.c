/* Lessons in the real window. */
#include "app/common/fx-settings.h"
#include "app/teach/fx-lesson-card.h"
#include "tests/support/fx-test-window.h"

static FxLessonCard *
get_card (FxWindow *window)
{
  FxTab *tab = fx_window_get_tab (window);

  return tab != NULL && fx_tab_get_editor (tab) != NULL ? fx_lesson_card_find (fx_tab_get_editor (tab)) : NULL;
}

static const FxCourse *
wait_for_lesson (FxWindow *window, const char *title)
{
  FX_TEST_WAIT (get_card (window) != NULL &&
                g_str_equal (fx_lesson_card_get_course (get_card (window))->lesson->title, title));
  fx_test_wait_for_document (window);
  fx_test_wait_for_focus (window);
  return fx_lesson_card_get_course (get_card (window));
}

static const FxCourse *
open_lesson (FxWindow *window, const char *id)
{
  g_autofree char *parameter = g_strdup_printf ("'%s'", id);

  fx_test_activate (window, "lesson", parameter);
  return wait_for_lesson (window, fx_lessons_find (id, NULL)->title);
}

/* The task must be open until @input has been given. */
static void
complete (const FxCourse *course, guint position, const char *input)
{
  FX_TEST_WAIT (course->position == position);
  g_assert_false (course->is_met);
  fx_test_input ("%s", input);
  FX_TEST_WAIT (course->is_met);
}

static void
answer (const FxCourse *course, guint position, const char *text)
{
  FX_TEST_WAIT (course->position == position);
  fx_test_input ("type %s", text);
  complete (course, position, "key Return");
  fx_test_input ("key Return");
}

static void
test_keyboard (void)
{
  FxWindow *window = fx_test_window_new (NULL);
  g_autoptr (GPtrArray) documents = NULL;
  const FxCourse *course;

  fx_test_input ("key alt+l");
  g_assert_nonnull (fx_test_find_label (fx_test_wait_for_dialog ("Lessons"), "0 of 10 done"));
  fx_test_input ("key Return");
  course = wait_for_lesson (window, "Flux and Cells");

  fx_test_input ("key F6 Down");
  complete (course, 0, "key Down");
  fx_test_input ("key F6 Return");
  FX_TEST_WAIT (course->position == 1);
  fx_test_input ("key 5 Return");
  FX_TEST_WAIT (fx_test_find_label (window, "That is not it") != NULL);
  answer (course, 1, "6");
  answer (course, 2, "8");
  answer (course, 3, "100000");
  complete (course, 4, "key ctrl+t");
  fx_test_input ("key Return");
  FX_TEST_WAIT (fx_test_find_label (window, "Lesson Complete") != NULL);
  g_assert_true (fx_lesson_is_done (course->lesson));

  /* The next lesson takes its place, and does not ask about the edit. */
  fx_test_input ("key Return");
  wait_for_lesson (window, "FM");
  documents = fx_window_list_documents (window);
  g_assert_cmpuint (documents->len, ==, 1);
  g_ptr_array_set_size (documents, 0);
  fx_test_window_destroy (window);
}

static void
assert_panel (FxWindow *window, const char *expected)
{
  g_autoptr (GVariant) panel = g_action_group_get_action_state (G_ACTION_GROUP (window), "panel");

  g_assert_cmpstr (g_variant_get_string (panel, NULL), ==, expected);
}

static void
test_pointer (void)
{
  FxWindow *window = fx_test_window_new (NULL);
  const FxCourse *course = open_lesson (window, "pll");

  fx_test_click (fx_test_find_label (get_card (window), "Skip"));
  FX_TEST_WAIT (course->position == 1);
  fx_test_click (fx_test_find_label (get_card (window), "Hint"));
  FX_TEST_WAIT (fx_test_find_label (get_card (window), "Type 0.01") != NULL);
  fx_test_enter (fx_lesson_card_get_pointed (get_card (window)), "0.01");
  fx_test_input ("key Return");
  FX_TEST_WAIT (course->is_met);
  fx_lesson_card_go (get_card (window), course->lesson->steps->len);
  FX_TEST_WAIT (fx_test_find_label (window, "Nearly There") != NULL);
  g_assert_false (fx_lesson_is_done (course->lesson));

  fx_test_input ("key ctrl+w");
  FX_TEST_WAIT (fx_window_get_tab (window) == NULL);
  assert_panel (window, "overview");
  fx_test_window_destroy (window);
}

static void
test_edit_that_misses (void)
{
  FxWindow *window = fx_test_window_new (NULL);
  const FxCourse *course = open_lesson (window, "crc");

  fx_lesson_card_go (get_card (window), 1);
  fx_test_input ("key ctrl+5 5 6");
  FX_TEST_WAIT (fx_test_find_label (get_card (window), "does not complete the task") != NULL);
  complete (course, 1, "key Left 5 5");
  g_assert_null (fx_test_find_label (get_card (window), "does not complete the task"));
  fx_test_window_destroy (window);
}

static void
test_own_arrangement (void)
{
  g_autoptr (FxDisk) disk = fx_test_disk (2, 1);
  g_autofree char *path = fx_test_save (disk, "edsk", "own.dsk");
  FxWindow *window = fx_test_window_new (path);
  g_autoptr (GVariant) kept = NULL;
  const char *panel;

  fx_test_activate (window, "panel", "'files'");
  open_lesson (window, "pll");
  fx_lesson_card_go (get_card (window), 1);
  assert_panel (window, "track");
  fx_test_input ("key ctrl+Tab");
  FX_TEST_WAIT (get_card (window) == NULL);
  assert_panel (window, "files");
  fx_test_input ("key ctrl+Tab");
  FX_TEST_WAIT (get_card (window) != NULL);
  assert_panel (window, "track");

  gtk_window_close (GTK_WINDOW (window));
  kept = g_settings_get_value (fx_settings_get (), "arrangement");
  g_assert_true (g_variant_lookup (kept, "panel", "&s", &panel));
  g_assert_cmpstr (panel, ==, "files");
}

/* Lessons name widgets, which nothing else would miss if they were renamed. */
static void
test_every_step_points (void)
{
  FxWindow *window = fx_test_window_new (NULL);

  for (guint i = 0; i < fx_lessons_list ()->len; i++)
    {
      const FxLesson *lesson = g_ptr_array_index (fx_lessons_list (), i);

      open_lesson (window, lesson->id);
      g_assert_true (g_action_group_get_action_enabled (G_ACTION_GROUP (window), "lesson-next"));
      for (guint step = 0; step < lesson->steps->len; step++)
        {
          g_test_message ("%s [%s]", lesson->id, fx_lesson_get_step (lesson, step)->id);
          fx_lesson_card_go (get_card (window), step);
          g_assert_nonnull (fx_lesson_card_get_pointed (get_card (window)));
          FX_TEST_WAIT (gtk_widget_get_mapped (fx_lesson_card_get_pointed (get_card (window))));
        }
    }
  fx_test_window_destroy (window);
}

static void
open_text (FxWindow *window, const char *text)
{
  g_autofree char *path = fx_test_path ("own.ini");
  g_autofree char *parameter = g_strdup_printf ("'%s'", path);

  g_assert_true (g_file_set_contents (path, text, -1, NULL));
  fx_test_activate (window, "open-lesson-path", parameter);
}

static void
test_own_file (void)
{
  FxWindow *window = fx_test_window_new (NULL);

  open_text (window, "[Lesson]\ntitle=Own\ndisk=2x1x9x512\n[Step a]\ntitle=A\n");
  g_assert_nonnull (fx_test_find_label (fx_test_wait_for_dialog ("Could Not Open the Lesson"), "“text” needs a value"));
  fx_test_input ("key Escape");
  fx_test_wait_for_focus (window);

  open_text (window, "[Lesson]\ntitle=Own\ndisk=2x1x9x512\n[Step a]\ntitle=A\ntext=B\npoint=nowhere\n"
                     "task=Count\nhint=Nine\nanswer=sectors 1.0\n");
  wait_for_lesson (window, "Own");
  FX_TEST_WAIT (fx_test_find_label (window, "“nowhere” is unknown") != NULL);
  answer (fx_lesson_card_get_course (get_card (window)), 0, "9");
  FX_TEST_WAIT (fx_test_find_label (window, "Lesson Complete") != NULL);
  fx_test_window_destroy (window);
}

int
main (int argc, char **argv)
{
  fx_test_window_init (&argc, &argv);
  g_test_add_func ("/window-lessons/keyboard", test_keyboard);
  g_test_add_func ("/window-lessons/pointer", test_pointer);
  g_test_add_func ("/window-lessons/edit-that-misses", test_edit_that_misses);
  g_test_add_func ("/window-lessons/own-arrangement", test_own_arrangement);
  g_test_add_func ("/window-lessons/every-step-points", test_every_step_points);
  g_test_add_func ("/window-lessons/own-file", test_own_file);
  return fx_test_window_run ();
}
