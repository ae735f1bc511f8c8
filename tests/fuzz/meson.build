fuzz_targets = declare_dependency(
  link_with: static_library('fx-fuzz', 'fx-fuzz.c', 'fx-fuzz-files.c', 'fx-fuzz-formats.c', 'fx-fuzz-schemes.c', 'fx-fuzz-wrap.c',
    dependencies: [model, zlib],
  ),
  dependencies: test_support,
)

test('fuzz', executable('test-fuzz', 'test-fuzz.c', dependencies: fuzz_targets),
  env: test_environment + {'G_TEST_SRCDIR': meson.project_source_root() / 'tests'},
  protocol: 'tap',
  suite: 'fuzz',
  timeout: 600,
)

# build-aux/fuzz builds these two, with clang.
executable('make-seeds', 'make-seeds.c', dependencies: fuzz_targets, build_by_default: false)
executable('fuzzer', 'fuzzer.c', dependencies: fuzz_targets, link_args: '-fsanitize=fuzzer', build_by_default: false)
