#include "model/document/fx-document-compare.h"

#include "model/document/fx-document-private.h"
#include "model/document/fx-document-selection.h"

static void
diff_changed_cb (FxDocument *self)
{
  fx_document_emit (self, FX_DOCUMENT_DECODED);
}

static void
other_disk_changed_cb (FxDocument *other, GParamSpec *pspec, FxComparison *comparison)
{
  fx_comparison_set_other_disk (comparison, fx_document_get_disk (other));
}

static void
set_comparison (FxDocument *self, FxComparison *comparison)
{
  if (self->comparison != NULL)
    g_signal_handlers_disconnect_by_func (self->comparison, diff_changed_cb, self);
  g_set_object (&self->comparison, comparison);
  if (comparison != NULL)
    g_signal_connect_object (comparison, "notify::diff", G_CALLBACK (diff_changed_cb), self, G_CONNECT_SWAPPED);
  fx_document_emit (self, FX_DOCUMENT_DECODED);
}

void
fx_document_compare (FxDocument *self, const FxDisk *disk, const char *name, FxDocument *other)
{
  g_autoptr (FxComparison) comparison = NULL;

  g_return_if_fail (FX_IS_DOCUMENT (self));
  g_return_if_fail (disk != NULL && name != NULL);
  g_return_if_fail (other == NULL || FX_IS_DOCUMENT (other));

  comparison = fx_comparison_new (fx_document_get_disk (self), disk, name);
  /* No reference to @other is kept, since two documents may be compared with each other. */
  if (other != NULL)
    g_signal_connect_object (other, "notify::disk", G_CALLBACK (other_disk_changed_cb), comparison, 0);
  set_comparison (self, comparison);
}

void
fx_document_end_comparison (FxDocument *self)
{
  g_return_if_fail (FX_IS_DOCUMENT (self));

  set_comparison (self, NULL);
}

FxComparison *
fx_document_get_comparison (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->comparison;
}

const char *
fx_document_get_compared_name (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->comparison != NULL ? fx_comparison_get_name (self->comparison) : NULL;
}

const FxDiff *
fx_document_get_diff (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->comparison != NULL ? fx_comparison_get_diff (self->comparison) : NULL;
}

const FxDiffItem *
fx_document_get_diff_item (FxDocument *self)
{
  g_return_val_if_fail (FX_IS_DOCUMENT (self), NULL);

  return self->comparison != NULL ? fx_comparison_find_item (self->comparison, &self->selection) : NULL;
}

gboolean
fx_document_step_difference (FxDocument *self, gboolean backwards)
{
  FxSelection selection;

  g_return_val_if_fail (FX_IS_DOCUMENT (self), FALSE);

  selection = self->selection;
  if (self->comparison == NULL || !fx_comparison_step (self->comparison, backwards, &selection))
    return FALSE;
  /* Two sectors that only the other disk has may stand for the same selection. */
  if (fx_selection_equal (&selection, &self->selection))
    fx_document_emit (self, FX_DOCUMENT_SELECTION_CHANGED);
  else
    fx_document_select (self, selection);
  return TRUE;
}
