foreach name : [
  'draft',
  'limits',
  'memory',
  'save-faults',
  'save-files',
  'save-interrupted',
]
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: [test_support, json_glib]),
    depends: cli,
    env: test_environment,
    protocol: 'tap',
    suite: 'safety',
    timeout: 600,
  )
endforeach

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
  suite: 'safety',
  timeout: 600,
)

test('document-queue',
  executable('test-document-queue', 'test-document-queue.c', dependencies: [test_support, test_workers]),
  env: test_environment,
  protocol: 'tap',
  suite: 'safety',
  timeout: 600,
)
