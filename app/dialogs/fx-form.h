/* A small dialog of labelled values. Each is checked as it is typed, and a refusal stands beside it. */
#pragma once

#include "widgets/fx-value-entry.h"

#include <adwaita.h>

/* Signals: "apply", whose handler closes the form or shows an error; "chosen", when a choice changes. */
#define FX_TYPE_FORM (fx_form_get_type ())
G_DECLARE_FINAL_TYPE (FxForm, fx_form, FX, FORM, AdwWindow)

/* @verb labels the button. */
FxForm *fx_form_new (GtkWidget *parent, const char *title, const char *verb);
void fx_form_set_note (FxForm *self, const char *note);
/* Fields go two to a row from here on. */
void fx_form_use_two_columns (FxForm *self);
void fx_form_add_number (FxForm *self, const char *key, const char *label, FxNumberRange range, double value);
void fx_form_add_text (FxForm *self, const char *key, const char *label, const char *text);
/* A choice's number is the index of what is chosen. */
void fx_form_add_choice (FxForm *self, const char *key, const char *label, const char *const *choices, guint chosen);

double fx_form_get_number (FxForm *self, const char *key);
const char *fx_form_get_text (FxForm *self, const char *key);
/* What all the fields hold now, for a thread: an a{sv} of doubles and strings. The caller unrefs it. */
GVariant *fx_form_dup_values (FxForm *self);
void fx_form_set_number (FxForm *self, const char *key, double value);
void fx_form_set_text (FxForm *self, const char *key, const char *text);
/* For use as its file chooser closes, when a window manager may hand the keyboard to neither. */
void fx_form_close_after_chooser (FxForm *self);
/* Under the fields, until one of them changes. */
void fx_form_show_error (FxForm *self, const char *message);
