/* Odd disks, described in a few words. */
#pragma once

#include "tests/support/fx-test.h"

/* The first word is a template, and the rest change it. Of "{a|b}", it takes b for the @near_miss and else a.
 *
 *   T3  T0.1  T10.5.0   go to a track
 *   new  add=1-5/3      start its IBM sectors afresh; add sectors 1 to 5 with N = 3
 *   P2  P2-5            choose sectors by position, for bad, bad-id, weak, deleted, no-data, drop, gap, count-up,
 *                       c=, r=, n=, short=BYTES, at=OFFSET,STEP and put=OFFSET:TEXT
 *   raw=CELLS           start a track of raw cells, for hex=, mfm= and bits=; then zeros in MFM fill it
 *   and the words of track_words[], which change the finished track.
 *
 * TEXT has %XX for any byte, and it and raw cells may end in ~COUNT to be repeated. */
FxDisk *fx_test_sketch (const char *sketch, gboolean near_miss);
