/* An image that lies inside another file, as in glTF. */
#ifndef BURNISH_FORMAT_EMBEDDED_IMAGE_H
#define BURNISH_FORMAT_EMBEDDED_IMAGE_H

#include "base/error.h"

typedef struct {
    uint64_t offset, size;
} FileSpan;

typedef struct {
    const char *file;
    FileSpan stored; /* in the file */
    bool is_base64;  /* `stored` is then the end of a JSON string */
    FileSpan part;   /* of what that decodes to; a size of zero is all of it */
} EmbeddedImage;

/* The image's file, for the caller to free. */
bool embedded_image_bytes(const EmbeddedImage *image, Bytes *bytes, Error *error);

/* Finds where the JSON text spells `uri` after its first comma. False if it does not. */
bool find_data_uri(Bytes json, const char *uri, FileSpan *stored);

#endif
