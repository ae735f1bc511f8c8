# Trying OpenGL loads a driver that leaks.
window_environment = test_environment + {
  'FX_APP': fluxlens.full_path(),
  'GDK_DEBUG': 'gl-disable',
  'GSETTINGS_SCHEMA_DIR': meson.project_build_root() / 'data',
}

foreach name : ['window-crash', 'window-memory', 'window-queue', 'window-saving']
  test(name, with_display,
    args: executable('test-' + name, 'test-@0@.c'.format(name),
      link_with: window_support,
      dependencies: [app, test_support, test_workers],
    ),
    depends: [cli, fluxlens],
    env: window_environment + no_leak_check,
    protocol: 'tap',
    suite: 'window-safety',
    timeout: 600,
  )
endforeach

# It takes longest, so it starts first.
test('window-random', with_display,
  args: executable('test-window-random', 'test-window-random.c', 'fx-test-leaks.c',
    link_with: window_support,
    dependencies: [app, test_support, test_workers],
  ),
  env: window_environment,
  priority: 1,
  protocol: 'tap',
  suite: 'window-safety',
  timeout: 1800,
)
