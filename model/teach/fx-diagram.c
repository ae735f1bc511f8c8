#include "model/teach/fx-diagram.h"

static void
clear_box (gpointer data)
{
  g_free (((FxBox *) data)->text);
}

static void
free_row (gpointer data)
{
  FxRow *row = data;

  g_array_unref (row->boxes);
  g_free (row->name);
  g_free (row->heading);
  g_free (row->remark);
  g_free (row->verdict);
  g_free (row);
}

static void
clear_diagram (gpointer data)
{
  g_ptr_array_unref (((FxDiagram *) data)->rows);
}

FxDiagram *
fx_diagram_new (FxDiagramKind kind)
{
  FxDiagram *self = g_atomic_rc_box_new0 (FxDiagram);

  self->kind = kind;
  self->rows = g_ptr_array_new_with_free_func (free_row);
  return self;
}

FxDiagram *
fx_diagram_ref (const FxDiagram *self)
{
  return g_atomic_rc_box_acquire ((FxDiagram *) self);
}

void
fx_diagram_unref (FxDiagram *self)
{
  g_atomic_rc_box_release_full (self, clear_diagram);
}

FxRow *
fx_diagram_add_row (FxDiagram *self, FxRowKind kind, const char *name)
{
  FxRow *row = g_new (FxRow, 1);

  *row = (FxRow){ kind, g_strdup (name), g_array_new (FALSE, FALSE, sizeof (FxBox)) };
  g_array_set_clear_func (row->boxes, clear_box);
  g_ptr_array_add (self->rows, row);
  return row;
}

FxRow *
fx_diagram_find_row (const FxDiagram *self, const char *name)
{
  for (guint i = 0; i < self->rows->len; i++)
    if (g_str_equal (fx_diagram_get_row (self, i)->name, name))
      return fx_diagram_get_row (self, i);
  return NULL;
}

void
fx_diagram_drop_empty_rows (FxDiagram *self)
{
  for (guint i = self->rows->len; i-- > 0;)
    if (fx_diagram_get_row (self, i)->boxes->len == 0)
      g_ptr_array_remove_index (self->rows, i);
}

char *
fx_diagram_read_row (const FxDiagram *self, const FxRow *row)
{
  GString *text = g_string_new (NULL);
  gboolean was_digit = FALSE;

  for (guint i = 0; i < row->boxes->len; i++)
    {
      const FxBox *box = fx_row_get_box (row, i);
      gboolean is_digit = row->kind == FX_ROW_DIGITS && box->text != NULL && strlen (box->text) == 1;

      /* An interval belongs to the transition that ends it. */
      if (box->text == NULL || box->end <= self->start ||
          (row->kind == FX_ROW_SPANS ? box->end : box->start) >= self->end)
        continue;
      if (text->len > 0 && !(is_digit && was_digit))
        g_string_append_c (text, ' ');
      g_string_append (text, box->text);
      was_digit = is_digit;
    }
  return g_string_free (text, FALSE);
}

char *
fx_diagram_describe (const FxDiagram *self)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < self->rows->len; i++)
    {
      const FxRow *row = fx_diagram_get_row (self, i);
      g_autofree char *values = fx_diagram_read_row (self, row);

      if (row->verdict != NULL)
        g_string_append_printf (text, "%s: %s\n", row->heading, row->verdict);
      if (*values != '\0')
        g_string_append_printf (text, "%s: %s\n", row->name, values);
    }
  return g_strchomp (g_string_free (text, FALSE));
}

FxBox *
fx_row_add (FxRow *self, double start, double end, FxTone tone)
{
  FxBox box = { .start = start, .end = end, .text = NULL, .tone = tone };

  g_array_append_val (self->boxes, box);
  return fx_row_get_box (self, self->boxes->len - 1);
}

FxBox *
fx_row_add_text (FxRow *self, double start, double end, FxTone tone, const char *format, ...)
{
  FxBox *box = fx_row_add (self, start, end, tone);
  va_list arguments;

  va_start (arguments, format);
  box->text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  return box;
}

FxBox *
fx_row_add_bit (FxRow *self, double start, double width, FxTone tone, gboolean bit)
{
  FxBox *box = fx_row_add (self, start, start + width, tone);

  box->text = g_strdup (bit ? "1" : "0");
  return box;
}
