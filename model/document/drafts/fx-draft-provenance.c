#include "model/document/drafts/fx-draft-provenance.h"

#include "model/document/drafts/fx-draft-surface.h"

#define KEY "draft.provenance"
#define LIST_TYPE "a((qq)ua(uuu))"

static GVariant *
pack_sizes (const GArray *sizes)
{
  GVariantBuilder builder;

  g_variant_builder_init (&builder, G_VARIANT_TYPE ("a(uuu)"));
  for (guint i = 0; sizes != NULL && i < sizes->len; i++)
    {
      const FxStoredSize *stored = &g_array_index (sizes, FxStoredSize, i);

      g_variant_builder_add (&builder, "(uuu)", stored->number, stored->nth, stored->size);
    }
  return g_variant_builder_end (&builder);
}

FxDisk *
fx_draft_add_provenance (const FxDisk *disk)
{
  FxDisk *copy = fx_disk_copy (disk);
  GVariantBuilder builder;

  g_variant_builder_init (&builder, G_VARIANT_TYPE (LIST_TYPE));
  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxSlot *slot = fx_disk_get_slot (disk, i);

      if (slot->track->unstored != 0 || slot->track->stored_sizes != NULL)
        g_variant_builder_add (&builder, "((qq)u@*)", slot->place.quarter, slot->place.head, slot->track->unstored,
                               pack_sizes (slot->track->stored_sizes));
    }
  g_hash_table_insert (copy->metadata, g_strdup (KEY), fx_variant_pack (g_variant_builder_end (&builder)));
  return copy;
}

/* The draft's tracks are not shared yet, so they may still change. */
static void
unpack_list (GVariant *list, FxDisk *disk)
{
  GVariantIter iter, *sizes;
  guint32 unstored;
  FxCylHead place;

  g_variant_iter_init (&iter, list);
  while (g_variant_iter_loop (&iter, "((qq)ua(uuu))", &place.quarter, &place.head, &unstored, &sizes))
    {
      FxTrack *track = (FxTrack *) fx_disk_get_track (disk, place);
      FxStoredSize stored;

      if (track == NULL)
        continue;
      track->unstored = unstored & FX_ASPECTS_ALL;
      while (g_variant_iter_next (sizes, "(uuu)", &stored.number, &stored.nth, &stored.size))
        fx_track_add_stored_size (track, stored);
    }
}

void
fx_draft_take_provenance (FxDraft *draft)
{
  GBytes *bytes = fx_disk_get_metadata (draft->disk, KEY);
  g_autoptr (GVariant) list = bytes != NULL ? fx_variant_unpack (LIST_TYPE, bytes) : NULL;

  draft->lacks_provenance = list == NULL;
  if (list != NULL)
    unpack_list (list, draft->disk);
  /* With no record, only what every file of sectors stores counts as read. */
  for (guint i = 0; list == NULL && draft->format->level == FX_LEVEL_SECTORS && i < draft->disk->slots->len; i++)
    fx_disk_get_slot (draft->disk, i)->track->unstored = FX_ASPECTS_NOT_IN_DUMP;
  g_hash_table_remove (draft->disk->metadata, KEY);
}
