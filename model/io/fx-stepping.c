#include "model/io/fx-stepping.h"

#include "model/io/fx-stepping-evidence.h"

#define META_STATED "stepping.stated"
/* The format of the double-stepped file that the disk came from. */
#define META_FORMAT "stepping.format"
/* It is set if that file had an odd cylinder after the last even one. */
#define META_ENDS_ODD "stepping.ends-odd"
/* A disk of more cylinders was written at the full density of tracks, so no drive steps twice for each. */
#define MAX_WIDE_CYLINDERS 44

static const char *const choices[] = { "1", "2", NULL };

static gboolean
has_text (const FxDisk *disk, const char *key, const char *text)
{
  g_autofree char *own = fx_disk_dup_text (disk, key);

  return g_strcmp0 (own, text) == 0;
}

void
fx_stepping_state (FxLoad *load, guint steps)
{
  if (steps == 1 || steps == 2)
    fx_disk_set_metadata (load->disk, META_STATED, choices[steps - 1], 1);
}

static FxDisk *
halve (const FxDisk *disk, const FxFormat *format)
{
  FxDisk *halved = fx_disk_restep (disk, 0.5);

  halved->media.double_stepped = TRUE;
  /* A loader of sectors took that size from the number of cylinders. */
  if (format->level == FX_LEVEL_SECTORS && disk->media.form_factor == FX_FORM_3_5)
    halved->media.form_factor = FX_FORM_5_25;
  fx_disk_set_metadata (halved, META_FORMAT, format->id, strlen (format->id));
  if (disk->media.cylinders % 2 == 0)
    fx_disk_set_metadata (halved, META_ENDS_ODD, "1", 1);
  return halved;
}

static void
report_doubt (FxLoad *load, FxSteppingEvidence evidence)
{
  fx_load_doubt (load, FX_GUESS_STEP, NULL,
                 evidence.steps == 2
                     /* Translators: %s is a clause that gives the reason for the doubt. */
                     ? _ ("The disk is shown as if the drive took two steps for each cylinder, which may be wrong: %s")
                     : _ ("The disk is shown as if the drive took one step for each cylinder, which may be wrong: %s"),
                 evidence.doubt);
}

FxDisk *
fx_stepping_from_file (const FxDisk *disk, const FxFormat *format, FxLoad *load, GError **error)
{
  gboolean is_set = load->settings != NULL && g_hash_table_contains (load->settings, FX_GUESS_STEP);
  FxSteppingEvidence evidence = { has_text (disk, META_STATED, "2") ? 2 : 1 };
  const char *steps;

  if (!is_set && fx_disk_get_metadata (disk, META_STATED) == NULL)
    evidence = fx_stepping_weigh (disk);
  if (!is_set && !format->counts_steps && evidence.steps == 1 && evidence.doubt == NULL)
    return fx_disk_ref (disk);
  steps = fx_load_guess (load, FX_GUESS_STEP, _ ("Steps per cylinder"), choices[evidence.steps - 1], choices, error);
  if (steps == NULL)
    return NULL;
  if (evidence.doubt != NULL)
    report_doubt (load, evidence);
  if (g_str_equal (steps, "1"))
    return fx_disk_ref (disk);
  if (fx_disk_get_pitch (disk) == 1)
    return fx_refuse (error, _ ("A disk with quarter tracks cannot have two steps for each cylinder"));
  return halve (disk, format);
}

FxDisk *
fx_stepping_double (const FxDisk *disk)
{
  FxDisk *doubled = fx_disk_restep (disk, 2);

  doubled->media.double_stepped = TRUE;
  if (fx_disk_get_metadata (disk, META_ENDS_ODD) != NULL)
    doubled->media.cylinders = 2 * disk->media.cylinders;
  return doubled;
}

/* A file that counts steps holds half tracks as its odd ones. Without any, doubling is worth it only if it shows. */
static gboolean
needs_doubling (const FxDisk *disk, const FxFormat *format)
{
  g_autoptr (FxDisk) doubled = NULL;

  if (disk->media.double_stepped && has_text (disk, META_FORMAT, format->id))
    return TRUE;
  if (!format->counts_steps || disk->media.cylinders > MAX_WIDE_CYLINDERS)
    return FALSE;
  if (fx_disk_get_pitch (disk) == 2)
    return TRUE;
  doubled = disk->media.double_stepped ? fx_stepping_double (disk) : NULL;
  return doubled != NULL && fx_stepping_weigh (doubled).steps == 2;
}

FxDisk *
fx_stepping_to_file (const FxDisk *disk, const FxFormat *format)
{
  FxDisk *copy;

  if (needs_doubling (disk, format))
    return fx_stepping_double (disk);
  copy = fx_disk_copy (disk);
  copy->media.double_stepped = FALSE;
  return copy;
}

guint
fx_stepping_find_statement (const FxDisk *disk, guint stated)
{
  guint steps = disk->media.double_stepped ? 2 : 1;

  return (stated == 1 || stated == 2 ? stated : fx_stepping_weigh (disk).steps) != steps ? steps : 0;
}
