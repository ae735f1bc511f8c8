#include "app/fx-settings.h"

static GSettingsSchema *
find_schema_in (const char *base, const char *relative)
{
  g_autofree char *folder = g_build_filename (base, relative, NULL);
  g_autoptr (GSettingsSchemaSource) source = g_settings_schema_source_new_from_directory (folder, NULL, TRUE, NULL);

  return source != NULL ? g_settings_schema_source_lookup (source, FX_APP_ID, FALSE) : NULL;
}

/* The schema that came with this program goes before the system's, which may be another version's or missing: the
 * program may be in a build folder, or under a prefix that XDG_DATA_DIRS does not name. */
static GSettingsSchema *
find_schema (void)
{
  static const char *const near_program[] = { "../data", "../share/glib-2.0/schemas" };
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *folder = program != NULL ? g_path_get_dirname (program) : NULL;
  GSettingsSchemaSource *system = g_settings_schema_source_get_default ();
  GSettingsSchema *schema = NULL;

  for (guint i = 0; folder != NULL && schema == NULL && i < G_N_ELEMENTS (near_program); i++)
    schema = find_schema_in (folder, near_program[i]);
  if (schema == NULL && system != NULL)
    schema = g_settings_schema_source_lookup (system, FX_APP_ID, TRUE);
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
