/* A lesson played through once, which makes its disk and proves that every task can be done. */
#pragma once

#include "app/lessons/fx-lesson.h"
#include "app/lessons/fx-script.h"
#include "model/fx-image.h"

typedef struct
{
  FxStage start;
  FxStage solved;
  double zoom;   /* How many cells the track view shows, or 0 for the whole turn. */
  double within; /* How far out a typed number may be. */
} FxRehearsedStep;

typedef struct
{
  FxLesson *lesson;
  FxImage *image; /* The disk as the first step starts. */
  FxRehearsedStep *steps;
} FxRehearsal;

/* It may run on any thread. Errors name the group, the key and the phrase. */
FxRehearsal *fx_rehearsal_new (const FxLesson *lesson, GError **error);
void fx_rehearsal_free (FxRehearsal *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxRehearsal, fx_rehearsal_free)

/* The right answer to @step on any stage. */
gboolean fx_lesson_step_measure (const FxLessonStep *step, const FxStage *stage, FxMeasured *answer, GError **error);
