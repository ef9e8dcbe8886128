sources += files(
  'bmp_runs.c',
  'byte_stream.c',
  'dds.c',
  'embedded_image.c',
  'exr.c',
  'gltf_file.c',
  'icc.c',
  'image_file.c',
  'ktx2.c',
  'library_versions.c',
  'png.c',
  'psd.c',
  'radiance_write.c',
  'stb_decode.c',
  'stb_read.c',
  'stb_write.c',
  'texture_file.c',
  'tiff.c',
)

library_dependencies += [
  dependency('libpng', include_type: 'system'),
  dependency('libtiff-4', version: '>= 4.5', include_type: 'system'),
  dependency('libzstd', include_type: 'system'),
  dependency('OpenEXR', version: '>= 3.1', include_type: 'system'),
  dependency('stb', include_type: 'system'),
]
private_link_flags += ['-lpng', '-ltiff', '-lzstd', '-lOpenEXR', '-lOpenEXRCore', '-lstb']
