make_sample = executable(
  'make_sample',
  'make_sample.c',
  c_args: strict_warnings,
  dependencies: modules_dep,
)
