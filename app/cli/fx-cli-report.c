#include "app/cli/fx-cli-report.h"

#include "app/cli/fx-cli.h"

#include "app/cli/fx-cli-files.h"
#include "app/cli/fx-cli-findings.h"
#include "model/base/fx-text.h"
#include "model/decode/fx-decode.h"
#include "model/decode/recovery/fx-recovery-text.h"
#include "model/decode/recovery/fx-recovery.h"
#include "model/interfaces/fx-registry.h"
#include "model/query/fx-summary.h"

#include <math.h>

#define BYTES_PER_LINE 16

static const char *const level_ids[] = { "sectors", "cells", "flux" };
static const char *const state_ids[FX_N_SECTOR_STATES] = { "good",     "unchecked", "deleted", "no_data",
                                                           "bad_data", "bad_id",    "weak" };

static JsonArray *
make_strings (const char *const *strings, guint max)
{
  JsonArray *array = json_array_new ();

  for (guint i = 0; strings != NULL && i < max && strings[i] != NULL; i++)
    {
      g_autofree char *shown = fx_text_escape (strings[i], -1);

      json_array_add_string_element (array, shown);
    }
  return array;
}

static JsonObject *
describe_format (const FxFormat *format)
{
  JsonObject *object = json_object_new ();

  json_object_set_string_member (object, "id", format->id);
  json_object_set_string_member (object, "name", _ (format->name));
  json_object_set_string_member (object, "description", _ (format->description));
  json_object_set_string_member (object, "level", level_ids[format->level]);
  json_object_set_array_member (object, "suffixes", make_strings (format->suffixes, G_N_ELEMENTS (format->suffixes)));
  json_object_set_boolean_member (object, "read", TRUE);
  json_object_set_boolean_member (object, "write", format->save != NULL);
  return object;
}

static FxExit
run_formats (FxCli *cli)
{
  g_autoptr (JsonObject) report = json_object_new ();
  JsonArray *list = json_array_new ();

  json_object_set_array_member (report, "formats", list);
  for (const FxFormat *const *format = fx_registry_get ()->formats; *format != NULL; format++)
    if (cli->json)
      json_array_add_object_element (list, describe_format (*format));
    else
      g_print ("%-10s .%-5s %-3s %s: %s\n", (*format)->id, (*format)->suffixes[0], (*format)->save != NULL ? "rw" : "r",
               _ ((*format)->name), _ ((*format)->description));
  if (cli->json)
    fx_cli_print_json (g_steal_pointer (&report));
  return FX_EXIT_DONE;
}

const FxCliCommand fx_cli_command_formats = {
  "formats", NULL, N_ ("List the formats that can be read and written"), 0, 0, 0, NULL, run_formats,
};

static JsonObject *
start_report (const char *path, const FxImage *image)
{
  JsonObject *report = json_object_new ();

  fx_json_set_path (report, "file", path);
  json_object_set_string_member (report, "format", image->format->id);
  json_object_set_array_member (report, "warnings",
                                make_strings ((const char *const *) image->warnings->pdata, image->warnings->len));
  return report;
}

static JsonArray *
describe_guesses (const FxImage *image)
{
  JsonArray *guesses = json_array_new ();

  for (guint i = 0; i < image->guesses->len; i++)
    {
      const FxGuess *guess = g_ptr_array_index (image->guesses, i);
      JsonObject *object = json_object_new ();

      json_object_set_string_member (object, "key", guess->key);
      fx_json_set_path (object, "value", guess->value);
      json_object_set_array_member (object, "choices", make_strings ((const char *const *) guess->choices, G_MAXUINT));
      json_array_add_object_element (guesses, object);
    }
  return guesses;
}

static void
print_info_json (const char *path, const FxImage *image, const FxSummary *summary)
{
  JsonObject *report = start_report (path, image);
  JsonObject *states = json_object_new ();
  JsonObject *properties = json_object_new ();
  JsonArray *schemes = json_array_new ();

  for (guint state = 0; state < FX_N_SECTOR_STATES; state++)
    json_object_set_int_member (states, state_ids[state], summary->states[state]);
  for (guint i = 0; summary->schemes[i] != NULL; i++)
    json_array_add_string_element (schemes, summary->schemes[i]->id);
  for (guint i = 0; i < image->format->n_properties; i++)
    {
      g_autofree char *text = fx_property_dup_text (&image->format->properties[i], image->disk);

      if (text != NULL)
        json_object_set_string_member (properties, image->format->properties[i].key, text);
    }
  json_object_set_int_member (report, "cylinders", image->disk->media.cylinders);
  json_object_set_int_member (report, "heads", image->disk->media.heads);
  json_object_set_int_member (report, "formatted_tracks", summary->formatted);
  json_object_set_int_member (report, "revolutions", summary->revolutions);
  json_object_set_int_member (report, "rpm", lround (summary->rpm));
  json_object_set_int_member (report, "data_rate", lround (summary->data_rate));
  json_object_set_array_member (report, "schemes", schemes);
  json_object_set_int_member (report, "sectors", summary->sectors);
  json_object_set_object_member (report, "states", states);
  json_object_set_object_member (report, "properties", properties);
  json_object_set_array_member (report, "guesses", describe_guesses (image));
  json_object_set_array_member (report, "findings", fx_cli_describe_findings (image->disk));
  fx_cli_print_json (report);
}

static void
print_info_text (const char *path, const FxImage *image, const FxSummary *summary)
{
  const FxMedia *media = &image->disk->media;
  g_autofree char *shown = fx_text_escape (path, -1);
  g_autofree char *schemes = fx_summary_dup_schemes (summary);

  g_print ("%s: %s\n", shown, _ (image->format->name));
  if (media->form_factor != FX_FORM_UNKNOWN)
    g_print (media->density != FX_DENSITY_UNKNOWN ? _ ("  Media: %s, %s\n") : _ ("  Media: %s\n"),
             fx_form_factor_get_name (media->form_factor), fx_density_get_name (media->density));
  g_print (_ ("  Cylinders: %u, heads: %u, tracks with sectors: %u, revolutions: %u\n"), media->cylinders, media->heads,
           summary->formatted, summary->revolutions);
  if (schemes != NULL)
    g_print (summary->whole_turns > 0 ? _ ("  Recording: %s, %.0f kbit/s at %.0f rpm\n")
                                      : _ ("  Recording: %s, %.0f kbit/s\n"),
             schemes, summary->data_rate / 1000, summary->rpm);
  g_print (_ ("  Sectors: %u\n"), summary->sectors);
  for (guint state = 0; state < FX_N_SECTOR_STATES; state++)
    if (summary->states[state] > 0)
      g_print ("    %s: %u\n", fx_sector_state_get_name (state), summary->states[state]);
  for (guint i = 0; i < image->format->n_properties; i++)
    {
      g_autofree char *text = fx_property_dup_text (&image->format->properties[i], image->disk);

      if (text != NULL)
        g_print ("  %s: %s\n", _ (image->format->properties[i].name), text);
    }
  for (guint i = 0; i < image->guesses->len; i++)
    {
      const FxGuess *guess = g_ptr_array_index (image->guesses, i);
      g_autofree char *value = fx_text_escape (guess->value, -1);

      g_print (_ ("  %s: %s (change with --set %s=…)\n"), guess->label, value, guess->key);
    }
  fx_cli_print_findings (image->disk);
}

static gboolean
print_info (const FxCli *cli, const char *path)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (FxImage) image = fx_cli_open (cli, path, &error);
  FxSummary summary;

  if (image == NULL)
    {
      fx_cli_fail (error);
      if (cli->json)
        {
          JsonObject *report = json_object_new ();

          fx_json_set_path (report, "file", path);
          json_object_set_string_member (report, "error", error->message);
          fx_cli_print_json (report);
        }
      return FALSE;
    }
  summary = fx_disk_summarise (image->disk);
  (cli->json ? print_info_json : print_info_text) (path, image, &summary);
  return TRUE;
}

static FxExit
run_info (FxCli *cli)
{
  FxExit status = FX_EXIT_DONE;

  for (guint i = 0; i < cli->n_operands; i++)
    if (!print_info (cli, cli->operands[i]))
      status = FX_EXIT_FAILED;
  return status;
}

const FxCliCommand fx_cli_command_info = {
  "info", N_ ("FILE…"), N_ ("Summarise images"), 1, G_MAXUINT, FX_CLI_READS, NULL, run_info,
};

static gboolean with_data;

static JsonObject *
describe_recovery (const FxRecovery *how)
{
  JsonObject *object = json_object_new ();

  json_object_set_int_member (object, "revolutions", how->revolutions);
  json_object_set_int_member (object, "dropouts", how->dropouts);
  json_object_set_int_member (object, "strays", how->strays);
  json_object_set_int_member (object, "peak_shift", lroundf (how->peak_shift * 100));
  json_object_set_int_member (object, "guesses", how->guesses);
  return object;
}

static JsonObject *
describe_sector (const FxSector *sector)
{
  JsonObject *object = json_object_new ();
  JsonObject *id = json_object_new ();

  for (guint i = 0; i < sector->scheme->n_id_parts; i++)
    json_object_set_int_member (id, sector->scheme->id_parts[i].key, sector->values.id[i]);
  json_object_set_string_member (object, "scheme", sector->scheme->id);
  json_object_set_object_member (object, "id", id);
  json_object_set_string_member (object, "id_check", fx_check_state_get_id (sector->states[FX_RECORD_ID]));
  json_object_set_string_member (object, "data_check", fx_check_state_get_id (sector->states[FX_RECORD_DATA]));
  json_object_set_boolean_member (object, "deleted", fx_sector_is_deleted (sector));
  json_object_set_array_member (object, "weak", fx_json_new_ranges (sector->weak));
  json_object_set_int_member (object, "size", sector->values.size);
  json_object_set_int_member (object, "cell", sector->cells.start);
  if (sector->recovery.revolutions > 0)
    json_object_set_object_member (object, "recovery", describe_recovery (&sector->recovery));
  if (with_data)
    {
      g_autofree char *hex = fx_text_format_hex (sector->values.data, sector->values.size, "");

      json_object_set_string_member (object, "data", hex);
    }
  return object;
}

static JsonObject *
describe_track (const FxSlot *slot)
{
  const FxLayout *layout = fx_track_get_layout (slot->track);
  JsonObject *object = json_object_new ();
  JsonArray *sectors = json_array_new ();

  fx_json_set_place (object, slot->place);
  json_object_set_int_member (object, "revolutions", layout->n_revolutions);
  if (layout->n_revolutions > 0 && !layout->is_noise)
    {
      json_object_set_string_member (object, "encoding", layout->encoding->id);
      json_object_set_int_member (object, "cells", fx_decoded_count_cells (fx_layout_get_best (layout)));
      json_object_set_int_member (object, "cell_ns", lround (fx_layout_get_cell_ns (layout)));
    }
  for (guint i = 0; i < layout->sectors->len; i++)
    json_array_add_object_element (sectors, describe_sector (fx_layout_get_sector (layout, i)));
  json_object_set_array_member (object, "sectors", sectors);
  return object;
}

static void
print_sector (const FxSector *sector)
{
  g_print (" %6.1f°", sector->angles.start * 360.0 / FX_TURN);
  for (guint i = 0; i < sector->scheme->n_id_parts; i++)
    g_print (" %s=%02X", sector->scheme->id_parts[i].key, sector->values.id[i]);
  g_print (" %6u  %s", sector->values.size, fx_sector_state_get_name (fx_sector_get_state (sector)));
  if (fx_sector_is_deleted (sector) && fx_sector_get_state (sector) != FX_SECTOR_DELETED)
    g_print (", %s", fx_sector_state_get_name (FX_SECTOR_DELETED));
  if (sector->recovery.revolutions > 0)
    g_print (", %s", fx_recovery_get_name (&sector->recovery));
  if (sector->weak != NULL)
    g_print (g_dngettext (GETTEXT_PACKAGE, " (%u byte from %u to %u)", " (%u bytes from %u to %u)",
                          fx_ranges_total (sector->weak)),
             fx_ranges_total (sector->weak), g_array_index (sector->weak, FxRange, 0).start,
             g_array_index (sector->weak, FxRange, sector->weak->len - 1).end);
  g_print ("\n");
  for (guint32 at = 0; with_data && at < sector->values.size; at += BYTES_PER_LINE)
    {
      g_autofree char *hex =
          fx_text_format_hex (sector->values.data + at, MIN (BYTES_PER_LINE, sector->values.size - at), " ");

      g_print ("         %04x  %s\n", at, hex);
    }
}

static void
print_track (const FxSlot *slot)
{
  const FxLayout *layout = fx_track_get_layout (slot->track);

  if (layout->n_revolutions == 0 || layout->is_noise)
    g_print (_ ("Track %s: unformatted\n"), fx_cyl_head_label (slot->place).text);
  else
    g_print (_ ("Track %s: %s, %.1f kbit/s, %.2f ms, sectors: %u\n"), fx_cyl_head_label (slot->place).text,
             _ (layout->encoding->name), fx_layout_get_data_rate (layout) / 1000,
             (double) fx_layout_get_best (layout)->duration / 1e6, layout->sectors->len);
  for (guint i = 0; i < layout->sectors->len; i++)
    print_sector (fx_layout_get_sector (layout, i));
}

static FxExit
run_scan (FxCli *cli)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (FxImage) image = fx_cli_open (cli, cli->operands[0], &error);
  JsonObject *report;
  JsonArray *tracks;

  if (image == NULL)
    return fx_cli_fail (error);
  if (!cli->json)
    {
      for (guint i = 0; i < image->disk->slots->len; i++)
        print_track (fx_disk_get_slot (image->disk, i));
      return FX_EXIT_DONE;
    }
  report = start_report (cli->operands[0], image);
  tracks = json_array_new ();
  for (guint i = 0; i < image->disk->slots->len; i++)
    json_array_add_object_element (tracks, describe_track (fx_disk_get_slot (image->disk, i)));
  json_object_set_array_member (report, "tracks", tracks);
  fx_cli_print_json (report);
  return FX_EXIT_DONE;
}

static void
add_scan_options (GOptionContext *context)
{
  const GOptionEntry entries[] = {
    { "data", 0, 0, G_OPTION_ARG_NONE, &with_data, N_ ("Include each sector’s bytes"), NULL },
    G_OPTION_ENTRY_NULL,
  };

  g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
}

const FxCliCommand fx_cli_command_scan = {
  "scan", N_ ("FILE"), N_ ("List tracks and sectors"), 1, 1, FX_CLI_READS, add_scan_options, run_scan,
};
