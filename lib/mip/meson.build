sources += files(
  'chain.c',
  'coverage.c',
  'fidelity.c',
  'level.c',
  'signal.c',
  'walk.c',
)

kernel_sources += files(
  'color_kernels.c',
  'lobes_kernels.c',
  'toksvig_kernels.c',
)
