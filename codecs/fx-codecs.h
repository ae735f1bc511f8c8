/* Every codec that the program has. */
#pragma once

#include "model/interfaces/fx-registry.h"

/* Hands the codecs to the model. Call it once, before anything is loaded or decoded. */
void fx_codecs_install (void);
