#include "mip/match_inputs.h"

#include "base/os.h"

const Signal *signal_reflectance(Arena *arena, Simd simd, const Rows *maps, StoredColor color)
{
    if (!maps)
        return NULL;
    int planes = color == COLOR_MIXED_BASE ? REFLECTANCE_ALL_PLANES : REFLECTANCE_METALLIC;
    RowKernel *kernel = maps->planes == 5 ? SELECT_KERNEL(simd, reflectance_of_metallic)
                                          : SELECT_KERNEL(simd, reflectance_of_specular);
    Signal signal = {.carried = rows_apply(arena, maps, planes, kernel, &color, sizeof color),
                     .lowest_planes = 7u << REFLECTANCE_DARKEST};
    return signal.carried ? arena_copy(arena, &signal, sizeof signal) : NULL;
}

typedef struct {
    TopPacker *pack;
    TopPacking packing;
    uint32_t *texels;
} PackingJob;

static void pack_row(void *context, int y, Row row, int slot)
{
    (void)slot;
    const PackingJob *job = context;
    job->pack(row, &job->packing, job->texels + (size_t)y * (size_t)row.width);
}

bool top_texels_create(const Runtime *runtime, const Rows *rows, TopPacking packing, TopTexels *top,
                       Error *error)
{
    if (!image_check_size(rows->width, rows->height, error))
        return false;
    size_t count = (size_t)rows->width * (size_t)rows->height;
    *top = (TopTexels){os_alloc_pixels(count * sizeof(uint32_t)), rows->width, rows->height};
    if (!top->texels)
        return FAIL_MEMORY(error);
    PackingJob job = {SELECT_KERNEL(runtime->simd, pack_top_texels), packing, top->texels};
    return rows_visit(runtime, rows, pack_row, &job, error);
}
