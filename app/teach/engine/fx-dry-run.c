#include "app/teach/engine/fx-dry-run.h"

#include "app/teach/engine/fx-script-commands.h"
#include "app/teach/engine/fx-script-measures.h"
#include "codecs/geometry/fx-geometry-dump.h"
#include "codecs/geometry/fx-geometry.h"
#include "codecs/templates/fx-samples.h"
#include "model/base/fx-text.h"
#include "model/interfaces/fx-registry.h"
#include "model/query/fx-provenance.h"

/* More than any floppy holds. */
#define MAX_DISK_BYTES (4 << 20)
#define MIN_CELLS_IN_VIEW 12
/* Of the formats that every program reads, the one that keeps most. */
#define FORMAT_ID "scp"

static FxDisk *
make_disk (const char *name, GError **error)
{
  const FxTemplate *sample = fx_samples_find (name);
  g_autoptr (FxGeometry) geometry = NULL;
  g_autoptr (FxDisk) disk = NULL;
  g_autofree guint8 *dump = NULL;
  gsize size;

  if (sample != NULL)
    return sample->create (sample, error);
  geometry = fx_geometry_parse (name, error);
  if (geometry == NULL)
    return NULL;
  size = fx_geometry_get_size (geometry);
  if (size > MAX_DISK_BYTES)
    return fx_refuse (error, _ ("A lesson’s disk holds up to %u bytes"), MAX_DISK_BYTES);
  dump = g_malloc (size);
  fx_samples_fill (dump, size, 0);
  disk = fx_disk_new ();
  return fx_geometry_build (geometry, dump, size, disk, NULL, error) ? g_steal_pointer (&disk) : NULL;
}

/* Passes on @is_fine, and names the key if it is not. */
static gboolean
prefix_error (gboolean is_fine, const char *group, const char *key, GError **error)
{
  if (!is_fine)
    g_prefix_error (error, "[%s] %s: ", group, key);
  return is_fine;
}

gboolean
fx_lesson_step_measure (const FxLessonStep *step, const FxScriptState *stage, FxMeasured *answer, GError **error)
{
  g_auto (GStrv) words = NULL;

  g_return_val_if_fail (step != NULL && step->answer != NULL, FALSE);

  words = fx_script_split (step->answer);
  return fx_script_state_measure (stage, words, answer, error);
}

static gboolean
check_answer (const FxLessonStep *step, const FxScriptState *stage, GError **error)
{
  g_auto (FxMeasured) answer = { 0 };

  return fx_lesson_step_measure (step, stage, &answer, error) &&
         (*answer.text != '\0' || fx_fail (error, FX_ERROR_NOT_FOUND, _ ("The track has no such cells")));
}

static gboolean
check_conditions (const FxLessonStep *step, const FxDryRunStep *dry_run_step, GError **error)
{
  if (fx_script_state_check (&dry_run_step->start, step->check, NULL))
    return fx_fail (error, FX_ERROR_INVALID, _ ("It holds before the learner has done anything"));
  if (fx_script_state_check (&dry_run_step->solved, step->check, error))
    return TRUE;
  g_prefix_error (error, "%s: ", _ ("It does not hold after the solution"));
  return FALSE;
}

static gboolean
parse_number (const char *text, double min, double *value, GError **error)
{
  return text == NULL || fx_text_parse_real (text, min, FX_MAX_CELLS, value, error);
}

static gboolean
dry_run_step (const FxLessonStep *step, const FxScriptState *before, FxDryRunStep *self, GError **error)
{
  self->start = fx_script_state_copy (before);
  if (!prefix_error (parse_number (step->zoom, MIN_CELLS_IN_VIEW, &self->zoom, error), step->id, "zoom", error) ||
      !prefix_error (parse_number (step->within, 0, &self->within, error), step->id, "within", error) ||
      !prefix_error (fx_script_state_run (&self->start, step->setup, error), step->id, "setup", error))
    return FALSE;
  self->solved = fx_script_state_copy (&self->start);
  if (!prefix_error (fx_script_state_run (&self->solved, step->solution, error), step->id, "solution", error))
    return FALSE;
  if (step->answer != NULL)
    return prefix_error (check_answer (step, &self->start, error) && check_answer (step, &self->solved, error),
                         step->id, "answer", error);
  return step->check == NULL || prefix_error (check_conditions (step, self, error), step->id, "check", error);
}

FxDryRun *
fx_dry_run_new (const FxLesson *lesson, GError **error)
{
  g_autoptr (FxDryRun) self = NULL;
  g_auto (FxScriptState) first = { 0 };

  g_return_val_if_fail (lesson != NULL, NULL);

  self = g_new0 (FxDryRun, 1);
  first.disk = make_disk (lesson->disk, error);
  self->lesson = fx_lesson_ref (lesson);
  self->steps = g_new0 (FxDryRunStep, lesson->steps->len);
  if (!prefix_error (first.disk != NULL, "Lesson", "disk", error))
    return NULL;
  fx_disk_mark_made_here (first.disk);
  first.selection = fx_selection_for_track (first.disk, fx_cyl_head (0, 0));
  if (!prefix_error (fx_script_state_run (&first, lesson->prepare, error), "Lesson", "prepare", error))
    return NULL;
  first.selection = fx_selection_for_track (first.disk, fx_cyl_head (0, 0));
  for (guint i = 0; i < lesson->steps->len; i++)
    if (!dry_run_step (fx_lesson_get_step (lesson, i), i > 0 ? &self->steps[i - 1].solved : &first, &self->steps[i],
                       error))
      return NULL;
  self->image = fx_image_new (fx_disk_ref (self->steps[0].start.disk), fx_registry_find_format (FORMAT_ID, NULL));
  return g_steal_pointer (&self);
}

void
fx_dry_run_free (FxDryRun *self)
{
  g_return_if_fail (self != NULL);

  for (guint i = 0; i < self->lesson->steps->len; i++)
    {
      fx_script_state_clear (&self->steps[i].start);
      fx_script_state_clear (&self->steps[i].solved);
    }
  g_clear_pointer (&self->image, fx_image_unref);
  fx_lesson_unref (self->lesson);
  g_free (self->steps);
  g_free (self);
}
