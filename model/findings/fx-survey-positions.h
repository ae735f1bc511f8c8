/* The traits that a track has by where it lies, and by how it compares with others. */
#pragma once

#include "model/findings/fx-survey.h"

void fx_survey_positions (FxSurvey *self);
