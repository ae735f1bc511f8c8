# Only the window keeps drafts, so the command line does not link these.
drafts = declare_dependency(
  link_with: static_library('fx-drafts',
    'fx-draft-index.c',
    'fx-draft-keeper.c',
    'fx-draft-parts.c',
    'fx-draft-store.c',
    'fx-draft-surface.c',
    'fx-draft.c',
    dependencies: model,
  ),
)
