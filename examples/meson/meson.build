# Cooks art/ into build/textures/. Run: meson setup build && meson compile -C build
project('game', meson_version: '>= 0.60')

custom_target(
  output: 'textures.stamp',
  depfile: 'textures.d',
  command: [
    find_program('burnish'), 'cook', meson.current_source_dir() / 'art',
    '-o', '@OUTDIR@/textures', '--quiet', '--stamp', '@OUTPUT@', '--depfile', '@DEPFILE@',
  ],
  build_by_default: true,
)
