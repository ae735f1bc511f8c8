#include "tests/fuzz/fx-fuzz-wrap.h"

#include "codecs/formats/flux/fx-mfi.h"
#include "codecs/formats/flux/fx-sigrok.h"
#include "codecs/formats/fx-archives.h"
#include "tests/fuzz/fx-fuzz.h"

#include <zlib.h>

/* In a set of files, each is this, its name, a NUL and its bytes. */
#define SEPARATOR "<file>"
#define MAX_FILES 16
#define LONGEST_FILE 12000
#define ZLIB_START 0x78

enum
{
  MFI_TABLE = 32,
  MFI_OFFSET = 0,
  MFI_PACKED_SIZE = 4,
  MFI_SIZE = 8,
  MFI_ENTRY = 16,
  MFI_ENTRIES = 8
};

static gboolean
is_mfi (const FxFormat *format)
{
  return format == &fx_format_mfi || format == &fx_format_mfi_old;
}

static GBytes *
join_files (const FxSource *files)
{
  g_auto (GStrv) names = fx_source_list (files, NULL);
  GByteArray *out = g_byte_array_new ();

  for (char **name = names; *name != NULL; name++)
    {
      g_autoptr (GBytes) bytes = fx_source_read (files, *name, NULL);

      g_byte_array_append (out, (const guint8 *) SEPARATOR, strlen (SEPARATOR));
      g_byte_array_append (out, (const guint8 *) *name, strlen (*name) + 1);
      g_byte_array_append (out, g_bytes_get_data (bytes, NULL), MIN (g_bytes_get_size (bytes), LONGEST_FILE));
    }
  return g_byte_array_free_to_bytes (out);
}

/* Each file is a copy, so that the sanitizer sees a read past its end. */
static FxSource *
split_files (FxReader input)
{
  FxSource *files = fx_source_new ();

  for (guint i = 0; i < MAX_FILES && fx_reader_take (&input, strlen (SEPARATOR), NULL) != NULL; i++)
    {
      g_autofree char *name = g_strndup ((const char *) input.data + input.pos, MIN (fx_reader_left (&input), 32));
      const guint8 *start = input.data + MIN (input.pos + strlen (name) + 1, input.size);
      const guint8 *next = memmem (start, input.data + input.size - start, SEPARATOR, strlen (SEPARATOR));

      input.pos = next != NULL ? (gsize) (next - input.data) : input.size;
      fx_source_add (files, name, g_bytes_new (start, input.data + input.pos - start));
    }
  if (fx_source_get_name (files) == NULL)
    fx_source_add (files, "empty", g_bytes_new (NULL, 0));
  return files;
}

/* Packs or unpacks the first tracks. One that looks packed already is left so, for the fuzzer to damage. */
static GBytes *
convert_mfi (FxReader file, gboolean pack)
{
  GByteArray *out = g_byte_array_append (g_byte_array_new (), file.data, file.size);
  gsize end = file.size;

  for (gsize at = MFI_TABLE; at + MFI_ENTRY <= MIN (end, MFI_TABLE + MFI_ENTRIES * MFI_ENTRY); at += MFI_ENTRY)
    {
      guint32 offset = fx_get_le32 (file.data + at + MFI_OFFSET), size = fx_get_le32 (file.data + at + MFI_PACKED_SIZE);
      const guint8 *bytes = size > 0 ? fx_reader_peek (&file, offset, size, NULL) : NULL;
      guint start = out->len;
      uLongf room;

      if (bytes == NULL || (pack && bytes[0] == ZLIB_START))
        continue;
      end = MIN (end, offset);
      room = pack ? compressBound (size) : fx_get_le32 (file.data + at + MFI_SIZE);
      if (pack)
        compress2 (fx_put_run (out, 0, room), &room, bytes, size, Z_NO_COMPRESSION);
      else
        uncompress (fx_put_run (out, 0, room), &room, bytes, size);
      g_byte_array_set_size (out, start + room);
      fx_set_le32 (out->data + at + MFI_OFFSET, start);
      fx_set_le32 (out->data + at + MFI_PACKED_SIZE, room);
    }
  return g_byte_array_free_to_bytes (out);
}

GBytes *
fx_fuzz_unwrap (const FxFormat *format, const FxSource *files)
{
  if (format == &fx_format_sigrok)
    {
      g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
      g_autoptr (FxSource) members =
          fx_archive_zip.unpack (&fx_archive_zip, files, &(FxLoad){ .warnings = warnings }, NULL);

      return join_files (members);
    }
  if (format->is_same_set != NULL)
    return join_files (files);
  return is_mfi (format) ? convert_mfi (fx_reader_for_source (files), FALSE)
                         : g_bytes_ref (fx_source_get_bytes (files));
}

static GBytes *
wrap_file (const FxFormat *format, GBytes *input)
{
  g_autoptr (FxSource) members = format == &fx_format_sigrok ? split_files (fx_reader_for_bytes (input)) : NULL;
  GBytes *zip = members != NULL ? fx_archive_zip.pack (&fx_archive_zip, members, NULL) : NULL;

  if (zip != NULL)
    return zip;
  return is_mfi (format) ? convert_mfi (fx_reader_for_bytes (input), TRUE) : g_bytes_ref (input);
}

FxSource *
fx_fuzz_wrap (const FxFormat *format, GBytes *input)
{
  g_autofree char *name = g_strconcat ("input.", format->suffixes[0], NULL);
  FxSource *source;

  if (format->is_same_set != NULL)
    return split_files (fx_reader_for_bytes (input));
  source = fx_source_new ();
  fx_source_add (source, name, wrap_file (format, input));
  return source;
}
