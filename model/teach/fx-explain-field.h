/* What a field is for, what sets marks apart from data, and why a byte is weak. */
#pragma once

#include "model/teach/fx-explain-private.h"

void fx_subject_explain_marks (const FxSubject *self);
void fx_subject_explain_weakness (const FxSubject *self);
void fx_subject_explain_field (const FxSubject *self, const GArray *notes);
