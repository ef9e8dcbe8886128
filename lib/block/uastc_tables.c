/* UASTC's modes and patterns, from the tables of its specification. */
#include "block/uastc.h"

/* clang-format off */
/* Named by their counts of values. */
#define RANGE_12 {2, 3, 1392}
#define RANGE_16 {4, 1, 1020}
#define RANGE_32 {5, 1, 495}
#define RANGE_40 {3, 5, 390}
#define RANGE_48 {4, 3, 325}
#define RANGE_160 {5, 5, 96}
#define RANGE_192 {6, 3, 80}
#define RANGE_256 {8, 1, 60}

/* Code and its bits, channels, subsets, planes, weight bits, range, patterns, and all hints. */
const UastcMode UASTC_MODES[UASTC_MODE_COUNT] = {
    [0]  = {0x01, 4, UASTC_RGB,        1, 1, 4, RANGE_192,  0,  1, true},
    [1]  = {0x35, 6, UASTC_RGB,        1, 1, 2, RANGE_256,  0,  1, true},
    [2]  = {0x1D, 5, UASTC_RGB,        2, 1, 3, RANGE_16,   1, 30, true},
    [3]  = {0x03, 5, UASTC_RGB,        3, 1, 2, RANGE_12,  50, 11, true},
    [4]  = {0x13, 5, UASTC_RGB,        2, 1, 2, RANGE_40,   1, 30, true},
    [5]  = {0x0B, 5, UASTC_RGB,        1, 1, 3, RANGE_256,  0,  1, true},
    [6]  = {0x1B, 5, UASTC_RGB,        1, 2, 2, RANGE_160,  0,  1, true},
    [7]  = {0x07, 5, UASTC_RGB,        2, 1, 2, RANGE_40,  31, 19, true},
    [8]  = {0x17, 5, UASTC_RGBA,       1, 1, 1, RANGE_256,  0,  1, false}, /* solid */
    [9]  = {0x0F, 5, UASTC_RGBA,       2, 1, 2, RANGE_16,   1, 30, true},
    [10] = {0x02, 3, UASTC_RGBA,       1, 1, 4, RANGE_48,   0,  1, false},
    [11] = {0x00, 2, UASTC_RGBA,       1, 2, 2, RANGE_48,   0,  1, false},
    [12] = {0x06, 3, UASTC_RGBA,       1, 1, 3, RANGE_192,  0,  1, false},
    [13] = {0x1F, 5, UASTC_RGBA,       1, 2, 1, RANGE_256,  0,  1, true},
    [14] = {0x0D, 5, UASTC_RGBA,       1, 1, 2, RANGE_256,  0,  1, true},
    [15] = {0x05, 7, UASTC_GREY_ALPHA, 1, 1, 4, RANGE_256,  0,  1, true},
    [16] = {0x15, 6, UASTC_GREY_ALPHA, 2, 1, 2, RANGE_256,  1, 30, true},
    [17] = {0x25, 6, UASTC_GREY_ALPHA, 1, 2, 2, RANGE_256,  0,  1, true},
    [18] = {0x09, 4, UASTC_RGB,        1, 1, 5, RANGE_32,   0,  1, true},
};

const uint32_t UASTC_PATTERNS[UASTC_PATTERN_COUNT] = {
    0,
    /* Modes 2, 4, 9 and 16 */
    0x50505050, 0x40404040, 0x01010101, 0x54505040, 0x05151555, 0x55545450, 0x00010515, 0x01051555,
    0x50400000, 0x00000105, 0x55544000, 0x01155555, 0x00000115, 0x00005555, 0x55555500, 0x00555555,
    0x55551501, 0x40545555, 0x00405054, 0x00004050, 0x15050100, 0x50545555, 0x15050501, 0x00404050,
    0x50545455, 0x14141414, 0x55000055, 0x11111111, 0x00550055, 0x05145041,
    /* Mode 7 */
    0x00005500, 0x10101010, 0x00010505, 0x50504000, 0x55005555, 0x04040404, 0x55555040, 0x50505054,
    0x05500005, 0x00005454, 0x15150000, 0x05000005, 0x00005054, 0x55554000, 0x14555555, 0x01050505,
    0x01015555, 0x01051450, 0x00005455,
    /* Mode 3 */
    0xA5A50000, 0xAA005555, 0xAA000055, 0x0000AA55, 0x25252525, 0x94949494, 0x58585858, 0x56560202,
    0x92929292, 0x55AA0055, 0xA05050A0,
};
/* clang-format on */
