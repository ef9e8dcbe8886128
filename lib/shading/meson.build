sources += files(
  'appearance.c',
  'brdf.c',
  'gloss.c',
)

kernel_sources += files(
  'appearance_kernels.c',
  'gloss_kernels.c',
)
