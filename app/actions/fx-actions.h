/* Every command of the window, as rows of tables. Each is in its action map, so that D-Bus can drive it too. */
#pragma once

#include "app/fx-chooser.h"
#include "app/fx-form.h"
#include "app/fx-window.h"
#include "model/fx-room.h"

/* What must be there for a command to be enabled. */
typedef enum
{
  FX_NEEDS_NOTHING,
  FX_NEEDS_TAB,
  FX_NEEDS_DISK,
  FX_NEEDS_UNDO,
  FX_NEEDS_REDO,
  FX_NEEDS_CELLS,
  FX_NEEDS_SECTOR,
  FX_NEEDS_DATA,
  FX_NEEDS_COPIED_TRACK,
  FX_NEEDS_COMPARISON,
  FX_NEEDS_LESSON,
  FX_NEEDS_VOLUME,
  FX_NEEDS_WRITABLE_VOLUME,
  FX_NEEDS_FOLDERS,
  FX_NEEDS_ENTRY,
  FX_NEEDS_LIVE_ENTRY,
  FX_NEEDS_LIVE_FILE,
} FxNeeds;

typedef struct FxAction FxAction;

/* One use of a command. It lasts through the dialogs that the command shows. */
typedef struct
{
  const FxAction *action;
  FxWindow *window;
  FxEditor *editor; /* These are NULL where there is none. */
  FxDocument *document;
  FxDisk *disk;
  FxSelection selection;
  const FxTrack *track;
  const FxReading *reading;
  const FxSector *sector;
  FxVolume *volume;
  const FxEntry *entry;

  GVariant *parameter;
  FxForm *form;
  GListModel *files;
  FxFit fit;
  guint follow; /* Set by an edit that moves sectors: the one to select, else FX_NO_SECTOR. */
} FxRequest;

struct FxAction
{
  const char *name;
  const char *label; /* The title of its dialog and the name of its step, marked for translation. */
  FxNeeds needs;
  const char *parameter_type;

  /* Optional. It fills in request->form, and is called again as react() when a choice in it changes. */
  void (*ask) (FxRequest *request);
  void (*react) (FxRequest *request);
  /* Optional, after any form: calls fx_request_choose(). */
  void (*choose) (FxRequest *request);

  /* One of these three. */
  gboolean (*run) (FxRequest *request, GError **error);
  FxTrack *(*edit_track) (FxRequest *request, GError **error);
  FxDisk *(*edit_disk) (FxRequest *request, GError **error);
  gboolean warns_of_overlap;
  const char *verb;    /* On the button of its form, if “Apply” says too little. Marked for translation. */
  gboolean only_reads; /* It changes how the disk is read, not what would be saved. */
};

/* Each ends with an empty row. */
extern const FxAction fx_window_actions[];
extern const FxAction fx_report_actions[];
extern const FxAction fx_view_actions[];
extern const FxAction fx_sector_actions[];
extern const FxAction fx_cell_actions[];
extern const FxAction fx_compare_actions[];
extern const FxAction fx_track_actions[];
extern const FxAction fx_file_actions[];
extern const FxAction fx_drive_actions[];
extern const FxAction fx_teach_actions[];
extern const FxAction fx_lesson_actions[];

void fx_actions_install (FxWindow *window);
void fx_actions_update (FxWindow *window);
gboolean fx_actions_have_copied_track (void);

/* From the start to the end of a request. */
void fx_request_start (FxWindow *window, const FxAction *action, GVariant *parameter);

/* For the commands. */
void fx_request_choose (FxRequest *self, FxChoice choice, const char *name);
GFile *fx_request_dup_file (const FxRequest *self);
/* The bytes of a chosen file, and the other way round. */
GBytes *fx_request_read_file (GFile *file, GError **error);
gboolean fx_request_write_file (const FxRequest *self, GBytes *bytes, GError **error);
void fx_request_add_whole (FxRequest *self, const char *key, const char *label, guint32 min, guint32 max,
                           guint32 value);
guint32 fx_request_get_whole (const FxRequest *self, const char *key);
FxCheckPolicy fx_request_get_check (const FxRequest *self, FxRecord record);
void fx_request_set_state (const FxRequest *self, const char *action, GVariant *state);
