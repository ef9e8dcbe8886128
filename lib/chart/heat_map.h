/* Shows where a finding lies. Faults run from orange to pale yellow as they worsen, over the map in
 * dark grey, so that brightness alone tells them apart. Texels that are not judged are dark blue.
 */
#ifndef BURNISH_CHART_HEAT_MAP_H
#define BURNISH_CHART_HEAT_MAP_H

#include "validate/findings.h"

/* Three planes of sRGB. The finding must have evidence. NULL on failure, as in surface.h. */
const Rows *heat_map_rows(Surface *surface, const Profile *profile, const Finding *finding);

#endif
