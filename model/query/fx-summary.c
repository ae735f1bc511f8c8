#include "model/query/fx-summary.h"

#include "model/decode/fx-decode.h"

static void
note_scheme (FxSummary *self, const FxScheme *scheme)
{
  for (guint i = 0; i + 1 < G_N_ELEMENTS (self->schemes); i++)
    if (self->schemes[i] == NULL || self->schemes[i] == scheme)
      {
        self->schemes[i] = scheme;
        return;
      }
}

static void
add_layout (FxSummary *self, const FxLayout *layout, gboolean is_whole_turn)
{
  self->tracks++;
  self->revolutions = MAX (self->revolutions, layout->n_revolutions);
  if (layout->sectors->len == 0)
    return;
  self->formatted++;
  if (is_whole_turn)
    self->rpm += (fx_layout_get_rpm (layout) - self->rpm) / ++self->whole_turns;
  self->data_rate += (fx_layout_get_data_rate (layout) - self->data_rate) / self->formatted;
  self->sectors += layout->sectors->len;
  self->bytes += layout->bytes;
  for (guint state = 0; state < FX_N_SECTOR_STATES; state++)
    self->states[state] += layout->states[state];
  for (guint i = 0; i < (layout->mixes_schemes ? layout->sectors->len : 1); i++)
    note_scheme (self, fx_layout_get_sector (layout, i)->scheme);
}

FxSummary
fx_disk_summarise (const FxDisk *disk)
{
  FxSummary summary = { 0 };

  for (guint i = 0; i < disk->slots->len; i++)
    {
      const FxLayout *layout = fx_track_peek_layout (fx_disk_get_slot (disk, i)->track);

      if (layout != NULL)
        add_layout (&summary, layout, !fx_disk_get_slot (disk, i)->track->open_ended);
      else
        summary.pending++;
    }
  return summary;
}

char *
fx_summary_dup_schemes (const FxSummary *self)
{
  GString *names = g_string_new (NULL);

  for (const FxScheme *const *scheme = self->schemes; *scheme != NULL; scheme++)
    g_string_append_printf (names, "%s%s", names->len > 0 ? ", " : "", _ ((*scheme)->name));
  return g_string_free (names, names->len == 0);
}
