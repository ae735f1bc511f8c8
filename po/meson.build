po_dir = meson.current_source_dir()

# Reading the list here makes meson notice when it changes.
languages = []
foreach line : fs.read('LINGUAS').split('\n')
  languages += line.split('#')[0].split()
endforeach

po_files = files('LINGUAS')
foreach language : languages
  po_files += files(language + '.po')
endforeach

# build-aux/update-translations makes the template, not meson's own target.
catalogues = i18n.gettext(meson.project_name(), preset: 'glib')[0]
