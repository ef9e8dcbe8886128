/* Whatever a user may write for "this material": an index, a catalogue name or a table. */
#ifndef BURNISH_OPTICS_SUBSTANCE_H
#define BURNISH_OPTICS_SUBSTANCE_H

#include "optics/catalogue.h"
#include "optics/table.h"

typedef struct {
    IndexSpectrum spectrum;
    const CatalogueEntry *entry; /* if it was a name */
    const char *path;            /* if it was a table */
    double extrapolated;
} Substance;

/* Reads "1.5" or "0.27+2.78i". */
bool index_parse(const char *text, double *n, double *k);

/* `path` is `text` as a file's path. A name wins over a file of that name, which "./" reaches. */
bool substance_read(const Catalogue *catalogue, const char *text, const char *path,
                    const TableOptions *options, Substance *substance, Notes *notes, Error *error);

#endif
