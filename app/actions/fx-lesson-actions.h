/* Choosing a lesson, and going through it. */
#pragma once

#include "app/actions/fx-request.h"

/* The last row has no name. */
extern const FxAction fx_lesson_actions[];
