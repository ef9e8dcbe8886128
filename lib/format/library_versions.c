#include "format/library_versions.h"

#include "color/icc.h"
#include "format/jpeg_pixels.h"

#include <openexr.h>
#include <png.h>
#include <string.h>
#include <tiffio.h>
#include <zstd.h>

/* zlib and libdeflate are left out, because every version inflates a stream to the same bytes. */
void image_library_versions(Buffer *text)
{
    int major, minor, patch;
    const char *extra;
    exr_get_library_version(&major, &minor, &patch, &extra);
    buffer_format(text, "OpenEXR %d.%d.%d", major, minor, patch);
    buffer_format(text, "; libpng %s", png_get_libpng_ver(NULL));
    /* The first line is "LIBTIFF, Version 4.5.0", and the rest is a copyright notice. */
    const char *tiff = TIFFGetVersion();
    buffer_format(text, "; %.*s", (int)strcspn(tiff, "\n"), tiff);
    buffer_format(text, "; Little CMS %d", icc_library_version());
    buffer_format(text, "; libjpeg-turbo %d", libjpeg_turbo_version());
    buffer_format(text, "; zstd %s", ZSTD_versionString());
}
