/* How far long work has come. An FxProgress is a GCancellable, so it is passed wherever the work takes one. Any thread
 * may report on it. Reports on a plain GCancellable, or on NULL, do nothing. */
#pragma once

#include <gio/gio.h>

/* Property: "fraction", as fx_progress_get() gives it. Changes are notified in the main context of the thread that made
 * the object, and those that come close together are notified once. */
#define FX_TYPE_PROGRESS (fx_progress_get_type ())
G_DECLARE_FINAL_TYPE (FxProgress, fx_progress, FX, PROGRESS, GCancellable)

GCancellable *fx_progress_new (void);
/* From 0 to 1. It never falls, and stays at 0 for work that counts nothing. */
double fx_progress_get (GCancellable *cancellable);

/* @done of @total pieces of the current stage are finished. fx_parallel_for() reports its own. */
void fx_progress_report (GCancellable *cancellable, guint done, guint total);

/* Divides the current stage into equal stages, until it goes out of scope. Declare it with g_auto(). */
typedef struct
{
  GCancellable *cancellable;
  double start;
  double length;
  guint count;
  guint index;
} FxStages;

/* The first of them begins at once. */
FxStages fx_stages_begin (GCancellable *cancellable, guint count);
void fx_stages_next (FxStages *self);
void fx_stages_end (FxStages *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (FxStages, fx_stages_end)
