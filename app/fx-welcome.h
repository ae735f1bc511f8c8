/* The page that shows while no disk is open. */
#pragma once

#include <adwaita.h>

GtkWidget *fx_welcome_new (void);
