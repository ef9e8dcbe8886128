/* Chooses the two RGB565 ends for clusters of normals.
 *
 * Seen from the origin on a plane that touches the sphere (the gnomonic projection), a line's four
 * directions lie on a straight line, and the ratio of its ends' heights slides the inner two along
 * it. Near a given line the error is then a quadratic in each end's place and log height. So after
 * a little work for each candidate for an end, every pair of them costs three products. */
#ifndef BURNISH_BLOCK_NORMAL_LATTICE_H
#define BURNISH_BLOCK_NORMAL_LATTICE_H

#include "block/normal_block.h"

enum { CANDIDATES = 7 }; /* for each end. Their numbers fit in three bits */

/* A vector's place on the plane, along the block's axis and across it, and its height. */
typedef struct {
    vf along, across, height;
} Place;

VECTOR_FUNCTION Place place_of(const NormalBlock *block, vf3 vector, vf least_height)
{
    vf height = v_max(v3_dot(vector, block->center), least_height), per_height = 1.0f / height;
    return (Place){v3_dot(vector, block->axis) * per_height,
                   v3_dot(vector, block->across) * per_height, height};
}

/* The clusters' mean directions, and what a squared distance from each counts for. */
typedef struct {
    vf along[POINTS], across[POINTS], along_weight[POINTS], across_weight[POINTS];
} Targets;

VECTOR_FUNCTION void find_targets(const NormalBlock *block, const Clusters *clusters,
                                  Targets *targets)
{
    for (int k = 0; k < POINTS; k++) {
        Place place = place_of(block, clusters->sum[k], v_splat(0.02f * UNIT));
        vf cosine2 = 1.0f / (1.0f + place.along * place.along);
        targets->along[k] = place.along;
        targets->across[k] = place.across;
        targets->across_weight[k] = clusters->count[k] * cosine2;
        targets->along_weight[k] = targets->across_weight[k] * cosine2;
    }
}

/* Where the points lie between the ends, from 0 to 1, given the second's height over the first's.
 */
VECTOR_FUNCTION void find_shares(vf ratio, vf shares[POINTS])
{
    shares[0] = v_splat(0);
    shares[1] = ratio / (2.0f + ratio);
    shares[2] = ratio / (0.5f + ratio);
    shares[3] = v_splat(1);
}

/* The error as a function of how far one coordinate of each end moves, by a and b:
 * a * (square[0] * a + linear[0]) + b * (square[1] * b + linear[1]) + 2 * mixed * a * b. */
typedef struct {
    vf square[2], mixed, linear[2];
} Quadratic;

VECTOR_FUNCTION Quadratic quadratic_of(const vf shares[POINTS], const vf weights[POINTS],
                                       const vf misses[POINTS])
{
    Quadratic sums = {
        {weights[0], weights[3]}, {0}, {weights[0] * misses[0], weights[3] * misses[3]}};
    for (int k = 1; k < PLANES; k++) {
        vf first = weights[k] * (1.0f - shares[k]), second = weights[k] * shares[k];
        sums.square[0] += first * (1.0f - shares[k]);
        sums.square[1] += second * shares[k];
        sums.mixed += first * shares[k];
        sums.linear[0] += first * misses[k];
        sums.linear[1] += second * misses[k];
    }
    sums.linear[0] *= 2.0f;
    sums.linear[1] *= 2.0f;
    return sums;
}

/* The error near a line. `tilt` is the change in the log of the ratio of its ends' heights. */
typedef struct {
    Place ends[2];
    Quadratic along, across;
    vf tilt_square, tilt_linear, tilt_along[2];
} Model;

VECTOR_FUNCTION void build_model(const Targets *targets, Model *model)
{
    const Place *ends = model->ends;
    vf shares[POINTS], along[POINTS], across[POINTS], span = ends[1].along - ends[0].along;
    find_shares(ends[1].height / ends[0].height, shares);
    for (int k = 0; k < POINTS; k++) {
        along[k] = ends[0].along + span * shares[k] - targets->along[k];
        across[k] = v_mix(ends[0].across, ends[1].across, shares[k]) - targets->across[k];
    }
    model->along = quadratic_of(shares, targets->along_weight, along);
    model->across = quadratic_of(shares, targets->across_weight, across);
    model->tilt_square = model->tilt_linear = v_splat(0);
    model->tilt_along[0] = model->tilt_along[1] = v_splat(0);
    for (int k = 1; k < PLANES; k++) {
        vf slide = span * shares[k] * (1.0f - shares[k]);
        vf weighted = 2.0f * targets->along_weight[k] * slide;
        model->tilt_square += 0.5f * weighted * slide;
        model->tilt_linear += weighted * along[k];
        model->tilt_along[0] += weighted * (1.0f - shares[k]);
        model->tilt_along[1] += weighted * shares[k];
    }
}

/* What a candidate for one end adds to the error by itself, and how far it has moved. */
typedef struct {
    vf error, along, across, tilt;
} Move;

VECTOR_FUNCTION Move move_of(const NormalBlock *block, const Model *model, int end, vf3 vector)
{
    const Place *from = &model->ends[end];
    Place place = place_of(block, vector, v_splat(1));
    vf rise = place.height - from->height;
    Move move = {.along = place.along - from->along,
                 .across = place.across - from->across,
                 .tilt = rise * (end ? 2.0f : -2.0f) / (place.height + from->height)};
    move.error =
        move.along * (model->along.square[end] * move.along + model->along.linear[end]) +
        move.across * (model->across.square[end] * move.across + model->across.linear[end]) +
        move.tilt * (model->tilt_square * move.tilt + model->tilt_linear +
                     model->tilt_along[end] * move.along);
    move.error += v_at_least(SHORTEST * SHORTEST - v3_dot(vector, vector), 0);
    return move;
}

/* Vectors that RGB565 can hold, for each end. */
typedef struct {
    vf3 of[2][CANDIDATES];
} Candidates;

VECTOR_FUNCTION vf3 pick_candidate(const vf3 candidates[CANDIDATES], vi number)
{
    vf3 picked = candidates[0];
    for (int i = 1; i < CANDIDATES; i++)
        picked = v3_select(v_above(v_to_float(number), (float)i - 0.5f), candidates[i], picked);
    return to_color(picked);
}

/* An error with a candidate's number in three of its lowest bits. */
VECTOR_FUNCTION vf numbered(vf error, int number, int shift)
{
    return (vf)(((vu)error & ~(7u << shift)) | (uint32_t)number << shift);
}

static Line best_pair(const NormalBlock *block, const Model *model, const Candidates *candidates)
{
    Move moves[2][CANDIDATES];
    for (int end = 0; end < 2; end++)
        for (int i = 0; i < CANDIDATES; i++)
            moves[end][i] = move_of(block, model, end, candidates->of[end][i]);
    vf least = v_splat(1e30f);
    for (int i = 0; i < CANDIDATES; i++) {
        const Move *first = &moves[0][i];
        vf along = 2.0f * model->along.mixed * first->along + model->tilt_along[1] * first->tilt;
        vf across = 2.0f * model->across.mixed * first->across;
        vf tilt = 2.0f * model->tilt_square * first->tilt + model->tilt_along[0] * first->along;
        vf own = first->error + 1e-12f, row = v_splat(1e30f); /* a numbered zero is subnormal */
        for (int j = 0; j < CANDIDATES; j++) {
            const Move *second = &moves[1][j];
            vf error = (second->error + along * second->along) +
                       (across * second->across + tilt * second->tilt);
            row = v_min(numbered(error + own, j, 0), row);
        }
        least = v_min(numbered(row, i, 3), least);
    }
    return (Line){.from = pick_candidate(candidates->of[0], (vi)least >> 3 & 7),
                  .to = pick_candidate(candidates->of[1], (vi)least & 7)};
}

VECTOR_FUNCTION vf snap_channel(vf value, float largest_code)
{
    return from_code(to_code(value + ZERO, largest_code), largest_code) - ZERO;
}

#define RED_BLUE_STEP (255.0f / RED_BLUE_CODES)
#define GREEN_STEP (255.0f / GREEN_CODES)

/* The least-squares ends of one coordinate. `guess` holds an end that has no texels near it. */
VECTOR_FUNCTION void solve_ends(const vf shares[POINTS], const vf weights[POINTS],
                                const vf targets[POINTS], const vf guess[2], vf ends[2])
{
    const float pull = 0.002f;
    Quadratic sums = quadratic_of(shares, weights, targets);
    for (int end = 0; end < 2; end++) {
        sums.square[end] += pull;
        sums.linear[end] += 2.0f * pull * guess[end];
    }
    vf scale = 0.5f / (sums.square[0] * sums.square[1] - sums.mixed * sums.mixed);
    ends[0] = (sums.linear[0] * sums.square[1] - sums.linear[1] * sums.mixed) * scale;
    ends[1] = (sums.linear[1] * sums.square[0] - sums.linear[0] * sums.mixed) * scale;
}

/* Fits the ends' directions for a ratio of heights, and tries lattice points along both rays. */
static Line fit_rays(const NormalBlock *block, const Clusters *clusters, vf ratio)
{
    Targets targets;
    find_targets(block, clusters, &targets);
    vf shares[POINTS], along[2], across[2];
    find_shares(ratio, shares);
    solve_ends(shares, targets.along_weight, targets.along,
               (vf[]){block->low, block->low + block->length}, along);
    solve_ends(shares, targets.across_weight, targets.across, (vf[2]){0}, across);

    Model model;
    Candidates candidates;
    vf reach[2];
    for (int end = 0; end < 2; end++) {
        vf3 ray = v3_add(v3_add(block->center, v3_scale(block->axis, along[end])),
                         v3_scale(block->across, across[end]));
        reach[end] =
            1.0f / v_max(v_max(v_abs(ray.x), v_abs(ray.y)), v_at_least(v_abs(ray.z), 0.1f));
        ray = v3_scale(ray, reach[end]);
        for (int i = 0; i < CANDIDATES; i++) {
            vf3 point = v3_scale(ray, v_splat(ZERO - RED_BLUE_STEP * (float)i));
            candidates.of[end][i] =
                (vf3){snap_channel(point.x, RED_BLUE_CODES), snap_channel(point.y, GREEN_CODES),
                      snap_channel(point.z, RED_BLUE_CODES)};
        }
    }
    vf height = 0.8f * ZERO * (reach[0] + reach[1]) / (1.0f + ratio);
    model.ends[0] = (Place){along[0], across[0], height};
    model.ends[1] = (Place){along[1], across[1], height * ratio};
    build_model(&targets, &model);
    return scored(best_pair(block, &model, &candidates), clusters);
}

/* Tries each end where it is, and moved by one code in any one channel. */
static Line fit_neighbors(const NormalBlock *block, const Clusters *clusters, Line line)
{
    Targets targets;
    find_targets(block, clusters, &targets);
    Model model;
    Candidates candidates;
    for (int end = 0; end < 2; end++) {
        vf3 vector = to_vector(end ? line.to : line.from), *moved = candidates.of[end];
        model.ends[end] = place_of(block, vector, v_splat(1));
        for (int i = 0; i < CANDIDATES; i++)
            moved[i] = vector;
        for (int up = 0; up < 2; up++) {
            float sign = up ? 1.0f : -1.0f;
            moved[1 + up].x = snap_channel(vector.x + sign * RED_BLUE_STEP, RED_BLUE_CODES);
            moved[3 + up].y = snap_channel(vector.y + sign * GREEN_STEP, GREEN_CODES);
            moved[5 + up].z = snap_channel(vector.z + sign * RED_BLUE_STEP, RED_BLUE_CODES);
        }
    }
    build_model(&targets, &model);
    return scored(best_pair(block, &model, &candidates), clusters);
}

#endif
