/* The jobs of `compare`: a texture file against what it was made from, level by level. */
#ifndef BURNISH_JOBS_MEASURE_H
#define BURNISH_JOBS_MEASURE_H

#include "cook/measurement.h"

#include "pipeline/texture_output.h"

typedef struct {
    const char *path;
    const char *difference; /* an image to write, or NULL */
    int level;              /* that it shows */
} Subject;

/* The reference is a texture of the same size, or an image, from which a chain is made as by
 * `pack`. The subject is a texture or an image. A negative content is guessed from the subject. */
bool measure_texture(const Runtime *runtime, const Settings *settings, const char *reference,
                     int content, Subject subject, Measurement *measurement, Job *job,
                     Error *error);

/* The subject is the joint chain that `mips` makes of the material. */
bool measure_lobe_chain(const Runtime *runtime, const Settings *settings, const Material *material,
                        Subject subject, Measurement *measurement, Job *job, Error *error);

#endif
