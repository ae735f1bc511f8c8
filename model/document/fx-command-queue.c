#include "model/document/fx-command-queue.h"

typedef struct
{
  FxWait wait;
  FxQueuedFunc func;
  gpointer data;
  GDestroyNotify destroy;
} Command;

static void
free_command (gpointer data)
{
  Command *command = data;

  if (command->destroy != NULL)
    command->destroy (command->data);
  g_free (command);
}

static void
run_command (Command *command)
{
  command->func (command->data);
  free_command (command);
}

static gboolean
is_blocked (const FxCommandQueue *self, FxWait wait)
{
  return self->is_editing || (wait == FX_WAIT_FOR_VOLUME && self->is_listing);
}

static guint
count_ahead (const FxCommandQueue *self)
{
  return self->is_dispatching ? self->n_nested : self->waiting.length;
}

void
fx_command_queue_clear (FxCommandQueue *self)
{
  g_return_if_fail (self != NULL);

  g_queue_clear_full (&self->waiting, free_command);
}

gboolean
fx_command_queue_is_empty (const FxCommandQueue *self)
{
  g_return_val_if_fail (self != NULL, TRUE);

  return self->waiting.length == 0;
}

gboolean
fx_command_queue_must_wait (const FxCommandQueue *self, FxWait wait)
{
  g_return_val_if_fail (self != NULL, FALSE);

  return is_blocked (self, wait) || count_ahead (self) > 0;
}

void
fx_command_queue_push (FxCommandQueue *self, FxWait wait, FxQueuedFunc func, gpointer data, GDestroyNotify destroy)
{
  Command *command;

  g_return_if_fail (self != NULL);
  g_return_if_fail (func != NULL);

  command = g_new (Command, 1);
  *command = (Command){ .wait = wait, .func = func, .data = data, .destroy = destroy };
  if (!fx_command_queue_must_wait (self, wait))
    run_command (command);
  else if (!self->is_dispatching)
    g_queue_push_tail (&self->waiting, command);
  else
    {
      g_queue_push_nth (&self->waiting, command, (int) self->n_nested);
      self->n_nested++;
    }
}

void
fx_command_queue_dispatch (FxCommandQueue *self, FxQueuedFunc first, gpointer data)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (!self->is_dispatching);

  self->is_dispatching = TRUE;
  self->n_nested = 0;
  if (first != NULL)
    first (data);
  while (self->waiting.head != NULL && !is_blocked (self, ((const Command *) self->waiting.head->data)->wait))
    {
      self->n_nested = 0;
      run_command (g_queue_pop_head (&self->waiting));
    }
  self->is_dispatching = FALSE;
}
