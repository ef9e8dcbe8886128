project(
  'burnish',
  'c',
  version: '0.1.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
python = import('python').find_installation()

# A fused multiply-add rounds once, so contraction would make the bytes depend on the processor.
add_project_arguments(
  '-ffp-contract=off',
  '-fno-math-errno',
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-DBURNISH_VERSION="@0@"'.format(meson.project_version()),
  language: 'c',
)

# For the product, not the tests. -Dwerror=true makes them errors.
strict_warnings = cc.get_supported_arguments(
  '-Wpedantic',
  '-Wconversion',
  '-Wshadow',
  '-Wformat=2',
  '-Wstrict-prototypes',
  '-Wmissing-prototypes',
  '-Wcast-qual',
  '-Wwrite-strings',
  '-Wundef',
  '-Wvla',
)

subdir('data')
subdir('lib')
subdir('cmd')

burnish = executable(
  'burnish',
  'cmd/main.c',
  link_with: commands,
  c_args: strict_warnings,
  dependencies: modules_dep,
  install: true,
)

subdir('scripts')
install_subdir('examples', install_dir: get_option('datadir') / 'doc/burnish')
install_subdir('docs', install_dir: get_option('datadir') / 'doc/burnish')

if get_option('tests')
  subdir('tests')
endif
if get_option('fuzz')
  executable(
    'parsers',
    'tests/fuzz/parsers.c',
    link_with: commands,
    link_args: '-fsanitize=fuzzer',
    dependencies: modules_dep,
  )
endif
