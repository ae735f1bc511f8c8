/* What each trait is called, and what it means. */
#pragma once

#include "model/findings/fx-survey.h"

const FxTraitInfo *fx_trait_get_info (FxTrait trait);
