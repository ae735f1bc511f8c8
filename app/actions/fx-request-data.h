/* What a command takes from its form, and reads from or writes to the chosen files. Any thread may call these. */
#pragma once

#include "app/actions/fx-request.h"

double fx_request_get_number (const FxRequest *self, const char *key);
guint32 fx_request_get_whole (const FxRequest *self, const char *key);
const char *fx_request_get_text (const FxRequest *self, const char *key);
FxCheckPolicy fx_request_get_check (const FxRequest *self, FxRecord record);
GFile *fx_request_dup_file (const FxRequest *self);
GBytes *fx_request_read_file (GFile *file, GError **error);
/* Writes to the chosen file. With NULL for @bytes it fails, and leaves @error as it is. */
gboolean fx_request_write_file (const FxRequest *self, GBytes *bytes, GError **error);
