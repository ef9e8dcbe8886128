sources += files(
  '../material/gloss_clamp.c',
  'authored.c',
  'layering.c',
)

kernel_sources += files(
  'authoring_kernels.c',
)
