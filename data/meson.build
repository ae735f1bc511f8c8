geometries_resource = gnome.compile_resources('geometries-resource', 'geometries.gresource.xml', c_name: 'fx_geometries')
lessons_resource = gnome.compile_resources('lessons-resource', 'lessons.gresource.xml', c_name: 'fx_lessons')
protections_resource = gnome.compile_resources('protections-resource', 'protections.gresource.xml', c_name: 'fx_protections')

# The programs find this copy of the compiled schema when they run from the build folder.
schemas = gnome.compile_schemas(depend_files: app_id + '.gschema.xml', build_by_default: true)
install_data(app_id + '.gschema.xml', install_dir: get_option('datadir') / 'glib-2.0' / 'schemas')
gnome.post_install(glib_compile_schemas: true)
