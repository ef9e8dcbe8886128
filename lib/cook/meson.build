sources += files(
  'cook.c',
  'looks.c',
  'matching.c',
  'measurement.c',
  'recipe.c',
  'settings.c',
  'signals.c',
  'tolerance.c',
)
