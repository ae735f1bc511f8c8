#include "app/teach/fx-lesson-card.h"

#include "app/common/fx-resources.h"
#include "app/common/fx-settings.h"
#include "app/teach/fx-lesson-view.h"

#define DONE_KEY "lessons-done"
/* A longer text scrolls. */
#define TALLEST_BODY 250

struct _FxLessonCard
{
  GtkBox parent_instance;

  GtkLabel *title;
  GtkLabel *position;
  GtkScrolledWindow *scroller;
  GtkWidget *body;
  GtkLabel *text;
  GtkWidget *task_row;
  GtkImage *task_icon;
  GtkLabel *task;
  GtkWidget *answer_row;
  GtkEditable *answer;
  GtkLabel *feedback;
  GtkWidget *help;
  GtkWidget *back;
  GtkButton *next;

  FxEditor *editor;   /* Not a reference: the card is in it. */
  GtkWidget *pointed; /* A weak pointer. */
  FxCourse *course;
  const char *judgement;  /* Of the learner's edits, as last given. */
  gboolean is_directing;  /* The window is arranged for the lesson. */
  FxViewState *set_aside; /* The user's arrangement meanwhile, and else the lesson's. */
};

/* The properties of the view state that a lesson has its own values for. */
static const char *const directed[] = { "show-sidebar", "show-bytes", "show-drive", "overlay",    "panel",  "view",
                                        "colour",       "scope",      "units",      "controller", "repeats" };

G_DEFINE_FINAL_TYPE (FxLessonCard, fx_lesson_card, GTK_TYPE_BOX)

FxLessonCard *
fx_lesson_card_find (FxEditor *editor)
{
  g_return_val_if_fail (FX_IS_EDITOR (editor), NULL);

  return FX_LESSON_CARD (fx_editor_get_card (editor));
}

const FxCourse *
fx_lesson_card_get_course (FxLessonCard *self)
{
  g_return_val_if_fail (FX_IS_LESSON_CARD (self), NULL);

  return self->course;
}

GtkWidget *
fx_lesson_card_get_pointed (FxLessonCard *self)
{
  g_return_val_if_fail (FX_IS_LESSON_CARD (self), NULL);

  return self->pointed;
}

gboolean
fx_lesson_is_done (const FxLesson *lesson)
{
  g_auto (GStrv) done = g_settings_get_strv (fx_settings_get (), DONE_KEY);

  g_return_val_if_fail (lesson != NULL, FALSE);

  return lesson->id != NULL && g_strv_contains ((const char *const *) done, lesson->id);
}

static void
remember_done (const FxLesson *lesson)
{
  g_auto (GStrv) done = g_settings_get_strv (fx_settings_get (), DONE_KEY);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) more = NULL;

  if (lesson->id == NULL || fx_lesson_is_done (lesson))
    return;
  g_strv_builder_addv (builder, (const char **) done);
  g_strv_builder_add (builder, lesson->id);
  more = g_strv_builder_end (builder);
  g_settings_set_strv (fx_settings_get (), DONE_KEY, (const char *const *) more);
}

static void
set_text (GtkLabel *label, const char *text)
{
  g_autofree char *markup = fx_lesson_mark_up (text != NULL ? text : "");

  gtk_label_set_markup (label, markup);
  gtk_widget_set_visible (GTK_WIDGET (label), text != NULL);
}

static void
set_class (gpointer widget, const char *name, gboolean is_set)
{
  (is_set ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (widget, name);
}

/* GTK cannot announce a text, so it goes on whichever control has the keyboard next. */
static void
describe (FxLessonCard *self)
{
  const gpointer controls[] = { self->body, self->answer, self->next };
  g_autofree char *all = g_strjoin (" ", gtk_label_get_text (self->text), gtk_label_get_text (self->task), NULL);
  const char *feedback = gtk_label_get_text (self->feedback);

  for (guint i = 0; i < G_N_ELEMENTS (controls); i++)
    gtk_accessible_update_property (controls[i], GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                    *feedback != '\0' ? feedback : all, -1);
}

/* A scrolled window does not ask how tall its child is at the width that it has. */
static void
fit (FxLessonCard *self)
{
  GtkWidget *pane = gtk_widget_get_parent (GTK_WIDGET (self));
  int width, height;

  gtk_widget_measure (pane, GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
  gtk_widget_measure (self->body, GTK_ORIENTATION_VERTICAL, MAX (width, gtk_widget_get_width (pane)), NULL, &height,
                      NULL, NULL);
  gtk_scrolled_window_set_min_content_height (self->scroller, MIN (height, TALLEST_BODY));
}

/* @style is the class of the message. */
static void
give_feedback (FxLessonCard *self, const char *style, const char *text)
{
  set_text (self->feedback, text);
  gtk_widget_set_css_classes (GTK_WIDGET (self->feedback), (const char *[]){ "feedback", style, NULL });
  describe (self);
  fit (self);
}

static void
show_state (FxLessonCard *self)
{
  const FxLessonStep *step = fx_course_get_step (self->course);
  gboolean is_met = self->course->is_met;

  gtk_image_set_from_icon_name (self->task_icon, is_met ? "object-select-symbolic" : "go-next-symbolic");
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->task_icon), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                  is_met ? _ ("Done") : _ ("To do"), -1);
  set_class (self->task_icon, "done", is_met);
  set_class (self->next, "suggested-action", is_met);
  gtk_widget_set_visible (self->help, !is_met);
  gtk_widget_set_sensitive (self->answer_row, !is_met);
  if (step != NULL)
    gtk_button_set_label (self->next, is_met ? _ ("_Next") : _ ("S_kip"));
  if (fx_course_find_open_task (self->course) == self->course->lesson->steps->len)
    remember_done (self->course->lesson);
}

static gboolean
has_keyboard (FxLessonCard *self)
{
  GtkWidget *focus = gtk_root_get_focus (gtk_widget_get_root (GTK_WIDGET (self)));

  return focus != NULL && gtk_widget_is_ancestor (focus, GTK_WIDGET (self));
}

static void
take_keyboard (FxLessonCard *self)
{
  g_object_set (fx_editor_get_view_state (self->editor), "show-bytes", TRUE, NULL);
  if (self->course->is_met)
    gtk_widget_grab_focus (GTK_WIDGET (self->next));
  else
    gtk_widget_grab_focus (gtk_widget_get_visible (self->answer_row) ? GTK_WIDGET (self->answer) : self->body);
}

/* A learner who is typing in the editor keeps the keyboard. */
static void
show_done (FxLessonCard *self)
{
  const FxLessonStep *step = fx_course_get_step (self->course);

  give_feedback (self, "done", step->done != NULL ? step->done : _ ("That is right."));
  if (has_keyboard (self))
    take_keyboard (self);
  show_state (self);
}

static void
observe_cb (FxLessonCard *self)
{
  const char *judgement;

  if (self->course == NULL)
    return;
  if (fx_course_observe (self->course))
    show_done (self);
  judgement = fx_course_judge_edits (self->course);
  /* A hint stays while the learner follows it. */
  if (judgement != self->judgement && !self->course->is_met &&
      !gtk_widget_has_css_class (GTK_WIDGET (self->feedback), "hint"))
    give_feedback (self, "wrong", judgement);
  self->judgement = judgement;
}

static void
answer_cb (FxLessonCard *self)
{
  g_autoptr (GError) error = NULL;

  if (self->course->is_met)
    return;
  if (fx_course_answer (self->course, gtk_editable_get_text (self->answer), &error))
    {
      show_done (self);
      return;
    }
  give_feedback (self, "wrong", error->message);
  gtk_widget_grab_focus (GTK_WIDGET (self->answer));
}

/* Feedback comes last, and must not arrive out of sight. */
static void
resized_cb (FxLessonCard *self, GtkAdjustment *adjustment)
{
  if (gtk_widget_get_visible (GTK_WIDGET (self->feedback)))
    gtk_adjustment_set_value (adjustment, gtk_adjustment_get_upper (adjustment));
}

static void
stop_pointing (FxLessonCard *self)
{
  if (self->pointed != NULL)
    fx_lesson_unpoint (self->pointed);
  g_clear_weak_pointer (&self->pointed);
}

static void
copy_arrangement (FxViewState *from, FxViewState *to)
{
  for (guint i = 0; i < G_N_ELEMENTS (directed); i++)
    {
      g_auto (GValue) value = G_VALUE_INIT;

      g_object_get_property (G_OBJECT (from), directed[i], &value);
      g_object_set_property (G_OBJECT (to), directed[i], &value);
    }
}

/* Each step starts from the same arrangement, so that it looks the same from wherever it is reached. */
static gboolean
direct (FxLessonCard *self, const FxLessonStep *step, GError **error)
{
  GActionGroup *window = G_ACTION_GROUP (gtk_widget_get_root (GTK_WIDGET (self)));
  g_autoptr (FxViewState) plain = g_object_new (FX_TYPE_VIEW_STATE, "panel", FX_SIDEBAR_PAGE_TRACK, NULL);

  copy_arrangement (plain, fx_editor_get_view_state (self->editor));
  if (!fx_lesson_arrange (window, self->course->lesson->show, error) || !fx_lesson_arrange (window, step->show, error))
    return FALSE;
  fx_lesson_zoom (self->editor, self->course->dry_run->steps[self->course->position].zoom);
  if (step->point != NULL)
    g_set_weak_pointer (&self->pointed, fx_lesson_point (self->editor, step->point, error));
  return step->point == NULL || self->pointed != NULL;
}

static void
show_step (FxLessonCard *self, const FxLessonStep *step)
{
  g_autofree char *position =
      g_strdup_printf (_ ("Step %u of %u"), self->course->position + 1, self->course->lesson->steps->len);
  g_autoptr (GError) error = NULL;

  gtk_label_set_text (self->title, step->title);
  gtk_label_set_text (self->position, position);
  set_text (self->text, step->text);
  if (direct (self, step, &error))
    return;
  g_prefix_error (&error, "[%s]: ", step->id);
  give_feedback (self, "wrong", error->message);
}

static void
show_ending (FxLessonCard *self)
{
  const FxLesson *lesson = self->course->lesson;
  gboolean is_whole = fx_course_find_open_task (self->course) == lesson->steps->len;

  gtk_label_set_text (self->title, is_whole ? _ ("Lesson Complete") : _ ("Nearly There"));
  gtk_label_set_text (self->position, "");
  set_text (self->text, is_whole ? lesson->ending : _ ("The lesson counts as done once no task is left out."));
  if (!is_whole)
    gtk_button_set_label (self->next, _ ("To the S_kipped Task"));
  else
    gtk_button_set_label (self->next, fx_lesson_get_next (lesson) != NULL ? _ ("_Next Lesson") : _ ("All _Lessons"));
}

static void
show_position (FxLessonCard *self)
{
  const FxLessonStep *step = fx_course_get_step (self->course);

  stop_pointing (self);
  set_text (self->feedback, NULL);
  gtk_widget_remove_css_class (GTK_WIDGET (self->feedback), "hint");
  set_text (self->task, step != NULL ? step->task : NULL);
  gtk_editable_set_text (self->answer, "");
  gtk_widget_set_visible (self->task_row, step != NULL && step->task != NULL);
  gtk_widget_set_visible (self->answer_row, step != NULL && step->answer != NULL);
  gtk_widget_set_visible (self->back, self->course->position > 0);
  gtk_adjustment_set_value (gtk_scrolled_window_get_vadjustment (self->scroller), 0);
  if (step != NULL)
    show_step (self, step);
  else
    show_ending (self);
  show_state (self);
  describe (self);
  fit (self);
  take_keyboard (self);
}

void
fx_lesson_card_go (FxLessonCard *self, guint position)
{
  g_return_if_fail (FX_IS_LESSON_CARD (self));

  fx_course_go (self->course, position);
  show_position (self);
}

void
fx_lesson_card_give_hint (FxLessonCard *self)
{
  g_return_if_fail (FX_IS_LESSON_CARD (self));

  if (!self->course->is_met)
    give_feedback (self, "hint", fx_course_get_step (self->course)->hint);
}

void
fx_lesson_card_show_me (FxLessonCard *self)
{
  g_autofree char *answer = NULL;

  g_return_if_fail (FX_IS_LESSON_CARD (self));

  if (self->course->is_met)
    return;
  answer = fx_course_show (self->course);
  gtk_editable_set_text (self->answer, answer != NULL ? answer : "");
  show_done (self);
}

void
fx_lesson_card_swap_focus (FxLessonCard *self)
{
  GtkWidget *target;

  g_return_if_fail (FX_IS_LESSON_CARD (self));

  target = self->pointed != NULL ? self->pointed : GTK_WIDGET (fx_editor_get_track_view (self->editor));
  if (!has_keyboard (self))
    take_keyboard (self);
  else if (!gtk_widget_child_focus (target, GTK_DIR_TAB_FORWARD))
    gtk_widget_grab_focus (GTK_WIDGET (fx_editor_get_track_view (self->editor)));
}

/* The lesson and the user each find the window as they left it. */
static void
set_directing (FxLessonCard *self, gboolean is_directing)
{
  GtkRoot *window = gtk_widget_get_root (GTK_WIDGET (self));
  FxViewState *shown = fx_editor_get_view_state (self->editor);
  g_autoptr (FxViewState) wanted = NULL;

  if (is_directing == self->is_directing || !gtk_widget_get_visible (GTK_WIDGET (window)))
    return;
  self->is_directing = is_directing;
  wanted = g_steal_pointer (&self->set_aside);
  self->set_aside = fx_view_state_new ();
  copy_arrangement (shown, self->set_aside);
  if (wanted != NULL)
    copy_arrangement (wanted, shown);
}

static void
step_in_cb (FxLessonCard *self)
{
  set_directing (self, TRUE);
}

void
fx_lesson_card_step_aside (FxLessonCard *self)
{
  g_return_if_fail (FX_IS_LESSON_CARD (self));

  set_directing (self, FALSE);
}

void
fx_lesson_card_start (FxEditor *editor, FxDryRun *dry_run)
{
  FxLessonCard *self = g_object_new (FX_TYPE_LESSON_CARD, NULL);
  FxDocument *document;

  g_return_if_fail (FX_IS_EDITOR (editor));
  g_return_if_fail (dry_run != NULL);

  document = fx_panel_get_document (FX_PANEL (editor));
  self->editor = editor;
  fx_editor_add_card (editor, GTK_WIDGET (self));
  set_directing (self, TRUE);
  g_signal_connect_object (editor, "map", G_CALLBACK (step_in_cb), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (editor, "unmap", G_CALLBACK (fx_lesson_card_step_aside), self, G_CONNECT_SWAPPED);
  self->course = fx_course_new (dry_run, document);
  /* Every edit ends with this signal too. */
  g_signal_connect_object (document, "selection-changed", G_CALLBACK (observe_cb), self,
                           G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  show_position (self);
}

static void
fx_lesson_card_dispose (GObject *object)
{
  FxLessonCard *self = FX_LESSON_CARD (object);

  g_clear_weak_pointer (&self->pointed);
  g_clear_pointer (&self->course, fx_course_free);
  g_clear_object (&self->set_aside);
  gtk_widget_dispose_template (GTK_WIDGET (self), FX_TYPE_LESSON_CARD);
  G_OBJECT_CLASS (fx_lesson_card_parent_class)->dispose (object);
}

#define BIND(name) gtk_widget_class_bind_template_child (widget_class, FxLessonCard, name)

static void
fx_lesson_card_class_init (FxLessonCardClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = fx_lesson_card_dispose;
  gtk_widget_class_set_template_from_resource (widget_class, FX_RESOURCE_PATH "/ui/fx-lesson-card.ui");
  BIND (title);
  BIND (position);
  BIND (scroller);
  BIND (body);
  BIND (text);
  BIND (task_row);
  BIND (task_icon);
  BIND (task);
  BIND (answer_row);
  BIND (answer);
  BIND (feedback);
  BIND (help);
  BIND (back);
  BIND (next);
  gtk_widget_class_bind_template_callback (widget_class, answer_cb);
}

static void
fx_lesson_card_init (FxLessonCard *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
  g_signal_connect_object (gtk_scrolled_window_get_vadjustment (self->scroller), "changed", G_CALLBACK (resized_cb),
                           self, G_CONNECT_SWAPPED);
}
