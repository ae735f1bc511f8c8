/* Reads a built track back. Where records overlap, the bytes of one can change the marks or the check of another. */
#pragma once

#include "codecs/schemes/ibm/fx-ibm-build-private.h"

/* How many records do not read from @revolutions (FxCells) as they say. It sets @is_misread for each record. */
guint fx_ibm_job_verify (const FxIbmJob *self, const GPtrArray *revolutions, gboolean *is_misread);
