/* DDS files, after Microsoft's "Programming Guide for DDS". */
#ifndef BURNISH_FORMAT_DDS_H
#define BURNISH_FORMAT_DDS_H

#include "base/outputs.h"
#include "block/texture.h"

typedef enum {
    DDS_PLAIN, /* every tool opens it, but it cannot say that colour is sRGB */
    DDS_DX10,
} DdsHeader;

extern const Names DDS_HEADER_NAMES;

/* Whether the file starts as a DDS file does. */
bool is_dds_file(const char *path);

/* Uncompressed layouts of up to 8 bits a channel, such as BGRA, are converted to rgba8. */
bool dds_read(const char *path, Texture *texture, DdsHeader *header, Error *error);

/* A format that has no plain header gets a DX10 one whatever is asked. */
bool dds_stage(Outputs *outputs, const char *path, const Texture *texture, DdsHeader header,
               Error *error);

#endif
