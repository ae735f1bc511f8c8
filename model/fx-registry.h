/* The codecs that the model works with. It is handed them once, at start-up. */
#pragma once

#include "model/fx-format.h"
#include "model/fx-scheme.h"

typedef struct FxFileSystem FxFileSystem;
typedef struct FxGuides FxGuides;

/* Each list ends with NULL. Where two rows do equally well, the earlier wins. */
typedef struct
{
  const FxEncoding *const *encodings;
  const FxScheme *const *schemes;
  const FxFormat *const *formats;
  const FxArchive *const *archives;
  const FxFileSystem *const *file_systems;
  const FxGuides *guides;
} FxRegistry;

void fx_registry_install (const FxRegistry *registry);
const FxRegistry *fx_registry_get (void);

/* These fail with FX_ERROR_NOT_FOUND, listing what there is. */
const FxEncoding *fx_registry_find_encoding (const char *id, GError **error);
const FxScheme *fx_registry_find_scheme (const char *id, GError **error);
const FxFormat *fx_registry_find_format (const char *id, GError **error);
const FxFileSystem *fx_registry_find_file_system (const char *id, GError **error);
