#include "app/teach/engine/fx-course.h"

#include "app/teach/engine/fx-script-commands.h"
#include "model/document/fx-document-edit.h"
#include "model/document/fx-document-selection.h"

/* It borrows the disk. */
static FxScriptState
peek_stage (const FxCourse *self)
{
  return (FxScriptState){ (FxDisk *) fx_document_get_disk (self->document),
                          *fx_document_get_selection (self->document) };
}

static void
put_on (FxCourse *self, const FxScriptState *stage, const char *label)
{
  self->is_busy = TRUE;
  if (stage->disk != fx_document_get_disk (self->document))
    fx_document_push (self->document, fx_disk_ref (stage->disk), label, FX_STEP_EDIT);
  fx_document_select (self->document, stage->selection);
  self->is_busy = FALSE;
}

static void
set_met (FxCourse *self)
{
  self->is_met = self->was_met[self->position] = TRUE;
}

const FxLessonStep *
fx_course_get_step (const FxCourse *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return self->position < self->lesson->steps->len ? fx_lesson_get_step (self->lesson, self->position) : NULL;
}

/* The learner's edits may have got ahead of the step, or have wrecked what it is about. */
static gboolean
carry_on (FxCourse *self, const FxLessonStep *step)
{
  FxScriptState present = peek_stage (self);
  g_auto (FxScriptState) start = fx_script_state_copy (&present);
  g_auto (FxScriptState) solved = { 0 };
  g_auto (FxMeasured) answer = { 0 };

  if (!fx_script_state_run (&start, step->setup, NULL))
    return FALSE;
  solved = fx_script_state_copy (&start);
  if (step->check != NULL &&
      (fx_script_state_check (&start, step->check, NULL) || !fx_script_state_run (&solved, step->solution, NULL) ||
       !fx_script_state_check (&solved, step->check, NULL)))
    return FALSE;
  if (step->answer != NULL && !fx_lesson_step_measure (step, &start, &answer, NULL))
    return FALSE;
  put_on (self, &start, step->title);
  return TRUE;
}

void
fx_course_go (FxCourse *self, guint position)
{
  gboolean may_carry_on;
  const FxLessonStep *step;

  g_return_if_fail (self != NULL);

  may_carry_on = self->is_met && position == self->position + 1 &&
                 fx_document_get_disk (self->document) != self->dry_run->steps[self->position].solved.disk;
  self->position = MIN (position, self->lesson->steps->len);
  step = fx_course_get_step (self);
  self->is_met = FALSE;
  if (step != NULL && !(may_carry_on && carry_on (self, step)))
    put_on (self, &self->dry_run->steps[position].start, step->title);
  g_clear_pointer (&self->start, fx_disk_unref);
  self->start = fx_disk_ref (fx_document_get_disk (self->document));
  if (step == NULL || step->task == NULL)
    set_met (self);
}

gboolean
fx_course_observe (FxCourse *self)
{
  const FxLessonStep *step;
  FxScriptState stage;

  g_return_val_if_fail (self != NULL, FALSE);

  step = fx_course_get_step (self);
  stage = peek_stage (self);
  if (self->is_busy || self->is_met || step->check == NULL || !fx_script_state_check (&stage, step->check, NULL))
    return FALSE;
  set_met (self);
  return TRUE;
}

const char *
fx_course_judge_edits (const FxCourse *self)
{
  const FxDryRunStep *dry_run_step;

  g_return_val_if_fail (self != NULL, NULL);

  dry_run_step = &self->dry_run->steps[self->position];
  if (self->is_busy || self->is_met || fx_course_get_step (self)->check == NULL ||
      fx_document_get_disk (self->document) == self->start)
    return NULL;
  return dry_run_step->solved.disk == dry_run_step->start.disk
             ? _ ("This task needs no edit. Ctrl+Z takes yours back.")
             : _ ("That edit does not complete the task. Carry on, undo it with Ctrl+Z, or take a hint.");
}

gboolean
fx_course_answer (FxCourse *self, const char *typed, GError **error)
{
  static const char *const forms[] = {
    [FX_MEASURED_NUMBER] = N_ ("The answer is a number."),
    [FX_MEASURED_HEX] = N_ ("The answer is in hex, with the digits 0 to 9 and A to F."),
    [FX_MEASURED_CELLS] = N_ ("The answer is a row of ones and zeros."),
    [FX_MEASURED_WORD] = N_ ("The answer is a word."),
  };
  g_auto (FxMeasured) right = { 0 };
  FxScriptState stage;
  FxGrade grade;

  g_return_val_if_fail (self != NULL && typed != NULL, FALSE);

  stage = peek_stage (self);
  if (!fx_lesson_step_measure (fx_course_get_step (self), &stage, &right, NULL))
    return fx_fail (error, FX_ERROR_NOT_FOUND, _ ("An edit has removed what this is about. Start the step over."));
  grade = fx_measured_compare (&right, typed, self->dry_run->steps[self->position].within);
  if (grade != FX_GRADE_RIGHT)
    return fx_fail (error, FX_ERROR_INVALID, "%s",
                    grade == FX_GRADE_WRONG ? _ ("That is not it. Try again, or take a hint.") : _ (forms[right.kind]));
  set_met (self);
  return TRUE;
}

char *
fx_course_show (FxCourse *self)
{
  const FxLessonStep *step;
  const FxScriptState *solved;
  g_auto (FxMeasured) answer = { 0 };

  g_return_val_if_fail (self != NULL, NULL);

  step = fx_course_get_step (self);
  solved = &self->dry_run->steps[self->position].solved;
  put_on (self, solved, _ ("Show Me"));
  set_met (self);
  if (step->answer == NULL || !fx_lesson_step_measure (step, solved, &answer, NULL))
    return NULL;
  return answer.kind == FX_MEASURED_HEX ? g_ascii_strup (answer.text, -1) : g_strdup (answer.text);
}

guint
fx_course_find_open_task (const FxCourse *self)
{
  guint position = 0;

  g_return_val_if_fail (self != NULL, 0);

  while (position < self->lesson->steps->len && self->was_met[position])
    position++;
  return position;
}

FxCourse *
fx_course_new (FxDryRun *dry_run, FxDocument *document)
{
  FxCourse *self;

  g_return_val_if_fail (dry_run != NULL && FX_IS_DOCUMENT (document), NULL);

  self = g_new (FxCourse, 1);
  *self = (FxCourse){
    .dry_run = dry_run,
    .lesson = dry_run->lesson,
    .document = g_object_ref (document),
    .was_met = g_new0 (gboolean, dry_run->lesson->steps->len + 1),
  };
  fx_course_go (self, 0);
  return self;
}

void
fx_course_free (FxCourse *self)
{
  g_return_if_fail (self != NULL);

  fx_dry_run_free (self->dry_run);
  g_object_unref (self->document);
  fx_disk_unref (self->start);
  g_free (self->was_met);
  g_free (self);
}
