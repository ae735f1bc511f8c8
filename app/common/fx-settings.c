#include "app/common/fx-settings.h"

#include "app/fx-schema-dirs.h"

static GSettingsSchema *
find_schema_in (const char *folder)
{
  g_autoptr (GSettingsSchemaSource) source = g_settings_schema_source_new_from_directory (folder, NULL, TRUE, NULL);

  return source != NULL ? g_settings_schema_source_lookup (source, FX_APP_ID, FALSE) : NULL;
}

/* The two fixed folders serve a prefix that XDG_DATA_DIRS does not name, and a program that is not installed. */
static GSettingsSchema *
find_schema (void)
{
  GSettingsSchemaSource *system = g_settings_schema_source_get_default ();
  GSettingsSchema *schema = system != NULL ? g_settings_schema_source_lookup (system, FX_APP_ID, TRUE) : NULL;

  if (schema == NULL)
    schema = find_schema_in (FX_SCHEMA_DIR);
  if (schema == NULL)
    schema = find_schema_in (FX_BUILD_SCHEMA_DIR);
  return schema;
}

GSettings *
fx_settings_get (void)
{
  static GSettings *settings;

  if (settings == NULL)
    {
      g_autoptr (GSettingsSchema) schema = find_schema ();

      if (schema == NULL)
        g_error ("The settings schema %s is not installed, or glib-compile-schemas has not been run", FX_APP_ID);
      settings = g_settings_new_full (schema, NULL, NULL);
    }
  return settings;
}
