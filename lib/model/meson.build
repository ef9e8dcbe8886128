sources += files(
  'binary.c',
  'constants.c',
  'document.c',
  'glb.c',
  'group_cook.c',
  'group_recipe.c',
  'groups.c',
  'model.c',
  'references.c',
  'reshape.c',
  'structure.c',
  'uses.c',
)
