#include "app/actions/fx-command.h"

#include "model/document/fx-document-edit.h"

struct _FxCommand
{
  GObject parent_instance;

  FxWindow *window;
  const FxAction *action;
  gboolean is_enabled;
};

enum
{
  PROP_NAME = 1,
  PROP_PARAMETER_TYPE,
  PROP_ENABLED,
  PROP_STATE_TYPE,
  PROP_STATE
};

static void fx_command_action_init (GActionInterface *iface);

G_DEFINE_FINAL_TYPE_WITH_CODE (FxCommand, fx_command, G_TYPE_OBJECT,
                               G_IMPLEMENT_INTERFACE (G_TYPE_ACTION, fx_command_action_init))

static const char *
get_name (GAction *action)
{
  return FX_COMMAND (action)->action->name;
}

static const GVariantType *
get_parameter_type (GAction *action)
{
  return (const GVariantType *) FX_COMMAND (action)->action->parameter_type;
}

static gboolean
get_enabled (GAction *action)
{
  return FX_COMMAND (action)->is_enabled;
}

static const GVariantType *
get_no_type (GAction *action)
{
  return NULL;
}

static GVariant *
get_no_value (GAction *action)
{
  return NULL;
}

static void
activate (GAction *action, GVariant *parameter)
{
  const GVariantType *type = get_parameter_type (action);

  g_return_if_fail (type == NULL ? parameter == NULL : parameter != NULL && g_variant_is_of_type (parameter, type));

  fx_request_start (FX_COMMAND (action)->window, FX_COMMAND (action)->action, parameter);
}

static void
fx_command_action_init (GActionInterface *iface)
{
  iface->get_name = get_name;
  iface->get_parameter_type = get_parameter_type;
  iface->get_enabled = get_enabled;
  iface->get_state_type = get_no_type;
  iface->get_state_hint = get_no_value;
  iface->get_state = get_no_value;
  iface->activate = activate;
}

void
fx_command_update (FxCommand *self)
{
  FxTab *tab;
  FxDocument *document;
  gboolean is_enabled;

  g_return_if_fail (FX_IS_COMMAND (self));

  tab = fx_window_get_tab (self->window);
  document = tab != NULL ? fx_tab_get_document (tab) : NULL;
  /* GTK drops the shortcut of a disabled action, and Ctrl+Z may come before the first edit is done. */
  is_enabled = fx_needs_are_met (self->action->needs, tab) ||
               (self->action->needs == FX_NEEDS_UNDO && document != NULL && fx_document_is_busy (document));
  if (is_enabled == self->is_enabled)
    return;
  self->is_enabled = is_enabled;
  g_object_notify (G_OBJECT (self), "enabled");
}

FxCommand *
fx_command_new (FxWindow *window, const FxAction *action)
{
  FxCommand *self;

  g_return_val_if_fail (FX_IS_WINDOW (window), NULL);
  g_return_val_if_fail (action != NULL, NULL);

  self = g_object_new (FX_TYPE_COMMAND, NULL);
  self->window = window;
  self->action = action;
  return self;
}

static void
fx_command_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GAction *action = G_ACTION (object);

  if (id == PROP_NAME)
    g_value_set_string (value, get_name (action));
  else if (id == PROP_PARAMETER_TYPE)
    g_value_set_boxed (value, get_parameter_type (action));
  else if (id == PROP_ENABLED)
    g_value_set_boolean (value, get_enabled (action));
  else if (id == PROP_STATE_TYPE)
    g_value_set_boxed (value, NULL);
  else if (id == PROP_STATE)
    g_value_set_variant (value, NULL);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_command_class_init (FxCommandClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = fx_command_get_property;
  g_object_class_override_property (object_class, PROP_NAME, "name");
  g_object_class_override_property (object_class, PROP_PARAMETER_TYPE, "parameter-type");
  g_object_class_override_property (object_class, PROP_ENABLED, "enabled");
  g_object_class_override_property (object_class, PROP_STATE_TYPE, "state-type");
  g_object_class_override_property (object_class, PROP_STATE, "state");
}

static void
fx_command_init (FxCommand *self)
{
  self->is_enabled = TRUE;
}
