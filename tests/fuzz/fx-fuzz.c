/* The targets, and what is done with every disk that one of them makes. */
#include "tests/fuzz/fx-fuzz.h"

#include "model/base/fx-text.h"
#include "model/compare/fx-loss-text.h"
#include "model/decode/fx-decode.h"
#include "model/findings/fx-verdict.h"
#include "model/query/fx-summary.h"
#include "model/volume/fx-volume-edit.h"
#include "model/volume/fx-volume-read.h"
#include "tests/fuzz/fx-fuzz-files.h"
#include "tests/fuzz/fx-fuzz-formats.h"
#include "tests/fuzz/fx-fuzz-schemes.h"

/* A run on all the tracks of a disk would take seconds, and teach the fuzzer no more than one on these. */
#define SAMPLED_TRACKS 4
#define SAMPLED_FILES 32
/* Saving in another format can take most of a run, so where the format itself can be written, few inputs get it. */
#define CONVERTED_EVERY 4

static guint64 n_cells;

static void
add_target (GPtrArray *list, const char *kind, const char *id, FxFuzzTarget target)
{
  target.name = g_strconcat (kind, "-", id, NULL);
  g_ptr_array_add (list, g_memdup2 (&target, sizeof target));
}

static gpointer
make_targets (gpointer unused)
{
  const FxRegistry *registry = fx_registry_get ();
  GPtrArray *list = g_ptr_array_new ();

  for (const FxFormat *const *row = registry->formats; *row != NULL; row++)
    add_target (list, "format", (*row)->id, (FxFuzzTarget){ NULL, *row, fx_fuzz_run_format, fx_fuzz_seed_format });
  for (const FxArchive *const *row = registry->archives; *row != NULL; row++)
    add_target (list, "archive", (*row)->suffix,
                (FxFuzzTarget){ NULL, *row, fx_fuzz_run_archive, fx_fuzz_seed_archive });
  for (const FxScheme *const *row = registry->schemes; *row != NULL; row++)
    add_target (list, "scheme", (*row)->id, (FxFuzzTarget){ NULL, *row, fx_fuzz_run_scheme, fx_fuzz_seed_scheme });
  for (const FxFileSystem *const *row = registry->file_systems; *row != NULL; row++)
    add_target (list, "files", (*row)->id,
                (FxFuzzTarget){ NULL, *row, fx_fuzz_run_file_system, fx_fuzz_seed_file_system });
  return list;
}

const GPtrArray *
fx_fuzz_list_targets (void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once (&once, make_targets, NULL);
}

const FxFuzzTarget *
fx_fuzz_find_target (const char *name)
{
  const GPtrArray *list = fx_fuzz_list_targets ();

  for (guint i = 0; i < list->len; i++)
    if (g_strcmp0 (((const FxFuzzTarget *) g_ptr_array_index (list, i))->name, name) == 0)
      return g_ptr_array_index (list, i);
  return NULL;
}

GPtrArray *
fx_fuzz_make_seeds (const FxFuzzTarget *target)
{
  GPtrArray *seeds = g_ptr_array_new_with_free_func ((GDestroyNotify) g_bytes_unref);

  target->add_seeds (target, seeds);
  return seeds;
}

void
fx_fuzz_check_text (const char *text)
{
  g_autofree char *shown = text != NULL ? fx_text_escape (text, -1) : NULL;

  g_assert_cmpstr (text, ==, shown);
}

static void
check_error (GError **error)
{
  if (*error != NULL)
    fx_fuzz_check_text ((*error)->message);
  g_clear_error (error);
}

static void
read_entry (const FxVolume *volume, const FxEntry *entry)
{
  g_autoptr (GArray) unreliable = NULL;

  g_bytes_unref (fx_volume_export (volume, entry, &unreliable));
  g_array_unref (fx_volume_annotate_file (volume, entry));

  fx_fuzz_check_text (entry->path);
  fx_fuzz_check_text (entry->name);
  fx_fuzz_check_text (entry->host_name);
  g_assert_null (strchr (entry->host_name, '/'));
  g_assert_true (fx_volume_find (volume, entry->path, NULL) == entry);
  g_free (fx_ranges_describe (unreliable));
}

static FxDisk *
change_files (const FxVolume *volume, guint choice, GError **error)
{
  g_autoptr (GBytes) bytes = g_bytes_new_static ("Fuzz", 4);
  const FxEntry *entry =
      volume->entries->len > 0 ? fx_volume_get_entry (volume, choice / 4 % volume->entries->len) : NULL;
  FxNewFile file = { entry != NULL ? entry->folder : NULL, "NEW", bytes, FX_NO_NUMBER };

  if (entry == NULL || choice % 4 == 0)
    return fx_volume_add (volume, &file, error);
  if (choice % 4 == 1)
    return fx_volume_replace (volume, entry, &file, error);
  return choice % 4 == 2 ? fx_volume_rename (volume, entry, entry->folder, "NEW", error)
                         : fx_volume_delete (volume, entry, error);
}

void
fx_fuzz_exercise_volume (const FxVolume *volume, guint choice)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (FxDisk) changed = change_files (volume, choice, &error);

  g_assert_true ((changed == NULL) == (error != NULL));
  check_error (&error);
  fx_fuzz_check_text (volume->label);
  for (guint i = 0; i < volume->warnings->len; i++)
    fx_fuzz_check_text (g_ptr_array_index (volume->warnings, i));
  for (guint i = 0; i < MIN (volume->entries->len, SAMPLED_FILES); i++)
    read_entry (volume, fx_volume_get_entry (volume, i));
  for (guint i = 0; i < MIN (volume->disk->slots->len, SAMPLED_TRACKS); i++)
    {
      const FxSlot *slot = fx_disk_get_slot (volume->disk, i);

      for (guint sector = 0; sector < MIN (fx_track_get_layout (slot->track)->sectors->len, SAMPLED_FILES); sector++)
        g_array_unref (fx_volume_annotate_sector (volume, slot->place, sector));
    }
}

/* The first tracks, and the one that @choice picks. */
static FxDisk *
take_sample (const FxDisk *disk, guint choice)
{
  FxDisk *sample = fx_disk_copy (disk);
  const FxSlot *other;

  if (disk->slots->len <= SAMPLED_TRACKS)
    return sample;
  other = fx_disk_get_slot (disk, choice % disk->slots->len);
  g_array_set_size (sample->slots, SAMPLED_TRACKS - 1);
  fx_disk_set_track (sample, other->place, fx_track_ref (other->track));
  return sample;
}

static void
analyse (const FxDisk *disk, guint choice)
{
  g_autoptr (GPtrArray) findings = fx_findings_collect (disk, NULL);
  g_autoptr (FxVolume) volume = fx_volume_new (disk, NULL);
  FxSummary summary = fx_disk_summarise (disk);

  g_free (fx_summary_dup_schemes (&summary));
  fx_verdict_free (fx_verdict_new (disk, findings));
  for (guint i = 0; i < findings->len; i++)
    g_free (fx_finding_describe_places (g_ptr_array_index (findings, i), disk));
  if (volume != NULL)
    fx_fuzz_exercise_volume (volume, choice);
}

static void
save (const FxDisk *disk, const FxFormat *format)
{
  g_autofree char *name = g_strconcat ("saved.", format->suffixes[0], NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (FxExport) export = fx_export_prepare (disk, format, name, NULL, &error);

  check_error (&error);
  for (guint kind = 0; export != NULL && kind < FX_N_LOSS_KINDS; kind++)
    g_free (fx_losses_describe_places (export->losses, kind, 4));
}

static const FxFormat *
pick_format (guint choice)
{
  const FxFormat *const *formats = fx_registry_get ()->formats;
  guint count = 1;

  while (formats[count] != NULL)
    count++;
  return formats[choice % count];
}

guint64
fx_fuzz_count_cells (void)
{
  return n_cells;
}

static void
add_cells (const FxDisk *disk)
{
  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxTrack *track = fx_disk_get_slot (disk, i)->track;
      const FxCells *cells =
          fx_track_is_empty (track) ? NULL : fx_revolution_get_cells (fx_track_get_revolution (track, 0));

      n_cells += cells != NULL ? cells->count : FX_MIN_TRACK_WORK;
    }
}

void
fx_fuzz_exercise (const FxDisk *disk, const FxFormat *own, guint choice)
{
  g_autoptr (FxDisk) sample = take_sample (disk, choice);
  const FxFormat *other = pick_format (choice);

  add_cells (disk);
  analyse (sample, choice);
  if (own != NULL)
    save (sample, own);
  if (own != NULL && own->save != NULL && choice / 256 % CONVERTED_EVERY != 0)
    return;
  /* A dump of a disk without sectors is all filler, and slow to read back. */
  if (other != own && (other->schemes[0] == NULL || fx_disk_summarise (sample).sectors > 0))
    save (sample, other);
}
