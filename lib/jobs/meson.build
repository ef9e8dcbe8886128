sources += files(
  'calibrate.c',
  'capture.c',
  'convert.c',
  'environment.c',
  'export.c',
  'layer.c',
  'looks.c',
  'measure.c',
  'pack.c',
  'preview.c',
  'review.c',
  'single.c',
)
