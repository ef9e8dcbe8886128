/* A punctual light and a sky, prepared for one shading model. */
#ifndef BURNISH_RENDER_LIGHTING_H
#define BURNISH_RENDER_LIGHTING_H

#include "base/notes.h"
#include "light/prefilter.h"
#include "material/profile.h"

typedef struct {
    const char *sky; /* a file, or "studio", "white" or "none"; NULL for the studio */
    float sky_strength;
    float azimuth, elevation; /* of the light, in degrees right of and above the camera */
    float light_strength;
} LightingOptions;

#define DEFAULT_LIGHTING ((LightingOptions){NULL, 1, 38, 32, 0.5f})

typedef struct {
    const Profile *profile;
    Vec3 to_light;
    float light_strength, sky_strength;
    CubeChain blurs; /* along the profile's curve, each at the size that it needs */
    Cube diffuse;
    Image split_sum;
} Lighting;

/* `blurs` is how many blurred copies of the sky to make, at least 2. Free the lighting even after a
 * failure. */
bool lighting_build(const Runtime *runtime, const Profile *profile, const LightingOptions *options,
                    int blurs, Lighting *lighting, Notes *notes, Error *error);
void lighting_free(Lighting *lighting);

/* The sky in one direction, as blurred at this environment_position. */
Vec3 lighting_sky(const Lighting *lighting, Vec3 direction, float position);

/* The light that a point sends along `view`. Occlusion dims the sky's part. */
Vec3 lighting_shade(const Lighting *lighting, const SurfacePoint *point, Vec3 view,
                    float occlusion);

#endif
