#include "block/bc6h.h"

#include "base/text.h"
#include "image/half.h"

#include <string.h>

/* Tables MF and F. A layout's fields are a channel, an end, and its first and last bit in hex. */
const Bc6hMode BC6H_MODES[BC6H_MODE_COUNT] = {
    {0,
     2,
     10,
     {5, 5, 5},
     "g244 b244 b344 r009 g009 b009 r104 g344 g203 g104 b300 g303 b104 b311 b203 r204 b322 r304 "
     "b333 "},
    {1,
     2,
     7,
     {6, 6, 6},
     "g255 g344 g355 r006 b300 b311 b244 g006 b255 b322 g244 b006 b333 b355 b344 r105 g203 g105 "
     "g303 b105 b203 r205 r305 "},
    {2,
     2,
     11,
     {5, 4, 4},
     "r009 g009 b009 r104 r0AA g203 g103 g0AA b300 g303 b103 b0AA b311 b203 r204 b322 r304 b333 "},
    {6,
     2,
     11,
     {4, 5, 4},
     "r009 g009 b009 r103 r0AA g344 g203 g104 g0AA g303 b103 b0AA b311 b203 r203 b300 b322 r303 "
     "g244 b333 "},
    {10,
     2,
     11,
     {4, 4, 5},
     "r009 g009 b009 r103 r0AA b244 g203 g103 g0AA b300 g303 b104 b0AA b203 r203 b311 b322 r303 "
     "b344 b333 "},
    {14,
     2,
     9,
     {5, 5, 5},
     "r008 b244 g008 g244 b008 b344 r104 g344 g203 g104 b300 g303 b104 b311 b203 r204 b322 r304 "
     "b333 "},
    {18,
     2,
     8,
     {6, 5, 5},
     "r007 g344 b244 g007 b322 g244 b007 b333 b344 r105 g203 g104 b300 g303 b104 b311 b203 r205 "
     "r305 "},
    {22,
     2,
     8,
     {5, 6, 5},
     "r007 b300 b244 g007 g255 g244 b007 g355 b344 r104 g344 g203 g105 g303 b104 b311 b203 r204 "
     "b322 r304 b333 "},
    {26,
     2,
     8,
     {5, 5, 6},
     "r007 b311 b244 g007 b255 g244 b007 b355 b344 r104 g344 g203 g104 b300 g303 b105 b203 r204 "
     "b322 r304 b333 "},
    {30,
     2,
     6,
     {6, 6, 6},
     "r005 g344 b300 b311 b244 g005 g255 b255 b322 g244 b005 g355 b333 b355 b344 r105 g203 g105 "
     "g303 b105 b203 r205 r305 "},
    {3, 1, 10, {10, 10, 10}, "r009 g009 b009 r109 g109 b109 "},
    {7, 1, 11, {9, 9, 9}, "r009 g009 b009 r108 r0AA g108 g0AA b108 b0AA "},
    {11, 1, 12, {8, 8, 8}, "r009 g009 b009 r107 r0BA g107 g0BA b107 b0BA "},
    {15, 1, 16, {4, 4, 4}, "r009 g009 b009 r103 r0FA g103 g0FA b103 b0FA "},
};

enum { FIELD_LETTERS = 5, PARTITION_BITS = 5 };

typedef struct {
    int end, channel, first, count, step;
} Field;

static Field field_at(const char *text)
{
    int first = is_digit(text[2]) ? text[2] - '0' : text[2] - 'A' + 10;
    int last = is_digit(text[3]) ? text[3] - '0' : text[3] - 'A' + 10, step = last < first ? -1 : 1;
    return (Field){text[1] - '0',
                   text[0] == 'r'   ? 0
                   : text[0] == 'g' ? 1
                                    : 2,
                   first, (last - first) * step + 1, step};
}

static bool has_offsets(const Bc6hMode *mode)
{
    return mode->offset_bits[0] < mode->end_bits;
}

void bc6h_pack(const Bc6hBlock *block, uint8_t *out)
{
    const Bc6hMode *mode = &BC6H_MODES[block->mode];
    BlockBits bits = {0};
    bits_put(&bits, (uint64_t)mode->number, mode->number < 2 ? 2 : 5);
    for (const char *at = mode->layout; *at; at += FIELD_LETTERS) {
        Field field = field_at(at);
        int base = field.end > 0 && has_offsets(mode) ? block->ends[0][field.channel] : 0;
        unsigned value = (unsigned)(block->ends[field.end][field.channel] - base);
        for (int i = 0; i < field.count; i++)
            bits_put(&bits, value >> (field.first + i * field.step) & 1, 1);
    }
    if (mode->subsets == 2)
        bits_put(&bits, (uint64_t)block->partition, PARTITION_BITS);
    bits_put_indices(&bits, block->indices, bc6h_index_bits(mode),
                     bptc_anchors(mode->subsets, block->partition));
    memcpy(out, bits.words, BPTC_BYTES);
}

static void take_ends(BlockBits *bits, const Bc6hMode *mode, int ends[4][3])
{
    int largest = (1 << mode->end_bits) - 1;
    for (const char *at = mode->layout; *at; at += FIELD_LETTERS) {
        Field field = field_at(at);
        for (int i = 0; i < field.count; i++)
            ends[field.end][field.channel] |= bits_take(bits, 1) << (field.first + i * field.step);
    }
    for (int end = 3; end >= 0; end--) {
        for (int c = 0; c < 3; c++) {
            int code = ends[end][c], sign = 1 << (mode->offset_bits[c] - 1);
            if (end > 0 && has_offsets(mode))
                code = (ends[0][c] + (code ^ sign) - sign) & largest;
            ends[end][c] = mode->end_bits == 16 || code == 0 ? code
                           : code == largest                 ? 0xFFFF
                                             : (2 * code + 1) << (15 - mode->end_bits);
        }
    }
}

void decode_bc6h(const uint8_t *bytes, float texels[BLOCK_TEXELS][4])
{
    int number = bytes[0] & (bytes[0] & 2 ? 31 : 1);
    const Bc6hMode *mode = BC6H_MODES;
    while (mode < BC6H_MODES + BC6H_MODE_COUNT - 1 && mode->number != number)
        mode++;
    Bc6hBlock block = {0}; /* a reserved mode is black */
    uint8_t indices[BLOCK_TEXELS] = {0};
    BlockBits bits = {.used = number < 2 ? 2 : 5};
    memcpy(bits.words, bytes, BPTC_BYTES);
    if (mode->number == number) {
        take_ends(&bits, mode, block.ends);
        block.partition = bits_take(&bits, mode->subsets == 2 ? PARTITION_BITS : 0);
        bits_take_indices(&bits, indices, bc6h_index_bits(mode),
                          bptc_anchors(mode->subsets, block.partition));
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        uint32_t from = 2 * (bptc_pattern(mode->subsets, block.partition) >> 2 * i & 3);
        for (int c = 0; c < 3; c++) {
            int level = bptc_blend(block.ends[from][c], block.ends[from + 1][c], indices[i],
                                   bc6h_index_bits(mode));
            texels[i][c] = half_to_float((uint16_t)(level * 31 >> 6));
        }
        texels[i][3] = 1;
    }
}
