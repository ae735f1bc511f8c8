/* Blank disks to start from. */
#pragma once

#include "model/fx-disk.h"

/* A number that the user may choose. */
typedef struct
{
  const char *key;
  const char *name; /* Marked for translation. */
  guint32 min;
  guint32 max;
  guint32 value; /* In a listed template, the default. */
} FxParameter;

/* Fails with FX_ERROR_INVALID, saying what the range is. */
gboolean fx_parameter_check (const FxParameter *self, guint32 value, GError **error);

typedef struct FxTemplate FxTemplate;
struct FxTemplate
{
  const char *id;
  const char *name;      /* Translated. */
  const char *family;    /* The machine or maker, translated. */
  const char *summary;   /* Such as "40 × 1 × 9 × 512, IDs from C1", translated. */
  const char *format_id; /* The format that such disks are usually kept in. */
  FxDisk *(*create) (const FxTemplate *self, GError **error);
  gconstpointer data;
  const FxParameter *parameters; /* Optional. */
  guint n_parameters;
};

/* FxTemplate, with each family together. The list lasts as long as the program. */
const GPtrArray *fx_templates_list (void);
/* Fails with FX_ERROR_NOT_FOUND, listing what there is. */
const FxTemplate *fx_templates_find (const char *id, GError **error);
