/* The lossy part of DWA. As in JPEG, samples are in blocks of 8x8 under a cosine transform, and
 * red, green and blue become luma and chroma first. Before all that they go through a curve. */
#include "base/endian.h"
#include "format/exr_lossy.h"
#include "image/half.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 8, AREA = SIDE * SIDE };

typedef struct {
    float basis[SIDE][SIDE]; /* [frequency][place] */
    uint8_t zigzag[AREA];    /* the place of each coefficient, in the order stored */
} Transform;

/* The curve is a gamma of 2.2 up to 1, and a logarithm of the same slope above it. */
uint16_t *exr_dwa_create_curve(void)
{
    enum { SIGN = 0x8000, FIRST_NOT_FINITE = 0x7C00 };
    uint16_t *to_linear = calloc(1 << 16, sizeof *to_linear);
    for (int half = 1; to_linear && half < FIRST_NOT_FINITE; half++) {
        double stored = half_to_float((uint16_t)half);
        double linear = stored <= 1 ? pow(stored, 2.2) : exp(2.2 * (fmin(stored, 10) - 1));
        to_linear[half] = half_from_float((float)linear);
        to_linear[half | SIGN] = to_linear[half] | SIGN;
    }
    return to_linear;
}

static void set_up_transform(Transform *transform)
{
    for (int frequency = 0; frequency < SIDE; frequency++)
        for (int place = 0; place < SIDE; place++)
            transform->basis[frequency][place] =
                (float)(frequency == 0 ? sqrt(0.125)
                                       : 0.5 * cos((2 * place + 1) * frequency * PI / (2 * SIDE)));
    int count = 0;
    for (int diagonal = 0; diagonal < 2 * SIDE - 1; diagonal++) {
        for (int i = 0; i <= diagonal; i++) {
            int y = diagonal % 2 ? i : diagonal - i, x = diagonal - y;
            if (x < SIDE && y < SIDE)
                transform->zigzag[count++] = (uint8_t)(y * SIDE + x);
        }
    }
}

/* A value of 0xFFnn, which as a half is NaN, skips nn zeros, and 0xFF00 skips the rest. */
static bool read_ac(Bytes *ac, const Transform *transform, float block[AREA])
{
    for (uint32_t i = 1; i < AREA;) {
        Bytes stored;
        if (!take_bytes(ac, 2, &stored))
            return false;
        if (stored.data[1] != 0xFF)
            block[transform->zigzag[i++]] = half_to_float((uint16_t)load_le16(stored.data));
        else
            i += stored.data[0] ? stored.data[0] : AREA;
    }
    return true;
}

static void invert_transform(const Transform *transform, float block[AREA])
{
    float across[AREA] = {0};
    for (int v = 0; v < SIDE; v++)
        for (int u = 0; u < SIDE; u++)
            for (int x = 0; x < SIDE; x++)
                across[v * SIDE + x] += block[v * SIDE + u] * transform->basis[u][x];
    memset(block, 0, AREA * sizeof *block);
    for (int y = 0; y < SIDE; y++)
        for (int v = 0; v < SIDE; v++)
            for (int x = 0; x < SIDE; x++)
                block[y * SIDE + x] += across[v * SIDE + x] * transform->basis[v][y];
}

/* Rec.709's Y'CbCr, with its weights as the format rounds them. */
static void luma_chroma_to_rgb(float blocks[3][AREA])
{
    for (int i = 0; i < AREA; i++) {
        float luma = blocks[0][i], cb = blocks[1][i], cr = blocks[2][i];
        blocks[RED][i] = luma + 1.5747f * cr;
        blocks[GREEN][i] = luma - 0.1873f * cb - 0.4682f * cr;
        blocks[BLUE][i] = luma + 1.8556f * cb;
    }
}

/* Even a channel of floats has only a half's precision. `to_linear` may be NULL. */
static void store_block(const float block[AREA], const uint16_t *to_linear, const ExrPlane *plane,
                        int left, int top)
{
    size_t size = exr_sample_size(plane);
    for (int y = 0; y < min_int(SIDE, plane->height - top); y++) {
        uint8_t *to =
            plane->samples + size * ((size_t)(top + y) * (size_t)plane->width + (size_t)left);
        for (int x = 0; x < min_int(SIDE, plane->width - left); x++, to += size) {
            uint16_t half = half_from_float(block[y * SIDE + x]);
            if (to_linear)
                half = to_linear[half];
            if (size == sizeof half)
                memcpy(to, &half, sizeof half);
            else
                memcpy(to, &(float){half_to_float(half)}, sizeof(float));
        }
    }
}

/* The DC values are plane after plane, and the AC values block after block. */
bool exr_dwa_decode_blocks(DwaCoefficients *coefficients, const ExrPlane *const *planes, int count,
                           const uint16_t *to_linear)
{
    int columns = divide_up(planes[0]->width, SIDE),
        block_count = columns * divide_up(planes[0]->height, SIDE);
    Bytes dc[3];
    bool is_wanted = false;
    for (int c = 0; c < count; c++) {
        if (!take_bytes(&coefficients->dc, 2 * (uint64_t)block_count, &dc[c]))
            return false;
        is_wanted |= planes[c]->is_wanted;
    }
    if (count == 1 && planes[0]->channel->p_linear)
        to_linear = NULL;
    Transform transform;
    set_up_transform(&transform);
    for (int i = 0; i < block_count; i++) {
        float blocks[3][AREA] = {0};
        for (int c = 0; c < count; c++) {
            blocks[c][0] = half_to_float((uint16_t)load_le16(dc[c].data + 2 * (size_t)i));
            if (!read_ac(&coefficients->ac, &transform, blocks[c]))
                return false;
        }
        if (!is_wanted)
            continue;
        for (int c = 0; c < count; c++)
            invert_transform(&transform, blocks[c]);
        if (count == 3)
            luma_chroma_to_rgb(blocks);
        for (int c = 0; c < count; c++)
            store_block(blocks[c], to_linear, planes[c], i % columns * SIDE, i / columns * SIDE);
    }
    return true;
}
