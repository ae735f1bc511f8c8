/* How far long work has come. It travels with the work's GCancellable, which every layer passes on already. Any thread
 * may call these, and with a cancellable that nobody watches, or with NULL, they do nothing. */
#pragma once

#include <gio/gio.h>

/* Call it before the work starts. */
void fx_progress_watch (GCancellable *cancellable);
/* From 0 to 1. It never falls, and stays at 0 for work that counts nothing. */
double fx_progress_get (GCancellable *cancellable);

/* @done of @total pieces of the present stage are finished. fx_parallel_for() reports its own. */
void fx_progress_report (GCancellable *cancellable, guint done, guint total);

/* Divides the present stage into equal ones, until it goes out of scope. Declare it with g_auto(). */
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
