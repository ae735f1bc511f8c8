/* A scheme is a way of laying sectors out on a track. Schemes are stateless. */
#pragma once

#include "model/fx-sector.h"

typedef enum
{
  FX_ID_OTHER,
  FX_ID_CYLINDER,
  FX_ID_HEAD,
  FX_ID_TRACK /* 2 × cylinder + head */,
  FX_ID_NUMBER,
  FX_ID_COUNTDOWN /* The sectors from this one to the end of the track, as it was written. */,
  FX_ID_SIZE_CODE
} FxIdRole;

typedef struct
{
  const char *key;  /* In JSON. The FX_ID_NUMBER part is "r". */
  const char *name; /* Marked for translation. */
  FxIdRole role;
  guint32 max;
  guint32 usual; /* For FX_ID_OTHER and FX_ID_COUNTDOWN, on a new sector. For FX_ID_CYLINDER, on cylinder 0. */
} FxIdPart;

typedef struct
{
  guint32 value;
  const char *name; /* Marked for translation. */
  gboolean deleted;
} FxMark;

/* Gap lengths, in bytes: before the first sector, between ID and data, and after each sector. */
typedef struct
{
  guint lead_in;
  guint inner;
  guint between;
} FxGaps;

/* What a scheme's decode() is given, and where it puts what it finds. */
typedef struct
{
  const FxCellStream *stream;
  guint holes;               /* Hard sectors, or 0. */
  const guint32 *hole_cells; /* The cell under each hole. */
  GPtrArray *sectors;        /* FxSector: every one that starts in this revolution. */
  FxSector *loose;           /* Takes fields that belong to no sector, such as an index mark. */
  gboolean is_named;         /* The track names the scheme, which so need not prove that the track is its own. */
  gsize room;                /* How many more bytes the sectors may give. */
  gboolean is_overfull;
} FxScan;

/* Takes over @sector, and adds it to @list. If there is no room for it, the scheme must stop. */
gboolean fx_scan_keep (FxScan *self, GPtrArray *list, FxSector *sector);

struct FxScheme
{
  const char *id;
  const char *name; /* Marked for translation. */
  const FxEncoding *encoding;
  const FxIdPart *id_parts;
  guint n_id_parts;
  const FxMark *marks; /* The first is the normal one. */
  guint n_marks;
  const char *check_name;         /* "CRC" or "Checksum", marked for translation. */
  guint check_bits[FX_N_RECORDS]; /* 0 where a record has no check. */
  gboolean shares_track;          /* It may be recorded at half the cell rate of the rest of its track. */
  gboolean needs_request;         /* It is tried only on tracks that name it. */
  gboolean is_spiral;             /* It fills a whole side with one track. */
  guint holes;                    /* The hard sectors that it needs, or 0. */
  guint word_bits;                /* 12 or 16 where the data is words, packed lowest bit first; else 0. */

  /* For formatting. */
  guint8 gap_byte;
  FxGaps gaps;
  FxGaps min_gaps;
  guint32 fixed_size; /* Of every sector's data, or 0 where it varies. */
  double usual_cell_ns;

  void (*decode) (const FxScheme *self, FxScan *scan);
  guint32 (*checksum) (const FxScheme *self, const FxSectorValues *values, FxRecord record);
  /* Appends one record, from its mark to its end, with the check that @values stores.
   * It appends nothing for a record that the scheme lacks. */
  void (*encode) (const FxScheme *self, const FxSectorValues *values, FxRecord record, FxCells *out);
  /* Optional: what goes before each record, and at the start of the track after @lead_in bytes of gap in all. */
  void (*write_sync) (const FxScheme *self, FxRecord record, FxCells *out);
  void (*write_lead_in) (const FxScheme *self, guint lead_in, FxCells *out);
  /* Optional: gap of another kind than plain bytes. */
  void (*write_gap) (const FxScheme *self, guint count, FxCells *out);
  /* Optional: adds FxNote for the parts of the sector's data. */
  void (*annotate) (const FxScheme *self, const FxSector *sector, GArray *notes);
};

/* The index of the ID part with @role, or -1. */
int fx_scheme_find_id_part (const FxScheme *self, FxIdRole role);
const FxMark *fx_scheme_find_mark (const FxScheme *self, guint32 value);
void fx_scheme_write_gap (const FxScheme *self, guint count, FxCells *out);
/* The length of one byte of gap. Self-sync bytes are longer than others. */
guint fx_scheme_count_gap_cells (const FxScheme *self);

/* These fail with FX_ERROR_INVALID, saying what the scheme allows. */
gboolean fx_scheme_check_id (const FxScheme *self, const guint32 *id, GError **error);
gboolean fx_scheme_check_size (const FxScheme *self, gsize size, GError **error);

/* Values for an ordinary sector at @place, with right checks. @data is borrowed. */
FxSectorValues fx_scheme_make_values (const FxScheme *self, FxPlace place, guint32 number, const guint8 *data,
                                      guint32 size);
/* Stores the right checks in @values. */
void fx_scheme_seal (const FxScheme *self, FxSectorValues *values);
/* Appends a sector from its first sync to its last check, with @inner_gap bytes after the ID. */
void fx_scheme_write_sector (const FxScheme *self, const FxSectorValues *values, guint inner_gap, FxCells *out);

/* A whole track to lay down. */
typedef struct
{
  const FxScheme *scheme;
  const FxSectorValues *sectors; /* In physical order. Their countdowns are filled in. */
  guint n_sectors;
  FxGaps gaps; /* Shortened as far as the scheme allows, if the sectors would not fit. */
  guint32 n_cells;
  guint64 duration;
} FxTrackPlan;

/* Fails with FX_ERROR_NO_ROOM, saying by how much. */
FxTrack *fx_track_plan_build (const FxTrackPlan *plan, GError **error);

/* The same for hard sectors: @plan has the cells and the number of sectors from one of the @holes to the next. */
FxTrack *fx_track_plan_build_hard (const FxTrackPlan *plan, guint holes, GError **error);

/* The physical position of each of @count sectors in turn, as a formatter places them. */
void fx_interleave (guint count, guint interleave, guint skew, guint *positions);
