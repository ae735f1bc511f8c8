#include "model/fx-progress.h"

#define KEY "fx-progress"

/* All are shares of the whole work. */
typedef struct
{
  double done;
  double stage_start;
  double stage_length;
} Progress;

G_LOCK_DEFINE_STATIC (progress);

static Progress *
find (GCancellable *cancellable)
{
  return cancellable != NULL ? g_object_get_data (G_OBJECT (cancellable), KEY) : NULL;
}

static Progress
copy (GCancellable *cancellable)
{
  const Progress *progress = find (cancellable);
  Progress now = { 0 };

  G_LOCK (progress);
  if (progress != NULL)
    now = *progress;
  G_UNLOCK (progress);
  return now;
}

static void
set_stage (GCancellable *cancellable, double start, double length)
{
  Progress *progress = find (cancellable);

  if (progress == NULL)
    return;
  G_LOCK (progress);
  *progress = (Progress){ MAX (progress->done, start), start, length };
  G_UNLOCK (progress);
}

void
fx_progress_watch (GCancellable *cancellable)
{
  const Progress whole = { .stage_length = 1 };

  if (cancellable != NULL && find (cancellable) == NULL)
    g_object_set_data_full (G_OBJECT (cancellable), KEY, g_memdup2 (&whole, sizeof whole), g_free);
}

double
fx_progress_get (GCancellable *cancellable)
{
  double done = copy (cancellable).done;

  return MIN (done, 1);
}

void
fx_progress_report (GCancellable *cancellable, guint done, guint total)
{
  Progress *progress = find (cancellable);

  if (progress == NULL || total == 0)
    return;
  G_LOCK (progress);
  progress->done = MAX (progress->done, progress->stage_start + progress->stage_length * done / total);
  G_UNLOCK (progress);
}

FxStages
fx_stages_begin (GCancellable *cancellable, guint count)
{
  Progress outer = copy (cancellable);
  FxStages self = { cancellable, outer.stage_start, outer.stage_length, MAX (count, 1), 0 };

  set_stage (cancellable, self.start, self.length / self.count);
  return self;
}

void
fx_stages_next (FxStages *self)
{
  double each = self->length / self->count;

  self->index = MIN (self->index + 1, self->count);
  set_stage (self->cancellable, self->start + self->index * each, self->index < self->count ? each : 0);
}

void
fx_stages_end (FxStages *self)
{
  set_stage (self->cancellable, self->start, self->length);
}
