/* A lesson as its file gives it. docs/teaching.md describes the format. Nothing in this folder uses GTK. */
#pragma once

#include "model/base/fx-base.h"

/* Texts are translated. Whatever a step lacks is NULL. */
typedef struct
{
  char *id;
  char *title;
  char *text;

  /* What it puts on show. */
  char *setup; /* Commands. */
  char *show;  /* NAME=VALUE words, for the arrangement of the window. */
  char *zoom;
  char *point;

  /* A task has a check or an answer. */
  char *task;
  char *check;  /* Conditions. */
  char *answer; /* A measure. */
  char *within;
  char *solution; /* Commands. */
  char *hint;
  char *done;
} FxLessonStep;

typedef struct
{
  char *id; /* NULL unless it is built in. */
  char *title;
  char *summary;
  char *ending;
  char *disk;    /* A sample's ID or a geometry. */
  char *prepare; /* Commands. */
  char *show;    /* For every step, before its own. */
  GPtrArray *steps;
} FxLesson;

/* Reference-counted. Errors name the group and the key. Commands and measures are checked by fx_dry_run_new(). */
FxLesson *fx_lesson_parse (GBytes *text, GError **error);
FxLesson *fx_lesson_ref (const FxLesson *self);
void fx_lesson_unref (FxLesson *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxLesson, fx_lesson_unref)

static inline const FxLessonStep *
fx_lesson_get_step (const FxLesson *self, guint index)
{
  return g_ptr_array_index (self->steps, index);
}

/* The built-in FxLesson, in order. The list lasts as long as the program. */
const GPtrArray *fx_lessons_list (void);
/* Fails with FX_ERROR_NOT_FOUND, listing what there is. */
const FxLesson *fx_lessons_find (const char *id, GError **error);
/* The built-in lesson after @self, or NULL. */
const FxLesson *fx_lesson_get_next (const FxLesson *self);

/* Pango markup for a text, in which *this* is bold and `this` is in a fixed width. */
char *fx_lesson_mark_up (const char *text);
