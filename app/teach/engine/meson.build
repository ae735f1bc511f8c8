lessons = declare_dependency(
  link_with: static_library('fx-lessons',
    'fx-course.c',
    'fx-dry-run.c',
    'fx-lesson.c',
    'fx-script-commands.c',
    'fx-script-measures.c',
    'fx-script-places.c',
    'fx-script.c',
    lessons_resource,
    dependencies: codecs.partial_dependency(compile_args: true, includes: true),
  ),
)
