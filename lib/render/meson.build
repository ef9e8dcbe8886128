sources += files(
  'engine_checks.c',
  'engine_files.c',
  'lighting.c',
  'look.c',
  'scene.c',
  'shader.c',
  'shading_error.c',
  'shapes.c',
)
