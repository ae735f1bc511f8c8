/* Reads lesson files. */
#include "app/teach/engine/fx-lesson.h"

#include "data/lessons-resource.h"
#include "model/base/fx-text.h"

#define FOLDER "/org/fluxlens/Fluxlens/lessons/"
#define STEP_PREFIX "Step "
#define TEXT_START "_(\""
#define TEXT_END "\")"
#define MAX_FILE_SIZE 65536
#define MAX_STEPS 50

typedef enum
{
  REQUIRED = 1 << 0,
  TRANSLATED = 1 << 1,
  NUMBERED = 1 << 2 /* It may go on in KEY2, KEY3 and so on. */
} KeyFlags;

typedef struct
{
  const char *name;
  gsize offset;
  KeyFlags flags;
} Key;

static const Key lesson_keys[] = {
  { "title", offsetof (FxLesson, title), REQUIRED | TRANSLATED },
  { "summary", offsetof (FxLesson, summary), TRANSLATED },
  { "ending", offsetof (FxLesson, ending), TRANSLATED },
  { "disk", offsetof (FxLesson, disk), REQUIRED },
  { "prepare", offsetof (FxLesson, prepare), NUMBERED },
  { "show", offsetof (FxLesson, show) },
  { NULL },
};

static const Key step_keys[] = {
  { "title", offsetof (FxLessonStep, title), REQUIRED | TRANSLATED },
  { "text", offsetof (FxLessonStep, text), REQUIRED | TRANSLATED },
  { "setup", offsetof (FxLessonStep, setup), NUMBERED },
  { "show", offsetof (FxLessonStep, show) },
  { "zoom", offsetof (FxLessonStep, zoom) },
  { "point", offsetof (FxLessonStep, point) },
  { "task", offsetof (FxLessonStep, task), TRANSLATED },
  { "check", offsetof (FxLessonStep, check), NUMBERED },
  { "answer", offsetof (FxLessonStep, answer) },
  { "within", offsetof (FxLessonStep, within) },
  { "solution", offsetof (FxLessonStep, solution), NUMBERED },
  { "hint", offsetof (FxLessonStep, hint), TRANSLATED },
  { "done", offsetof (FxLessonStep, done), TRANSLATED },
  { NULL },
};

static char **
get_slot (gpointer record, const Key *key)
{
  return G_STRUCT_MEMBER_P (record, key->offset);
}

static void
clear_values (gpointer record, const Key *keys)
{
  for (const Key *key = keys; key->name != NULL; key++)
    g_free (*get_slot (record, key));
}

static void
free_step (gpointer data)
{
  clear_values (data, step_keys);
  g_free (((FxLessonStep *) data)->id);
  g_free (data);
}

static void
clear_lesson (gpointer data)
{
  FxLesson *self = data;

  clear_values (self, lesson_keys);
  g_ptr_array_unref (self->steps);
  g_free (self->id);
}

FxLesson *
fx_lesson_ref (const FxLesson *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  return g_atomic_rc_box_acquire ((gpointer) self);
}

void
fx_lesson_unref (FxLesson *self)
{
  g_return_if_fail (self != NULL);

  g_atomic_rc_box_release_full (self, clear_lesson);
}

/* A text is written as in C, which is how xgettext finds it. Any other is taken as it stands. */
static char *
translate (const char *value)
{
  g_autofree char *text = NULL;

  if (!g_str_has_prefix (value, TEXT_START) || !g_str_has_suffix (value + strlen (TEXT_START), TEXT_END))
    return g_strdup (value);
  text = g_strndup (value + strlen (TEXT_START), strlen (value) - strlen (TEXT_START TEXT_END));
  return g_strdup (*text != '\0' ? _ (text) : "");
}

static const Key *
find_key (const Key *keys, const char *name, GError **error)
{
  g_autofree char *stem = g_strndup (name, strcspn (name, "0123456789"));
  g_autoptr (GString) known = g_string_new (NULL);

  for (const Key *key = keys; key->name != NULL; key++)
    {
      if (g_str_equal (key->name, key->flags & NUMBERED ? stem : name))
        return key;
      g_string_append_printf (known, "%s%s", key > keys ? ", " : "", key->name);
    }
  return fx_refuse (error, _ ("“%s” is not one of: %s"), name, known->str);
}

static gboolean
read_value (const char *name, const char *value, const Key *keys, gpointer record, GError **error)
{
  const Key *key = find_key (keys, name, error);
  g_autofree char *before = NULL;

  if (key == NULL)
    return FALSE;
  if (*value == '\0')
    return fx_fail (error, FX_ERROR_INVALID, _ ("“%s” needs a value"), name);
  before = g_steal_pointer (get_slot (record, key));
  if (before != NULL && g_str_equal (name, key->name))
    return fx_fail (error, FX_ERROR_INVALID, _ ("“%s” is given twice"), name);
  if (before != NULL)
    *get_slot (record, key) = g_strconcat (before, ";", value, NULL);
  else
    *get_slot (record, key) = key->flags & TRANSLATED ? translate (value) : g_strdup (value);
  return TRUE;
}

static gboolean
read_group (GKeyFile *file, const char *group, const Key *keys, gpointer record, GError **error)
{
  g_auto (GStrv) names = g_key_file_get_keys (file, group, NULL, NULL);

  for (guint i = 0; names[i] != NULL; i++)
    {
      g_autofree char *value = g_key_file_get_value (file, group, names[i], NULL);

      if (!read_value (names[i], g_strstrip (value), keys, record, error))
        return FALSE;
    }
  for (const Key *key = keys; key->name != NULL; key++)
    if (key->flags & REQUIRED && *get_slot (record, key) == NULL)
      return fx_fail (error, FX_ERROR_INVALID, _ ("“%s” needs a value"), key->name);
  return TRUE;
}

static gboolean
check_task (const FxLessonStep *step, GError **error)
{
  guint tests = (step->check != NULL) + (step->answer != NULL);

  if (step->task == NULL && tests == 0 && step->hint == NULL && step->solution == NULL && step->done == NULL)
    return TRUE;
  if (step->task == NULL || step->hint == NULL || tests != 1 || (step->check != NULL && step->solution == NULL))
    return fx_fail (error, FX_ERROR_INVALID,
                    _ ("A task needs “task”, “hint”, and either “answer” or both “check” and “solution”"));
  return TRUE;
}

static gboolean
add_group (FxLesson *self, GKeyFile *file, const char *group, GError **error)
{
  FxLessonStep *step;

  if (g_str_equal (group, "Lesson"))
    return read_group (file, group, lesson_keys, self, error);
  if (!g_str_has_prefix (group, STEP_PREFIX))
    return fx_fail (error, FX_ERROR_INVALID, _ ("“%s” is not one of: %s"), group, "Lesson, " STEP_PREFIX "…");
  step = g_new0 (FxLessonStep, 1);
  step->id = g_strdup (group);
  g_ptr_array_add (self->steps, step);
  return read_group (file, group, step_keys, step, error) && check_task (step, error);
}

static gboolean
load_keys (GKeyFile *file, GBytes *text, GError **error)
{
  g_autoptr (GError) cause = NULL;
  gsize size = g_bytes_get_size (text);

  if (size == 0 || size > MAX_FILE_SIZE || !g_utf8_validate_len (g_bytes_get_data (text, NULL), size, NULL))
    return fx_fail (error, FX_ERROR_INVALID, _ ("A lesson is UTF-8 text of up to %u bytes"), MAX_FILE_SIZE);
  if (!g_key_file_load_from_bytes (file, text, G_KEY_FILE_NONE, &cause))
    return fx_fail (error, FX_ERROR_INVALID, "%s", cause->message);
  return TRUE;
}

FxLesson *
fx_lesson_parse (GBytes *text, GError **error)
{
  g_autoptr (FxLesson) self = NULL;
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_auto (GStrv) groups = NULL;

  g_return_val_if_fail (text != NULL, NULL);

  self = g_atomic_rc_box_new0 (FxLesson);
  self->steps = g_ptr_array_new_with_free_func (free_step);
  if (!load_keys (file, text, error))
    return NULL;
  groups = g_key_file_get_groups (file, NULL);
  for (guint i = 0; groups[i] != NULL; i++)
    if (!add_group (self, file, groups[i], error))
      {
        g_prefix_error (error, "[%s]: ", groups[i]);
        return NULL;
      }
  if (self->title == NULL || self->steps->len == 0 || self->steps->len > MAX_STEPS)
    return fx_refuse (error, _ ("A lesson needs a [Lesson] group, and from 1 to %u [Step …] groups"), MAX_STEPS);
  return g_steal_pointer (&self);
}

/* The files are named NUMBER-ID.ini. */
static gpointer
load_lessons (gpointer unused)
{
  GResource *resource = fx_lessons_get_resource ();
  g_auto (GStrv) names = g_resource_enumerate_children (resource, FOLDER, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
  GPtrArray *list = g_ptr_array_new ();

  qsort (names, g_strv_length (names), sizeof *names, fx_order_strings);
  for (guint i = 0; names[i] != NULL; i++)
    {
      g_autofree char *path = g_strconcat (FOLDER, names[i], NULL);
      g_autoptr (GBytes) text = g_resource_lookup_data (resource, path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
      g_autoptr (GError) error = NULL;
      FxLesson *lesson = fx_lesson_parse (text, &error);
      const char *id = names[i] + strspn (names[i], "0123456789-");

      if (lesson == NULL)
        g_error ("%s: %s", names[i], error->message);
      lesson->id = g_strndup (id, strcspn (id, "."));
      g_ptr_array_add (list, lesson);
    }
  return list;
}

const GPtrArray *
fx_lessons_list (void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once (&once, load_lessons, NULL);
}

const FxLesson *
fx_lessons_find (const char *id, GError **error)
{
  g_autoptr (GString) known = NULL;
  g_autofree char *shown = NULL;

  g_return_val_if_fail (id != NULL, NULL);

  known = g_string_new (NULL);
  shown = fx_text_escape (id, -1);
  for (guint i = 0; i < fx_lessons_list ()->len; i++)
    {
      const FxLesson *lesson = g_ptr_array_index (fx_lessons_list (), i);

      if (g_str_equal (lesson->id, id))
        return lesson;
      g_string_append_printf (known, "%s%s", i > 0 ? ", " : "", lesson->id);
    }
  g_set_error (error, FX_ERROR, FX_ERROR_NOT_FOUND, _ ("“%s” is not one of: %s"), shown, known->str);
  return NULL;
}

const FxLesson *
fx_lesson_get_next (const FxLesson *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  for (guint i = 1; i < fx_lessons_list ()->len; i++)
    if (g_ptr_array_index (fx_lessons_list (), i - 1) == self)
      return g_ptr_array_index (fx_lessons_list (), i);
  return NULL;
}

/* The result is well formed whatever a translator has typed: a sign with no partner stands for itself. */
char *
fx_lesson_mark_up (const char *text)
{
  g_autofree char *escaped = NULL;
  GString *markup;

  g_return_val_if_fail (text != NULL, NULL);

  escaped = g_markup_escape_text (text, -1);
  markup = g_string_new (NULL);
  for (const char *at = escaped; *at != '\0'; at++)
    {
      const char *end = *at == '*' || *at == '`' ? strchr (at + 1, *at) : NULL;
      const char *tag = *at == '*' ? "b" : "tt";

      if (end == NULL)
        {
          g_string_append_c (markup, *at);
          continue;
        }
      g_string_append_printf (markup, "<%s>", tag);
      /* Groups of cells stay on one line. */
      for (at++; at < end; at++)
        if (*at == ' ' && *end == '`')
          g_string_append (markup, "\u00a0");
        else
          g_string_append_c (markup, *at);
      g_string_append_printf (markup, "</%s>", tag);
    }
  return g_string_free (markup, FALSE);
}
