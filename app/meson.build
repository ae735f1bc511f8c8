locale_sources = files('fx-locale.c')

# The gnome module adds GSETTINGS_SCHEMA_DIR to this environment.
meson.add_devenv({'FLUXLENS_LOCALE_DIR': meson.project_build_root() / 'po'})

schema_dirs = configuration_data()
schema_dirs.set_quoted('FX_SCHEMA_DIR', get_option('prefix') / datadir / 'glib-2.0' / 'schemas')
schema_dirs.set_quoted('FX_BUILD_SCHEMA_DIR', meson.project_build_root() / 'data')
configure_file(output: 'fx-schema-dirs.h', configuration: schema_dirs)

subdir('cli')
subdir('lessons')

app_sources = files(
  'actions/fx-actions.c',
  'actions/fx-cell-actions.c',
  'actions/fx-command.c',
  'actions/fx-compare-actions.c',
  'actions/fx-drive-actions.c',
  'actions/fx-file-actions.c',
  'actions/fx-lesson-actions.c',
  'actions/fx-report-actions.c',
  'actions/fx-request-data.c',
  'actions/fx-request.c',
  'actions/fx-sector-actions.c',
  'actions/fx-teach-actions.c',
  'actions/fx-track-actions.c',
  'actions/fx-view-actions.c',
  'actions/fx-window-actions.c',
  'fx-about.c',
  'fx-application.c',
  'fx-button-names.c',
  'fx-chooser.c',
  'fx-compare-panel.c',
  'fx-draft-offer.c',
  'fx-drag-cache.c',
  'fx-drive-panel.c',
  'fx-editor-bindings.c',
  'fx-editor.c',
  'fx-explain-panel.c',
  'fx-figure-export.c',
  'fx-file-list.c',
  'fx-files-panel.c',
  'fx-find-bar.c',
  'fx-finding-list.c',
  'fx-findings-panel.c',
  'fx-form.c',
  'fx-inspector.c',
  'fx-lesson-card.c',
  'fx-lesson-view.c',
  'fx-list-dialog.c',
  'fx-loss-report.c',
  'fx-menus.c',
  'fx-message.c',
  'fx-opening.c',
  'fx-overview.c',
  'fx-panel.c',
  'fx-playground-window.c',
  'fx-preferences.c',
  'fx-recent.c',
  'fx-sample-card.c',
  'fx-saving.c',
  'fx-settings.c',
  'fx-shortcuts.c',
  'fx-tab.c',
  'fx-track-panel.c',
  'fx-view-state.c',
  'fx-welcome.c',
  'fx-widgets.c',
  'fx-window-state.c',
  'fx-window.c',
  'fx-work-bar.c',
)

app_resources = gnome.compile_resources('fx-app-resources', 'fluxlens.gresource.xml',
  c_name: 'fx_app',
  source_dir: ['.', '../data'],
)

app = declare_dependency(
  link_with: static_library('fx-app', app_sources,
    dependencies: [codecs.partial_dependency(compile_args: true, includes: true), widgets],
  ),
  sources: [app_resources, schemas],
  dependencies: [lessons, codecs, widgets],
)

fluxlens = executable('fluxlens', 'main.c', locale_sources, catalogues, dependencies: app, install: true)
