#include "app/fx-welcome.h"

#include "app/fx-application.h"
#include "app/fx-recent.h"
#include "codecs/fx-samples.h"
#include "widgets/fx-view.h"
#include "widgets/paint/fx-surface-paint.h"

#define PICTURE_SIZE 148

typedef struct
{
  const FxTemplate *sample;
  const FxPalette *palette;
  int size;
} Job;

static FxDisk *
make_first_side (const FxTemplate *sample)
{
  g_autoptr (FxImage) image = fx_template_create_image (sample, NULL);
  FxDisk *side = fx_disk_copy (image->disk);

  for (guint i = 0; i < image->disk->slots->len; i++)
    if (fx_disk_get_slot (image->disk, i)->place.head > 0)
      fx_disk_set_track (side, fx_disk_get_slot (image->disk, i)->place, NULL);
  side->media.heads = 1;
  return side;
}

static void
render_in_thread (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const Job *job = data;
  g_autoptr (FxDisk) side = NULL;
  cairo_surface_t *picture;
  FxDiscs discs;

  if (g_task_return_error_if_cancelled (task))
    return;
  side = make_first_side (job->sample);
  fx_disk_decode (side, cancellable);
  if (g_task_return_error_if_cancelled (task))
    return;
  discs = fx_discs_fit (side, job->size, job->size);
  discs.radius = job->size / 2.0 - 1;
  picture = fx_surface_render (side, &discs, (FxBandStyle){ job->palette }, job->size, job->size);
  g_task_return_pointer (task, fx_texture_new_for_image (picture), g_object_unref);
}

static void
rendered_cb (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (GtkImage) picture = data;
  g_autoptr (GdkPaintable) texture = g_task_propagate_pointer (G_TASK (result), NULL);
  const Job *job = g_task_get_task_data (G_TASK (result));

  if (texture == NULL)
    return;
  gtk_image_set_from_paintable (picture, texture);
  g_object_set_data (G_OBJECT (picture), "palette", (gpointer) job->palette);
}

static void
cancel_cb (GtkWidget *picture)
{
  g_cancellable_cancel (g_object_get_data (G_OBJECT (picture), "cancellable"));
}

/* Only while it is on show: with a file to open, the samples would compete with it. */
static void
render_cb (GtkWidget *picture)
{
  const FxPalette *palette = fx_style_get_palette ();
  Job job = { g_object_get_data (G_OBJECT (picture), "sample"), palette,
              PICTURE_SIZE * gtk_widget_get_scale_factor (picture) };
  g_autoptr (GTask) task = NULL;
  GCancellable *cancellable;

  cancel_cb (picture);
  if (!gtk_widget_get_mapped (picture) || g_object_get_data (G_OBJECT (picture), "palette") == palette)
    return;
  cancellable = g_cancellable_new ();
  g_object_set_data_full (G_OBJECT (picture), "cancellable", cancellable, g_object_unref);
  task = g_task_new (NULL, cancellable, rendered_cb, g_object_ref (picture));
  g_task_set_task_data (task, g_memdup2 (&job, sizeof job), g_free);
  g_task_run_in_thread (task, render_in_thread);
}

static gboolean
first_frame_cb (GtkWidget *picture, GdkFrameClock *clock, gpointer data)
{
  render_cb (picture);
  return G_SOURCE_REMOVE;
}

static void
map_cb (GtkWidget *picture)
{
  gtk_widget_add_tick_callback (picture, first_frame_cb, NULL, NULL);
}

static GtkWidget *
make_card (const FxTemplate *sample)
{
  GtkWidget *box = gtk_box_new (GTK_ORIENTATION_VERTICAL, 4);
  GtkWidget *picture = g_object_new (GTK_TYPE_IMAGE, "pixel-size", PICTURE_SIZE, "margin-bottom", 6, "accessible-role",
                                     GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
  const char *texts[] = { sample->name, sample->summary };
  const char *classes[][3] = { { "heading" }, { "dim-label", "caption" } };

  g_object_set_data (G_OBJECT (picture), "sample", (gpointer) sample);
  g_signal_connect (picture, "map", G_CALLBACK (map_cb), NULL);
  g_signal_connect (picture, "unmap", G_CALLBACK (cancel_cb), NULL);
  fx_style_follow (picture, G_CALLBACK (render_cb));
  gtk_box_append (GTK_BOX (box), picture);
  for (guint i = 0; i < G_N_ELEMENTS (texts); i++)
    gtk_box_append (GTK_BOX (box), g_object_new (GTK_TYPE_LABEL, "label", texts[i], "wrap", TRUE, "max-width-chars", 16,
                                                 "justify", GTK_JUSTIFY_CENTER, "css-classes", classes[i], NULL));
  return g_object_new (GTK_TYPE_BUTTON, "child", box, "css-classes", (const char *[]){ "card", "sample", NULL },
                       "action-target", g_variant_new_string (sample->id), "action-name", "win.new-from", NULL);
}

GtkWidget *
fx_welcome_new (void)
{
  g_autoptr (GtkBuilder) builder = gtk_builder_new_from_resource (FX_RESOURCE_PATH "/ui/fx-welcome.ui");
  GtkFlowBox *cards = GTK_FLOW_BOX (gtk_builder_get_object (builder, "cards"));

  fx_recent_fill_list (GTK_LIST_BOX (gtk_builder_get_object (builder, "recent")));
  gtk_flow_box_set_max_children_per_line (cards, fx_samples_list ()->len);
  for (guint i = 0; i < fx_samples_list ()->len; i++)
    gtk_flow_box_append (cards, g_object_new (GTK_TYPE_FLOW_BOX_CHILD, "child",
                                              make_card (g_ptr_array_index (fx_samples_list (), i)), "focusable", FALSE,
                                              NULL));
  return g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", gtk_builder_get_object (builder, "welcome"),
                       "hscrollbar-policy", GTK_POLICY_NEVER, NULL);
}
