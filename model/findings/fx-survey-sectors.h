/* The traits that show in a track's list of sectors. */
#pragma once

#include "model/findings/fx-survey.h"

void fx_survey_sectors (FxSurveyedTrack *track);
