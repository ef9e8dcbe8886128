/* A chunk of DWAA or DWAB. It has a header, rules that give each channel a method by the ending of
 * its name, and four sections: the deflated channels, the AC and the DC coefficients of the lossy
 * ones, and the run-length ones. */
#include "base/arena.h"
#include "base/endian.h"
#include "base/text.h"
#include "format/exr_lossy.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* The header's fields, of 64 bits each. */
enum {
    VERSION,
    DEFLATED_SIZE,
    DEFLATED_PACKED_SIZE,
    AC_PACKED_SIZE,
    DC_PACKED_SIZE,
    RUNS_PACKED_SIZE,
    RUNS_INFLATED_SIZE,
    RUNS_SIZE,
    AC_COUNT,
    DC_COUNT,
    AC_IS_DEFLATED,
    FIELD_COUNT
};

typedef enum { DEFLATED, LOSSY, RUN_LENGTH, DECODED } Method;

typedef struct {
    const ExrPlane *plane;
    size_t layer_length; /* of its name, up to the last dot */
    Method method;
    int color; /* RED, GREEN or BLUE if it can be coded with the other two; else -1 */
} Channel;

typedef struct {
    Arena arena;
    uint64_t fields[FIELD_COUNT];
    uint64_t largest_section; /* that a chunk of this size could need */
    Channel *channels;
    int count;
    Error *error;
} Chunk;

/* A rule is an ending, a NUL, a byte of flags, and a pixel type. The last that matches counts. */
static bool apply_rules(Bytes rules, Channel *channel)
{
    const char *name = channel->plane->channel->name.str, *dot = strrchr(name, '.');
    const char *ending = dot ? dot + 1 : name;
    channel->layer_length = dot ? (size_t)(dot - name) : 0;
    channel->color = -1;
    while (rules.size > 0) {
        const uint8_t *end = memchr(rules.data, 0, rules.size);
        Bytes rule;
        if (!end || !take_bytes(&rules, (size_t)(end - rules.data) + 3, &rule))
            return false;
        int color = (end[1] >> 4) - 1, method = end[1] >> 2 & 3, ignores_case = end[1] & 1;
        if (color > BLUE || method > RUN_LENGTH)
            return false;
        const char *wanted = (const char *)rule.data;
        bool matches = ignores_case ? text_equal(ending, wanted) : strcmp(ending, wanted) == 0;
        if (matches && end[2] == channel->plane->channel->pixel_type) {
            channel->method = (Method)method;
            channel->color = color;
        }
    }
    return true;
}

static bool read_header(Bytes *packed, const ExrPlane *planes, Chunk *chunk)
{
    Bytes header, rules_size, rules;
    if (!take_bytes(packed, sizeof chunk->fields, &header))
        return FAIL_DAMAGED_PIXELS(chunk->error);
    memcpy(chunk->fields, header.data, header.size);
    if (chunk->fields[VERSION] != 2)
        return FAIL_AS(chunk->error, ERROR_UNSUPPORTED,
                       "an OpenEXR file with an unknown version of DWA; save it with ZIP");
    if (!take_bytes(packed, 2, &rules_size) ||
        !take_bytes(packed, (uint64_t)load_le16(rules_size.data) - 2, &rules))
        return FAIL_DAMAGED_PIXELS(chunk->error);
    chunk->channels = arena_alloc(&chunk->arena, (size_t)chunk->count, sizeof *chunk->channels);
    if (!chunk->channels)
        return FAIL_MEMORY(chunk->error);
    for (int i = 0; i < chunk->count; i++) {
        chunk->channels[i] = (Channel){.plane = &planes[i], .method = DEFLATED};
        if (!apply_rules(rules, &chunk->channels[i]))
            return FAIL_DAMAGED_PIXELS(chunk->error);
        /* Blocks overhang the edges, and runs can double the size of four-byte samples. */
        chunk->largest_section +=
            8 * (uint64_t)(planes[i].width + 8) * (uint64_t)(planes[i].height + 8);
    }
    return true;
}

static bool allocate_section(Chunk *chunk, uint64_t count, size_t unit, Bytes *section)
{
    if (count > chunk->largest_section / unit)
        return FAIL_DAMAGED_PIXELS(chunk->error);
    *section = (Bytes){arena_alloc(&chunk->arena, (size_t)count + 1, unit), (size_t)count * unit};
    return section->data || FAIL_MEMORY(chunk->error);
}

static bool inflate_section(Chunk *chunk, Bytes packed, uint64_t count, size_t unit, Bytes *section)
{
    if (!allocate_section(chunk, count, unit, section))
        return false;
    if (count == 0)
        return true;
    uLongf size = (uLongf)section->size;
    int status = uncompress(section->data, &size, packed.data, (uLong)packed.size);
    if (status == Z_MEM_ERROR)
        return FAIL_MEMORY(chunk->error);
    return (status == Z_OK && size == section->size) || FAIL_DAMAGED_PIXELS(chunk->error);
}

static bool decode_deflated(Chunk *chunk, Bytes packed)
{
    Bytes section, samples;
    if (!inflate_section(chunk, packed, chunk->fields[DEFLATED_SIZE], 1, &section))
        return false;
    for (const Channel *channel = chunk->channels; channel < chunk->channels + chunk->count;
         channel++) {
        if (channel->method != DEFLATED)
            continue;
        if (!take_bytes(&section, exr_plane_size(channel->plane), &samples))
            return FAIL_DAMAGED_PIXELS(chunk->error);
        memcpy(channel->plane->samples, samples.data, samples.size);
    }
    return true;
}

/* A count below 128 repeats the next byte once more than it says; any other copies 256 less it. */
static bool expand_runs(Bytes runs, Bytes to)
{
    for (Bytes code, from, part; take_bytes(&runs, 1, &code);) {
        bool repeats = code.data[0] < 128;
        size_t count = repeats ? code.data[0] + 1u : 256u - code.data[0];
        if (!take_bytes(&runs, repeats ? 1 : count, &from) || !take_bytes(&to, count, &part))
            return false;
        if (repeats)
            memset(part.data, from.data[0], count);
        else
            memcpy(part.data, from.data, count);
    }
    return to.size == 0;
}

/* A channel has the first byte of every sample, then the second of every sample, and so on. */
static bool decode_run_length(Chunk *chunk, Bytes packed)
{
    Bytes runs, section, bytes;
    if (!inflate_section(chunk, packed, chunk->fields[RUNS_INFLATED_SIZE], 1, &runs) ||
        !allocate_section(chunk, chunk->fields[RUNS_SIZE], 1, &section))
        return false;
    if (!expand_runs(runs, section))
        return FAIL_DAMAGED_PIXELS(chunk->error);
    for (const Channel *channel = chunk->channels; channel < chunk->channels + chunk->count;
         channel++) {
        if (channel->method != RUN_LENGTH)
            continue;
        if (!take_bytes(&section, exr_plane_size(channel->plane), &bytes))
            return FAIL_DAMAGED_PIXELS(chunk->error);
        size_t size = exr_sample_size(channel->plane), count = bytes.size / size;
        for (size_t byte = 0; byte < size; byte++)
            for (size_t i = 0; i < count; i++)
                channel->plane->samples[i * size + byte] = bytes.data[byte * count + i];
    }
    return true;
}

/* As in OpenEXR's ZIP: all the low bytes and then all the high, each less the one before it. */
static bool read_dc(Chunk *chunk, Bytes packed, Bytes *dc)
{
    Bytes differences;
    if (!inflate_section(chunk, packed, chunk->fields[DC_COUNT], 2, &differences) ||
        !allocate_section(chunk, chunk->fields[DC_COUNT], 2, dc))
        return false;
    uint8_t byte = 128;
    for (size_t half = 0, next = 0; half < 2; half++) {
        for (size_t i = half; i < dc->size; i += 2) {
            byte = (uint8_t)(byte + differences.data[next++] - 128);
            dc->data[i] = byte;
        }
    }
    return true;
}

static bool read_ac(Chunk *chunk, Bytes packed, Bytes *ac)
{
    uint64_t count = chunk->fields[AC_COUNT];
    if (chunk->fields[AC_IS_DEFLATED] || count == 0)
        return inflate_section(chunk, packed, count, 2, ac);
    return allocate_section(chunk, count, 2, ac) &&
           exr_decode_huffman(packed, (uint16_t *)(void *)ac->data, (size_t)count, chunk->error);
}

static int compare_layers(const Channel *a, const Channel *b)
{
    size_t shorter = a->layer_length < b->layer_length ? a->layer_length : b->layer_length;
    int order = memcmp(a->plane->channel->name.str, b->plane->channel->name.str, shorter);
    return order ? order : (int)a->layer_length - (int)b->layer_length;
}

/* The channel of that colour in the same layer and of the same size, or NULL. */
static Channel *find_partner(const Chunk *chunk, const Channel *red, int color)
{
    for (Channel *other = chunk->channels; other < chunk->channels + chunk->count; other++)
        if (other->method == LOSSY && other->color == color && compare_layers(red, other) == 0 &&
            other->plane->channel->x_sampling == red->plane->channel->x_sampling &&
            other->plane->channel->y_sampling == red->plane->channel->y_sampling)
            return other;
    return NULL;
}

/* Of the reds that are yet to be tried, the one whose layer's name sorts first. That is the order
 * of OpenEXR's C++ writer. Its later C writer goes by the channels' order, which differs only when
 * a layer such as "AO" sorts before the base layer's "B". */
static Channel *next_red(const Chunk *chunk)
{
    Channel *first = NULL;
    for (Channel *channel = chunk->channels; channel < chunk->channels + chunk->count; channel++)
        if (channel->method == LOSSY && channel->color == RED &&
            (!first || compare_layers(channel, first) < 0))
            first = channel;
    return first;
}

/* The layers that have all of red, green and blue come first, and then each other channel. */
static bool decode_lossy(const Chunk *chunk, DwaCoefficients coefficients,
                         const uint16_t *to_linear)
{
    for (Channel *red; (red = next_red(chunk));) {
        Channel *green = find_partner(chunk, red, GREEN), *blue = find_partner(chunk, red, BLUE);
        red->color = -1;
        if (!green || !blue)
            continue;
        red->method = green->method = blue->method = DECODED;
        if (!exr_dwa_decode_blocks(&coefficients,
                                   (const ExrPlane *[]){red->plane, green->plane, blue->plane}, 3,
                                   to_linear))
            return false;
    }
    for (const Channel *channel = chunk->channels; channel < chunk->channels + chunk->count;
         channel++)
        if (channel->method == LOSSY &&
            !exr_dwa_decode_blocks(&coefficients, &channel->plane, 1, to_linear))
            return false;
    return true;
}

static bool decode_sections(Chunk *chunk, Bytes packed, const uint16_t *to_linear)
{
    Bytes deflated, ac, dc, runs;
    const uint64_t *fields = chunk->fields;
    if (!take_bytes(&packed, fields[DEFLATED_PACKED_SIZE], &deflated) ||
        !take_bytes(&packed, fields[AC_PACKED_SIZE], &ac) ||
        !take_bytes(&packed, fields[DC_PACKED_SIZE], &dc) ||
        !take_bytes(&packed, fields[RUNS_PACKED_SIZE], &runs))
        return FAIL_DAMAGED_PIXELS(chunk->error);
    if (!decode_deflated(chunk, deflated) || !decode_run_length(chunk, runs))
        return false;
    DwaCoefficients coefficients;
    if (!read_dc(chunk, dc, &coefficients.dc) || !read_ac(chunk, ac, &coefficients.ac))
        return false;
    return decode_lossy(chunk, coefficients, to_linear) || FAIL_DAMAGED_PIXELS(chunk->error);
}

bool exr_decode_dwa(Bytes packed, const ExrPlane *planes, int count, const uint16_t *to_linear,
                    Error *error)
{
    Chunk chunk = {.count = count, .error = error};
    bool ok = read_header(&packed, planes, &chunk) && decode_sections(&chunk, packed, to_linear);
    arena_free(&chunk.arena);
    return ok;
}
