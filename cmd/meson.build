command_sources = files(
  'arguments.c',
  'cook.c',
  'gloss.c',
  'help.c',
  'info.c',
  'init.c',
  'main.c',
  'mips.c',
  'options.c',
  'pack.c',
  'session.c',
  'unpack.c',
)
