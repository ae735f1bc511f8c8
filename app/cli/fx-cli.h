/* What the commands of fluxlens-cli share. */
#pragma once

#include "model/io/fx-export.h"
#include "model/volume/fx-volume.h"

#include <json-glib/json-glib.h>

typedef enum
{
  FX_EXIT_DONE,
  FX_EXIT_FAILED,
  FX_EXIT_USAGE,
  FX_EXIT_WOULD_LOSE,
  FX_EXIT_DIFFERS
} FxExit;

/* The groups of options that several commands take. */
typedef enum
{
  FX_CLI_READS = 1 << 0,
  FX_CLI_WRITES = 1 << 1,
  FX_CLI_OUTPUT_OPTION = 1 << 2,
  FX_CLI_DISK_PATHS = 1 << 3, /* Operands may start with a dash, as names on disks do. */
  FX_CLI_PARAMETERS = 1 << 4
} FxCliGroups;

/* One run of one command. */
typedef struct
{
  char **operands;
  guint n_operands;
  gboolean json;
  char *from;
  char **settings;
  char *encoding;
  char *cell_rate;
  char *phase_gain;
  char *rate_gain;
  FxReadOverrides overrides; /* From those four, and --no-recovery. */
  char *to;
  gboolean allow_loss;
  gboolean no_backup;
  char *output;
  JsonObject *report; /* Optional, and not owned: what fx_cli_save() adds its JSON to. */
} FxCli;

typedef struct
{
  const char *name;
  const char *operands; /* As the help shows them, marked for translation. */
  const char *summary;  /* Marked for translation. */
  guint min_operands;
  guint max_operands;
  FxCliGroups groups;
  void (*add_options) (GOptionContext *context); /* Optional. */
  FxExit (*run) (FxCli *cli);
} FxCliCommand;

extern const FxCliCommand fx_cli_command_formats;
extern const FxCliCommand fx_cli_command_info;
extern const FxCliCommand fx_cli_command_scan;
extern const FxCliCommand fx_cli_command_convert;
extern const FxCliCommand fx_cli_command_edit;
extern const FxCliCommand fx_cli_command_new;
extern const FxCliCommand fx_cli_command_diff;
extern const FxCliCommand fx_cli_command_merge;
extern const FxCliCommand fx_cli_command_render;
extern const FxCliCommand fx_cli_command_thumbnail;
extern const FxCliCommand fx_cli_command_read;
extern const FxCliCommand fx_cli_command_write;
extern const FxCliCommand fx_cli_command_report;
extern const FxCliCommand fx_cli_command_ls;
extern const FxCliCommand fx_cli_command_get;
extern const FxCliCommand fx_cli_command_extract;
extern const FxCliCommand fx_cli_command_put;
extern const FxCliCommand fx_cli_command_rm;
extern const FxCliCommand fx_cli_command_mv;
extern const FxCliCommand fx_cli_command_mkdir;

/* These print to standard error, and give the exit status to go with it. */
FxExit fx_cli_fail (const GError *error);
FxExit fx_cli_misuse (const char *format, ...) G_GNUC_PRINTF (1, 2);
void fx_cli_warn (const char *path, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Opens an image, and prints its warnings. */
FxImage *fx_cli_load (const FxCli *cli, const char *path, GError **error);
/* The same, and decodes it. */
FxImage *fx_cli_open (const FxCli *cli, const char *path, GError **error);
/* The same for the file system of the first operand. @image, which may be NULL, gets the image. */
FxVolume *fx_cli_open_volume (const FxCli *cli, FxImage **image, GError **error);
/* Puts the name of the first operand before the message. */
void fx_cli_name_image (const FxCli *cli, GError **error);
/* Saves with the loss report. @image, from @input, may be NULL. */
FxExit fx_cli_save (const FxCli *cli, const FxDisk *disk, const FxImage *image, const char *input, const char *path);

/* The findings, for info. */
JsonArray *fx_cli_describe_findings (const FxDisk *disk);
void fx_cli_print_findings (const FxDisk *disk);

/* Prints the object as one line, and frees it. */
void fx_cli_print_json (JsonObject *object);
/* For a command that has written its -o, and has nothing else to say. */
FxExit fx_cli_report_output (const FxCli *cli);
/* A whole number for a whole cylinder. */
void fx_json_set_place (JsonObject *object, FxCylHead place);
/* Escapes @path as messages do, since JSON cannot hold bytes that are not UTF-8. */
void fx_json_set_path (JsonObject *object, const char *member, const char *path);
/* Pairs of start and end. @ranges may be NULL. */
JsonArray *fx_json_new_ranges (const GArray *ranges);
