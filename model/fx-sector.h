/* A sector as one revolution shows it: its values, and the fields that hold them. */
#pragma once

#include "model/fx-encoding.h"

#define FX_MAX_ID_PARTS 6
#define FX_MAX_TAGS 16
#define FX_SECTOR_POOL 60

/* A sector is written in up to two goes, each from its mark to its check. */
typedef enum
{
  FX_RECORD_ID,
  FX_RECORD_DATA,
  FX_N_RECORDS
} FxRecord;

typedef enum
{
  FX_CHECK_NONE, /* The record is absent or cut off. */
  FX_CHECK_BAD,
  FX_CHECK_UNCHECKED, /* The record has no known checksum. */
  FX_CHECK_OK,
} FxCheckState;

/* All that a scheme needs in order to write a sector. */
typedef struct
{
  guint32 id[FX_MAX_ID_PARTS]; /* In the order of the scheme's id_parts. */
  guint32 mark;                /* The data mark. */
  const guint8 *data;          /* NULL for an ID with no data. */
  guint32 size;
  guint8 tags[FX_MAX_TAGS];     /* Bytes that the scheme keeps beside the user's. */
  guint32 checks[FX_N_RECORDS]; /* As stored, right or wrong. */
} FxSectorValues;

typedef enum
{
  FX_FIELD_GAP,
  FX_FIELD_SYNC,
  FX_FIELD_MARK,
  FX_FIELD_ID,
  FX_FIELD_DATA,
  FX_FIELD_CHECK,
  FX_FIELD_NOISE,
  FX_N_FIELD_KINDS
} FxFieldKind;

/* Which of the sector's values a field shows. A number's bytes stand highest first. */
typedef enum
{
  FX_VALUE_NONE,
  FX_VALUE_DATA,
  FX_VALUE_TAGS,
  FX_VALUE_MARK,
  FX_VALUE_ID_CHECK,
  FX_VALUE_DATA_CHECK,
  FX_VALUE_ID,      /* All its parts, a byte each. */
  FX_VALUE_ID_PART, /* Plus the part's index. */
} FxValue;

typedef struct FxSector FxSector;

typedef struct
{
  FxFieldKind kind;
  FxValue value;
  const char *name; /* Marked for translation. */
  FxRange cells;    /* In the revolution's stream, so they may lie past the index. */
  guint8 *bytes;
  guint32 size;
  gboolean low_byte_first; /* For a number whose bytes are recorded the other way round. */
  const FxEncoding *encoding;
  guint step;             /* Stream cells to one of the encoding's: 2 for FM among MFM. */
  gboolean is_split;      /* Recorded in two passes: half the bits of every byte, and then the other half. */
  const FxSector *sector; /* NULL between sectors. */
  guint32 *starts;        /* The first cell of each byte, where bytes differ in length. Else NULL. */
} FxField;

/* How a sector was read where the PLL could not. */
typedef struct
{
  guint revolutions; /* Those that were combined. 0 for a sector that was read plainly. */
  guint dropouts;    /* Pulses that were filled in, */
  guint strays;      /* and left out, in all of them. */
  guint guesses;     /* How many other readings were put to the check before one passed. */
  float peak_shift;  /* What was undone, in cells for each cell by which a transition's two runs differ. */
} FxRecovery;

struct FxSector
{
  /* Set by the scheme. */
  const FxScheme *scheme;
  FxSectorValues values;
  FxCheckState states[FX_N_RECORDS];
  guint32 computed[FX_N_RECORDS];
  guint32 record_cells[FX_N_RECORDS]; /* Where the scheme's encode() starts each record, or FX_NO_CELL. */
  GArray *fields;                     /* FxField, in order. */

  /* Set by the model. */
  guint revolution;
  guint step;
  FxRange cells;
  FxRange angles; /* It starts below FX_TURN, and may end turns later. */
  guint index;    /* Of the layout's sector that this is a reading of. */
  GArray *weak;   /* Byte ranges of the data, or NULL. */
  FxRecovery recovery;

  /* The bytes of short fields, which would cost more to allocate than to read. */
  guint pool_used;
  guint8 pool[FX_SECTOR_POOL];
};

FxSector *fx_sector_new (const FxScheme *scheme);
void fx_sector_free (FxSector *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (FxSector, fx_sector_free)

/* Adds a field with a copy of @bytes. A FX_VALUE_DATA field also becomes the sector's data.
 * The result is valid until the next field is added. */
FxField *fx_sector_add_field (FxSector *self, FxFieldKind kind, FxValue value, const char *name, FxRange cells,
                              const guint8 *bytes, guint32 size);
/* Adds a field of @size bytes read in the scheme's encoding from *@cell, and moves *@cell past it. */
FxField *fx_sector_read_field (FxSector *self, FxFieldKind kind, FxValue value, const char *name,
                               const FxCellStream *stream, guint32 *cell, guint32 size);
/* Records the stored check, and judges it against the scheme's checksum of the values so far. */
void fx_sector_set_check (FxSector *self, FxRecord record, guint32 stored);

/* From the quietest to the most alarming. */
typedef enum
{
  FX_SECTOR_GOOD,
  FX_SECTOR_UNCHECKED,
  FX_SECTOR_DELETED,
  FX_SECTOR_NO_DATA,
  FX_SECTOR_BAD_DATA,
  FX_SECTOR_BAD_ID,
  FX_SECTOR_WEAK,
  FX_N_SECTOR_STATES
} FxSectorState;

FxSectorState fx_sector_get_state (const FxSector *self);
const char *fx_sector_state_get_name (FxSectorState state);
/* As JSON spells it. */
const char *fx_check_state_get_id (FxCheckState state);
/* Ranks two readings of one sector: the higher is the better. */
guint fx_sector_get_quality (const FxSector *self);
/* Whether the data has a check and passes it, and the ID does not fail its own check. */
gboolean fx_sector_passes (const FxSector *self);
/* Whether @self, which may be NULL, has data with no bad check and no weak byte. Data without a check counts too. */
gboolean fx_sector_is_sound (const FxSector *self);
/* Whether the data's check has at least 16 bits and depends on the order of the bytes, as a CRC does. */
gboolean fx_sector_has_strong_check (const FxSector *self);
guint32 fx_sector_get_number (const FxSector *self);
gboolean fx_sector_is_deleted (const FxSector *self);
/* A countdown is ignored: it tells where a sector lies, not which one it is. */
gboolean fx_sector_same_id (const FxSector *a, const FxSector *b);
/* Whether the two have the same data bytes, or both have none. */
gboolean fx_sector_same_data (const FxSector *a, const FxSector *b);
/* Whether both have data, and both the bytes and the stored check are the same. */
gboolean fx_sector_has_same_data (const FxSector *a, const FxSector *b);
/* The field that shows @value, or NULL. For a part of the ID, that may be a field of all its parts. */
const FxField *fx_sector_find_field (const FxSector *self, FxValue value);
/* The cells that hold @bytes of the data. Fails with FX_ERROR_INVALID if it has no such bytes. */
gboolean fx_sector_find_data_cells (const FxSector *self, FxRange bytes, FxRange *cells, GError **error);
/* The cell where the earlier of its records starts. */
static inline guint32
fx_sector_get_first_record (const FxSector *self)
{
  return MIN (self->record_cells[FX_RECORD_ID], self->record_cells[FX_RECORD_DATA]);
}
static inline const FxField *
fx_sector_get_field (const FxSector *self, guint index)
{
  return &g_array_index (self->fields, FxField, index);
}

/* The cells that hold @bytes of the field, and the byte that @cell belongs to. For only some bytes of a split field,
 * the cells are those of the first pass. */
FxRange fx_field_get_cells (const FxField *self, FxRange bytes);
guint32 fx_field_get_offset (const FxField *self, guint32 cell);
static inline guint
fx_field_count_passes (const FxField *self)
{
  return self->is_split ? 2 : 1;
}
/* The cells that hold @bytes in one pass, and the bytes, if any, that @cells touch in it. */
FxRange fx_field_get_pass_cells (const FxField *self, FxRange bytes, guint pass);
FxRange fx_field_get_pass_bytes (const FxField *self, FxRange cells, guint pass);
/* The field's bytes as one number. */
guint32 fx_field_get_number (const FxField *self);
const char *fx_field_kind_get_name (FxFieldKind kind);
