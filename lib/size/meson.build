sources += files(
  'budget.c',
  'importance.c',
  'level_error.c',
  'levels.c',
  'lines.c',
  'options.c',
  'pacing.c',
  'rdo.c',
  'shrink.c',
  'subject.c',
  'trial.c',
)

kernel_sources += files(
  'rdo_kernels.c',
)
