sources += files(
  'cook.c',
  'measurement.c',
  'recipe.c',
  'settings.c',
  'signals.c',
)
