/* Loads runs of four floats, a run to a lane. */
#ifndef BURNISH_BASE_VECTOR_COLUMNS_H
#define BURNISH_BASE_VECTOR_COLUMNS_H

#include "base/vector.h"

/* Lane n of columns[i] is from[4 * n + i]. */
VECTOR_FUNCTION void v_load_columns(const float *from, vf columns[4])
{
    vf run[4];
#ifdef KERNEL_AVX2
    /* Shuffles between a vector's halves are slow, and loading the halves apart needs none. */
    for (ptrdiff_t i = 0; i < 4; i++)
        run[i] = _mm256_loadu2_m128(from + 4 * i + 16, from + 4 * i);
    vf low[2] = {_mm256_shuffle_ps(run[0], run[1], 0x44), _mm256_shuffle_ps(run[2], run[3], 0x44)};
    vf high[2] = {_mm256_shuffle_ps(run[0], run[1], 0xEE), _mm256_shuffle_ps(run[2], run[3], 0xEE)};
    columns[0] = _mm256_shuffle_ps(low[0], low[1], 0x88);
    columns[1] = _mm256_shuffle_ps(low[0], low[1], 0xDD);
    columns[2] = _mm256_shuffle_ps(high[0], high[1], 0x88);
    columns[3] = _mm256_shuffle_ps(high[0], high[1], 0xDD);
#else
    for (ptrdiff_t i = 0; i < 4; i++)
        run[i] = v_load(from + i * LANES);
    vf evens[2] = {v_evens(run[0], run[1]), v_evens(run[2], run[3])};
    vf odds[2] = {v_odds(run[0], run[1]), v_odds(run[2], run[3])};
    columns[0] = v_evens(evens[0], evens[1]);
    columns[1] = v_evens(odds[0], odds[1]);
    columns[2] = v_odds(evens[0], evens[1]);
    columns[3] = v_odds(odds[0], odds[1]);
#endif
}

#endif
