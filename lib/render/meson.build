sources += files(
  'lighting.c',
  'look.c',
  'scene.c',
  'shader.c',
  'shapes.c',
)
