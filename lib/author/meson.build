sources += files(
  'authored.c',
  'layering.c',
)

kernel_sources += files(
  'authoring_kernels.c',
)
