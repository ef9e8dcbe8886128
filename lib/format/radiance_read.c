/* Radiance pictures in, after "Radiance File Formats" (Ward). */
#include "base/text.h"
#include "format/image_codecs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_BYTES = 1024 };

/* One half of the resolution line, such as "-Y 512". Y points up. */
typedef struct {
    char name;
    bool is_reversed; /* against the image's order, which is rightwards and downwards */
    int64_t count;
} Axis;

typedef struct {
    double gains[3];    /* what the stored values have been multiplied by */
    Axis lines, texels; /* how the scan lines follow each other, and how each one runs */
} Header;

#define FAIL_DAMAGED(error, why) \
    FAIL_AS(error, ERROR_DAMAGED_FILE, "damaged Radiance file: " why "; export it again")

/* Keeps the start of a line that is too long. */
static bool read_line(ByteStream *stream, char line[LINE_BYTES], Error *error)
{
    size_t length = 0;
    for (int byte; (byte = stream_read_byte(stream)) != '\n';) {
        if (byte < 0)
            return FAIL_TRUNCATED(error);
        if (byte != '\r' && length + 1 < LINE_BYTES)
            line[length++] = (char)byte;
    }
    line[length] = '\0';
    return true;
}

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " \t");
}

/* Whether the line is `name` and then `count` numbers. */
static bool scan_variable(const char *line, const char *name, double *values, int count)
{
    const char *rest = text_starts_with(line, name) ? line + strlen(name) : NULL;
    for (int i = 0; rest && i < count; i++)
        rest = number_scan(skip_spaces(rest), &values[i]);
    return rest != NULL;
}

/* A file without PRIMARIES has Radiance's own, which every other program takes for Rec.709's. So
 * those change nothing when they are spelled out, and nor do the zeros that some programs write. */
static void set_primaries(const double xy[8], ColorDescription *color)
{
    static const double RADIANCE[8] = {0.64, 0.33, 0.29, 0.60, 0.15, 0.06, 0.333, 0.333};
    bool is_default = true, is_zero = true;
    for (int i = 0; i < 8; i++) {
        is_default &= fabs(xy[i] - RADIANCE[i]) < 0.002;
        is_zero &= xy[i] == 0;
    }
    color->has_primaries = !is_default && !is_zero;
    color->primaries = primaries_from_list(xy);
}

/* Exposures and corrections accumulate. One that is not positive was never applied. */
static bool apply_variable(const char *line, Header *header, ColorDescription *color, Error *error)
{
    double values[8];
    if (text_starts_with(line, "FORMAT=")) {
        const char *format = skip_spaces(line + strlen("FORMAT="));
        if (text_starts_with(format, "32-bit_rle_xyze"))
            return FAIL_AS(error, ERROR_UNSUPPORTED, "a Radiance file in XYZ; save it as RGBE");
        if (!text_starts_with(format, "32-bit_rle_rgbe"))
            return FAIL_AS(error, ERROR_UNSUPPORTED,
                           "a Radiance file whose FORMAT is not RGBE; save it as RGBE");
    } else if (scan_variable(line, "EXPOSURE=", values, 1)) {
        for (int c = 0; c < 3; c++)
            header->gains[c] *= values[0] > 0 ? values[0] : 1;
    } else if (scan_variable(line, "COLORCORR=", values, 3)) {
        for (int c = 0; c < 3; c++)
            header->gains[c] *= values[c] > 0 ? values[c] : 1;
    } else if (scan_variable(line, "PRIMARIES=", values, 8)) {
        set_primaries(values, color);
    }
    return true;
}

/* Returns what follows the axis, or NULL. */
static const char *scan_axis(const char *text, Axis *axis)
{
    text = skip_spaces(text);
    if ((text[0] != '+' && text[0] != '-') || (text[1] != 'X' && text[1] != 'Y'))
        return NULL;
    double count;
    const char *rest = number_scan(skip_spaces(text + 2), &count);
    if (!rest || count < 0 || count > 1e15)
        return NULL;
    *axis = (Axis){text[1], text[0] == (text[1] == 'X' ? '-' : '+'), (int64_t)count};
    return rest;
}

static bool read_header(ByteStream *stream, Header *header, ColorDescription *color, Error *error)
{
    char line[LINE_BYTES];
    do {
        if (!read_line(stream, line, error) || !apply_variable(line, header, color, error))
            return false;
    } while (*line);
    if (!read_line(stream, line, error))
        return false;
    const char *rest = scan_axis(line, &header->lines);
    if (!rest || !scan_axis(rest, &header->texels) || header->lines.name == header->texels.name)
        return FAIL_DAMAGED(error, "its size line is not like '-Y rows +X columns'");
    return true;
}

/* Each of the four components in turn. A count above 128 repeats the next byte. */
static bool read_component_runs(ByteStream *stream, uint8_t *rgbe, size_t length, Error *error)
{
    for (size_t c = 0; c < 4; c++) {
        for (size_t x = 0; x < length;) {
            uint8_t code, values[128];
            if (!stream_read(stream, &code, 1, error))
                return false;
            bool repeats = code > 128;
            size_t count = repeats ? code - 128u : code;
            if (count > length - x)
                return FAIL_DAMAGED(error, "a run passes the end of its row");
            if (!stream_read(stream, values, repeats ? 1 : count, error))
                return false;
            for (size_t i = 0; i < count; i++, x++)
                rgbe[4 * x + c] = values[repeats ? 0 : i];
        }
    }
    return true;
}

/* Whole texels, among which (1, 1, 1, n) repeats the last one n times. Such markers in a row are
 * the bytes of one count, lowest first. */
static bool read_whole_texels(ByteStream *stream, uint8_t *rgbe, size_t length, Error *error)
{
    int shift = 0;
    for (size_t x = 0; x < length;) {
        uint8_t *texel = rgbe + 4 * x;
        if (!stream_read(stream, texel, 4, error))
            return false;
        if (x == 0 || memcmp(texel, "\1\1\1", 3) != 0) {
            shift = 0;
            x++;
            continue;
        }
        size_t count = (size_t)texel[3] << shift;
        if (count > length - x || shift > 8)
            return FAIL_DAMAGED(error, "a run passes the end of its row");
        for (; count > 0; count--, x++)
            memcpy(rgbe + 4 * x, rgbe + 4 * (x - 1), 4);
        shift += 8;
    }
    return true;
}

static bool read_scan_line(ByteStream *stream, uint8_t *rgbe, size_t length, Error *error)
{
    uint8_t start[4];
    if (!stream_read(stream, start, sizeof start, error))
        return false;
    bool may_have_runs = length >= 8 && length < 32768;
    if (!may_have_runs || start[0] != 2 || start[1] != 2 || start[2] >= 128) {
        stream->position -= sizeof start;
        return read_whole_texels(stream, rgbe, length, error);
    }
    if ((size_t)start[2] * 256 + start[3] != length)
        return FAIL_DAMAGED(error, "a row has the wrong length");
    return read_component_runs(stream, rgbe, length, error);
}

/* How many floats from the image's start this step along an axis lies. */
static size_t axis_offset(Axis axis, int64_t step, const Image *image)
{
    size_t place = (size_t)(axis.is_reversed ? axis.count - 1 - step : step);
    return 3 * place * (axis.name == 'X' ? 1 : (size_t)image->width);
}

/* A mantissa is taken at its face value, as most readers do, so that zero stays zero. */
static bool read_pixels(ByteStream *stream, const Header *header, Image *image, Error *error)
{
    enum { BIAS = 128, MANTISSA_BITS = 8 };
    float scales[256][3] = {0};
    for (int exponent = 1; exponent < 256; exponent++)
        for (int c = 0; c < 3; c++)
            scales[exponent][c] =
                (float)(ldexp(1, exponent - BIAS - MANTISSA_BITS) / header->gains[c]);
    size_t length = (size_t)header->texels.count;
    uint8_t *rgbe = calloc(length, 4);
    bool ok = rgbe || FAIL_MEMORY(error);
    for (int64_t line = 0; ok && line < header->lines.count; line++) {
        ok = read_scan_line(stream, rgbe, length, error);
        float *start = (float *)image->pixels + axis_offset(header->lines, line, image);
        for (size_t i = 0; ok && i < length; i++) {
            float *texel = start + axis_offset(header->texels, (int64_t)i, image);
            for (size_t c = 0; c < 3; c++)
                texel[c] = (float)rgbe[4 * i + c] * scales[rgbe[4 * i + 3]][c];
        }
    }
    free(rgbe);
    return ok;
}

bool read_radiance(ImageRequest request, Image *image, ImageFacts *facts, Error *error)
{
    (void)facts;
    Header header = {.gains = {1, 1, 1}};
    if (!read_header(request.stream, &header, request.color, error))
        return false;
    bool has_rows = header.lines.name == 'Y';
    int64_t width = has_rows ? header.texels.count : header.lines.count;
    int64_t height = has_rows ? header.lines.count : header.texels.count;
    if (request.size_only)
        return image_describe(image, width, height, 3, SAMPLE_F32, error);
    return image_create(image, width, height, 3, SAMPLE_F32, error) &&
           read_pixels(request.stream, &header, image, error);
}
