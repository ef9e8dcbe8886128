#include "image/rows.h"

#include "base/os.h"
#include "color/srgb.h"
#include "image/sample_kernels.h"

#include <stdatomic.h>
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
    for (size_t i = 0; samples && i < row_floats(width, count); i++)
        samples[i] = values[i / row_stride(width)];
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

static void copy_planes(Row in, Row out, const void *planes)
{
    memcpy(out.samples, in.samples, row_floats(in.width, *(const int *)planes) * sizeof(float));
}

const Rows *rows_first_planes(Arena *arena, const Rows *source, int planes)
{
    return rows_apply(arena, source, planes, copy_planes, &planes, sizeof planes);
}

bool rows_first_texel(Arena *arena, const Rows *rows, float *values)
{
    size_t floats = row_floats(rows->width, rows->planes) + rows->scratch_floats;
    Row row = {arena_alloc(arena, floats, sizeof(float)), rows->width};
    if (!row.samples)
        return false;
    rows->read(rows, 0, row, row_plane(row, rows->planes));
    for (int p = 0; p < rows->planes; p++)
        values[p] = *row_plane(row, p);
    return true;
}

enum { ROWS_PER_TASK = 16 };

typedef struct {
    const Rows *rows;
    RowVisitor *visit;
    void *context;
    float *scratch;
    size_t slot_floats;
} Visit;

static void visit_band(void *context, int band, int slot)
{
    const Visit *visit = context;
    const Rows *rows = visit->rows;
    Row row = {visit->scratch + (size_t)slot * visit->slot_floats, rows->width};
    for (int y = band * ROWS_PER_TASK; y < min_int((band + 1) * ROWS_PER_TASK, rows->height); y++) {
        rows->read(rows, y, row, row_plane(row, rows->planes));
        visit->visit(visit->context, y, row, slot);
    }
}

int rows_visit_slots(const Runtime *runtime, const Rows *rows)
{
    return pool_slots(runtime->pool, divide_up(rows->height, ROWS_PER_TASK));
}

bool rows_visit(const Runtime *runtime, const Rows *rows, RowVisitor *visit, void *context,
                Error *error)
{
    if (!rows)
        return FAIL_MEMORY(error);
    size_t slot_floats = row_floats(rows->width, rows->planes) + rows->scratch_floats;
    size_t slots = (size_t)rows_visit_slots(runtime, rows);
    Visit job = {rows, visit, context, os_alloc_pixels(slots * slot_floats * sizeof(float)),
                 slot_floats};
    if (!job.scratch)
        return FAIL_MEMORY(error);
    pool_run(runtime->pool, divide_up(rows->height, ROWS_PER_TASK), visit_band, &job);
    os_free_pixels(job.scratch);
    return true;
}

static void store_row(void *context, int y, Row row, int slot)
{
    (void)slot;
    Image *image = context;
    const float *planes[4] = {0};
    for (int c = 0; c < image->channels; c++)
        planes[c] = row_plane(row, c);
    image_store_row(image, y, planes);
}

bool rows_to_image(const Runtime *runtime, const Rows *rows, SampleType type, Image *image,
                   Error *error)
{
    if (!rows)
        return FAIL_MEMORY(error);
    if (image_create(image, rows->width, rows->height, rows->planes, type, error) &&
        rows_visit(runtime, rows, store_row, image, error))
        return true;
    image_free(image);
    return false;
}

typedef struct {
    int plane;
    float threshold;
    atomic_llong count;
} Tally;

static void tally_row(void *context, int y, Row row, int slot)
{
    (void)y, (void)slot;
    Tally *tally = context;
    const float *plane = row_plane(row, tally->plane), threshold = tally->threshold;
    int count = 0;
    for (int x = 0; x < row.width; x++)
        count += plane[x] >= threshold;
    atomic_fetch_add(&tally->count, count);
}

bool rows_share_at_least(const Runtime *runtime, const Rows *rows, int plane, float threshold,
                         double *share, Error *error)
{
    Tally tally = {.plane = plane, .threshold = threshold};
    if (!rows_visit(runtime, rows, tally_row, &tally, error))
        return false;
    *share = (double)atomic_load(&tally.count) / ((double)rows->width * rows->height);
    return true;
}
