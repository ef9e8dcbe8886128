sources += files(
  'bake.c',
)
