/* A sector as one revolution reads it: its values, and the fields that hold them. */
#pragma once

#include "model/interfaces/fx-encoding.h"

#define FX_MAX_ID_PARTS 6
#define FX_MAX_TAGS 16
#define FX_SECTOR_POOL 60

/* A sector has up to two records, which are written separately. Each runs from its address mark to its check. */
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
  guint32 id[FX_MAX_ID_PARTS]; /* The parts of the ID, in the order of the scheme's id_parts. */
  guint32 mark;                /* The data mark. */
  const guint8 *data;          /* The data bytes, or NULL for an ID with no data. */
  guint32 size;                /* The number of data bytes. */
  guint8 tags[FX_MAX_TAGS]; /* Bytes that the scheme keeps beside the data, such as Macintosh tags or an Amiga label. */
  guint32 checks[FX_N_RECORDS]; /* The check of each record as it is stored, right or wrong. */
  /* Which of several equivalent patterns of cells starts each record, as the scheme numbers them. 0 is the usual one.
   */
  guint8 sync_variants[FX_N_RECORDS];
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

/* Which of the sector's values a field holds. The bytes of a number are in big-endian order. */
typedef enum
{
  FX_VALUE_NONE,
  FX_VALUE_DATA,
  FX_VALUE_TAGS,
  FX_VALUE_MARK,
  FX_VALUE_ID_CHECK,
  FX_VALUE_DATA_CHECK,
  FX_VALUE_ID,      /* All parts of the ID, with one byte for each. */
  FX_VALUE_ID_PART, /* One part of the ID. The index of the part is added to this. */
} FxValue;

typedef struct FxSector FxSector;

typedef struct
{
  FxFieldKind kind;
  FxValue value;
  const char *name;        /* Marked for translation. */
  FxRange cells;           /* Its cells in the revolution's stream. They may lie past the index. */
  guint8 *bytes;           /* The decoded bytes. */
  guint32 size;            /* The number of bytes. */
  gboolean low_byte_first; /* It holds a little-endian number. */
  const FxEncoding *encoding;
  guint step; /* The number of stream cells in one cell of the encoding. It is 2 for FM on an MFM track. */
  /* The odd bits of all bytes are recorded in one pass and the even bits in another, as on the Amiga. */
  gboolean is_split;
  const FxSector *sector; /* The sector that it belongs to, or NULL between sectors. */
  guint32 *starts;        /* The first cell of each byte if the bytes differ in length, and otherwise NULL. */
} FxField;

/* How many revolutions pass the check of a sector, with the data that is shown and with other data. */
typedef struct
{
  guint agreeing;
  guint differing;
} FxVotes;

/* How a sector that the PLL could not read was recovered. */
typedef struct
{
  guint revolutions; /* The number of revolutions that were combined. It is 0 for a sector that the PLL read. */
  guint dropouts;    /* The missing pulses that were filled in, over all those revolutions. */
  guint strays;      /* The spurious pulses that were left out, over all those revolutions. */
  guint guesses;     /* How many flip patterns were tried until the check passed. */
  /* The peak shift that was undone, in cells for each cell by which a transition's two runs differ. */
  float peak_shift;
  FxVotes votes; /* From before the repair, which makes all revolutions alike. */
} FxRecovery;

struct FxSector
{
  /* Set by the scheme. */
  const FxScheme *scheme;
  FxSectorValues values;
  FxCheckState states[FX_N_RECORDS];  /* The result of each record's check. */
  guint32 computed[FX_N_RECORDS];     /* The check that each record should have. */
  guint32 record_cells[FX_N_RECORDS]; /* Where the scheme's encode() starts each record, or FX_NO_CELL. */
  GArray *fields;                     /* FxField, in order. */

  /* Set by the model. */
  guint revolution;    /* The index of the revolution that it was read from. */
  guint step;          /* The number of stream cells in one cell of its encoding. */
  FxRange cells;       /* The cells that its fields cover. */
  FxRange angles;      /* The angles that it covers. They start below FX_TURN, and may end turns later. */
  guint index;         /* Its position in the layout's sectors. All readings of one sector have the same index. */
  GArray *weak;        /* The ranges of the data's bytes that are weak, or NULL. */
  FxRecovery recovery; /* How it was recovered. It is all zero if the PLL read it. */

  /* Storage for the bytes of short fields, which saves an allocation for each. */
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
/* Records the stored check, and compares it with the scheme's checksum of the values so far. */
void fx_sector_set_check (FxSector *self, FxRecord record, guint32 stored);

/* The states are in order of severity, from the least. */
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
/* The name of the state in JSON. */
const char *fx_check_state_get_id (FxCheckState state);
/* Ranks two readings of one sector: the higher is the better. */
guint fx_sector_get_quality (const FxSector *self);
/* Whether the data has a check and passes it, and the ID does not fail its own check. */
gboolean fx_sector_passes_checks (const FxSector *self);
/* Whether @self, which may be NULL, has data with no bad check and no weak byte. Data without a check counts too. */
gboolean fx_sector_is_error_free (const FxSector *self);
/* Whether the data's check has at least 16 bits and depends on the order of the bytes, as a CRC does. */
gboolean fx_sector_has_strong_check (const FxSector *self);
guint32 fx_sector_get_number (const FxSector *self);
gboolean fx_sector_is_deleted (const FxSector *self);
/* Whether the two have the same ID. The Amiga's count of sectors until the gap is ignored. */
gboolean fx_sector_same_id (const FxSector *a, const FxSector *b);
/* Whether the two have the same data bytes, or both have none. */
gboolean fx_sector_same_data (const FxSector *a, const FxSector *b);
/* Whether both have data, and both the bytes and the stored check are the same. */
gboolean fx_sector_same_data_and_check (const FxSector *a, const FxSector *b);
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
