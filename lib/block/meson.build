sources += files(
  'bc6h.c',
  'bc7.c',
  'bptc.c',
  'decoders.c',
  'pixel_format.c',
  'texture.c',
  '../format/dds_formats.c',
  '../format/texel_packing.c',
)

kernel_sources += files(
  'bc1_color_kernels.c',
  'bc1_normal_kernels.c',
  'bc4_kernels.c',
  'bc6h_kernels.c',
  'bc7_kernels.c',
)
