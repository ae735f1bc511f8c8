/* An entry for one number, which refuses what is out of range and says why in a label beside it. */
#pragma once

#include "model/base/fx-base.h"

#include <gtk/gtk.h>

typedef enum
{
  FX_NUMBER_WHOLE, /* Decimal, or 0x… */
  FX_NUMBER_HEX,
  FX_NUMBER_REAL,
} FxNumberKind;

typedef struct
{
  FxNumberKind kind;
  double min, max;
  gboolean optional; /* An empty entry stands for 0. */
} FxNumberRange;

/* Its properties are "value" and "valid". Its signal "committed" comes when Enter or a move of the focus leaves a new,
 * valid value. */
#define FX_TYPE_VALUE_ENTRY (fx_value_entry_get_type ())
G_DECLARE_FINAL_TYPE (FxValueEntry, fx_value_entry, FX, VALUE_ENTRY, GtkEntry)

/* @name is for messages. @message, which entries may share, is shown only while it has something to say. */
FxValueEntry *fx_value_entry_new (const char *name, FxNumberRange range, GtkLabel *message);
void fx_value_entry_set (FxValueEntry *self, double value);
/* The last valid value. */
double fx_value_entry_get (FxValueEntry *self);
gboolean fx_value_entry_is_valid (FxValueEntry *self);

/* NULL hides the label. */
void fx_label_show_message (GtkLabel *self, const char *message);
