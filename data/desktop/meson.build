# The launcher and the thumbnailer take their lists of types from the MIME file.
mime_file = app_id + '.mime.xml.in'
opened_types = ''
drawn_types = ''
foreach line : fs.read(mime_file).split('\n')
  if line.contains('<mime-type ')
    type = line.split('"')[1]
    opened_types += type + ';'
    # A KryoFlux disk is a folder of files, and each of their thumbnails would load them all.
    drawn_types += type.contains('kryoflux') ? '' : type + ';'
  endif
endforeach

launcher = configure_file(
  input: app_id + '.desktop.in',
  output: '@PLAINNAME@',
  configuration: {'MIME_TYPES': opened_types},
)

# i18n.merge_file() would not notice that a catalogue has changed.
desktop_files = []
foreach file : [
  [launcher, '.desktop', '--desktop', 'applications'],
  [app_id + '.metainfo.xml.in', '.metainfo.xml', '--xml', 'metainfo'],
  [mime_file, '.xml', '--xml', 'mime/packages'],
]
  desktop_files += custom_target(
    input: file[0],
    output: app_id + file[1],
    command: [find_program('msgfmt'), file[2], '--template', '@INPUT@', '-d', po_dir, '-o', '@OUTPUT@'],
    depend_files: po_files,
    install: true,
    install_dir: datadir / file[3],
  )
endforeach

configure_file(
  input: app_id + '.thumbnailer.in',
  output: '@BASENAME@',
  configuration: {'BINDIR': get_option('prefix') / get_option('bindir'), 'MIME_TYPES': drawn_types},
  install_dir: datadir / 'thumbnailers',
)

install_data('..' / 'icons' / app_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
install_data('..' / 'icons' / app_id + '-symbolic.svg', install_dir: datadir / 'icons/hicolor/symbolic/apps')

gnome.post_install(gtk_update_icon_cache: true, update_desktop_database: true, update_mime_database: true)
