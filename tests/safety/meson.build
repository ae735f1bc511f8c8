# Stands between the program and GTask, to hold workers back.
test_workers = declare_dependency(
  link_whole: static_library('fx-test-workers', 'fx-test-workers.c', dependencies: model),
  link_args: '-Wl,--wrap=g_task_run_in_thread',
)

# Each of these has a wrapper in fx-test-order.c.
order_arguments = []
foreach name : [
  'g_atomic_rc_box_release_full',
  'g_cond_wait',
  'g_mutex_lock',
  'g_mutex_unlock',
  'g_once_impl',
  'g_once_init_enter',
  'g_once_init_leave',
  'g_task_propagate_boolean',
  'g_task_propagate_pointer',
  'g_task_return_boolean',
  'g_task_return_error',
  'g_task_return_pointer',
]
  order_arguments += '-Wl,--wrap=' + name
endforeach

test('threads',
  executable('test-threads', 'test-threads.c', 'fx-test-order.c',
    link_args: order_arguments,
    dependencies: [test_support, test_workers],
  ),
  env: test_environment + {'TSAN_OPTIONS': 'halt_on_error=1:suppressions=' + meson.current_source_dir() / 'tsan.supp'},
  protocol: 'tap',
  timeout: 600,
)

test('document-queue',
  executable('test-document-queue', 'test-document-queue.c', dependencies: [test_support, test_workers]),
  env: test_environment,
  protocol: 'tap',
  timeout: 600,
)

test('draft', executable('test-draft', 'test-draft.c', dependencies: [test_support]),
  env: test_environment,
  protocol: 'tap',
  timeout: 600,
)

test('memory', executable('test-memory', 'test-memory.c', dependencies: test_support),
  depends: cli,
  env: test_environment,
  protocol: 'tap',
  timeout: 600,
)

# Trying OpenGL loads a driver that leaks.
window_environment = test_environment + {
  'FX_APP': fluxlens.full_path(),
  'GDK_DEBUG': 'gl-disable',
  'GSETTINGS_SCHEMA_DIR': meson.project_build_root() / 'data',
}

foreach name : ['window-crash', 'window-memory', 'window-queue', 'window-saving']
  test(name, find_program('../../build-aux/with-display'),
    args: executable('test-' + name, 'test-@0@.c'.format(name),
      link_with: window_support,
      dependencies: [app, test_support, test_workers],
    ),
    depends: [cli, fluxlens],
    # As in the other window tests, GLib's table of quarks leaks once it has grown.
    env: window_environment + {'ASAN_OPTIONS': 'detect_leaks=0'},
    protocol: 'tap',
    suite: 'window',
    timeout: 600,
  )
endforeach

# It takes minutes, so it starts first.
test('window-random', find_program('../../build-aux/with-display'),
  args: executable('test-window-random', 'test-window-random.c', 'fx-test-leaks.c',
    link_with: window_support,
    dependencies: [app, test_support, test_workers],
  ),
  env: window_environment,
  priority: 1,
  protocol: 'tap',
  suite: 'window',
  timeout: 1800,
)
