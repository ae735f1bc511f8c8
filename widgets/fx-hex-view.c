#include "widgets/fx-hex-view.h"

#include "model/fx-text.h"

/* The program that owns the clipboard may never answer, so later input waits only this long for a paste. */
#define MAX_CLIPBOARD_WAIT_MS 2000

struct _FxHexView
{
  FxView parent_instance;

  FxScope scope;
  FxHexStyle style;
  FxByteMap *map;
  FxHexGrid grid;
  FxHexCursor cursor;
  gboolean is_driving; /* The document is changing because of this view, so the cursor stays. */
  gboolean has_typed;  /* An earlier digit of this unit made the last step. */
};

/* Bytes that a thread is writing. */
typedef struct
{
  FxHexView *view;
  const char *label;
  FxRange range;
  gboolean moves_on; /* The cursor goes to the byte after them. */
} Write;

typedef struct
{
  FxHexView *view;
  FxDocument *document;
  guint timeout; /* The document is paused while this is set. */
  char *text;
} Paste;

enum
{
  PROP_SCOPE = 1,
  PROP_UNIT_BITS,
  PROP_RADIX,
  PROP_CHARSET,
  N_PROPS
};

static GParamSpec *properties[N_PROPS];
static guint moved_signal;

G_DEFINE_FINAL_TYPE (FxHexView, fx_hex_view, FX_TYPE_VIEW)

static FxDocument *
get_document (FxHexView *self)
{
  return fx_view_get_document (FX_VIEW (self));
}

const FxByteMap *
fx_hex_view_get_map (FxHexView *self)
{
  g_return_val_if_fail (FX_IS_HEX_VIEW (self), NULL);

  return self->map;
}

FxRange
fx_hex_view_get_range (FxHexView *self)
{
  g_return_val_if_fail (FX_IS_HEX_VIEW (self), (FxRange){ 0 });

  return self->grid.n_units > 0 ? fx_hex_grid_get_bytes (&self->grid, fx_hex_cursor_get_units (&self->cursor))
                                : (FxRange){ 0, 0 };
}

static void
reveal_cursor (FxHexView *self)
{
  double y = fx_hex_grid_get_y (&self->grid, self->cursor.unit);

  /* With the start of a sector's data goes its header. */
  fx_view_scroll_to (FX_VIEW (self), self->cursor.unit == self->grid.origin ? 0 : y - FX_HEX_ROW_HEIGHT,
                     y + FX_HEX_ROW_HEIGHT);
  fx_view_scroll_to (FX_VIEW (self), y - FX_HEX_ROW_HEIGHT, y + FX_HEX_ROW_HEIGHT * (self->is_driving ? 1 : 8));
}

static void
fx_hex_view_update (FxView *view, FxViewChange change)
{
  FxHexView *self = FX_HEX_VIEW (view);
  gboolean follows = change & FX_VIEW_SELECTION && !self->is_driving;

  if (change & (FX_VIEW_DISK | FX_VIEW_DECODED) || follows)
    {
      g_clear_pointer (&self->map, fx_byte_map_unref);
      self->map = fx_document_map_bytes (get_document (self), self->scope);
    }
  self->grid = fx_hex_grid_fit (self->map, self->style, gtk_widget_get_width (GTK_WIDGET (self)));
  if (follows)
    {
      FxRange units = fx_hex_grid_get_units (&self->grid, fx_byte_map_locate (self->map, fx_view_get_selection (view)));

      self->cursor = (FxHexCursor){ units.start, units.end - 1, .in_text = self->cursor.in_text };
      self->has_typed = FALSE;
    }
  self->cursor.unit = MIN (self->cursor.unit, MAX (self->grid.n_units, 1) - 1);
  self->cursor.anchor = MIN (self->cursor.anchor, MAX (self->grid.n_units, 1) - 1);
  if (change & (FX_VIEW_SELECTION | FX_VIEW_SIZE))
    reveal_cursor (self);
  if (change & (FX_VIEW_SELECTION | FX_VIEW_DISK | FX_VIEW_DECODED))
    g_signal_emit (self, moved_signal, 0);
}

static void
set_scope (FxHexView *self, FxScope scope)
{
  if (scope == self->scope)
    return;
  self->scope = scope;
  fx_view_set_wait (FX_VIEW (self), scope == FX_SCOPE_FILE ? FX_WAIT_FOR_VOLUME : FX_WAIT_FOR_EDITS);
  fx_view_update (FX_VIEW (self), FX_VIEW_SELECTION);
  g_object_notify_by_pspec (G_OBJECT (self), properties[PROP_SCOPE]);
}

/* @style differs from the present one at most in the property @pspec. */
static void
set_style (FxHexView *self, FxHexStyle style, GParamSpec *pspec)
{
  g_return_if_fail (style.bits == 8 || style.bits == 12 || style.bits == 16);
  g_return_if_fail (style.radix == 8 || style.radix == 16);

  if (style.bits == self->style.bits && style.radix == self->style.radix && style.charset == self->style.charset)
    return;
  self->style = style;
  fx_view_update (FX_VIEW (self), FX_VIEW_SELECTION);
  g_object_notify_by_pspec (G_OBJECT (self), pspec);
}

static void
move_cursor (FxHexView *self, gint64 unit, gboolean extend)
{
  if (self->grid.n_units == 0)
    return;
  self->cursor.unit = CLAMP (unit, 0, self->grid.n_units - 1);
  self->cursor.anchor = extend ? self->cursor.anchor : self->cursor.unit;
  self->cursor.digit = 0;
  self->has_typed = FALSE;
  self->is_driving = TRUE;
  fx_document_select (get_document (self), fx_byte_map_select (self->map, fx_hex_view_get_range (self)));
  fx_view_update (FX_VIEW (self), FX_VIEW_SELECTION);
  self->is_driving = FALSE;
}

void
fx_hex_view_start_typing (FxHexView *self)
{
  g_return_if_fail (FX_IS_HEX_VIEW (self));

  self->cursor.in_text = FALSE;
  self->cursor.digit = 0;
  fx_view_update_description (FX_VIEW (self));
  gtk_widget_grab_focus (GTK_WIDGET (self));
  gtk_widget_queue_draw (GTK_WIDGET (self));
}

gboolean
fx_hex_view_go_to (FxHexView *self, guint32 offset, GError **error)
{
  g_return_val_if_fail (FX_IS_HEX_VIEW (self), FALSE);

  if (offset >= self->grid.n_units - self->grid.origin)
    return fx_fail (error, FX_ERROR_INVALID, _ ("The offset must be below 0x%X"),
                    self->grid.n_units - self->grid.origin);
  move_cursor (self, self->grid.origin + offset, FALSE);
  return TRUE;
}

/* A first go takes the data alone, which is what people mostly want. */
void
fx_hex_view_select_all (FxHexView *self)
{
  FxRange units;
  FxRange selected;

  g_return_if_fail (FX_IS_HEX_VIEW (self));

  units = fx_hex_grid_get_units (&self->grid, self->map->data);
  selected = fx_hex_cursor_get_units (&self->cursor);
  if (self->map->data.end == 0 || (selected.start == units.start && selected.end == units.end))
    units = (FxRange){ 0, MAX (self->grid.n_units, 1) };
  self->cursor.anchor = units.end - 1;
  move_cursor (self, units.start, TRUE);
}

static void
push_step (FxHexView *self, const FxDisk *disk, FxRange range, const char *label)
{
  FxDocument *document = get_document (self);

  if (disk == fx_document_get_disk (document))
    return;
  if (range.end <= self->map->bytes->len &&
      fx_byte_map_get_span (self->map, range.start) == fx_byte_map_get_span (self->map, range.end - 1))
    fx_document_warn_of_overlap (document, fx_disk_get_track (disk, fx_document_get_selection (document)->place));
  self->is_driving = TRUE;
  fx_document_push (document, fx_disk_ref (disk), label, self->has_typed ? FX_STEP_CONTINUES : FX_STEP_EDIT);
  self->is_driving = FALSE;
  self->has_typed = TRUE;
}

/* For one byte or word, which is quick enough for the main thread. */
static gboolean
write_bytes (FxHexView *self, guint32 offset, const guint8 *bytes, guint32 count, const char *label, GError **error)
{
  g_autoptr (FxDisk) disk =
      fx_byte_map_write (self->map, offset, bytes, count, fx_document_get_checks (get_document (self)), error);

  if (disk != NULL)
    push_step (self, disk, (FxRange){ offset, offset + count }, label);
  return disk != NULL;
}

static void
move_to_byte (FxHexView *self, guint32 offset)
{
  move_cursor (self, fx_hex_grid_get_units (&self->grid, (FxRange){ offset, offset + 1 }).start, FALSE);
}

static void
written_cb (FxDocument *document, const FxDisk *disk, const GError *error, gpointer data)
{
  g_autofree Write *write = data;
  g_autoptr (FxHexView) self = write->view;

  if (get_document (self) == NULL)
    return;
  if (error != NULL)
    {
      fx_document_give_notice (document, error->message);
      return;
    }
  self->has_typed = FALSE;
  push_step (self, disk, write->range, write->label);
  self->has_typed = FALSE;
  if (write->moves_on)
    move_to_byte (self, write->range.end);
}

/* Each field that is written is decoded anew, so many bytes can take far longer than a frame. */
static void
write_in_thread (FxHexView *self, guint32 offset, GBytes *bytes, const char *label, gboolean moves_on)
{
  Write *write = g_new (Write, 1);

  *write = (Write){
    .view = g_object_ref (self),
    .label = label,
    .range = { offset, offset + g_bytes_get_size (bytes) },
    .moves_on = moves_on,
  };
  fx_document_write_bytes (get_document (self), self->map, offset, bytes, written_cb, write);
}

gboolean
fx_hex_view_fill (FxHexView *self, GBytes *pattern, GError **error)
{
  FxRange range;
  guint8 *filled;
  g_autoptr (GBytes) bytes = NULL;
  gsize size;
  const guint8 *repeated;

  g_return_val_if_fail (FX_IS_HEX_VIEW (self), FALSE);
  g_return_val_if_fail (pattern != NULL, FALSE);

  range = fx_hex_view_get_range (self);
  filled = g_malloc (fx_range_length (range) + 1);
  bytes = g_bytes_new_take (filled, fx_range_length (range));
  repeated = g_bytes_get_data (pattern, &size);
  if (self->map->is_stale)
    return fx_fail (error, FX_ERROR_INVALID, _ ("The disk has changed meanwhile, so this was not done"));
  for (guint32 i = 0; i < fx_range_length (range); i++)
    filled[i] = repeated[i % size];
  write_in_thread (self, range.start, bytes, _ ("Fill"), FALSE);
  return TRUE;
}

void
fx_hex_view_copy (FxHexView *self)
{
  FxRange range;
  g_autoptr (GString) text = g_string_new (NULL);

  g_return_if_fail (FX_IS_HEX_VIEW (self));

  range = fx_hex_view_get_range (self);
  for (guint32 at = range.start; at < range.end; at++)
    {
      gunichar character = fx_charset_decode (self->style.charset, self->map->bytes->data[at]);

      if (self->cursor.in_text)
        g_string_append_unichar (text, character != 0 ? character : '.');
      else
        g_string_append_printf (text, at > range.start ? " %02X" : "%02X", self->map->bytes->data[at]);
    }
  gdk_clipboard_set_text (gtk_widget_get_clipboard (GTK_WIDGET (self)), text->str);
}

static gboolean
write_text (FxHexView *self, const char *text, const char *label, GError **error)
{
  g_autoptr (GBytes) bytes =
      self->cursor.in_text ? fx_charset_encode (self->style.charset, text, error) : fx_text_parse_hex (text, error);
  guint32 start = fx_hex_view_get_range (self).start;
  guint32 count = bytes != NULL ? g_bytes_get_size (bytes) : 0;

  self->has_typed = FALSE;
  if (count == 0)
    return bytes != NULL;
  /* Bytes meant for a sector's data must not run on over its check. */
  if (fx_range_contains (self->map->data, start) && count > self->map->data.end - start)
    return fx_fail (error, FX_ERROR_NO_ROOM, _ ("There are %u bytes to paste, but only %u are left in the data"), count,
                    self->map->data.end - start);
  if (count > 1)
    write_in_thread (self, start, bytes, label, TRUE);
  else if (write_bytes (self, start, g_bytes_get_data (bytes, NULL), count, label, error))
    move_to_byte (self, start + count);
  else
    return FALSE;
  return TRUE;
}

static void
paste_text (FxView *view, const FxViewInput *input)
{
  g_autoptr (GError) error = NULL;

  if (input->text == NULL)
    fx_document_give_notice (fx_view_get_document (view), _ ("The clipboard holds no text"));
  else if (!write_text (FX_HEX_VIEW (view), input->text, _ ("Paste"), &error))
    fx_document_give_notice (fx_view_get_document (view), error->message);
}

static void
enqueue_paste_cb (gpointer data)
{
  const Paste *paste = data;

  fx_view_enqueue (FX_VIEW (paste->view), paste_text, (FxViewInput){ .text = paste->text });
}

static void
stop_waiting_cb (gpointer data)
{
  Paste *paste = data;

  paste->timeout = 0;
  fx_document_resume (paste->document, NULL, NULL);
}

static void
pasted_cb (GObject *clipboard, GAsyncResult *result, gpointer data)
{
  g_autofree Paste *paste = data;
  gboolean is_paused = paste->timeout != 0;

  g_clear_handle_id (&paste->timeout, g_source_remove);
  paste->text = gdk_clipboard_read_text_finish (GDK_CLIPBOARD (clipboard), result, NULL);
  if (is_paused)
    fx_document_resume (paste->document, enqueue_paste_cb, paste);
  else
    enqueue_paste_cb (paste);
  g_free (paste->text);
  g_object_unref (paste->document);
  g_object_unref (paste->view);
}

static void
read_clipboard (FxView *view, const FxViewInput *input)
{
  Paste *paste = g_new0 (Paste, 1);

  paste->view = g_object_ref (FX_HEX_VIEW (view));
  paste->document = g_object_ref (fx_view_get_document (view));
  paste->timeout = g_timeout_add_once (MAX_CLIPBOARD_WAIT_MS, stop_waiting_cb, paste);
  fx_document_pause (paste->document);
  gdk_clipboard_read_text_async (gtk_widget_get_clipboard (GTK_WIDGET (view)), NULL, pasted_cb, paste);
}

void
fx_hex_view_paste (FxHexView *self)
{
  g_return_if_fail (FX_IS_HEX_VIEW (self));

  fx_view_enqueue (FX_VIEW (self), read_clipboard, (FxViewInput){ 0 });
}

static gboolean
type_digit (FxHexView *self, guint digit, GError **error)
{
  FxHexCursor *cursor = &self->cursor;
  guint32 unit = fx_hex_cursor_get_units (cursor).start;
  guint digit_bits = self->grid.style.radix == 16 ? 4 : 3;
  guint shift = (self->grid.digits - 1 - cursor->digit) * digit_bits;
  guint32 value = (fx_hex_grid_get_value (&self->grid, unit) & ~((self->grid.style.radix - 1) << shift)) | digit
                                                                                                               << shift;
  FxRange range = fx_hex_grid_get_bytes (&self->grid, (FxRange){ unit, unit + 1 });
  guint8 bytes[3];

  if (value >> self->grid.style.bits != 0)
    return fx_fail (error, FX_ERROR_INVALID, _ ("That does not fit in a word of %u bits"), self->grid.style.bits);
  if (cursor->unit != cursor->anchor)
    move_cursor (self, unit, FALSE);
  fx_hex_grid_pack_value (&self->grid, unit, value, bytes);
  if (!write_bytes (self, range.start, bytes, fx_range_length (range), _ ("Typing"), error))
    return FALSE;
  if (++cursor->digit == self->grid.digits)
    move_cursor (self, unit + 1, FALSE);
  gtk_widget_queue_draw (GTK_WIDGET (self));
  return TRUE;
}

static gboolean
type_character (FxHexView *self, gunichar character)
{
  int digit = g_unichar_xdigit_value (character);
  g_autoptr (GError) error = NULL;
  char text[8] = { 0 };

  g_unichar_to_utf8 (character, text);
  if (self->cursor.in_text && self->grid.style.bits == 8)
    write_text (self, text, _ ("Typing"), &error);
  else if (!self->cursor.in_text && digit >= 0 && digit < (int) self->grid.style.radix)
    type_digit (self, digit, &error);
  else
    return FALSE;
  if (error != NULL)
    fx_document_give_notice (get_document (self), error->message);
  return TRUE;
}

static gboolean
find_destination (FxHexView *self, guint key, gboolean far, gint64 *unit)
{
  gint64 columns = self->grid.columns;
  gint64 column = (*unit + self->grid.lead) % columns;
  gint64 page = MAX (gtk_widget_get_height (GTK_WIDGET (self)) / FX_HEX_ROW_HEIGHT - 2, 1) * columns;

  switch (key)
    {
    case GDK_KEY_Left:
    case GDK_KEY_BackSpace:
      *unit -= self->cursor.digit == 0;
      break;
    case GDK_KEY_Right:
      *unit += 1;
      break;
    case GDK_KEY_Up:
      *unit -= columns;
      break;
    case GDK_KEY_Down:
      *unit += columns;
      break;
    case GDK_KEY_Page_Up:
      *unit -= page;
      break;
    case GDK_KEY_Page_Down:
      *unit += page;
      break;
    case GDK_KEY_Home:
      *unit = far ? self->grid.origin : *unit - column;
      break;
    case GDK_KEY_End:
      *unit = far ? fx_hex_grid_get_units (&self->grid, self->map->data.end > 0 ? self->map->data
                                                                                : (FxRange){ 0, self->map->bytes->len })
                            .end -
                        1
                  : *unit - column + columns - 1;
      break;
    default:
      return FALSE;
    }
  return TRUE;
}

static gboolean
fx_hex_view_press_key (FxView *view, guint key, GdkModifierType modifiers)
{
  FxHexView *self = FX_HEX_VIEW (view);
  gunichar character = gdk_keyval_to_unicode (key);
  gint64 unit = self->cursor.unit;

  if (self->grid.n_units == 0 || modifiers & GDK_ALT_MASK)
    return FALSE;
  if (key == (self->cursor.in_text ? GDK_KEY_ISO_Left_Tab : GDK_KEY_Tab) && !(modifiers & GDK_CONTROL_MASK))
    {
      self->cursor.in_text = !self->cursor.in_text;
      move_cursor (self, unit, TRUE);
    }
  else if (find_destination (self, key, modifiers & GDK_CONTROL_MASK, &unit))
    move_cursor (self, unit, modifiers & GDK_SHIFT_MASK);
  else
    return !(modifiers & GDK_CONTROL_MASK) && g_unichar_isprint (character) && type_character (self, character);
  return TRUE;
}

static char *
fx_hex_view_describe (FxView *view)
{
  FxHexView *self = FX_HEX_VIEW (view);
  FxRange range = fx_hex_view_get_range (self);
  guint32 value;
  gunichar character;
  GString *text;

  if (self->grid.n_units == 0)
    return g_strdup (_ ("No bytes to show"));
  value = fx_hex_grid_get_value (&self->grid, self->cursor.unit);
  character = self->grid.style.bits == 8 ? fx_charset_decode (self->style.charset, value) : 0;
  text = g_string_new (fx_hex_grid_format_value (&self->grid, value).text);
  if (character != 0)
    g_string_append_unichar (g_string_append (text, " · "), character);
  if (self->cursor.unit != self->cursor.anchor)
    g_string_append_printf (
        g_string_append (text, " · "),
        g_dngettext (GETTEXT_PACKAGE, "%'u byte selected", "%'u bytes selected", fx_range_length (range)),
        fx_range_length (range));
  if (self->map->flags->data[range.start] & FX_BYTE_CHANGED)
    g_string_append_printf (text, " · %s", _ ("changed since the last save"));
  if (self->cursor.in_text)
    g_string_append_printf (text, " · %s", _ ("typing text"));
  return g_string_free (text, FALSE);
}

static void
fx_hex_view_draw (FxView *view, cairo_t *cr, FxRect bounds)
{
  FxHexView *self = FX_HEX_VIEW (view);

  self->cursor.has_focus = gtk_widget_has_focus (GTK_WIDGET (self));
  fx_hex_grid_paint (&self->grid, cr, fx_view_get_palette (view), &self->cursor, bounds);
}

static double
fx_hex_view_get_content_height (FxView *view, int width)
{
  FxHexGrid grid = fx_hex_grid_fit (FX_HEX_VIEW (view)->map, FX_HEX_VIEW (view)->style, width);

  return fx_hex_grid_get_height (&grid);
}

static gboolean
fx_hex_view_pick (FxView *view, double x, double y, FxSelection *selection)
{
  FxHexView *self = FX_HEX_VIEW (view);
  gboolean in_text;
  guint32 unit;

  if (y < FX_HEX_ROW_HEIGHT || y + fx_view_get_scroll (view) >= fx_hex_grid_get_height (&self->grid))
    return FALSE;
  unit = fx_hex_grid_hit (&self->grid, x, y + fx_view_get_scroll (view), &in_text);
  *selection = fx_byte_map_select (self->map, fx_hex_grid_get_bytes (&self->grid, (FxRange){ unit, unit + 1 }));
  return TRUE;
}

/* In these two, y counts from the top of the content. */
static void
begin_selecting (FxView *view, const FxViewInput *input)
{
  FxHexView *self = FX_HEX_VIEW (view);

  if (self->grid.n_units > 0)
    move_cursor (self, fx_hex_grid_hit (&self->grid, input->x, input->y, &self->cursor.in_text),
                 input->modifiers & GDK_SHIFT_MASK);
}

static void
extend_selection (FxView *view, const FxViewInput *input)
{
  FxHexView *self = FX_HEX_VIEW (view);
  double x =
      self->cursor.in_text ? MAX (input->x, self->grid.text_x) : MIN (input->x, self->grid.text_x - FX_HEX_ADVANCE);
  gboolean in_text;

  if (self->grid.n_units > 0)
    move_cursor (self, fx_hex_grid_hit (&self->grid, x, input->y, &in_text), TRUE);
}

static void
drag_begin_cb (FxView *view, double x, double y, GtkEventController *controller)
{
  GdkModifierType modifiers = gtk_event_controller_get_current_event_state (controller);

  gtk_widget_grab_focus (GTK_WIDGET (view));
  fx_view_enqueue (view, begin_selecting,
                   (FxViewInput){ .modifiers = modifiers, .x = x, .y = y + fx_view_get_scroll (view) });
}

static void
drag_update_cb (FxView *view, double dx, double dy, GtkGestureDrag *drag)
{
  double x, y;

  if (gtk_gesture_drag_get_start_point (drag, &x, &y))
    fx_view_enqueue (view, extend_selection, (FxViewInput){ .x = x + dx, .y = y + dy + fx_view_get_scroll (view) });
}

static void
fx_hex_view_finalize (GObject *object)
{
  g_clear_pointer (&FX_HEX_VIEW (object)->map, fx_byte_map_unref);
  G_OBJECT_CLASS (fx_hex_view_parent_class)->finalize (object);
}

static void
press_shortcut (FxView *view, const FxViewInput *input)
{
  if (input->key == 'a')
    fx_hex_view_select_all (FX_HEX_VIEW (view));
  else if (input->key == 'c')
    fx_hex_view_copy (FX_HEX_VIEW (view));
  else
    fx_hex_view_paste (FX_HEX_VIEW (view));
}

static gboolean
run_shortcut (GtkWidget *widget, GVariant *key, gpointer data)
{
  fx_view_enqueue (FX_VIEW (widget), press_shortcut, (FxViewInput){ .key = g_variant_get_byte (key) });
  return TRUE;
}

static void
fx_hex_view_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  FxHexView *self = FX_HEX_VIEW (object);

  if (id == PROP_SCOPE)
    g_value_set_enum (value, self->scope);
  else if (id == PROP_UNIT_BITS)
    g_value_set_uint (value, self->style.bits);
  else if (id == PROP_RADIX)
    g_value_set_uint (value, self->style.radix);
  else if (id == PROP_CHARSET)
    g_value_set_enum (value, self->style.charset);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_hex_view_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  FxHexView *self = FX_HEX_VIEW (object);

  if (id == PROP_SCOPE)
    set_scope (self, g_value_get_enum (value));
  else if (id == PROP_UNIT_BITS)
    set_style (self, (FxHexStyle){ g_value_get_uint (value), self->style.radix, self->style.charset }, pspec);
  else if (id == PROP_RADIX)
    set_style (self, (FxHexStyle){ self->style.bits, g_value_get_uint (value), self->style.charset }, pspec);
  else if (id == PROP_CHARSET)
    set_style (self, (FxHexStyle){ self->style.bits, self->style.radix, g_value_get_enum (value) }, pspec);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
fx_hex_view_class_init (FxHexViewClass *klass)
{
  FxViewClass *view_class = FX_VIEW_CLASS (klass);

  G_OBJECT_CLASS (klass)->get_property = fx_hex_view_get_property;
  G_OBJECT_CLASS (klass)->set_property = fx_hex_view_set_property;
  G_OBJECT_CLASS (klass)->finalize = fx_hex_view_finalize;
  view_class->update = fx_hex_view_update;
  view_class->draw = fx_hex_view_draw;
  view_class->get_content_height = fx_hex_view_get_content_height;
  view_class->pick = fx_hex_view_pick;
  view_class->press_key = fx_hex_view_press_key;
  view_class->describe = fx_hex_view_describe;
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_GRID);
  /* Bound here and not on the window, where they would be taken from text entries. */
  for (const char *key = "acv"; *key != '\0'; key++)
    gtk_widget_class_add_binding (GTK_WIDGET_CLASS (klass), *key, GDK_CONTROL_MASK, run_shortcut, "y", *key);
  moved_signal = g_signal_new ("moved", FX_TYPE_HEX_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);

  properties[PROP_SCOPE] = g_param_spec_enum ("scope", NULL, NULL, FX_TYPE_SCOPE, FX_SCOPE_SECTOR, FX_PARAM_READWRITE);
  properties[PROP_UNIT_BITS] = g_param_spec_uint ("unit-bits", NULL, NULL, 8, 16, 8, FX_PARAM_READWRITE);
  properties[PROP_RADIX] = g_param_spec_uint ("radix", NULL, NULL, 8, 16, 16, FX_PARAM_READWRITE);
  properties[PROP_CHARSET] =
      g_param_spec_enum ("charset", NULL, NULL, FX_TYPE_CHARSET, FX_CHARSET_ASCII, FX_PARAM_READWRITE);
  g_object_class_install_properties (G_OBJECT_CLASS (klass), N_PROPS, properties);
}

static void
fx_hex_view_init (FxHexView *self)
{
  GtkGesture *drag = gtk_gesture_drag_new ();

  self->style = (FxHexStyle){ 8, 16, FX_CHARSET_ASCII };
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self), "text");
  g_signal_connect_swapped (drag, "drag-begin", G_CALLBACK (drag_begin_cb), self);
  g_signal_connect_swapped (drag, "drag-update", G_CALLBACK (drag_update_cb), self);
  gtk_widget_add_controller (GTK_WIDGET (self), GTK_EVENT_CONTROLLER (drag));
}
