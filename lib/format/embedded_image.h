/* An image or a buffer that lies inside another file, as in glTF. */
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

/* A data URI after its first comma, as a JSON file spells it. */
typedef struct {
    FileSpan span;
    bool has_escapes;
} Base64Text;

/* Sets all but the offset. Returns where the string ends, or NULL if `json` does not hold it. */
const char *find_data_uri(const char *json, const char *uri, Base64Text *text);

/* Sets where the image lies, given the part of the decoded text that it is. */
void embed_in_base64(EmbeddedImage *image, Base64Text text, FileSpan part);

#endif
