#include "model/query/fx-match.h"

#define SAME_ANGLE (FX_TURN / 64)

static gboolean
have_same_angle (const FxSector *a, const FxSector *b)
{
  return fx_angle_distance (a->angles.start, b->angles.start) < SAME_ANGLE;
}

gboolean
fx_sectors_match (const FxSector *a, const FxSector *b, FxMatchRule rule)
{
  switch (rule)
    {
    case FX_SAME_ID_AND_DATA:
      return fx_sector_same_id (a, b) && fx_sector_same_data (a, b);
    case FX_SAME_ID_AND_ANGLE:
      return fx_sector_same_id (a, b) && have_same_angle (a, b);
    case FX_SAME_ID:
      return fx_sector_same_id (a, b);
    case FX_SAME_BUT_MISREAD:
      return a->scheme == b->scheme &&
             (a->states[FX_RECORD_ID] == FX_CHECK_BAD || b->states[FX_RECORD_ID] == FX_CHECK_BAD) &&
             (fx_sector_get_number (a) == fx_sector_get_number (b) || fx_sector_same_data (a, b) ||
              have_same_angle (a, b));
    case FX_SAME_DATA:
      return fx_sector_same_data (a, b);
    default:
      return fx_sector_get_number (a) == fx_sector_get_number (b);
    }
}

static void
find_partner (FxMatch *match, const GPtrArray *sectors, gboolean *taken, FxMatchRule rule)
{
  for (guint i = 0; i < sectors->len && match->second == NULL; i++)
    if (!taken[i] && fx_sectors_match (match->first, g_ptr_array_index (sectors, i), rule))
      {
        match->second = g_ptr_array_index (sectors, i);
        taken[i] = TRUE;
      }
}

GArray *
fx_match_sectors (const GPtrArray *first, const GPtrArray *second, FxMatchRule rules)
{
  GArray *matches = g_array_new (FALSE, FALSE, sizeof (FxMatch));
  g_autofree gboolean *taken = g_new0 (gboolean, second->len + 1);

  for (guint i = 0; i < first->len; i++)
    g_array_append_vals (matches, &(FxMatch){ g_ptr_array_index (first, i), NULL }, 1);
  for (guint rule = 1; rule <= FX_SAME_NUMBER; rule <<= 1)
    for (guint i = 0; i < first->len && rules & rule; i++)
      find_partner (&g_array_index (matches, FxMatch, i), second, taken, rule);
  for (guint i = 0; i < second->len; i++)
    if (!taken[i])
      g_array_append_vals (matches, &(FxMatch){ NULL, g_ptr_array_index (second, i) }, 1);
  return matches;
}
