/* Prints what `f0` found: for people, as JSON or as CSV. */
#ifndef BURNISH_CMD_F0_REPORT_H
#define BURNISH_CMD_F0_REPORT_H

#include "optics/catalogue.h"
#include "session.h"

typedef struct {
    const char *name;
    const CatalogueEntry *entry;
    Specular specular; /* in the space asked for */
    float rec709[3];   /* the same colour, clipped to sRGB's gamut */
    OpticalClass optical_class;
    double ior;
    double extrapolated;
    Notes notes;
} F0Result;

typedef enum { F0_IN_FULL, F0_IN_A_LINE, F0_AS_CSV } F0Style;

void print_f0_heading(Session *session, F0Style style);
void print_f0(Session *session, F0Style style, RgbSpace space, const F0Result *result);
void print_albedos(Session *session, const Catalogue *catalogue);

#endif
