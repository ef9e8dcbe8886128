make_sample = executable(
  'make_sample',
  'make_sample.c',
  c_args: strict_warnings,
  dependencies: modules_dep,
)

if meson.can_run_host_binaries()
  make_manuals = executable(
    'make_manuals',
    'make_manuals.c',
    c_args: strict_warnings,
    link_with: commands,
    dependencies: modules_dep,
  )
  datadir = get_option('datadir')
  installed_files += custom_target(
    output: ['man1', 'burnish', '_burnish', 'burnish.fish'],
    command: [make_manuals, '@OUTPUT@'],
    install: true,
    install_dir: [
      get_option('mandir'),
      datadir / 'bash-completion/completions',
      datadir / 'zsh/site-functions',
      datadir / 'fish/vendor_completions.d',
    ],
  )
  installed_files += custom_target(
    output: ['material.schema.json', 'profile.schema.json', 'project.schema.json'],
    command: [
      executable('make_schemas', 'make_schemas.c', c_args: strict_warnings, dependencies: modules_dep),
      '@OUTPUT@',
    ],
    install: true,
    install_dir: datadir / 'burnish',
  )
endif
