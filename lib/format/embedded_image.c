#include "format/embedded_image.h"

#include "base/escape.h"
#include "base/file.h"

#include <stdlib.h>
#include <string.h>

/* Writers escape some of base64's characters, as \/ and \u002B. The text must end in a NUL. */
static char next_character(const char **at)
{
    const char *text = *at;
    if (text[0] == '\\' && text[1] == 'u' && strspn(text + 2, "0123456789abcdefABCDEF") >= 4) {
        *at += 6;
        return (char)strtol((char[]){text[4], text[5], '\0'}, NULL, 16);
    }
    *at += text[0] == '\\' && text[1] ? 2 : 1;
    return (*at)[-1];
}

const char *find_data_uri(const char *json, const char *uri, Base64Text *text)
{
    for (const char *at = json; (at = strchr(at, '"'));) {
        const char *wanted = uri, *data = NULL;
        for (at++; *wanted && *at && *at != '"' && next_character(&at) == *wanted; wanted++)
            if (!data && *wanted == ',')
                data = at;
        if (data && !*wanted && *at == '"') {
            size_t size = (size_t)(at - data);
            *text = (Base64Text){{0, size}, memchr(data, '\\', size)};
            return at;
        }
    }
    return NULL;
}

/* Without escapes, every three bytes are four digits, and the rest of a buffer need not be read. */
void embed_in_base64(EmbeddedImage *image, Base64Text text, FileSpan part)
{
    uint64_t begin = part.offset / 3 * 4, end = (part.offset + part.size + 2) / 3 * 4;
    bool narrows = !text.has_escapes && part.size > 0 && end <= text.span.size;
    image->is_base64 = true;
    image->stored = narrows ? (FileSpan){text.span.offset + begin, end - begin} : text.span;
    image->part = narrows ? (FileSpan){part.offset % 3, part.size} : part;
}

static bool decode_base64_in_place(Bytes *bytes)
{
    uint8_t values[256] = {0}; /* each digit's value, plus one */
    for (uint8_t i = 0; BASE64_DIGITS[i]; i++)
        values[(uint8_t)BASE64_DIGITS[i]] = i + 1;
    uint32_t bits = 0, count = 0;
    bytes->size = 0;
    for (const char *at = (const char *)bytes->data; *at;) {
        uint8_t digit = (uint8_t)next_character(&at);
        if (digit == '=')
            break;
        if (!values[digit])
            return false;
        bits = bits << 6 | (values[digit] - 1u);
        count += 6;
        if (count >= 8) {
            count -= 8;
            bytes->data[bytes->size++] = (uint8_t)(bits >> count);
        }
    }
    return true;
}

static bool unwrap(const EmbeddedImage *image, Bytes *bytes, Error *error)
{
    if (image->is_base64 && !decode_base64_in_place(bytes))
        return FAIL(error, "%s: a data URI is not base64; export it again", image->file);
    if (image->part.offset + image->part.size > bytes->size || bytes->size == 0)
        return FAIL(error, "%s: an image is empty, or runs past its buffer; export it again",
                    image->file);
    if (image->part.size > 0) {
        bytes->size = (size_t)image->part.size;
        memmove(bytes->data, bytes->data + image->part.offset, bytes->size);
    }
    return true;
}

bool embedded_image_bytes(const EmbeddedImage *image, Bytes *bytes, Error *error)
{
    if (!file_read_part(image->file, image->stored.offset, image->stored.size, bytes, error))
        return false;
    if (unwrap(image, bytes, error))
        return true;
    free(bytes->data);
    return false;
}
