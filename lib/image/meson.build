sources += files(
  'half.c',
  'image.c',
  'padding.c',
  'resample.c',
  'rows.c',
  'rows_visit.c',
  'statistics.c',
  'tiling.c',
)

kernel_sources += files(
  'resample_kernels.c',
  'sample_kernels.c',
  'statistics_kernels.c',
  'transfer_kernels.c',
)
