/* JPEG in. The segments before the pixels are read here, to refuse by name what is not read,
 * to judge the size before anything is allocated, and to find the orientation and the profile. */
#include "base/endian.h"
#include "format/image_codecs.h"
#include "format/jpeg_restarts.h"

#include <string.h>

enum {
    BASELINE = 0xC0,
    PROGRESSIVE = 0xC2,
    HUFFMAN_TABLES = 0xC4,
    ARITHMETIC_TABLES = 0xCC,
    LAST_FRAME_KIND = 0xCF,
    LAST_RESTART = 0xD7,
    START_OF_SCAN = 0xDA,
    RESTART_INTERVAL = 0xDD,
    APP1 = 0xE1,
    APP2 = 0xE2,
};

typedef struct {
    int frame_kind;                     /* the frame header's marker, or 0 before it */
    uint8_t frame[6];                   /* bits, height, width and channels */
    uint64_t frame_offset, scan_offset; /* of those headers' contents in the file */
    int restart_interval;
    bool has_exif;
    Orientation orientation;
    /* A profile is cut into numbered pieces, which may come in any order (ICC.1, annex B.4). */
    int piece_count;
    FileSpan pieces[256];
} Segments;

/* The next marker, or -1 at the end of the file. */
static int find_marker(ByteStream *stream)
{
    int byte;
    do
        byte = stream_read_byte(stream);
    while (byte != 0xFF && byte >= 0);
    while (byte == 0xFF)
        byte = stream_read_byte(stream);
    return byte;
}

static void find_profile_piece(ByteStream *stream, uint64_t size, Segments *segments)
{
    static const char LABEL[] = "ICC_PROFILE";
    uint8_t start[sizeof LABEL + 2];
    if (size < sizeof start || stream_read_some(stream, start, sizeof start) < sizeof start ||
        memcmp(start, LABEL, sizeof LABEL) != 0)
        return;
    segments->pieces[start[sizeof LABEL]] = (FileSpan){stream->position, size - sizeof start};
    segments->piece_count = start[sizeof LABEL + 1];
}

static void find_orientation(ByteStream *stream, uint64_t size, Segments *segments)
{
    static const char LABEL[] = "Exif";
    uint8_t start[sizeof LABEL + 1]; /* a byte of padding follows the label */
    if (size < sizeof start || stream_read_some(stream, start, sizeof start) < sizeof start ||
        memcmp(start, LABEL, sizeof LABEL) != 0)
        return;
    segments->has_exif = true;
    segments->orientation = exif_orientation(stream, size - sizeof start);
}

/* A file that ends after its frame header is left for the decoder to refuse. */
static bool read_segments(ByteStream *stream, Segments *segments, Error *error)
{
    stream->position = 2;
    for (;;) {
        int marker = find_marker(stream);
        if (marker == 0 || (marker >= JPEG_FIRST_RESTART && marker <= LAST_RESTART))
            continue; /* stray bytes, with no length after them */
        uint8_t length[2];
        if (!stream_read(stream, length, sizeof length, error))
            return segments->frame_kind != 0;
        if (marker == START_OF_SCAN) {
            segments->scan_offset = stream->position;
            return segments->frame_kind != 0 ||
                   FAIL_AS(error, ERROR_DAMAGED_FILE,
                           "damaged JPEG: it has no frame header; export it again");
        }
        uint64_t size = (uint64_t)max_int((int)load_be16(length) - 2, 0),
                 end = stream->position + size;
        bool is_frame = marker >= BASELINE && marker <= LAST_FRAME_KIND &&
                        marker != HUFFMAN_TABLES && marker != ARITHMETIC_TABLES;
        if (is_frame && !segments->frame_kind) {
            segments->frame_kind = marker;
            segments->frame_offset = stream->position;
            if (!stream_read(stream, segments->frame, sizeof segments->frame, error))
                return false;
        } else if (marker == RESTART_INTERVAL) {
            uint8_t interval[2] = {0};
            stream_read_some(stream, interval, sizeof interval);
            segments->restart_interval = (int)load_be16(interval);
        } else if (marker == APP1 && !segments->has_exif) {
            find_orientation(stream, size, segments);
        } else if (marker == APP2) {
            find_profile_piece(stream, size, segments);
        }
        stream->position = end;
    }
}

static bool join_profile(ByteStream *stream, const Segments *segments, ColorDescription *color,
                         Error *error)
{
    if (segments->piece_count == 0)
        return true;
    Buffer profile = {0};
    for (int i = 1; i <= segments->piece_count; i++) {
        stream->position = segments->pieces[i].offset;
        if (stream->position == 0)
            color->problem = "part of it is missing";
        for (uint64_t left = segments->pieces[i].size, got = 1; left > 0 && got > 0; left -= got) {
            uint8_t part[1024];
            got = stream_read_some(stream, part, left < sizeof part ? (size_t)left : sizeof part);
            buffer_append(&profile, part, (size_t)got);
        }
    }
    return buffer_take(&profile, &color->icc, error);
}

/* It has no restart interval unless the file is one sequential scan. */
static JpegScan describe_scan(ByteStream *stream, const Segments *segments)
{
    int channels = segments->frame[5];
    JpegScan scan = {.height_offset = segments->frame_offset + 1,
                     .width = (int)load_be16(segments->frame + 3),
                     .height = (int)load_be16(segments->frame + 1),
                     .unit_width = JPEG_BLOCK_SIDE,
                     .unit_height = JPEG_BLOCK_SIDE};
    /* A scan's header is its count of channels, two bytes for each, and three more. */
    stream->position = segments->scan_offset;
    if (segments->frame_kind == PROGRESSIVE || stream_read_byte(stream) != channels)
        return scan;
    scan.data_offset = stream->position + 2 * (uint64_t)channels + 3;
    scan.restart_interval = segments->restart_interval;

    /* Each channel has a name, its blocks across and down a unit, and a table's number. A lone
     * channel's unit is one block, whatever it says. */
    uint8_t details[3][3] = {{0}};
    stream->position = segments->frame_offset + sizeof segments->frame;
    if (channels == 1 || stream_read_some(stream, details, sizeof details) < sizeof details)
        return scan;
    for (int c = 0; c < COUNT_OF(details); c++) {
        scan.unit_width = max_int(scan.unit_width, JPEG_BLOCK_SIDE * (details[c][1] >> 4));
        scan.unit_height = max_int(scan.unit_height, JPEG_BLOCK_SIDE * (details[c][1] & 15));
    }
    return scan;
}

static bool read_pixels(ImageRequest request, const Segments *segments, Image *image, Error *error)
{
    JpegScan scan = describe_scan(request.stream, segments);
    if (decode_jpeg_in_parallel(request.pool, request.stream, &scan, segments->orientation, image))
        return true;
    return decode_jpeg_pixels(request.stream, segments->orientation, image, error);
}

bool read_jpeg(ImageRequest request, Image *image, ImageFacts *facts, Error *error)
{
    Segments segments = {0};
    if (!read_segments(request.stream, &segments, error))
        return false;
    const uint8_t *frame = segments.frame;
    if (segments.frame_kind > PROGRESSIVE || frame[0] != 8)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "a lossless, arithmetic-coded or 12-bit JPEG; export it as PNG");
    if (frame[5] == 4)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "a CMYK JPEG, whose colours depend on a printer; convert it to RGB");
    int channels = frame[5];
    if (channels != 1 && channels != 3)
        return FAIL_AS(error, ERROR_UNSUPPORTED,
                       "a JPEG of %d channels, which is neither grey nor RGB; export it as PNG",
                       channels);
    Orientation orientation = segments.orientation;
    facts->lossy = true;
    facts->was_turned = !orientation_is_upright(orientation);
    uint32_t columns = load_be16(frame + 3), rows = load_be16(frame + 1);
    uint32_t width = orientation.transposed ? rows : columns;
    uint32_t height = orientation.transposed ? columns : rows;
    if (request.size_only)
        return image_describe(image, width, height, channels, SAMPLE_U8, error);
    if (!image_create(image, width, height, channels, SAMPLE_U8, error))
        return false;
    if (!read_pixels(request, &segments, image, error))
        return false;
    return join_profile(request.stream, &segments, request.color, error);
}
