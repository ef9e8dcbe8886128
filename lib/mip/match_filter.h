/* Part of match_kernels.c: an allowance for the filter that will read the level.
 *
 * Trilinear filtering blurs over more than a pixel. It blends linear light, of which a little goes
 * a long way on a display, so bright shapes swell and thin dark ones fade. Each texel's colour is
 * therefore lowered by as much as blending it with its neighbours will seem to raise it. Where the
 * neighbours are alike, that is nothing. */
#ifndef BURNISH_MIP_MATCH_FILTER_H
#define BURNISH_MIP_MATCH_FILTER_H

#include "image/row_vector.h"
#include "mip/match.h"

/* The blur that the filter adds to a pixel's own width, along each axis, over a level's use. */
static const float FILTER_WEIGHTS[3] = {0.2f, 0.6f, 0.2f};

/* Brightness is the root of a colour plus this, which stands for the highlight on black. */
#define SHEEN 0.01f

/* A plane's texels from `x` on, which may start or end one texel beyond the row. */
VECTOR_FUNCTION vf load_with_edges(Row row, int plane, int x, Edges edges)
{
    if (x >= 0 && x + LANES <= row.width)
        return row_load(row, plane, x);
    vf position = v_lane_numbers() + (float)x;
    float last = (float)(row.width - 1);
    bool wraps = edges == EDGES_WRAP;
    position = v_select(v_above(position, last), v_splat(wraps ? 0 : last),
                        v_select(v_below(position, 0), v_splat(wraps ? last : 0), position));
    return v_gather(row_plane(row, plane), v_to_int(position));
}

/* How much brighter the blend of the neighbourhood's light looks than the blend of its looks. */
VECTOR_FUNCTION void blending_excess(const MatchRow *row, Edges edges, int x, vf excess[3])
{
    const Row rows[3] = {row->reflectance_above, row->rows[MATCHED_REFLECTANCE],
                         row->reflectance_below};
    vf total = {0}, light[3] = {{0}}, brightness[3] = {{0}};
    for (int i = 0; i < 9; i++) {
        vf opacity = load_with_edges(rows[i / 3], REFLECTANCE_WEIGHT, x + i % 3 - 1, edges);
        vf weight = FILTER_WEIGHTS[i / 3] * FILTER_WEIGHTS[i % 3] * opacity;
        vf per_opacity = 1.0f / opacity;
        total += weight;
        for (int c = 0; c < 3; c++) {
            vf sum = load_with_edges(rows[i / 3], REFLECTANCE_COLOR + c, x + i % 3 - 1, edges);
            vf color = sum * per_opacity + SHEEN;
            light[c] += weight * color;
            brightness[c] += weight * v_sqrt(color);
        }
    }
    for (int c = 0; c < 3; c++)
        excess[c] = v_sqrt(light[c] / total) - brightness[c] / total;
}

/* No channel falls below the darkest texel beneath it. */
VECTOR_FUNCTION void allow_for_filter(const MatchRow *row, Edges edges, int x)
{
    const float rounding = 1e-5f;
    Row colors = row->rows[MATCHED_COLOR];
    vf excess[3];
    blending_excess(row, edges, x, excess);
    for (int c = 0; c < 3; c++) {
        vf color = row_load(colors, c, x), brightness = v_sqrt(color + SHEEN) - excess[c];
        vf darkest =
            v_min(row_load(row->rows[MATCHED_REFLECTANCE], REFLECTANCE_DARKEST + c, x), color);
        vf lowered = v_max(brightness * v_at_least(brightness, 0) - SHEEN, darkest);
        row_store(colors, c, x, v_select(v_above(excess[c], rounding), lowered, color));
    }
}

#endif
