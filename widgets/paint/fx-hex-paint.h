/* The grid of the hex editor: offsets, numbers and text. A unit of it is a byte, or a word of a sector's data. */
#pragma once

#include "model/base/fx-charset.h"
#include "model/document/fx-byte-map.h"
#include "widgets/paint/fx-paint.h"

#define FX_HEX_ROW_HEIGHT 18
#define FX_HEX_FONT_SIZE 11.5
#define FX_HEX_ADVANCE 7

typedef struct
{
  guint bits;  /* 8, 12 or 16. Words are packed lowest bit first. */
  guint radix; /* 16 or 8. */
  FxCharset charset;
} FxHexStyle;

typedef struct
{
  const FxByteMap *map;
  FxHexStyle style; /* As asked for, but in bytes where the map has no data to take words from. */
  guint32 first_byte;
  guint32 n_units;
  guint32 origin; /* The unit at offset 0. */
  guint columns;
  guint lead; /* Empty places before the first unit, so that the origin starts a row. */
  guint digits;
  double unit_width;
  double numbers_x;
  double text_x;
} FxHexGrid;

typedef struct
{
  guint32 unit;
  guint32 anchor; /* The other end of the selection. */
  guint digit;
  gboolean in_text;
  gboolean has_focus;
} FxHexCursor;

FxHexGrid fx_hex_grid_fit (const FxByteMap *map, FxHexStyle style, double width);
double fx_hex_grid_get_height (const FxHexGrid *self);
/* The top of the unit's row, from the top of the grid. The heading takes up the first row. */
double fx_hex_grid_get_y (const FxHexGrid *self, guint32 unit);
/* The nearest unit. The grid must have one. */
guint32 fx_hex_grid_hit (const FxHexGrid *self, double x, double y, gboolean *in_text);
/* Between units and bytes of the map. */
FxRange fx_hex_grid_get_bytes (const FxHexGrid *self, FxRange units);
FxRange fx_hex_grid_get_units (const FxHexGrid *self, FxRange bytes);
guint32 fx_hex_grid_get_value (const FxHexGrid *self, guint32 unit);
/* Fills @bytes, which has room for 3, with what the unit's bytes become when it has @value. */
void fx_hex_grid_pack_value (const FxHexGrid *self, guint32 unit, guint32 value, guint8 *bytes);
FxLabel fx_hex_grid_format_value (const FxHexGrid *self, guint32 value);

static inline FxRange
fx_hex_cursor_get_units (const FxHexCursor *self)
{
  return (FxRange){ MIN (self->unit, self->anchor), MAX (self->unit, self->anchor) + 1 };
}

/* @view is the part of the grid to draw. */
void fx_hex_grid_paint (const FxHexGrid *self, cairo_t *cr, const FxPalette *palette, const FxHexCursor *cursor,
                        FxRect view);
