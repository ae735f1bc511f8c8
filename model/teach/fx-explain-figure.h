/* The figure of an explanation: one row for each step from the magnetisation to the check. */
#pragma once

#include "model/teach/fx-diagram.h"
#include "model/teach/fx-explain-private.h"

FxDiagram *fx_subject_draw (const FxSubject *subject);
