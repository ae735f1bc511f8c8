#include "app/dialogs/fx-chooser.h"

#include "model/interfaces/fx-registry.h"

typedef struct
{
  FxChosenFunc func;
  gpointer data;
} Request;

static void
response_cb (GtkFileChooserNative *chooser, int response, Request *request)
{
  g_autoptr (GListModel) files =
      response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_files (GTK_FILE_CHOOSER (chooser)) : NULL;

  request->func (files != NULL && g_list_model_get_n_items (files) > 0 ? files : NULL, request->data);
  g_free (request);
  g_object_unref (chooser);
}

static void
add_image_filters (GtkFileChooser *chooser)
{
  g_autoptr (GtkFileFilter) images = gtk_file_filter_new ();
  g_autoptr (GtkFileFilter) all = gtk_file_filter_new ();

  gtk_file_filter_set_name (images, _ ("Disk Images"));
  for (const FxFormat *const *format = fx_registry_get ()->formats; *format != NULL; format++)
    for (guint i = 0; i < G_N_ELEMENTS ((*format)->suffixes) && (*format)->suffixes[i] != NULL; i++)
      gtk_file_filter_add_suffix (images, (*format)->suffixes[i]);
  for (const FxArchive *const *archive = fx_registry_get ()->archives; *archive != NULL; archive++)
    gtk_file_filter_add_suffix (images, (*archive)->suffix);
  gtk_file_filter_set_name (all, _ ("All Files"));
  gtk_file_filter_add_pattern (all, "*");
  gtk_file_chooser_add_filter (chooser, images);
  gtk_file_chooser_add_filter (chooser, all);
}

void
fx_chooser_run (GtkWidget *parent, const char *title, FxChoice choice, GFile *near, const char *name, FxChosenFunc func,
                gpointer data)
{
  static const GtkFileChooserAction actions[] = {
    [FX_CHOOSE_FOLDER] = GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, [FX_CHOOSE_NEW_FILE] = GTK_FILE_CHOOSER_ACTION_SAVE
  };
  GtkFileChooserNative *native;
  GtkFileChooser *chooser;
  g_autoptr (GFile) folder = near != NULL ? g_file_get_parent (near) : NULL;
  Request *request = g_new (Request, 1);

  g_return_if_fail (GTK_IS_WIDGET (parent));
  g_return_if_fail (title != NULL);
  g_return_if_fail (near == NULL || G_IS_FILE (near));
  g_return_if_fail (func != NULL);

  native = gtk_file_chooser_native_new (title, GTK_WINDOW (gtk_widget_get_root (parent)), actions[choice],
                                        choice == FX_CHOOSE_FOLDER ? _ ("_Select") : NULL, NULL);
  chooser = GTK_FILE_CHOOSER (native);
  *request = (Request){ func, data };
  gtk_file_chooser_set_select_multiple (chooser, choice == FX_CHOOSE_FILES || choice == FX_CHOOSE_IMAGES);
  if (choice == FX_CHOOSE_IMAGES)
    add_image_filters (chooser);
  if (folder != NULL)
    gtk_file_chooser_set_current_folder (chooser, folder, NULL);
  if (name != NULL)
    gtk_file_chooser_set_current_name (chooser, name);
  g_signal_connect (native, "response", G_CALLBACK (response_cb), request);
  gtk_native_dialog_set_modal (GTK_NATIVE_DIALOG (native), TRUE);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (native));
}
