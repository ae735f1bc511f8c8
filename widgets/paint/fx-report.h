/* The findings as one HTML page that needs no other file. */
#pragma once

#include "model/io/fx-image.h"

/* @disk is that of @image, or an edit of it. It tries a save in each format, so it takes time. */
GBytes *fx_report_write (const FxDisk *disk, const FxImage *image, const char *name, GCancellable *cancellable,
                         GError **error);
