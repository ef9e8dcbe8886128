#include "light/projection.h"

#include <string.h>

typedef struct {
    const Cube *source;
    Cube *cube;
} Resizing;

/* How much of source texel `index` lies in output texel `output`, along one axis. */
static double overlap(int index, int output, double ratio)
{
    return fmin(index + 1, (output + 1) * ratio) - fmax(index, output * ratio);
}

static Vec3 reduced_texel(const Cube *source, int size, int face, int x, int y)
{
    double ratio = (double)source->size / size, sum[3] = {0}, total = 0;
    for (int row = y * source->size / size; row < divide_up((y + 1) * source->size, size); row++) {
        for (int column = x * source->size / size; column < divide_up((x + 1) * source->size, size);
             column++) {
            double weight = overlap(row, y, ratio) * overlap(column, x, ratio) *
                            cube_texel_solid_angle(source->size, column, row);
            total += weight;
            for (int c = 0; c < 3; c++)
                sum[c] += weight * cube_row(source, face, row)[column].at[c];
        }
    }
    return vec3((float)(sum[0] / total), (float)(sum[1] / total), (float)(sum[2] / total));
}

static void resize_row(void *context, int index, int slot)
{
    (void)slot;
    const Resizing *resizing = context;
    int size = resizing->cube->size, face = index / size, y = index % size;
    if (size == resizing->source->size) {
        memcpy(cube_row(resizing->cube, face, y), cube_row(resizing->source, face, y),
               (size_t)size * sizeof(Vec3));
        return;
    }
    for (int x = 0; x < size; x++)
        cube_row(resizing->cube, face, y)[x] =
            size >= 2 * resizing->source->size
                ? cube_sample(resizing->source, cube_texel_direction(size, face, x, y))
                : reduced_texel(resizing->source, size, face, x, y);
}

bool cube_resize(const Runtime *runtime, const Cube *source, int size, Cube *cube, Error *error)
{
    if (!cube_create(cube, size, error))
        return false;
    pool_run(runtime->pool, CUBE_FACES * size, resize_row, &(Resizing){source, cube});
    return true;
}
