test_support = declare_dependency(
  link_with: static_library('fx-test', 'fx-test-tracks.c', 'fx-test.c', 'fx-test-bombs.c', 'fx-test-dumps.c', 'fx-test-files.c', 'fx-test-flux.c', 'fx-test-language.c', 'fx-test-machines.c', 'fx-test-odd-text.c', 'fx-test-shell.c', 'fx-test-sketch.c', 'fx-test-volume.c', 'fx-test-wear.c', dependencies: [model, zlib]),
  dependencies: codecs,
)

test_environment = {
  'FX_CLI': cli.full_path(),
  'G_DEBUG': 'fatal-warnings,gc-friendly',
  'G_SLICE': 'always-malloc',
  'GIO_USE_VFS': 'local',
  'LANGUAGE': 'C',
  'LC_ALL': 'C.UTF-8',
  'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'lsan.supp',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
}

foreach name : [
  'agat',
  'amiga',
  'apple',
  'applesauce',
  'archives',
  'cli',
  'commodore',
  'compare',
  'cpm',
  'decode',
  'document',
  'drive',
  'dsk',
  'edit-cells',
  'edit-command',
  'edit-layout',
  'edit-random',
  'edit-sector',
  'edit-track',
  'eight-inch',
  'fast-paths',
  'explain',
  'fat',
  'fdc',
  'fds',
  'findings',
  'hfe',
  'ibm-containers',
  'ibm-records',
  'imd',
  'ipf',
  'kryoflux',
  'lessons',
  'limits',
  'logic',
  'machine-files',
  'mfi',
  'names',
  'north-star',
  'progress',
  'playground',
  'protections',
  'quirks',
  'raw',
  'recovery',
  'rk05',
  'save',
  'save-faults',
  'save-files',
  'save-interrupted',
  'scp',
  'st',
  'stx',
  'td0',
  'volume',
]
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: [lessons, test_support, json_glib, paint]),
    depends: cli,
    env: test_environment,
    protocol: 'tap',
    timeout: 600,
  )
endforeach

# These check what is installed beside the programs.
shipping_environment = test_environment + {
  'FLUXLENS_LOCALE_DIR': meson.project_build_root() / 'po',
  'FX_BUILD': meson.project_build_root(),
  'FX_LANGUAGES': ' '.join(languages),
  'FX_MESON': find_program('meson').full_path(),
  'FX_SOURCE': meson.project_source_root(),
}
foreach folder : ['bindir', 'datadir', 'localedir', 'mandir']
  shipping_environment += {'FX_' + folder.to_upper(): get_option('prefix') / get_option(folder)}
endforeach

foreach name : ['install', 'language', 'shell']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: [test_support, json_glib, pangocairo]),
    depends: [cli, fluxlens, cli_man_page, desktop_files],
    env: shipping_environment,
    protocol: 'tap',
    timeout: 600,
  )
endforeach

test('count', find_program('test-count'), timeout: 120)

subdir('fuzz')

# These drive the real window with real input, each on a screen of its own.
window_support = static_library('fx-test-window', 'fx-test-atspi.c', 'fx-test-screen.c', 'fx-test-window.c',
  dependencies: [widgets, dependency('x11', include_type: 'system')],
)

foreach name : [
  'window',
  'window-access',
  'window-compare',
  'window-drive',
  'window-edits',
  'window-files',
  'window-findings',
  'window-teach',
  'window-lessons',
  'window-properties',
  'window-recovery',
  'window-session',
  'window-text',
]
  program = executable('test-' + name, 'test-@0@.c'.format(name),
    link_with: window_support,
    dependencies: [app, test_support],
  )
  test(name, find_program('../build-aux/with-display'),
    args: program,
    # GTK's file chooser and GLib's table of quarks leak, from frames that the sanitizer cannot name to suppress them.
    env: test_environment + {'ASAN_OPTIONS': 'detect_leaks=0'},
    protocol: 'tap',
    suite: 'window',
    timeout: 600,
  )
endforeach

window_language = executable('test-window-language', 'test-window-language.c', locale_sources, catalogues,
  link_with: window_support,
  dependencies: [app, test_support],
)
foreach language : languages
  test('window-language-' + language, find_program('../build-aux/with-display'),
    args: window_language,
    env: shipping_environment + {'ASAN_OPTIONS': 'detect_leaks=0', 'LANGUAGE': language},
    protocol: 'tap',
    suite: 'window',
    timeout: 600,
  )
endforeach

# Real images are not ours to ship, so they are checked only where they lie beside the project.
check_corpus = find_program(meson.project_source_root() / '../shared/tools/check-corpus', required: false)

if check_corpus.found()
  foreach group : ['core', 'machines', 'more']
    test('corpus-' + group, check_corpus, args: [cli, '--groups', group], env: {'LANGUAGE': 'C'}, is_parallel: false, suite: 'corpus', timeout: 1200)
  endforeach
endif
