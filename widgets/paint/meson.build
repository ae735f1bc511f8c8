paint_sources = files(
  'fx-band-style.c',
  'fx-band.c',
  'fx-batch.c',
  'fx-cell-paint.c',
  'fx-diagram-paint.c',
  'fx-discs.c',
  'fx-field-paint.c',
  'fx-figure.c',
  'fx-hex-grid.c',
  'fx-hex-paint.c',
  'fx-interval-paint.c',
  'fx-legend-paint.c',
  'fx-map-paint.c',
  'fx-paint.c',
  'fx-palette.c',
  'fx-report.c',
  'fx-surface-marks.c',
  'fx-surface-render.c',
  'fx-thumbnail.c',
  'fx-track-paint.c',
  'fx-track-scene.c',
)

paint = declare_dependency(
  link_with: static_library('fx-paint', paint_sources, dependencies: [model, pangocairo]),
  dependencies: [model, pangocairo],
)
