sources += files(
  'brdf.c',
  'gloss.c',
)

kernel_sources += files(
  'gloss_kernels.c',
)
