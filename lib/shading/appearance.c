#include "shading/appearance.h"

#include <math.h>

/* The sun, a lamp and a window, as widths that add to alpha. */
static const float LIGHT_SIZES[3] = {0.005f, 0.02f, 0.2f};

/* How far half vectors stray from the mesh's normal, as standard deviations of their slopes. */
static const float HALF_SLOPES[3] = {0.1f, 0.2f, 0.45f};

/* Views are spread as a screen's pixels are over a sphere, out to this share of its radius. */
#define WIDEST_VIEW_SINE 0.9f

float random_share(uint32_t *state)
{
    uint32_t number = *state += 0x9E3779B9u;
    number = (number ^ number >> 16) * 0x21F0AAADu;
    number = (number ^ number >> 15) * 0x735A2D97u;
    return (float)((number ^ number >> 15) >> 8) * 0x1p-24f;
}

/* A sum of twelve is as good as Gaussian, and needs no function whose last bit varies by system. */
static float random_gaussian(uint32_t *state)
{
    float sum = -6;
    for (int i = 0; i < 12; i++)
        sum += random_share(state);
    return sum;
}

static Vec3 random_view(uint32_t *state)
{
    for (;;) {
        float x = WIDEST_VIEW_SINE * (2 * random_share(state) - 1);
        float y = WIDEST_VIEW_SINE * (2 * random_share(state) - 1);
        if (x * x + y * y < WIDEST_VIEW_SINE * WIDEST_VIEW_SINE)
            return vec3(x, y, sqrtf(1 - x * x - y * y));
    }
}

void trials_draw(uint32_t seed, Trials *trials)
{
    uint32_t state = seed * 0x85EBCA77u;
    for (int i = 0; i < TRIAL_COUNT; i++) {
        uint32_t kind = (seed * TRIAL_COUNT + (uint32_t)i) % 9; /* each slope with each size */
        Vec3 view = random_view(&state);
        float x = HALF_SLOPES[kind % 3] * random_gaussian(&state);
        float y = HALF_SLOPES[kind % 3] * random_gaussian(&state);
        Vec3 half = vec3_normalize(vec3(x, y, 1)), light = vec3_reflect(view, half);
        for (int axis = 0; axis < 3; axis++) {
            trials->view[axis][i] = view.at[axis];
            trials->light[axis][i] = light.at[axis];
            trials->half[axis][i] = half.at[axis];
        }
        float grazing = 1 - fabsf(vec3_dot(view, half));
        trials->fresnel[i] = grazing * grazing * grazing * grazing * grazing;
        trials->size2[i] = LIGHT_SIZES[kind / 3] * LIGHT_SIZES[kind / 3];
    }
}
