#include "codecs/filesystems/cpm/fx-cpm-notes.h"

#include "codecs/filesystems/cpm/fx-cpm-private.h"

#include "model/base/fx-text.h"

static void
annotate_spec (const CpmArea *area, const guint8 *block_map, GArray *notes)
{
  static const char *const formats[] = { N_ ("PCW or Spectrum +3, one side"), N_ ("CPC SYSTEM"), N_ ("CPC DATA"),
                                         N_ ("PCW, two sides") };
  static const char *const sides[] = { N_ ("One side"), N_ ("Two sides, which take turns on each cylinder"),
                                       N_ ("Two sides: inwards on the first, then outwards on the second") };
  guint32 at = area->start + area->spec;
  const guint8 *spec = block_map + at;

  if (area->spec > 0)
    fx_notes_add (notes, area->start, area->spec, _ ("PCW16 boot record"),
                  _ ("A DOS boot sector, marked to say that a disc specification follows"));
  fx_notes_add (notes, at + CPM_SPEC_FORMAT, 1, _ ("Format"), "%s", _ (formats[spec[CPM_SPEC_FORMAT]]));
  fx_notes_add (notes, at + CPM_SPEC_SIDEDNESS, 1, _ ("Sidedness"),
                _ ("%s. Bit 7 means 80 tracks, and bit 6 high density"), _ (sides[area->sidedness]));
  fx_notes_add (notes, at + CPM_SPEC_CYLINDERS, 1, _ ("Tracks"), _ ("%u on each side"), area->cylinders);
  fx_notes_add (notes, at + CPM_SPEC_SECTORS, 1, _ ("Sectors"), _ ("%u on each track"), area->sectors);
  fx_notes_add (notes, at + CPM_SPEC_SECTOR_SHIFT, 1, _ ("Sector size"),
                g_dngettext (GETTEXT_PACKAGE, "%u byte", "%u bytes", area->sector_size), area->sector_size);
  fx_notes_add (notes, at + CPM_SPEC_RESERVED, 1, _ ("Reserved tracks"), _ ("%u before the directory"), area->reserved);
  fx_notes_add (notes, at + CPM_SPEC_BLOCK_SHIFT, 1, _ ("Block size"),
                g_dngettext (GETTEXT_PACKAGE, "Files are given %u byte at a time", "Files are given %u bytes at a time",
                             area->block_size),
                area->block_size);
  fx_notes_add (
      notes, at + CPM_SPEC_DIRECTORY, 1, _ ("Directory blocks"),
      g_dngettext (GETTEXT_PACKAGE, "%u, which hold %u entry", "%u, which hold %u entries", cpm_count_entries (area)),
      area->directory_blocks, cpm_count_entries (area));
  fx_notes_add (
      notes, at + CPM_SPEC_GAP, 1, _ ("Read and write gap"),
      g_dngettext (GETTEXT_PACKAGE, "%u byte, for the controller", "%u bytes, for the controller", spec[CPM_SPEC_GAP]),
      spec[CPM_SPEC_GAP]);
  fx_notes_add (
      notes, at + CPM_SPEC_FORMAT_GAP, 1, _ ("Format gap"),
      g_dngettext (GETTEXT_PACKAGE, "%u byte between sectors", "%u bytes between sectors", spec[CPM_SPEC_FORMAT_GAP]),
      spec[CPM_SPEC_FORMAT_GAP]);
  fx_notes_add (notes, at + CPM_SPEC_CHECKSUM, 1, _ ("Boot checksum"),
                _ ("The disk boots if the sector adds up to 3 on a +3, to 255 on a PCW8256, or to 1 on a PCW9512"));
}

static void
annotate_boot (const CpmArea *area, const guint8 *block_map, GArray *notes)
{
  if (area->spec >= 0)
    annotate_spec (area, block_map, notes);
  else if (area->first == 1)
    fx_notes_add (notes, area->start, CPM_SPEC_SIZE, _ ("Disc specification"),
                  _ ("None is given, so the usual format is taken: %s"), _ (area->name));
  else
    fx_notes_add (notes, area->start, area->sector_size, _ ("Boot sector"),
                  _ ("The |CPM command loads it at 0100 and runs it"));
}

static char *
describe_blocks (const CpmArea *area, const guint8 *entry)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < cpm_count_pointers (area); i++)
    if (cpm_get_block (area, entry, i) != 0)
      g_string_append_printf (text, "%s%u", text->len > 0 ? ", " : "", cpm_get_block (area, entry, i));
  if (text->len == 0)
    g_string_append (text, _ ("None"));
  return g_string_free (text, FALSE);
}

static void
annotate_extent (const CpmArea *area, const guint8 *entry, guint32 at, GArray *notes)
{
  g_autoptr (GString) name = fx_short_name_join (entry + CPM_NAME, CPM_CHARACTER);
  g_autofree char *shown = fx_text_escape (name->str, name->len);
  g_autofree char *blocks = describe_blocks (area, entry);

  if (entry[CPM_STATUS] == CPM_UNUSED)
    fx_notes_add (notes, at, 1, _ ("User"), _ ("E5 says that %s was deleted"), shown);
  else
    fx_notes_add (notes, at, 1, _ ("User"), _ ("%s is in user area %u"), shown, entry[CPM_STATUS]);
  fx_notes_add (notes, at + CPM_NAME, FX_STEM_LENGTH, _ ("Name"), "%s", shown);
  fx_notes_add (notes, at + CPM_READ_ONLY, FX_SUFFIX_LENGTH, _ ("Type"),
                _ ("The top bits of its letters mean read-only, system and archived"));
  fx_notes_add (notes, at + CPM_EXTENT_LOW, 1, _ ("Extent"), _ ("The entry ends in 16K part %u of the file"),
                cpm_get_extent (entry));
  fx_notes_add (notes, at + CPM_LAST_BYTES, 1, _ ("Last record"), _ ("%u of its bytes are used"),
                entry[CPM_LAST_BYTES] != 0 ? entry[CPM_LAST_BYTES] : CPM_RECORD);
  fx_notes_add (notes, at + CPM_EXTENT_HIGH, 1, _ ("Extent, high part"), _ ("It counts 32 extents at a time"));
  fx_notes_add (notes, at + CPM_RECORDS, 1, _ ("Records"), _ ("%u of 128 bytes in this extent"), entry[CPM_RECORDS]);
  fx_notes_add (notes, at + CPM_BLOCKS, CPM_ENTRY_SIZE - CPM_BLOCKS, _ ("Blocks"), "%s", blocks);
}

static void
annotate_entry (const CpmArea *area, const guint8 *entry, guint32 at, GArray *notes)
{
  guint8 status = entry[CPM_STATUS];

  if ((status <= CPM_LAST_PASSWORD || status == CPM_UNUSED) && fx_cpm_is_extent (area, entry))
    annotate_extent (area, entry, at, notes);
  else if (status == CPM_UNUSED)
    fx_notes_add (notes, at, CPM_ENTRY_SIZE, _ ("Unused entry"), _ ("It starts with E5"));
  else if (status == CPM_LABEL)
    fx_notes_add (notes, at, CPM_ENTRY_SIZE, _ ("Disc label"),
                  _ ("The disk’s name, and whether it keeps times and passwords"));
  else if (status == CPM_STAMPS)
    fx_notes_add (notes, at, CPM_ENTRY_SIZE, _ ("Time stamps"), _ ("For the three entries before it"));
  else if (status > CPM_LAST_USER && status <= CPM_LAST_PASSWORD)
    fx_notes_add (notes, at, CPM_ENTRY_SIZE, _ ("Password"), _ ("For the file of this name in user area %u"),
                  status - CPM_LAST_USER - 1);
  else
    fx_notes_add (notes, at, CPM_ENTRY_SIZE, _ ("Unknown entry"), _ ("It makes no sense as a directory entry"));
}

void
fx_cpm_annotate (const FxFileSystem *self, const FxVolume *volume, FxRange bytes, FxOwner owner, GArray *notes)
{
  const CpmArea *area = fx_cpm_get_area (volume, bytes.start);
  const guint8 *block_map = volume->block_map->bytes->data;

  if (owner == FX_OWNER_DIRECTORY)
    for (guint32 at = bytes.start; at < bytes.end; at += CPM_ENTRY_SIZE)
      annotate_entry (area, block_map + at, at, notes);
  else if (bytes.start == area->start)
    annotate_boot (area, block_map, notes);
}
