#include "codecs/formats/flux/fx-scp-footer.h"

#include "codecs/formats/flux/fx-scp-private.h"

#define META_TRAILER "scp.trailer"
#define FOOTER_MAGIC "FPCS"
#define FORMAT_REVISION 0x24
enum
{
  FOOTER_APPLICATION = 0x10,
  FOOTER_REVISION = 0x2B,
  FOOTER_SIGNATURE = 0x2C,
  FOOTER_SIZE = 0x30
};

/* Kept offsets count from here, because 0 means that there is no string. */
#define KEPT_BASE 1

const FxProperty fx_scp_strings[FX_SCP_N_STRINGS] = {
  { "scp.drive-maker", N_ ("Drive maker"), G_MAXUINT16 },
  { "scp.drive-model", N_ ("Drive model"), G_MAXUINT16 },
  { "scp.drive-serial", N_ ("Drive serial number"), G_MAXUINT16 },
  { "scp.user", N_ ("Captured by"), G_MAXUINT16 },
  { FX_META_CREATOR, N_ ("Creator"), G_MAXUINT16 },
  { FX_META_COMMENT, N_ ("Comment"), G_MAXUINT16 },
};

static gboolean
ends_in_footer (const guint8 *bytes, gsize size)
{
  return size >= FOOTER_SIZE && memcmp (bytes + size - FOOTER_SIZE + FOOTER_SIGNATURE, FOOTER_MAGIC, 4) == 0;
}

gsize
fx_scp_footer_find (FxReader file)
{
  return ends_in_footer (file.data, file.size) ? file.size - FOOTER_SIZE : file.size;
}

static GBytes *
read_string (GBytes *bytes, gsize offset)
{
  FxReader reader = fx_reader_for_bytes (bytes);
  const guint8 *length = fx_reader_peek (&reader, offset, 2, NULL);

  if (length == NULL || fx_reader_peek (&reader, offset + 2, fx_get_le16 (length), NULL) == NULL)
    return NULL;
  return g_bytes_new_from_bytes (bytes, offset + 2, fx_get_le16 (length));
}

static void
load_string (FxLoad *load, const FxProperty *property, guint8 *entry, gsize start)
{
  guint32 offset = fx_get_le32 (entry);
  g_autoptr (GBytes) text = offset != 0 ? read_string (fx_source_get_bytes (load->source), offset) : NULL;

  if (text != NULL)
    fx_disk_set_metadata (load->disk, property->key, g_bytes_get_data (text, NULL), g_bytes_get_size (text));
  else if (offset != 0)
    fx_load_warn (load, _ ("The footer’s text “%s” lies outside the file"), _ (property->name));
  fx_set_le32 (entry, text != NULL && offset >= start ? offset - start + KEPT_BASE : 0);
}

void
fx_scp_footer_load (FxLoad *load, gsize start)
{
  FxReader reader = fx_reader_for_source (load->source);
  g_autofree guint8 *trailer = NULL;
  gsize size = reader.size - start;

  if ((reader.data[HEADER_FLAGS] & FLAG_FOOTER) && !ends_in_footer (reader.data, reader.size))
    fx_load_warn (load, _ ("The header says that the file ends in a footer, but it does not"));
  if (start >= reader.size)
    return;
  trailer = g_memdup2 (reader.data + start, size);
  if (ends_in_footer (trailer, size))
    for (gsize i = 0; i < FX_SCP_N_STRINGS; i++)
      load_string (load, &fx_scp_strings[i], trailer + size - FOOTER_SIZE + 4 * i, start);
  fx_disk_set_metadata (load->disk, META_TRAILER, trailer, size);
}

static guint32
append_string (GByteArray *out, gconstpointer text, gsize size)
{
  guint32 offset = out->len;

  size = MIN (size, G_MAXUINT16);
  fx_put_le16 (out, size);
  g_byte_array_append (out, text, size);
  fx_put_u8 (out, 0);
  return offset;
}

static gboolean
has_strings (const FxDisk *disk)
{
  for (guint i = 0; i < FX_SCP_N_STRINGS; i++)
    if (fx_disk_get_metadata (disk, fx_scp_strings[i].key) != NULL)
      return TRUE;
  return FALSE;
}

/* Whether the strings that @trailer holds are still those of the disk. */
static gboolean
is_current (GBytes *trailer, const guint8 *footer, const FxDisk *disk)
{
  for (gsize i = 0; i < FX_SCP_N_STRINGS; i++)
    {
      guint32 offset = fx_get_le32 (footer + 4 * i);
      g_autoptr (GBytes) kept = offset != 0 ? read_string (trailer, offset - KEPT_BASE) : NULL;
      GBytes *text = fx_disk_get_metadata (disk, fx_scp_strings[i].key);

      if (kept == NULL || text == NULL ? kept != text : !g_bytes_equal (kept, text))
        return FALSE;
    }
  return TRUE;
}

/* Appends what comes before the first string, such as a timestamp, and then the disk's strings. */
static void
rewrite_strings (const FxDisk *disk, const guint8 *kept, gsize size, guint8 *footer, GByteArray *out)
{
  for (gsize i = 0; i < FX_SCP_N_STRINGS; i++)
    if (fx_get_le32 (footer + 4 * i) != 0)
      size = MIN (size, fx_get_le32 (footer + 4 * i) - KEPT_BASE);
  g_byte_array_append (out, kept, size);

  for (gsize i = 0; i < FX_SCP_N_STRINGS; i++)
    {
      GBytes *text = fx_disk_get_metadata (disk, fx_scp_strings[i].key);

      fx_set_le32 (footer + 4 * i,
                   text != NULL ? append_string (out, g_bytes_get_data (text, NULL), g_bytes_get_size (text)) : 0);
    }
}

static void
move_strings (const guint8 *kept, gsize size, guint8 *footer, GByteArray *out)
{
  for (gsize i = 0; i < FX_SCP_N_STRINGS; i++)
    if (fx_get_le32 (footer + 4 * i) != 0)
      fx_set_le32 (footer + 4 * i, fx_get_le32 (footer + 4 * i) - KEPT_BASE + out->len);
  g_byte_array_append (out, kept, size);
}

gboolean
fx_scp_footer_save (const FxDisk *disk, gboolean is_new, GByteArray *out)
{
  static const char application[] = "Fluxlens " FX_VERSION;
  GBytes *trailer = fx_disk_get_metadata (disk, META_TRAILER);
  FxReader kept = trailer != NULL ? fx_reader_for_bytes (trailer) : (FxReader){ 0 };
  guint8 footer[FOOTER_SIZE] = { [FOOTER_REVISION] = FORMAT_REVISION, 'F', 'P', 'C', 'S' };

  if (kept.data != NULL && ends_in_footer (kept.data, kept.size))
    {
      kept.size -= FOOTER_SIZE;
      memcpy (footer, kept.data + kept.size, FOOTER_SIZE);
    }
  else if (!is_new && !has_strings (disk))
    {
      g_byte_array_append (out, kept.data, kept.size);
      return FALSE;
    }

  if (is_current (trailer, footer, disk))
    move_strings (kept.data, kept.size, footer, out);
  else
    rewrite_strings (disk, kept.data, kept.size, footer, out);
  if (is_new && fx_get_le32 (footer + FOOTER_APPLICATION) == 0)
    fx_set_le32 (footer + FOOTER_APPLICATION, append_string (out, application, strlen (application)));
  g_byte_array_append (out, footer, FOOTER_SIZE);
  return TRUE;
}
