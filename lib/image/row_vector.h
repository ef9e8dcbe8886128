/* Loads and stores between rows and vectors. */
#ifndef BURNISH_IMAGE_ROW_VECTOR_H
#define BURNISH_IMAGE_ROW_VECTOR_H

#include "base/vector_math.h"
#include "image/row.h"

VECTOR_FUNCTION vf row_load(Row row, int plane, int x)
{
    return v_load(row_plane(row, plane) + x);
}

VECTOR_FUNCTION void row_store(Row row, int plane, int x, vf value)
{
    v_store(row_plane(row, plane) + x, value);
}

VECTOR_FUNCTION vf3 row_load3(Row row, int plane, int x)
{
    return (vf3){row_load(row, plane, x), row_load(row, plane + 1, x), row_load(row, plane + 2, x)};
}

VECTOR_FUNCTION void row_store3(Row row, int plane, int x, vf3 value)
{
    row_store(row, plane, x, value.x);
    row_store(row, plane + 1, x, value.y);
    row_store(row, plane + 2, x, value.z);
}

#endif
