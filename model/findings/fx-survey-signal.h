/* The traits that show below the sectors: in gaps, cells, timing and zones. */
#pragma once

#include "model/findings/fx-survey.h"

void fx_survey_signal (FxSurveyedTrack *track);
