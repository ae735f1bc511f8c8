#include "model/fx-registry.h"

#include "model/fx-text.h"

static const FxRegistry *installed;

void
fx_registry_install (const FxRegistry *registry)
{
  installed = registry;
}

const FxRegistry *
fx_registry_get (void)
{
  g_assert (installed != NULL);
  return installed;
}

G_STATIC_ASSERT (offsetof (FxEncoding, id) == 0 && offsetof (FxScheme, id) == 0 && offsetof (FxFormat, id) == 0);

/* Every kind of row starts with its ID. @message takes the ID and the list. */
static gconstpointer
find_row (const gconstpointer *rows, const char *id, const char *message, GError **error)
{
  g_autoptr (GString) known = g_string_new (NULL);
  g_autofree char *shown = NULL;

  for (; *rows != NULL; rows++)
    {
      const char *row_id = *(const char *const *) *rows;

      if (g_ascii_strcasecmp (row_id, id) == 0)
        return *rows;
      g_string_append_printf (known, "%s%s", known->len > 0 ? ", " : "", row_id);
    }
  shown = fx_text_escape (id, -1);
  g_set_error (error, FX_ERROR, FX_ERROR_NOT_FOUND, message, shown, known->str);
  return NULL;
}

const FxEncoding *
fx_registry_find_encoding (const char *id, GError **error)
{
  return find_row ((const gconstpointer *) fx_registry_get ()->encodings, id,
                   _ ("There is no encoding “%s”. The encodings are: %s"), error);
}

const FxScheme *
fx_registry_find_scheme (const char *id, GError **error)
{
  return find_row ((const gconstpointer *) fx_registry_get ()->schemes, id,
                   _ ("There is no scheme “%s”. The schemes are: %s"), error);
}

const FxFormat *
fx_registry_find_format (const char *id, GError **error)
{
  return find_row ((const gconstpointer *) fx_registry_get ()->formats, id,
                   _ ("There is no format “%s”. The formats are: %s"), error);
}

const FxFileSystem *
fx_registry_find_file_system (const char *id, GError **error)
{
  return find_row ((const gconstpointer *) fx_registry_get ()->file_systems, id,
                   _ ("There is no file system “%s”. The file systems are: %s"), error);
}
