foreach name : [
  'cli',
  'edit-command',
  'names',
]
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: test_libraries),
    depends: cli,
    env: test_environment,
    protocol: 'tap',
    suite: 'cli',
    timeout: 600,
  )
endforeach
