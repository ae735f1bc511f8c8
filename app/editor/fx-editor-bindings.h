/* How the editor's widgets follow the view state. */
#pragma once

#include "app/editor/fx-editor.h"

/* Makes the widgets follow the view state from now on. */
void fx_editor_bind_view_state (FxEditor *self);
/* For what also depends on the document: which pages of bytes it has, and the size of its machine's words. */
void fx_editor_update_bytes_pane (FxEditor *self);
