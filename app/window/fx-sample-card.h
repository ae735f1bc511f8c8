/* A button with the picture of a sample disk, which opens that sample. */
#pragma once

#include "codecs/templates/fx-templates.h"

#include <gtk/gtk.h>

#define FX_TYPE_SAMPLE_CARD (fx_sample_card_get_type ())
G_DECLARE_FINAL_TYPE (FxSampleCard, fx_sample_card, FX, SAMPLE_CARD, GtkButton)

GtkWidget *fx_sample_card_new (const FxTemplate *sample);
