/* Both passes sum each tap's difference from the first. Weights in float do not add up to exactly
 * one, and this way a constant image still stays constant to the bit. */
#include "image/resample_kernels.h"

#include "base/vector.h"

static void filter_down(const float *window, size_t row_step, const Taps *down, int y, int width,
                        float *out)
{
    int count = down->count;
    float weights[MOST_TAPS];
    for (int t = 1; t < count; t++)
        weights[t] = down->weight[(size_t)t * down->stride + (size_t)y];
    FOR_EACH_VECTOR (x, width) {
        vf base = v_load(window + x), change = {0};
        for (int t = 1; t < count; t++)
            change += (v_load(window + (size_t)t * row_step + x) - base) * weights[t];
        v_store(out + x, base + change);
    }
}

static void filter_across(const float *in, const Taps *across, float *out)
{
    int width = across->to_size;
    if (across->halves) {
        FOR_EACH_VECTOR (x, width) {
            vf first = v_load(in + 2 * (size_t)x), second = v_load(in + 2 * (size_t)x + LANES);
            v_store(out + x, (v_evens(first, second) + v_odds(first, second)) * 0.5f);
        }
        return;
    }
    FOR_EACH_VECTOR (x, width) {
        vf base = v_gather(in, v_load_int(across->index + x)), change = {0};
        for (int t = 1; t < across->count; t++) {
            size_t at = (size_t)t * across->stride + (size_t)x;
            vf texel = v_gather(in, v_load_int(across->index + at));
            change += (texel - base) * v_load(across->weight + at);
        }
        v_store(out + x, base + change);
    }
}

void KERNEL(resample_plane)(const float *window, size_t row_step, const Taps *across,
                            const Taps *down, int y, float *out, float *scratch)
{
    filter_down(window, row_step, down, y, across->from_size, scratch);
    v_store(scratch + (size_t)divide_up(across->from_size, LANES) * LANES, v_splat(0.0f));
    filter_across(scratch, across, out);
}

void KERNEL(resample_lowest)(const float *window, size_t row_step, const Taps *across,
                             const Taps *down, int y, float *out, float *scratch)
{
    (void)y;
    FOR_EACH_VECTOR (x, across->from_size) {
        vf least = v_load(window + x);
        for (int t = 1; t < down->count; t++)
            least = v_min(least, v_load(window + (size_t)t * row_step + x));
        v_store(scratch + x, least);
    }
    v_store(scratch + (size_t)divide_up(across->from_size, LANES) * LANES, v_splat(0.0f));
    if (across->halves) {
        FOR_EACH_VECTOR (x, across->to_size) {
            const float *pairs = scratch + 2 * (size_t)x;
            vf first = v_load(pairs), second = v_load(pairs + LANES);
            v_store(out + x, v_min(v_evens(first, second), v_odds(first, second)));
        }
        return;
    }
    FOR_EACH_VECTOR (x, across->to_size) {
        vf least = v_gather(scratch, v_load_int(across->index + x));
        for (int t = 1; t < across->count; t++) {
            vi taps = v_load_int(across->index + (size_t)t * across->stride + (size_t)x);
            least = v_min(least, v_gather(scratch, taps));
        }
        v_store(out + x, least);
    }
}
