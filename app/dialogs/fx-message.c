#include "app/dialogs/fx-message.h"

#include "model/base/fx-base.h"

typedef struct
{
  FxAnswerFunc func;
  gpointer data;
} Question;

static void
response_cb (AdwMessageDialog *dialog, const char *response, Question *question)
{
  FxAnswerFunc func = question->func;

  /* Closing the dialog from the callback would answer it again. */
  question->func = NULL;
  if (func != NULL)
    func (g_ascii_digit_value (response[0]), question->data);
}

void
fx_message_ask (GtkWidget *parent, const char *heading, const char *body, GtkWidget *extra, const FxAnswer *answers,
                FxAnswerFunc func, gpointer data)
{
  AdwMessageDialog *dialog;
  Question *question = g_new (Question, 1);

  g_return_if_fail (GTK_IS_WIDGET (parent));
  g_return_if_fail (heading != NULL);
  g_return_if_fail (extra == NULL || GTK_IS_WIDGET (extra));
  g_return_if_fail (answers != NULL);

  dialog = ADW_MESSAGE_DIALOG (adw_message_dialog_new (GTK_WINDOW (gtk_widget_get_root (parent)), heading, body));
  *question = (Question){ func, data };
  for (guint i = 0; answers[i].label != NULL; i++)
    {
      const char id[] = { (char) ('0' + i), '\0' };

      adw_message_dialog_add_response (dialog, id, answers[i].label);
      adw_message_dialog_set_response_appearance (dialog, id, answers[i].appearance);
      if (i == 0 || answers[i].appearance == ADW_RESPONSE_SUGGESTED)
        adw_message_dialog_set_default_response (dialog, id);
    }
  adw_message_dialog_set_close_response (dialog, "0");
  adw_message_dialog_set_extra_child (dialog, extra);
  g_object_set_data_full (G_OBJECT (dialog), "question", question, g_free);
  /* The callback may destroy the parent, which GTK still uses when it frees the dialog. */
  g_object_set_data_full (G_OBJECT (dialog), "parent", g_object_ref (gtk_widget_get_root (parent)), g_object_unref);
  g_signal_connect (dialog, "response", G_CALLBACK (response_cb), question);
  gtk_window_present (GTK_WINDOW (dialog));
}

void
fx_message_show (GtkWidget *parent, const char *heading, const char *body, GtkWidget *extra)
{
  const FxAnswer answers[] = { { _ ("_Close") }, { NULL } };

  g_return_if_fail (GTK_IS_WIDGET (parent));
  g_return_if_fail (heading != NULL);
  g_return_if_fail (extra == NULL || GTK_IS_WIDGET (extra));

  fx_message_ask (parent, heading, body, extra, answers, NULL, NULL);
}
