#include "model/findings/fx-traits.h"

#include "model/findings/fx-survey.h"

/* clang-format off */
static const FxTraitInfo traits[FX_N_TRAITS] = {
  [FX_TRAIT_WEAK] = { "weak", N_("Weak bytes"),
    N_("These bytes read differently each time. A copy would hold them steady, which a loader can test for."),
    N_("These bytes read differently each time, and no known scheme accounts for it. "
       "Wear and dirt do this, so another capture may read better.") },
  [FX_TRAIT_BAD_ID] = { "bad-id", N_("Bad ID checks"),
    N_("The ID does not match its check, so a controller will not read the sector. Here that looks intended."),
    N_("The ID does not match its check, so a controller will not read the sector.") },
  [FX_TRAIT_BAD_DATA] = { "bad-data", N_("Bad data checks"),
    N_("The data does not match its check. Here that looks intended, and the loader may expect the error."),
    N_("The data does not match its check, and no known scheme accounts for it. Some of its bytes may be wrong.") },
  [FX_TRAIT_NO_DATA] = { "no-data", N_("IDs without data"),
    N_("No data follows the ID. Some formatters leave sectors so until they are first written."),
    N_("The ID can be read, but the data that should follow it cannot be found.") },
  [FX_TRAIT_MISSING] = { "missing", N_("Missing sectors"),
    N_("The track has room for sectors that its numbering calls for, but they are not there."),
    N_("The track has room for sectors that its numbering calls for, but they cannot be found.") },
  [FX_TRAIT_UNDECIDED] = { "undecided", N_("Revolutions that disagree, with no majority"),
    N_("Revolutions pass the check with different data, and no version was read more than half of the time."),
    N_("Revolutions pass the check with different data, and no version was read more than half of the time. "
       "The commonest is shown, or else the earliest. Compare with another capture.") },
  [FX_TRAIT_OUTVOTED] = { "outvoted", N_("Revolutions that disagree"),
    N_("Revolutions pass the check with different data. The version that most of them read is shown."),
    N_("Revolutions pass the check with different data. The version that most of them read is shown. "
       "Either a misreading passed by chance, or the capture joins readings from before and after a write.") },
  [FX_TRAIT_GUESSED] = { "guessed", N_("Sectors recovered by a guess"),
    N_("A few pulses could be read two ways, and the check chose between them."),
    N_("A few pulses could be read two ways, and the check chose between them. "
       "Each guess is wrongly accepted once in 65,536 times, so compare with another capture if you can.") },
  [FX_TRAIT_RECOVERED] = { "recovered", N_("Recovered sectors"),
    N_("These sectors were read by combining revolutions, smoothing the clock and undoing peak shift."),
    N_("These sectors were read by combining revolutions, smoothing the clock and undoing peak shift. "
       "They pass their check with no guess, but a drive may not read them.") },
  [FX_TRAIT_MARGINAL] = { "marginal", N_("Marginal sectors"),
    N_("These sectors pass their check in some revolutions only."),
    N_("These sectors pass their check in some revolutions only. The data is right, but the disk is failing there.") },
  [FX_TRAIT_DAMAGED_ZONE] = { "damaged-zone", N_("Damaged surface"),
    N_("The surface holds no signal here and cannot be written, which no copy can imitate."),
    N_("The surface holds no signal here and cannot be written.") },
  [FX_TRAIT_WANDER] = { "wander", N_("Uneven speed"),
    N_("The bit rate drifts far up and down in the course of a turn."),
    N_("The bit rate drifts far up and down in the course of a turn, as when a disk is warped or drags in its jacket.") },
  [FX_TRAIT_OVERFULL] = { "overfull", N_("Too many sectors"),
    N_("The sectors lie inside one another so often that they pass the limits of Fluxlens, and the last were not read.") },
  [FX_TRAIT_DELETED] = { "deleted", N_("Deleted marks"),
    N_("The data has the deleted mark. It is all there, but many copiers skip it or write it back as normal data.") },
  [FX_TRAIT_DUPLICATE] = { "duplicate", N_("Duplicate sectors"),
    N_("The track has more than one sector with this ID. Which one is read depends on where the head is at the time.") },
  [FX_TRAIT_OVERSIZED] = { "oversized", N_("Oversized sectors"),
    N_("The ID claims more data than the track can hold, so a read goes round the whole track and ends in an error.") },
  [FX_TRAIT_OVERLAP] = { "overlap", N_("Overlapping sectors"),
    N_("The next sector starts inside this one’s data. Writing either of them would destroy the other.") },
  [FX_TRAIT_WRONG_ID] = { "wrong-id", N_("IDs that differ from their position"),
    N_("The ID names another cylinder or head than the one that it lies on. Some ordinary formats do this too.") },
  [FX_TRAIT_GAP_DATA] = { "gap-data", N_("Data in gaps"),
    N_("A gap holds more than filler: a key, or what is left of an earlier recording. Sector copiers drop it.") },
  [FX_TRAIT_ACROSS_INDEX] = { "across-index", N_("Sectors across the index"),
    N_("The sector runs on past the index. That is normal on machines that ignore the index, and hard to copy on others.") },
  [FX_TRAIT_LONG] = { "long-track", N_("Long tracks"),
    N_("The track holds more cells than those round it, so it was written at a higher rate or a lower speed.") },
  [FX_TRAIT_SHORT] = { "short-track", N_("Short tracks"),
    N_("The track holds fewer cells than those round it, so it was written at a lower rate or a higher speed.") },
  [FX_TRAIT_RATE_CHANGE] = { "rate-change", N_("Rate changes"),
    N_("The bit rate steps up or down within the track. A loader can time this; writes by two drives also cause it.") },
  [FX_TRAIT_NO_FLUX] = { "no-flux", N_("No-flux areas"),
    N_("There is no transition for a long stretch. An ordinary drive cannot write such silence.") },
  [FX_TRAIT_UNMAGNETISED] = { "unmagnetised", N_("Unmagnetised areas"),
    N_("Part of the track holds no signal, so a drive reads noise there.") },
  [FX_TRAIT_VIOLATION] = { "violation", N_("Encoding violations"),
    N_("Transitions lie closer together or further apart than the encoding allows, so drives may differ in what they read.") },
  [FX_TRAIT_EXTRA] = { "extra-track", N_("Extra tracks"),
    N_("These lie beyond the usual last cylinder, where copiers stop. Many formatters use them for more room.") },
  [FX_TRAIT_HALF] = { "half-track", N_("Half tracks"),
    N_("Data of its own lies between two cylinders, where a copier that steps by whole tracks does not look.") },
  [FX_TRAIT_FAT] = { "fat-track", N_("Fat tracks"),
    N_("The track repeats the one before it, IDs and all, as if one wide head had written both.") },
  [FX_TRAIT_UNFORMATTED] = { "unformatted", N_("Unformatted tracks"),
    N_("Nothing is recorded on these tracks, though there is on both sides of them.") },
  [FX_TRAIT_UNKNOWN] = { "unknown-format", N_("Tracks in an unknown format"),
    N_("There is a steady recording, but no sector of any known kind. Only a cell or flux image keeps it.") },
  [FX_TRAIT_HIDDEN_FILE] = { "hidden-file", N_("Hidden files"),
    N_("These files lie beyond the side’s file count. A copier that trusts the count leaves them out.") },
};
/* clang-format on */

const FxTraitInfo *
fx_trait_get_info (FxTrait trait)
{
  return &traits[trait];
}
