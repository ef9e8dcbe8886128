/* The rules that are judged texel by texel. */
#ifndef BURNISH_VALIDATE_VALIDATE_TEXELS_H
#define BURNISH_VALIDATE_VALIDATE_TEXELS_H

#include "validate/findings.h"

/* Where a rule's faults can be seen. NULL for a rule that judges a map as a whole. */
const Evidence *rule_evidence(const Material *material, Rule rule, Role role);

#endif
