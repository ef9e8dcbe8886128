sources += files(
  'checker.c',
  'cie.c',
  'cie_tables.c',
  'lab.c',
  'matrix.c',
  'srgb.c',
)
