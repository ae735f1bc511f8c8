/* A teaching figure: named rows of boxes over one axis, whose unit is the narrowest cell. It knows nothing of pixels.
 */
#pragma once

#include "model/base/fx-base.h"

typedef enum
{
  FX_DIAGRAM_CLOSE_UP, /* The focus in the middle, with as much on either side as there is room for. */
  FX_DIAGRAM_TABLE,    /* A small one that goes with a paragraph. */
  FX_DIAGRAM_SHEET,    /* Groups of rows under headings, as long as it needs to be. */
} FxDiagramKind;

typedef enum
{
  FX_ROW_DIGITS,
  FX_ROW_VALUES,
  FX_ROW_NAMES,
  FX_ROW_SPANS,   /* Distances from one transition to the next. */
  FX_ROW_MAGNETS, /* Stretches of one orientation. */
  FX_ROW_PULSES,  /* Boxes of no width are pulses, and the others are the windows in which they are expected. */
  FX_ROW_WIRES,   /* Each leads from its start in the row above to its end in the row below. */
  FX_N_ROW_KINDS
} FxRowKind;

typedef enum
{
  FX_TONE_BARE,
  FX_TONE_CLOCK,
  FX_TONE_DATA,
  FX_TONE_BYTE,
  FX_TONE_CHECK,
} FxTone;

typedef enum
{
  FX_BOX_ODD = 1 << 0, /* The other orientation, or every second window. */
  FX_BOX_CHANGED = 1 << 1,
  FX_BOX_WRONG = 1 << 2,
  FX_BOX_CHOSEN = 1 << 3,
} FxBoxFlags;

typedef struct
{
  double start, end;
  char *text; /* Or NULL. */
  FxTone tone;
  FxBoxFlags flags;
  guint target; /* What choosing it means to the diagram's maker, or 0. */
} FxBox;

typedef struct
{
  FxRowKind kind;
  char *name;
  GArray *boxes; /* FxBox. */

  /* On the first row of a group, which needs only the heading. Else NULL. */
  char *heading;
  char *remark;
  char *verdict;
  gboolean has_failed;
} FxRow;

/* Reference-counted. Once it is shared, it never changes. */
typedef struct
{
  FxDiagramKind kind;
  GPtrArray *rows;   /* FxRow. */
  double start, end; /* The focus. */
} FxDiagram;

FxDiagram *fx_diagram_new (FxDiagramKind kind);
FxDiagram *fx_diagram_ref (const FxDiagram *self);
void fx_diagram_unref (FxDiagram *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxDiagram, fx_diagram_unref)

/* @name is translated. */
FxRow *fx_diagram_add_row (FxDiagram *self, FxRowKind kind, const char *name);
/* The first row of that name, or NULL. */
FxRow *fx_diagram_find_row (const FxDiagram *self, const char *name);
void fx_diagram_drop_empty_rows (FxDiagram *self);
/* The texts of a row within the focus, and those of all rows, a line each. For those who cannot see the figure. */
char *fx_diagram_read_row (const FxDiagram *self, const FxRow *row);
char *fx_diagram_describe (const FxDiagram *self);

/* A box is valid until the next is added to its row. */
FxBox *fx_row_add (FxRow *self, double start, double end, FxTone tone);
FxBox *fx_row_add_text (FxRow *self, double start, double end, FxTone tone, const char *format, ...)
    G_GNUC_PRINTF (5, 6);
FxBox *fx_row_add_bit (FxRow *self, double start, double width, FxTone tone, gboolean bit);

static inline FxRow *
fx_diagram_get_row (const FxDiagram *self, guint index)
{
  return g_ptr_array_index (self->rows, index);
}
static inline FxBox *
fx_row_get_box (const FxRow *self, guint index)
{
  return &g_array_index (self->boxes, FxBox, index);
}
