/* How much a file may ask for. docs/safety.md gives the reasons for the numbers. */
#pragma once

#define FX_MIB (1UL << 20)

/* Files. Only flux needs a large one. */
#define FX_MAX_FILE_SIZE (2048 * FX_MIB)
#define FX_MAX_PLAIN_FILE_SIZE (48 * FX_MIB)

/* An archive may always unpack to the first size, and to the second if it is packed no tighter than the ratio. */
#define FX_FREE_UNPACKED_SIZE (128 * FX_MIB)
#define FX_MAX_UNPACKED_SIZE (1024 * FX_MIB)
#define FX_MAX_PACKING_RATIO 32
#define FX_MAX_MEMBERS 4096

/* Disks. */
#define FX_MAX_CYLINDERS 256
#define FX_MAX_HEADS 64
#define FX_MAX_TRACKS 1024
#define FX_MAX_SECTOR_BYTES (16 * FX_MIB) /* In a format that packs its sectors. */

/* Tracks. */
#define FX_MAX_REVOLUTIONS 255
#define FX_MAX_ZONES 4096
#define FX_MAX_CELLS (1U << 22)
#define FX_MAX_SECTORS 1024

/* The work of decoding a disk, in cells: a fixed allowance, and more for each byte of the file. */
#define FX_FREE_WORK 100000000UL
#define FX_WORK_PER_BYTE 16
#define FX_MIN_TRACK_WORK 80000

/* The steps allowed for unlikely clocks and for recovery, per byte of the file. A small file counts as 512 KiB. */
#define FX_SEARCH_STEPS_PER_BYTE 64
#define FX_MIN_SEARCH_FILE_SIZE (FX_MIB / 2)
#define FX_MAX_TRACK_SEARCH_STEPS 200000000

/* The total size of all sectors read. Sectors can overlap, so the number of cells does not bound it. */
#define FX_FREE_READ_SIZE (96 * FX_MIB)
#define FX_READ_SIZE_PER_BYTE 16
#define FX_MAX_TRACK_READ_SIZE (16 * FX_MIB)
#define FX_SECTOR_READ_SIZE 2048 /* What a sector counts for beside its data. */

/* A logic analyser's changes of level. */
#define FX_FREE_EDGES 8000000UL
#define FX_EDGES_PER_BYTE 8
#define FX_MAX_EDGES (1UL << 26)

/* File systems. */
#define FX_MAX_ENTRIES 16384
#define FX_MAX_PATH_LENGTH 1024 /* It bounds the depth of folders. */

/* The bytes of a comment, or other text, that are shown. All of them are kept. */
#define FX_MAX_SHOWN_TEXT 65535
