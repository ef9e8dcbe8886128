sources += files(
  'lighting.c',
  'look.c',
  'scene.c',
  'shader.c',
  'shading_error.c',
  'shapes.c',
)
