sources = files(
  'base/archive.c',
  'base/arena.c',
  'base/buffer.c',
  'base/error.c',
  'base/escape.c',
  'base/file.c',
  'base/hash.c',
  'base/json.c',
  'base/names.c',
  'base/notes.c',
  'base/os_posix.c',
  'base/os_posix_temporary.c',
  'base/outputs.c',
  'base/path.c',
  'base/pool.c',
  'base/runtime.c',
  'base/simd.c',
  'base/text.c',
  'base/unicode.c',
  'block/decoders.c',
  'block/pixel_format.c',
  'block/texture.c',
  'burnish.c',
  'color/cie.c',
  'color/cie_tables.c',
  'color/matrix.c',
  'color/srgb.c',
  'cook/bake.c',
  'cook/batch.c',
  'cook/cache.c',
  'cook/cook.c',
  'cook/depfile.c',
  'cook/environment.c',
  'cook/export.c',
  'cook/job.c',
  'cook/keys.c',
  'cook/outcome.c',
  'cook/pack.c',
  'cook/plan.c',
  'cook/preview.c',
  'cook/project.c',
  'cook/record.c',
  'cook/review.c',
  'cook/single.c',
  'cook/texture_output.c',
  'format/bmp_runs.c',
  'format/dds.c',
  'format/embedded_image.c',
  'format/exr.c',
  'format/gltf_file.c',
  'format/icc.c',
  'format/image_file.c',
  'format/png.c',
  'format/psd.c',
  'format/stb_decode.c',
  'format/stb_read.c',
  'format/stb_write.c',
  'format/tiff.c',
  'image/half.c',
  'image/image.c',
  'image/resample.c',
  'image/rows.c',
  'image/rows_visit.c',
  'image/statistics.c',
  'light/brdf_table.c',
  'light/cube.c',
  'light/cube_resize.c',
  'light/harmonics.c',
  'light/panorama.c',
  'light/prefilter.c',
  'light/sky.c',
  'light/sky_tree.c',
  'light/studio.c',
  'material/discover.c',
  'material/findings.c',
  'material/fix.c',
  'material/gltf.c',
  'material/inspect.c',
  'material/map.c',
  'material/map_sets.c',
  'material/map_value.c',
  'material/material.c',
  'material/material_file.c',
  'material/naming.c',
  'material/profile.c',
  'material/rules.c',
  'material/sources.c',
  'material/surface.c',
  'material/udim.c',
  'material/validate.c',
  'material/validate_texels.c',
  'mip/chain.c',
  'mip/coverage.c',
  'mip/level.c',
  'mip/signal.c',
  'optics/catalogue.c',
  'optics/cells.c',
  'optics/columns.c',
  'optics/dispersion.c',
  'optics/fresnel.c',
  'optics/measurement.c',
  'optics/spectrum.c',
  'optics/substance.c',
  'optics/table.c',
  'optics/table_delimited.c',
  'optics/table_fixed.c',
  'optics/table_yaml.c',
  'optics/units.c',
  'render/canvas.c',
  'render/canvas_pixels.c',
  'render/canvas_svg.c',
  'render/chart_fresnel.c',
  'render/chart_gloss.c',
  'render/chart_swatches.c',
  'render/distance.c',
  'render/figures.c',
  'render/font.c',
  'render/heat_map.c',
  'render/lighting.c',
  'render/look.c',
  'render/page.c',
  'render/palette.c',
  'render/report_html.c',
  'render/report_junit.c',
  'render/scene.c',
  'render/shader.c',
  'render/shapes.c',
  'render/thumbnail.c',
  'shading/brdf.c',
  'shading/gloss.c',
)

# Compiled once for each instruction set: see base/simd.h.
kernel_sources = files(
  'block/bc1_color_kernels.c',
  'block/bc1_normal_kernels.c',
  'block/bc4_kernels.c',
  'image/resample_kernels.c',
  'image/sample_kernels.c',
  'image/statistics_kernels.c',
  'image/transfer_kernels.c',
  'light/prefilter_kernels.c',
  'material/fix_kernels.c',
  'material/inspect_kernels.c',
  'material/surface_kernels.c',
  'mip/color_kernels.c',
  'mip/toksvig_kernels.c',
  'shading/gloss_kernels.c',
)

instruction_sets = {'baseline': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    'avx2': ['-DKERNEL_AVX2', '-mavx2'],
    'avx512': ['-DKERNEL_AVX512', '-mavx512f', '-mavx512dq', '-mavx512bw', '-mavx512vl'],
  }
endif

library_includes = include_directories('.', 'include')
library_dependencies = [
  cc.find_library('m', required: false),
  dependency('threads'),
  dependency('libcjson', include_type: 'system'),
  dependency('libpng', include_type: 'system'),
  dependency('libtiff-4', version: '>= 4.5', include_type: 'system'),
  dependency('libxxhash', version: '>= 0.8', include_type: 'system'),
  dependency('OpenEXR', version: '>= 3.1', include_type: 'system'),
  dependency('stb', include_type: 'system'),
  dependency('yaml-0.1', include_type: 'system'),
]

kernels = []
foreach name, flags : instruction_sets
  kernels += static_library(
    'kernels_' + name,
    kernel_sources,
    c_args: strict_warnings + flags,
    include_directories: library_includes,
    gnu_symbol_visibility: 'hidden',
  )
endforeach

code_hash = custom_target(
  output: 'code_hash.c',
  depfile: 'code_hash.d',
  input: [sources, kernel_sources],
  command: [python, files('../scripts/code_hash.py'), '@OUTPUT@', '@DEPFILE@', meson.project_source_root()],
)

# The command and the tests reach the modules behind the public header.
modules = static_library(
  'modules',
  sources,
  embedded_data,
  code_hash,
  c_args: strict_warnings,
  include_directories: library_includes,
  dependencies: library_dependencies,
  link_whole: kernels,
  gnu_symbol_visibility: 'hidden',
)
modules_dep = declare_dependency(
  link_with: modules,
  include_directories: library_includes,
  dependencies: library_dependencies,
)

libburnish = shared_library(
  'burnish',
  link_whole: modules,
  dependencies: library_dependencies,
  version: meson.project_version(),
  install: true,
)
libburnish_dep = declare_dependency(
  link_with: libburnish,
  include_directories: include_directories('include'),
)
install_headers('include/burnish.h')

installed_files = []
if host_machine.system() == 'linux'
  installed_files += custom_target(
    output: 'libburnish.a',
    input: modules,
    command: [
      files('../scripts/make-static-library'), '@OUTPUT@', '@INPUT@',
      find_program('ld'), find_program('objcopy'), find_program('ar'),
    ],
    install: true,
    install_dir: get_option('libdir'),
  )
endif

# As flags and not as packages, so that linking to the shared library needs none of their headers.
import('pkgconfig').generate(
  name: 'burnish',
  description: 'Cooks physically based materials into GPU textures',
  libraries: ['-L${libdir}', '-lburnish'],
  libraries_private: [
    '-lcjson', '-lpng', '-ltiff', '-lOpenEXR', '-lOpenEXRCore', '-lstb', '-lxxhash', '-lyaml',
    '-lm', '-pthread',
  ],
)
