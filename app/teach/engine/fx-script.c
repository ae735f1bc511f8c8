/* Phrases, and the conditions and answers that compare a measure with a text. */
#include "app/teach/engine/fx-script.h"

#include "app/teach/engine/fx-script-measures.h"
#include "model/base/fx-text.h"

#include <math.h>

FxScriptState
fx_script_state_copy (const FxScriptState *self)
{
  g_return_val_if_fail (self != NULL, (FxScriptState){ 0 });

  return (FxScriptState){ fx_disk_ref (self->disk), self->selection };
}

void
fx_script_state_clear (FxScriptState *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->disk, fx_disk_unref);
}

void
fx_measured_clear (FxMeasured *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->text, g_free);
}

GStrv
fx_script_split (const char *text)
{
  g_auto (GStrv) parts = NULL;
  g_autoptr (GStrvBuilder) words = g_strv_builder_new ();

  g_return_val_if_fail (text != NULL, NULL);

  parts = g_strsplit_set (text, " \t", 0);
  for (guint i = 0; parts[i] != NULL; i++)
    if (*parts[i] != '\0')
      g_strv_builder_add (words, parts[i]);
  return g_strv_builder_end (words);
}

gboolean
fx_script_each (const char *text, FxPhraseFunc func, gpointer data, GError **error)
{
  g_auto (GStrv) phrases = g_strsplit (text != NULL ? text : "", ";", 0);

  g_return_val_if_fail (func != NULL, FALSE);

  for (guint i = 0; phrases[i] != NULL; i++)
    {
      g_auto (GStrv) words = fx_script_split (phrases[i]);

      if (words[0] != NULL && !func (words, data, error))
        {
          g_prefix_error (error, "%s: ", g_strstrip (phrases[i]));
          return FALSE;
        }
    }
  return TRUE;
}

gconstpointer
fx_script_find_row (gconstpointer table, gsize count, gsize row_size, const char *name, GError **error)
{
  g_autoptr (GString) known = NULL;

  g_return_val_if_fail (table != NULL, NULL);

  known = g_string_new (NULL);
  for (gsize i = 0; i < count; i++)
    {
      gconstpointer row = G_STRUCT_MEMBER_P (table, i * row_size);
      const char *row_name;

      memcpy (&row_name, row, sizeof row_name);
      if (g_str_equal (row_name, name))
        return row;
      g_string_append_printf (known, "%s%s", i > 0 ? ", " : "", row_name);
    }
  return fx_refuse (error, _ ("“%s” is not one of: %s"), name, known->str);
}

/* In lower case, and without spaces of any kind. */
static char *
squeeze (const char *text)
{
  GString *result = g_string_new (NULL);

  for (const char *at = text; *at != '\0'; at = g_utf8_next_char (at))
    if (!g_unichar_isspace (g_utf8_get_char (at)))
      g_string_append_unichar (result, g_unichar_tolower (g_utf8_get_char (at)));
  return g_string_free (result, FALSE);
}

/* People write 2.5, 2,5, 100,000 and 8 µs. Where a separator may be either kind, both readings count. */
static FxGrade
compare_number (double right, const char *typed, double within)
{
  g_autofree char *decimal = g_strdelimit (g_strdup (typed), ",", '.');
  g_auto (GStrv) groups = g_strsplit (decimal, ".", 0);
  g_autofree char *whole = g_strjoinv ("", groups);
  gboolean is_grouped = g_regex_match_simple ("^\\d{1,3}(\\.\\d{3})+[^\\d.]*$", decimal, 0, 0);

  if (!is_grouped && !g_regex_match_simple ("^(\\d*\\.?\\d+[^\\d.]*|0x[\\da-f]+)$", decimal, 0, 0))
    return FX_GRADE_MALFORMED;
  return fabs (g_ascii_strtod (decimal, NULL) - right) <= within ||
                 (is_grouped && fabs (g_ascii_strtod (whole, NULL) - right) <= within)
             ? FX_GRADE_RIGHT
             : FX_GRADE_WRONG;
}

static gboolean
consists_of (const char *text, const char *characters)
{
  return *text != '\0' && text[strspn (text, characters)] == '\0';
}

static FxGrade
compare_hex (const char *right, const char *typed)
{
  g_auto (GStrv) parts = g_regex_split_simple ("0x|\\$", typed, 0, 0);
  g_autofree char *digits = g_strjoinv ("", parts);

  if (!consists_of (digits, "0123456789abcdef"))
    return FX_GRADE_MALFORMED;
  return g_str_equal (digits + strspn (digits, "0"), right + strspn (right, "0")) ? FX_GRADE_RIGHT : FX_GRADE_WRONG;
}

FxGrade
fx_measured_compare (const FxMeasured *self, const char *typed, double within)
{
  g_autofree char *given = NULL;
  g_autofree char *right = NULL;

  g_return_val_if_fail (self != NULL && typed != NULL, FX_GRADE_MALFORMED);

  given = squeeze (typed);
  right = squeeze (self->text);
  if (self->kind == FX_MEASURED_NUMBER)
    return compare_number (self->number, given, within);
  if (self->kind == FX_MEASURED_HEX)
    return compare_hex (right, given);
  if (*given == '\0' || (self->kind == FX_MEASURED_CELLS && !consists_of (given, "01")))
    return FX_GRADE_MALFORMED;
  return g_str_equal (given, right) ? FX_GRADE_RIGHT : FX_GRADE_WRONG;
}

static const struct Relation
{
  const char *name;
  int side; /* Of the value, on which the measure must lie. 0 where the two are matched. */
  FxGrade grade;
} relations[] = { { "is", 0, FX_GRADE_RIGHT }, { "not", 0, FX_GRADE_WRONG }, { "above", 1 }, { "below", -1 } };

static gboolean
relate (const FxMeasured *measured, const struct Relation *relation, const char *value, GError **error)
{
  FxGrade grade = fx_measured_compare (measured, value, 0);
  double limit =
      measured->kind == FX_MEASURED_HEX ? (double) g_ascii_strtoull (value, NULL, 16) : g_ascii_strtod (value, NULL);

  if (grade == FX_GRADE_MALFORMED || (relation->side != 0 && isnan (measured->number)))
    return fx_fail (error, FX_ERROR_INVALID, _ ("“%s” cannot be compared with “%s” in that way"), measured->text,
                    value);
  if (relation->side != 0 ? (measured->number - limit) * relation->side > 0 : grade == relation->grade)
    return TRUE;
  return fx_fail (error, FX_ERROR_INVALID, _ ("It is “%s”"), measured->text);
}

/* MEASURE PLACE… RELATION VALUE. */
static gboolean
check_condition (char **words, gpointer stage, GError **error)
{
  guint count = g_strv_length (words);
  g_auto (FxMeasured) measured = { 0 };
  g_autofree char **measure = g_memdup2 (words, count * sizeof *words);
  const struct Relation *relation;

  if (count < 4)
    return fx_fail (error, FX_ERROR_INVALID, _ ("A condition has a measure, a place, a relation and a value"));
  measure[count - 2] = NULL;
  relation = FX_SCRIPT_FIND (relations, words[count - 2], error);
  return relation != NULL && fx_script_state_measure (stage, measure, &measured, error) &&
         relate (&measured, relation, words[count - 1], error);
}

gboolean
fx_script_state_check (const FxScriptState *self, const char *conditions, GError **error)
{
  g_return_val_if_fail (self != NULL, FALSE);

  return fx_script_each (conditions, check_condition, (gpointer) self, error);
}
