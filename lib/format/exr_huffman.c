/* OpenEXR's Huffman coding of 16-bit values: a header, the length of each symbol's code, and the
 * codes. They are canonical, with the longest numbered first. The last symbol stands for a run. */
#include "base/endian.h"
#include "format/exr_lossy.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SYMBOLS = 65537, HEADER_BYTES = 20, QUICK_BITS = 10 };

/* The format allows 58, but a code that long takes more than 2^38 values to arise. */
enum { LONGEST_CODE = 56 };

typedef struct {
    Bytes bytes;
    uint64_t position; /* in bits */
} Bits;

typedef struct {
    uint8_t lengths[MOST_SYMBOLS];
    uint32_t sorted[MOST_SYMBOLS]; /* by length, then by value */
    /* For each length: its number of codes, the first of them, and its place in `sorted`. */
    uint32_t counts[LONGEST_CODE + 1], starts[LONGEST_CODE + 1];
    uint64_t first_codes[LONGEST_CODE + 1];
    uint8_t too_short[1 << QUICK_BITS]; /* a code that starts with these bits is longer than this */
} Code;

/* The next 57 bits or more, at the top of the result. Zeros follow the end. */
static uint64_t peek_bits(const Bits *bits)
{
    uint8_t padded[8] = {0};
    uint64_t byte = bits->position / 8;
    const uint8_t *from = padded;
    if (byte + sizeof padded <= bits->bytes.size)
        from = bits->bytes.data + byte;
    else if (byte < bits->bytes.size)
        memcpy(padded, bits->bytes.data + byte, bits->bytes.size - (size_t)byte);
    return ((uint64_t)load_be32(from) << 32 | load_be32(from + 4)) << bits->position % 8;
}

static uint32_t read_bits(Bits *bits, unsigned count)
{
    uint32_t value = (uint32_t)(peek_bits(bits) >> (64 - count));
    bits->position += count;
    return value;
}

/* Six bits each. The values from 59 up skip symbols that are not used. */
static bool read_lengths(Bits *bits, uint32_t first, uint32_t last, Code *code)
{
    enum { SKIP_TWO = 59, SKIP_MANY = 63, FEWEST_OF_MANY = 6 };
    for (uint32_t symbol = first; symbol <= last;) {
        uint32_t length = read_bits(bits, 6);
        if (length == SKIP_MANY) {
            symbol += read_bits(bits, 8) + FEWEST_OF_MANY;
        } else if (length >= SKIP_TWO) {
            symbol += length - SKIP_TWO + 2;
        } else if (length <= LONGEST_CODE) {
            code->lengths[symbol++] = (uint8_t)length;
            code->counts[length]++;
        } else {
            return false;
        }
    }
    bits->position = (bits->position + 7) / 8 * 8;
    return true;
}

static void number_codes(uint32_t first, uint32_t last, Code *code)
{
    uint32_t next_place[LONGEST_CODE + 1] = {0}, placed = 0;
    uint64_t next_code = 0;
    for (int length = LONGEST_CODE; length > 0; length--) {
        code->first_codes[length] = next_code;
        next_code = (next_code + code->counts[length]) / 2;
        code->starts[length] = next_place[length] = placed;
        placed += code->counts[length];
    }
    for (uint32_t symbol = first; symbol <= last; symbol++)
        if (code->lengths[symbol])
            code->sorted[next_place[code->lengths[symbol]]++] = symbol;
    for (uint32_t start = 0; start < 1 << QUICK_BITS; start++) {
        uint8_t length = 1;
        while (length <= QUICK_BITS &&
               (start >> (QUICK_BITS - length)) - code->first_codes[length] >= code->counts[length])
            length++;
        code->too_short[start] = (uint8_t)(length - 1);
    }
}

static bool read_symbol(Bits *bits, const Code *code, uint32_t *symbol)
{
    uint64_t next = peek_bits(bits);
    for (unsigned length = code->too_short[next >> (64 - QUICK_BITS)] + 1u; length <= LONGEST_CODE;
         length++) {
        uint64_t rank = (next >> (64 - length)) - code->first_codes[length];
        if (rank < code->counts[length]) {
            *symbol = code->sorted[code->starts[length] + rank];
            bits->position += length;
            return true;
        }
    }
    return false;
}

static bool decode(Bytes packed, Code *code, uint16_t *values, size_t count)
{
    Bytes header;
    if (!take_bytes(&packed, HEADER_BYTES, &header))
        return false;
    uint32_t first = load_le32(header.data), last = load_le32(header.data + 4);
    Bits bits = {packed, 0};
    if (last >= MOST_SYMBOLS || !read_lengths(&bits, first, last, code))
        return false;
    number_codes(first, last, code);
    uint64_t end = bits.position + load_le32(header.data + 12);
    if (end > 8 * (uint64_t)packed.size)
        return false;
    for (size_t done = 0; done < count;) {
        uint32_t symbol;
        if (!read_symbol(&bits, code, &symbol) || bits.position > end)
            return false;
        if (symbol != last) {
            values[done++] = (uint16_t)symbol;
            continue;
        }
        size_t repeats = read_bits(&bits, 8);
        if (done == 0 || repeats > count - done)
            return false;
        for (; repeats > 0; repeats--, done++)
            values[done] = values[done - 1];
    }
    return bits.position == end;
}

bool exr_decode_huffman(Bytes packed, uint16_t *values, size_t count, Error *error)
{
    Code *code = calloc(1, sizeof *code);
    if (!code)
        return FAIL_MEMORY(error);
    bool ok = decode(packed, code, values, count);
    free(code);
    return ok || FAIL_DAMAGED_PIXELS(error);
}
