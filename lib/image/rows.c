#include "image/rows.h"

#include "color/srgb.h"
#include "image/sample_kernels.h"
#include "image/transfer_kernels.h"

#include <string.h>

typedef struct {
    Rows rows;
    const Image *image;
    SampleReader *read_samples;
    SampleSource sources[4];
    float srgb8_to_linear[256];
} ImageRows;

static void read_image(const Rows *rows, int y, Row out, float *scratch)
{
    (void)scratch;
    const ImageRows *self = (const ImageRows *)rows;
    for (int p = 0; p < rows->planes; p++)
        self->read_samples(self->image, y, &self->sources[p], row_plane(out, p));
}

const Rows *rows_of_image(Arena *arena, Simd simd, const Image *image, const int *channels,
                          int count, Transfer transfer)
{
    ImageRows *self = ARENA_NEW(arena, ImageRows);
    if (!self)
        return NULL;
    self->rows = (Rows){image->width, image->height, count, 0, read_image};
    self->image = image;
    self->read_samples = SELECT_KERNEL(simd, read_samples);
    for (int p = 0; p < count; p++)
        self->sources[p] = (SampleSource){image_channel_offset(image, channels[p]),
                                          transfer == TRANSFER_SRGB, self->srgb8_to_linear};
    if (transfer == TRANSFER_SRGB)
        for (int code = 0; code < 256; code++)
            self->srgb8_to_linear[code] = srgb_to_linear((float)code / 255.0f);
    return &self->rows;
}

typedef struct {
    Rows rows;
    const float *samples;
    size_t row_step; /* zero when every row is the same */
} MemoryRows;

static void read_memory(const Rows *rows, int y, Row out, float *scratch)
{
    (void)scratch;
    const MemoryRows *self = (const MemoryRows *)rows;
    memcpy(out.samples, self->samples + (size_t)y * self->row_step,
           row_floats(rows->width, rows->planes) * sizeof(float));
}

static const Rows *memory_rows(Arena *arena, int width, int height, int planes,
                               const float *samples, size_t row_step)
{
    MemoryRows *self = samples ? ARENA_NEW(arena, MemoryRows) : NULL;
    if (!self)
        return NULL;
    *self = (MemoryRows){{width, height, planes, 0, read_memory}, samples, row_step};
    return &self->rows;
}

const Rows *rows_of_memory(Arena *arena, int width, int height, int planes, const float *samples)
{
    return memory_rows(arena, width, height, planes, samples, row_floats(width, planes));
}

const Rows *rows_of_constant(Arena *arena, int width, int height, const float *values, int count)
{
    float *samples = arena_alloc(arena, row_floats(width, count), sizeof(float));
    for (int plane = 0; samples && plane < count; plane++)
        for (size_t i = 0; i < row_stride(width); i++)
            samples[row_floats(width, plane) + i] = values[plane];
    return memory_rows(arena, width, height, count, samples, 0);
}

typedef struct {
    Rows rows;
    const Rows *const *parts;
    int count;
} StackedRows;

static void read_stacked(const Rows *rows, int y, Row out, float *scratch)
{
    const StackedRows *self = (const StackedRows *)rows;
    for (int i = 0; i < self->count; i++) {
        self->parts[i]->read(self->parts[i], y, out, scratch);
        out = row_from(out, self->parts[i]->planes);
    }
}

const Rows *rows_stack(Arena *arena, const Rows *const *parts, int count)
{
    Rows rows = {.read = read_stacked};
    for (int i = 0; i < count; i++) {
        if (!parts[i])
            return NULL;
        rows.width = parts[i]->width;
        rows.height = parts[i]->height;
        rows.planes += parts[i]->planes;
        if (parts[i]->scratch_floats > rows.scratch_floats)
            rows.scratch_floats = parts[i]->scratch_floats;
    }
    StackedRows *self = ARENA_NEW(arena, StackedRows);
    parts = arena_copy(arena, parts, (size_t)count * sizeof(const Rows *));
    if (!self || !parts)
        return NULL;
    *self = (StackedRows){rows, parts, count};
    return &self->rows;
}

typedef struct {
    Rows rows;
    const Rows *source;
    RowKernel *kernel;
    const void *parameters;
} AppliedRows;

static void read_applied(const Rows *rows, int y, Row out, float *scratch)
{
    const AppliedRows *self = (const AppliedRows *)rows;
    Row in = {scratch, rows->width};
    self->source->read(self->source, y, in, row_plane(in, self->source->planes));
    self->kernel(in, out, self->parameters);
}

const Rows *rows_apply(Arena *arena, const Rows *source, int planes, RowKernel *kernel,
                       const void *parameters, size_t parameters_size)
{
    AppliedRows *self = source ? ARENA_NEW(arena, AppliedRows) : NULL;
    parameters = arena_copy(arena, parameters, parameters_size);
    if (!self || !parameters)
        return NULL;
    size_t scratch_floats = row_floats(source->width, source->planes) + source->scratch_floats;
    Rows rows = {source->width, source->height, planes, scratch_floats, read_applied};
    *self = (AppliedRows){rows, source, kernel, parameters};
    return &self->rows;
}

static void copy_planes(Row in, Row out, const void *parameters)
{
    const int *first_and_count = parameters;
    memcpy(out.samples, row_plane(in, first_and_count[0]),
           row_floats(in.width, first_and_count[1]) * sizeof(float));
}

const Rows *rows_some_planes(Arena *arena, const Rows *source, int first, int count)
{
    return rows_apply(arena, source, count, copy_planes, (int[]){first, count}, 2 * sizeof(int));
}

const Rows *rows_recurved(Arena *arena, Simd simd, const Rows *source, bool to_srgb)
{
    if (!source)
        return NULL;
    Recurve recurve = {source->planes, min_int(source->planes, 3), to_srgb};
    return rows_apply(arena, source, source->planes, SELECT_KERNEL(simd, recurve_planes), &recurve,
                      sizeof recurve);
}

typedef struct {
    Rows rows;
    const Rows *source;
    int rows_down;
} NearestRows;

static int nearest_index(int index, int size, int source_size)
{
    return (int)((2 * (int64_t)index + 1) * source_size / (2 * (int64_t)size));
}

static void read_nearest(const Rows *rows, int y, Row out, float *scratch)
{
    const NearestRows *self = (const NearestRows *)rows;
    const Rows *source = self->source;
    y = nearest_index(clamp_int(y + self->rows_down, 0, rows->height - 1), rows->height,
                      source->height);
    if (source->width == rows->width) {
        source->read(source, y, out, scratch);
        return;
    }
    Row in = {scratch, source->width};
    source->read(source, y, in, row_plane(in, source->planes));
    for (int x = 0; x < rows->width + MOST_LANES; x++) {
        int from = nearest_index(min_int(x, rows->width - 1), rows->width, source->width);
        for (int p = 0; p < rows->planes; p++)
            row_plane(out, p)[x] = row_plane(in, p)[from];
    }
}

const Rows *rows_nearest(Arena *arena, const Rows *source, int width, int height, int rows_down)
{
    if (!source || (source->width == width && source->height == height && rows_down == 0))
        return source;
    float values[MOST_PLANES];
    if (source->width == 1 && source->height == 1)
        return rows_texel(arena, source, 0, 0, values)
                   ? rows_of_constant(arena, width, height, values, source->planes)
                   : NULL;
    NearestRows *self = ARENA_NEW(arena, NearestRows);
    if (!self)
        return NULL;
    size_t scratch_floats = row_floats(source->width, source->planes) + source->scratch_floats;
    *self = (NearestRows){
        {width, height, source->planes, scratch_floats, read_nearest}, source, rows_down};
    return &self->rows;
}

bool rows_texel(Arena *arena, const Rows *rows, int x, int y, float *values)
{
    size_t floats = row_floats(rows->width, rows->planes) + rows->scratch_floats;
    Row row = {arena_alloc(arena, floats, sizeof(float)), rows->width};
    if (!row.samples)
        return false;
    rows->read(rows, y, row, row_plane(row, rows->planes));
    for (int p = 0; p < rows->planes; p++)
        values[p] = row_plane(row, p)[x];
    return true;
}
