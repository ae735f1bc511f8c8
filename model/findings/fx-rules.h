/* The rules that name protection schemes. docs/findings.md describes their language. */
#pragma once

#include "model/findings/fx-survey.h"

typedef struct
{
  char *id; /* "Name" or "Name: variant". */
  char *name;
  char *variant; /* Or NULL. */
  char *explanation;
  gboolean is_layout;  /* It matches only a layout, so its finding says "probably". */
  gboolean is_trait;   /* It names something odd, but no protection. */
  FxMachines machines; /* The disk must be for one of these. */
  GPtrArray *clauses;
} FxRule;

/* FxRule, in order. Fails with FX_ERROR_INVALID, naming the rule and the word. */
GPtrArray *fx_rules_parse (GBytes *text, GError **error);
/* Those of data/protections.ini. They last as long as the program. */
const GPtrArray *fx_rules_get (void);
