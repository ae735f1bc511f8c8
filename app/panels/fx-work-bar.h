/* What long work is under way, how far it has come, and a button that cancels it. */
#pragma once

#include <adwaita.h>

/* Signal: "cancelled", after the button has cancelled the work. */
#define FX_TYPE_WORK_BAR (fx_work_bar_get_type ())
G_DECLARE_FINAL_TYPE (FxWorkBar, fx_work_bar, FX, WORK_BAR, GtkBox)

/* Shows work that can be cancelled, until it is stopped. The bar follows @cancellable if that is an FxProgress, and
 * otherwise pulses. */
void fx_work_bar_start (FxWorkBar *self, const char *description, GCancellable *cancellable);
/* Shows work that cannot be cancelled. The caller supplies the fraction. */
void fx_work_bar_show (FxWorkBar *self, const char *description, double fraction);
/* Hides it. */
void fx_work_bar_stop (FxWorkBar *self);
