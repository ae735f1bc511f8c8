/* Where the templates, menus and style sheet lie among the program's resources. */
#pragma once

#define FX_RESOURCE_PATH "/org/fluxlens/Fluxlens"
