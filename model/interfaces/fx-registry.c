#include "model/interfaces/fx-registry.h"

#include "model/base/fx-text.h"

/* Workers read the registry without a lock, so an addition makes a new one and keeps the old. */
typedef struct Version Version;
struct Version
{
  FxRegistry registry;
  Version *previous;
};

static Version *current;
G_LOCK_DEFINE_STATIC (current);

static void
publish (const FxRegistry *registry)
{
  Version *version = g_new (Version, 1);

  *version = (Version){ .registry = *registry, .previous = current };
  g_atomic_pointer_set (&current, version);
}

void
fx_registry_install (const FxRegistry *registry)
{
  g_return_if_fail (registry != NULL);

  G_LOCK (current);
  publish (registry);
  G_UNLOCK (current);
}

const FxRegistry *
fx_registry_get (void)
{
  const Version *version = g_atomic_pointer_get (&current);

  g_assert (version != NULL);
  return &version->registry;
}

G_STATIC_ASSERT (offsetof (FxEncoding, id) == 0 && offsetof (FxScheme, id) == 0 && offsetof (FxFormat, id) == 0);

/* Every kind of row starts with its ID. */
static const char *
get_id (gconstpointer row)
{
  return *(const char *const *) row;
}

/* The position of the row with that ID, or else the length of the list. */
static guint
search (const gconstpointer *rows, const char *id)
{
  guint index = 0;

  while (rows[index] != NULL && g_ascii_strcasecmp (get_id (rows[index]), id) != 0)
    index++;
  return index;
}

/* @offset is that of a list in FxRegistry. */
static gboolean
add_row (gsize offset, gconstpointer row, GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&G_LOCK_NAME (current));
  g_autofree char *shown = NULL;
  FxRegistry registry;
  const gconstpointer *rows;
  gconstpointer *longer;
  guint index;

  g_return_val_if_fail (row != NULL && get_id (row) != NULL, FALSE);

  registry = *fx_registry_get ();
  memcpy (&rows, G_STRUCT_MEMBER_P (&registry, offset), sizeof rows);
  index = search (rows, get_id (row));
  shown = fx_text_escape (get_id (row), -1);
  if (rows[index] != NULL)
    return fx_fail (error, FX_ERROR_INVALID, _ ("The ID “%s” is already in use"), shown);
  longer = g_new0 (gconstpointer, index + 2);
  memcpy (longer, rows, index * sizeof *rows);
  longer[index] = row;
  memcpy (G_STRUCT_MEMBER_P (&registry, offset), &longer, sizeof longer);
  publish (&registry);
  return TRUE;
}

gboolean
fx_registry_add_encoding (const FxEncoding *encoding, GError **error)
{
  return add_row (offsetof (FxRegistry, encodings), encoding, error);
}

gboolean
fx_registry_add_scheme (const FxScheme *scheme, GError **error)
{
  return add_row (offsetof (FxRegistry, schemes), scheme, error);
}

gboolean
fx_registry_add_format (const FxFormat *format, GError **error)
{
  return add_row (offsetof (FxRegistry, formats), format, error);
}

gboolean
fx_registry_add_file_system (const FxFileSystem *file_system, GError **error)
{
  return add_row (offsetof (FxRegistry, file_systems), file_system, error);
}

/* @message takes the ID and the list of known IDs. */
static gconstpointer
find_row (const gconstpointer *rows, const char *id, const char *message, GError **error)
{
  g_autoptr (GString) known = NULL;
  g_autofree char *shown = NULL;
  gconstpointer row;

  g_return_val_if_fail (id != NULL, NULL);

  row = rows[search (rows, id)];
  if (row != NULL)
    return row;
  known = g_string_new (NULL);
  for (; *rows != NULL; rows++)
    g_string_append_printf (known, "%s%s", known->len > 0 ? ", " : "", get_id (*rows));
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

const FxFdcKind *
fx_registry_find_controller (const char *id, GError **error)
{
  return find_row ((const gconstpointer *) fx_registry_get ()->controllers, id,
                   _ ("There is no controller “%s”. The controllers are: %s"), error);
}
