/* Writes swatches as a palette for painting programs. */
#include "chart/charts.h"

#include "base/path.h"
#include "base/text.h"
#include "base/unicode.h"
#include "color/srgb.h"

#include <string.h>

bool is_palette_name(const char *path)
{
    return text_equal(path_extension(path), ".gpl") || text_equal(path_extension(path), ".ase");
}

static void write_gpl(const char *title, const Swatch *swatches, int count, Buffer *file)
{
    buffer_format(file, "GIMP Palette\nName: %s\nColumns: 8\n#\n", title);
    for (const Swatch *swatch = swatches; swatch < swatches + count; swatch++) {
        buffer_format(file, "%3d %3d %3d\t", linear_to_srgb8(swatch->linear[0]),
                      linear_to_srgb8(swatch->linear[1]), linear_to_srgb8(swatch->linear[2]));
        for (const char *at = swatch->name; *at;) {
            uint32_t character = utf8_next(&at);
            /* A line end in a name would start another colour. */
            utf8_append(file, character < ' ' ? ' ' : character);
        }
        buffer_add(file, "\n");
    }
}

static void append_big_endian(Buffer *file, uint32_t value, int bytes)
{
    while (bytes-- > 0)
        buffer_append(file, &(uint8_t){(uint8_t)(value >> 8 * bytes)}, 1);
}

static void append_utf16(Buffer *file, uint32_t character)
{
    if (character <= 0xFFFF) {
        append_big_endian(file, character, 2);
        return;
    }
    append_big_endian(file, 0xD800 + ((character - 0x10000) >> 10), 2);
    append_big_endian(file, 0xDC00 + (character & 0x3FF), 2);
}

/* Adobe Swatch Exchange 1.0: big-endian blocks, each a UTF-16 name, a colour model and its floats.
 */
static void write_ase(const Swatch *swatches, int count, Buffer *file)
{
    enum { COLOR_BLOCK = 1, NORMAL_COLOR = 2, LONGEST_NAME = 2000 };
    /* The name's length, the colour model, three floats and the kind of colour. */
    enum { BYTES_BESIDE_NAME = 2 + 4 + 3 * 4 + 2 };
    buffer_add(file, "ASEF");
    append_big_endian(file, 0x00010000, 4);
    append_big_endian(file, (uint32_t)count, 4);
    for (const Swatch *swatch = swatches; swatch < swatches + count; swatch++) {
        Buffer name = {0};
        for (const char *at = swatch->name; *at && name.size < LONGEST_NAME;)
            append_utf16(&name, utf8_next(&at));
        append_big_endian(&name, 0, 2);
        append_big_endian(file, COLOR_BLOCK, 2);
        append_big_endian(file, (uint32_t)name.size + BYTES_BESIDE_NAME, 4);
        append_big_endian(file, (uint32_t)name.size / 2, 2);
        buffer_append(file, buffer_text(&name), name.failed ? 0 : name.size);
        buffer_add(file, "RGB ");
        for (int c = 0; c < 3; c++) {
            float value = (float)linear_to_srgb8(swatch->linear[c]) / 255;
            uint32_t bits;
            memcpy(&bits, &value, sizeof bits);
            append_big_endian(file, bits, 4);
        }
        append_big_endian(file, NORMAL_COLOR, 2);
        file->failed |= name.failed;
        buffer_free(&name);
    }
}

bool palette_stage(Outputs *outputs, const char *path, const char *title, const Swatch *swatches,
                   int count, Error *error)
{
    Buffer file = {0};
    if (text_equal(path_extension(path), ".gpl"))
        write_gpl(title, swatches, count, &file);
    else
        write_ase(swatches, count, &file);
    bool ok = outputs_stage_buffer(outputs, path, &file, error);
    buffer_free(&file);
    return ok;
}
