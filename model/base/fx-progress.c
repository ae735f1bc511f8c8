#include "model/base/fx-progress.h"

#define NOTIFY_DELAY_MS 50

struct _FxProgress
{
  GCancellable parent_instance;

  GMainContext *context;

  GMutex mutex; /* Guards the members below. The numbers are fractions of the whole work. */
  double fraction;
  double stage_start;
  double stage_length;
  gboolean is_notify_queued;
};

enum
{
  PROP_FRACTION = 1,
  N_PROPS
};

static GParamSpec *properties[N_PROPS];

G_DEFINE_FINAL_TYPE (FxProgress, fx_progress, G_TYPE_CANCELLABLE)

static void
fx_progress_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_FRACTION)
    g_value_set_double (value, fx_progress_get (G_CANCELLABLE (object)));
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_progress_finalize (GObject *object)
{
  FxProgress *self = FX_PROGRESS (object);

  g_main_context_unref (self->context);
  g_mutex_clear (&self->mutex);
  G_OBJECT_CLASS (fx_progress_parent_class)->finalize (object);
}

static void
fx_progress_class_init (FxProgressClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = fx_progress_get_property;
  object_class->finalize = fx_progress_finalize;
  properties[PROP_FRACTION] =
      g_param_spec_double ("fraction", NULL, NULL, 0, 1, 0, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
  g_object_class_install_properties (object_class, N_PROPS, properties);
}

static void
fx_progress_init (FxProgress *self)
{
  self->context = g_main_context_ref_thread_default ();
  self->stage_length = 1;
  g_mutex_init (&self->mutex);
}

GCancellable *
fx_progress_new (void)
{
  return g_object_new (FX_TYPE_PROGRESS, NULL);
}

static gboolean
notify_cb (gpointer data)
{
  FxProgress *self = data;

  g_mutex_lock (&self->mutex);
  self->is_notify_queued = FALSE;
  g_mutex_unlock (&self->mutex);
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_FRACTION]);
  return G_SOURCE_REMOVE;
}

/* The caller holds the mutex. */
static void
advance (FxProgress *self, double fraction)
{
  g_autoptr (GSource) source = NULL;

  if (fraction <= self->fraction)
    return;
  self->fraction = MIN (fraction, 1);
  if (self->is_notify_queued)
    return;
  self->is_notify_queued = TRUE;
  source = g_timeout_source_new (NOTIFY_DELAY_MS);
  g_source_set_callback (source, notify_cb, g_object_ref (self), g_object_unref);
  g_source_attach (source, self->context);
}

static FxProgress *
as_progress (GCancellable *cancellable)
{
  return FX_IS_PROGRESS (cancellable) ? FX_PROGRESS (cancellable) : NULL;
}

double
fx_progress_get (GCancellable *cancellable)
{
  FxProgress *self = as_progress (cancellable);
  double fraction;

  if (self == NULL)
    return 0;
  g_mutex_lock (&self->mutex);
  fraction = self->fraction;
  g_mutex_unlock (&self->mutex);
  return fraction;
}

void
fx_progress_report (GCancellable *cancellable, guint done, guint total)
{
  FxProgress *self = as_progress (cancellable);

  if (self == NULL || total == 0)
    return;
  g_mutex_lock (&self->mutex);
  advance (self, self->stage_start + self->stage_length * done / total);
  g_mutex_unlock (&self->mutex);
}

static void
set_stage (GCancellable *cancellable, double start, double length)
{
  FxProgress *self = as_progress (cancellable);

  if (self == NULL)
    return;
  g_mutex_lock (&self->mutex);
  self->stage_start = start;
  self->stage_length = length;
  advance (self, start);
  g_mutex_unlock (&self->mutex);
}

FxStages
fx_stages_begin (GCancellable *cancellable, guint count)
{
  FxProgress *progress = as_progress (cancellable);
  FxStages self = { .cancellable = cancellable, .count = MAX (count, 1) };

  if (progress == NULL)
    return self;
  g_mutex_lock (&progress->mutex);
  self.start = progress->stage_start;
  self.length = progress->stage_length;
  g_mutex_unlock (&progress->mutex);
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
