sources += files(
  'checker.c',
  'cie.c',
  'cie_tables.c',
  'conversion.c',
  'icc.c',
  'lab.c',
  'matrix.c',
  'primaries.c',
  'srgb.c',
)

library_dependencies += dependency('lcms2', version: '>= 2.8', include_type: 'system')
private_link_flags += '-llcms2'
