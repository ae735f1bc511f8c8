/* Keeps a document's commands in order while one of them is at work in a thread. It belongs to the main thread. */
#pragma once

#include <glib.h>

typedef enum
{
  FX_WAIT_FOR_EDITS,  /* The command needs the disk as all earlier commands leave it. */
  FX_WAIT_FOR_VOLUME, /* The command also needs the listing of that disk. */
} FxWait;

typedef void (*FxQueuedFunc) (gpointer data);

/* It starts out as zeros. Its owner keeps the two flags true to life, and dispatches when it clears one. */
typedef struct
{
  gboolean is_editing;
  gboolean is_listing;

  /*< private >*/
  GQueue waiting;
  gboolean is_dispatching;
  guint n_nested; /* This many commands at the head were added by the command that is running. */
} FxCommandQueue;

/* Drops the waiting commands without running them. */
void fx_command_queue_clear (FxCommandQueue *self);
gboolean fx_command_queue_is_empty (const FxCommandQueue *self);
gboolean fx_command_queue_must_wait (const FxCommandQueue *self, FxWait wait);
/* Runs the command at once unless it must wait. What a running command adds is part of that command, and so goes before
 * those that wait. @destroy may be NULL. */
void fx_command_queue_push (FxCommandQueue *self, FxWait wait, FxQueuedFunc func, gpointer data,
                            GDestroyNotify destroy);
/* Runs @first, unless it is NULL, and then the waiting commands up to the first that must wait longer. */
void fx_command_queue_dispatch (FxCommandQueue *self, FxQueuedFunc first, gpointer data);
