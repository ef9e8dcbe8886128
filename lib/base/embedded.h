/* The files that data/meson.build lists, compiled in by scripts/embed.py. */
#ifndef BURNISH_BASE_EMBEDDED_H
#define BURNISH_BASE_EMBEDDED_H

#include "base/names.h"

typedef struct {
    const char *name;     /* the file's name less its extension */
    const char *contents; /* NUL-terminated */
    size_t size;
} EmbeddedFile;

/* Tables of EmbeddedFile. */
extern const Names EMBEDDED_PROFILES, EMBEDDED_CATALOGUE, EMBEDDED_REPORT, EMBEDDED_SHADER,
    EMBEDDED_FORMULAS, EMBEDDED_FONTS, EMBEDDED_SUFFIXES;

static inline const EmbeddedFile *embedded_file(const Names *table, int index)
{
    return (const EmbeddedFile *)table->rows + index;
}

#endif
