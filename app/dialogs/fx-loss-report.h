/* The loss report, as widgets. */
#pragma once

#include "model/io/fx-export.h"

#include <adwaita.h>

/* What is lost, kind by kind, with the tracks and sectors. */
GtkWidget *fx_loss_report_new (const GArray *losses);
/* A label that fills in with the formats, other than @except, that keep all of @disk. */
GtkWidget *fx_lossless_formats_label_new (const FxDisk *disk, const FxFormat *except);

/* Lists the formats that can hold @disk, and fills in what each would lose. Its "picked" gives an FxFormat. */
GtkWindow *fx_format_dialog_new (GtkWidget *parent, const FxDisk *disk, const FxFormat *own);
