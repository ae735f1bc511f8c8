/* The changes that the edit command knows: each is an option, a parser for its value, and a function that makes it. */
#pragma once

#include "app/cli/fx-cli.h"
#include "model/edit/fx-edit-cells.h"
#include "model/edit/fx-edit-layout.h"
#include "model/query/fx-address.h"
#include "model/storage/fx-replace.h"

/* What a change may follow. */
typedef enum
{
  FX_ON_DISK = 1 << 0,
  FX_ON_TRACK = 1 << 1,
  FX_ON_SECTOR = 1 << 2,
  FX_ON_EITHER = FX_ON_TRACK | FX_ON_SECTOR,
} FxTargets;

typedef enum
{
  FX_CHANGE_IS_SETTING = 1 << 0,   /* It holds for all changes of its target, whatever the order. */
  FX_CHANGE_ONLY_READS = 1 << 1,   /* It needs no output image. */
  FX_CHANGE_NEW_TRACK = 1 << 2,    /* It replaces the track, which may lie beyond the disk. */
  FX_CHANGE_ENDS_SECTOR = 1 << 3,  /* No change can follow it. */
  FX_CHANGE_SETS_CHECK = 1 << 4,   /* A setting that is a change too, where no other change uses it. */
  FX_CHANGE_KEEPS_SECTOR = 1 << 5, /* Its own sector should read the same afterwards. */
} FxChangeFlags;

/* The value of an option. Each parser fills in what it needs. */
typedef struct
{
  guint32 number;
  FxRange range;
  double real;
  gboolean has_place;
  FxCylHead place;
  const FxProperty *property;
  char *text;
  GBytes *bytes;
  FxCells *cells;
  GHashTable *keys; /* FxOptionValue by name. */
  GArray *list;     /* guint32. */
} FxOptionValue;

void fx_option_value_free (FxOptionValue *self);

/* One track or sector on its way through its changes. */
typedef struct
{
  const FxCli *cli;
  FxDisk *disk;
  FxReplacement *exports; /* Committed once the whole command has succeeded. */
  GHashTable *others;     /* The FxImage of each file that tracks are pasted from. */
  FxCylHead place;
  const FxSector *sector; /* NULL if the target is a track. */
  guint32 next_number;    /* Where to find the sector after the change. */
  guint next_index;
  int revolution; /* The one that cells and angles count in, or -1 for the best. */
  FxOverflow overflow;
  gboolean has_fit;
  FxCheckPolicy checks[FX_N_RECORDS];
  gboolean has_check[FX_N_RECORDS]; /* It was asked for. */
  gboolean used_check[FX_N_RECORDS];
} FxEditing;

typedef gboolean (*FxParseFunc) (const char *text, FxOptionValue *argument, GError **error);
typedef gboolean (*FxApplyFunc) (FxEditing *editing, const FxOptionValue *argument, GError **error);

typedef struct
{
  const char *name;
  const char *value_name; /* Marked for translation; NULL if it takes no value. */
  const char *help;       /* Marked for translation. */
  FxTargets targets;
  FxParseFunc parse;
  FxApplyFunc apply;
  FxChangeFlags flags;
} FxChange;

static inline const FxTrack *
fx_editing_get_track (const FxEditing *self)
{
  return fx_disk_get_track (self->disk, self->place);
}
guint fx_editing_get_revolution (const FxEditing *self);
/* These take over the result of an edit, and say whether there is one. */
gboolean fx_editing_set_track (FxEditing *self, FxTrack *track);
gboolean fx_editing_set_disk (FxEditing *self, FxDisk *disk);

/* Parsers that several changes share. */
gboolean fx_parse_count (const char *text, FxOptionValue *argument, GError **error);
gboolean fx_parse_range (const char *text, FxOptionValue *argument, GError **error);
gboolean fx_parse_text (const char *text, FxOptionValue *argument, GError **error);
gboolean fx_parse_rpm (const char *text, FxOptionValue *argument, GError **error);
/* LEFT=RIGHT. */
gboolean fx_parse_pair (const char *text, FxParseFunc left, FxParseFunc right, FxOptionValue *argument, GError **error);
/* One of the NULL-terminated @words, as its index. */
gboolean fx_parse_word (const char *text, const char *const *words, FxOptionValue *argument, GError **error);
/* Numbers with @separator between them, as a list. */
gboolean fx_parse_list (const char *text, const char *separator, guint max_count, FxOptionValue *argument,
                        GError **error);
