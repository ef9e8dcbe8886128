sources += files(
  'cut_out.c',
  'gloss_clamp.c',
  'green.c',
  'map.c',
  'map_value.c',
  'material.c',
  'material_file.c',
  'profile.c',
  'profile_file.c',
  'quantity.c',
  'role.c',
  'rules.c',
  'sources.c',
  'surface.c',
)

kernel_sources += files(
  'green_kernels.c',
  'surface_kernels.c',
)
