#include "model/document/drafts/fx-draft-surface.h"

#include "model/document/drafts/fx-draft-private.h"

/* Of each revolution: its duration, whether it is cells, how many cells or transitions, and those. */
#define SURFACE_TYPE "a(tbuay)"
#define DIGIT_BITS 7
#define MORE_DIGITS 0x80
/* An angle is below 2^28. */
#define MAX_DIGITS 4

G_STATIC_ASSERT (FX_TURN <= 1U << (DIGIT_BITS * MAX_DIGITS));

GBytes *
fx_variant_pack (GVariant *value)
{
  g_autoptr (GVariant) native = g_variant_ref_sink (value);
  g_autoptr (GVariant) swapped = G_BYTE_ORDER == G_BIG_ENDIAN ? g_variant_byteswap (native) : NULL;

  return g_variant_get_data_as_bytes (swapped != NULL ? swapped : native);
}

GVariant *
fx_variant_unpack (const char *type, GBytes *bytes)
{
  g_autoptr (GVariant) value = g_variant_ref_sink (g_variant_new_from_bytes (G_VARIANT_TYPE (type), bytes, FALSE));

  if (!g_variant_is_normal_form (value))
    return NULL;
  return G_BYTE_ORDER == G_BIG_ENDIAN ? g_variant_byteswap (value) : g_steal_pointer (&value);
}

static GBytes *
pack_flux (const FxFlux *flux)
{
  guint8 *start = g_malloc ((gsize) flux->count * MAX_DIGITS + 1);
  gsize size = 0;

  for (guint32 i = 0; i < flux->count; i++)
    {
      guint32 step = flux->at[i] - (i > 0 ? flux->at[i - 1] : 0);

      for (guint digit = 1; step >= MORE_DIGITS && digit < MAX_DIGITS; step >>= DIGIT_BITS, digit++)
        start[size++] = (guint8) (step | MORE_DIGITS);
      start[size++] = (guint8) step;
    }
  return g_bytes_new_take (start, size);
}

/* NULL if the bytes are not whole steps that stay within the turn. */
static FxFlux *
unpack_flux (gconstpointer data)
{
  gsize size;
  const guint8 *bytes = g_bytes_get_data ((GBytes *) data, &size);
  g_autoptr (FxFlux) flux = fx_flux_new (size);
  guint32 angle = 0, digits = 0;

  for (gsize i = 0; i < size; i++)
    {
      angle += (guint32) (bytes[i] & (MORE_DIGITS - 1)) << (DIGIT_BITS * digits);
      digits = bytes[i] & MORE_DIGITS ? digits + 1 : 0;
      if (angle >= FX_TURN || digits == MAX_DIGITS)
        return NULL;
      if (digits == 0)
        flux->at[flux->count++] = angle;
    }
  return digits == 0 ? g_steal_pointer (&flux) : NULL;
}

static GVariant *
pack_revolution (const FxRevolution *revolution)
{
  const FxCells *cells = fx_revolution_get_cells (revolution);
  g_autoptr (FxFlux) flux = cells == NULL ? fx_revolution_dup_flux (revolution) : NULL;
  g_autoptr (GBytes) bytes = cells != NULL ? g_bytes_new (cells->bits, (cells->count + 7) / 8) : pack_flux (flux);

  return g_variant_new ("(tbu@ay)", fx_revolution_get_duration (revolution), cells != NULL,
                        cells != NULL ? cells->count : flux->count,
                        g_variant_new_from_bytes (G_VARIANT_TYPE_BYTESTRING, bytes, TRUE));
}

static FxRevolution *
unpack_revolution (GVariant *value)
{
  g_autoptr (GVariant) data = NULL;
  g_autoptr (GBytes) bytes = NULL;
  g_autoptr (FxFlux) flux = NULL;
  guint64 duration;
  gboolean is_cells;
  guint32 count;

  g_variant_get (value, "(tbu@ay)", &duration, &is_cells, &count, &data);
  bytes = g_variant_get_data_as_bytes (data);
  if (is_cells && (count > FX_MAX_CELLS || g_bytes_get_size (bytes) != (count + 7) / 8))
    return NULL;
  if (is_cells)
    return fx_revolution_new_cells (
        count > 0 ? fx_cells_new_from_bits (g_bytes_get_data (bytes, NULL), count) : fx_cells_new (0), duration);
  flux = unpack_flux (bytes);
  if (flux == NULL || flux->count != count)
    return NULL;
  return fx_revolution_new_packed (unpack_flux, g_steal_pointer (&bytes), (GDestroyNotify) g_bytes_unref, duration);
}

GBytes *
fx_surface_pack (const FxTrack *track)
{
  GVariantBuilder builder;

  g_variant_builder_init (&builder, G_VARIANT_TYPE (SURFACE_TYPE));
  for (guint i = 0; i < track->revolutions->len; i++)
    g_variant_builder_add_value (&builder, pack_revolution (fx_track_get_revolution (track, i)));
  return fx_variant_pack (g_variant_builder_end (&builder));
}

gboolean
fx_surface_unpack (GBytes *bytes, FxTrack *track)
{
  g_autoptr (GVariant) surface = bytes != NULL ? fx_variant_unpack (SURFACE_TYPE, bytes) : NULL;

  if (surface == NULL || g_variant_n_children (surface) > FX_MAX_REVOLUTIONS)
    return FALSE;
  for (gsize i = 0; i < g_variant_n_children (surface); i++)
    {
      g_autoptr (GVariant) value = g_variant_get_child_value (surface, i);
      FxRevolution *revolution = unpack_revolution (value);

      if (revolution == NULL)
        return FALSE;
      fx_track_add_revolution (track, revolution);
    }
  return TRUE;
}
