/* Merges bracketed exposures into one float RGB image. */
#ifndef BURNISH_LIGHT_BRACKETS_H
#define BURNISH_LIGHT_BRACKETS_H

#include "light/photograph.h"

/* A bracket that is one stop up saw twice the light. The result is as at zero stops. */
bool merge_brackets(const Runtime *runtime, const char *const *paths, const float *stops, int count,
                    Image *merged, Notes *notes, Error *error);

#endif
