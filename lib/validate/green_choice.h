/* Lets a normal map's slopes settle a green that was only guessed. */
#ifndef BURNISH_VALIDATE_GREEN_CHOICE_H
#define BURNISH_VALIDATE_GREEN_CHOICE_H

#include "material/green.h"

/* The maps that read_green_verdict decodes. It reads the texels that validation judges, so the two
 * agree. */
#define GREEN_ROLES \
    (ROLE_BIT(ROLE_NORMAL) | ROLE_BIT(ROLE_MASK) | ROLE_BIT(ROLE_OPACITY) | ROLE_BIT(ROLE_ALBEDO))

/* Whether the material's green is a guess about a file. */
bool green_is_open(const Material *material);

/* Fails only when memory runs out. A map that cannot be read is undecided, and is left for the job
 * that uses it to report. */
bool read_green_verdict(const Runtime *runtime, const Material *material, GreenVerdict *verdict,
                        Error *error);

/* Settles the material's green, and says how. */
void follow_green_verdict(Material *material, GreenVerdict verdict, Notes *notes);

/* Both of those, if the green is open. */
bool choose_green(const Runtime *runtime, Material *material, Notes *notes, Error *error);

#endif
