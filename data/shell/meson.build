install_man(configure_file(input: 'fluxlens.1.in', output: '@BASENAME@', configuration: {'VERSION': meson.project_version()}))

cli_man_page = custom_target(
  input: 'fluxlens-cli.1.in',
  output: '@BASENAME@',
  command: [find_program('python3'), files('../../build-aux/make_man_page.py'), cli, '@INPUT@'],
  capture: true,
  install: true,
  install_dir: get_option('mandir') / 'man1',
)

install_data('fluxlens.bash', 'fluxlens-cli.bash',
  rename: ['fluxlens', 'fluxlens-cli'],
  install_dir: datadir / 'bash-completion/completions',
)
