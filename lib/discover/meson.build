sources += files(
  'discover.c',
  'gltf.c',
  'map_sets.c',
  'material_list.c',
  'naming.c',
  'udim.c',
)
