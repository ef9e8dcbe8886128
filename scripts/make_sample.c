/* make_sample FOLDER [SIZE]: draws the sample material, and a sky beside it. The material is a
 * tiling wall of bevelled panels: some polished steel, some glossy paint, and some bumpy tread
 * plate whose paint has worn off. Plain mips get the bumps wrong, Toksvig's the bevels, and both
 * the metal beside the paint. */
#include "base/path.h"
#include "base/text.h"
#include "color/srgb.h"
#include "format/image_file.h"
#include "light/studio.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { BASECOLOR, NORMAL, ROUGHNESS, METALLIC, MAP_COUNT };
enum { PANELS = 2, BARS = 8 }; /* across the material */

static const struct {
    const char *name;
    int channels;
} MAPS[MAP_COUNT] = {{"plate_basecolor.png", 3},
                     {"plate_normal.png", 3},
                     {"plate_roughness.png", 1},
                     {"plate_metallic.png", 1}};

static float mix(float from, float to, float share)
{
    return from + (to - from) * share;
}

static float smoothstep(float low, float high, float value)
{
    float t = saturate((value - low) / (high - low));
    return t * t * (3 - 2 * t);
}

static float lattice_value(int x, int y, int cells)
{
    uint32_t hash = (uint32_t)((x + cells) % cells) * 0x9E3779B1u ^
                    (uint32_t)((y + cells) % cells + cells) * 0x85EBCA77u;
    hash = (hash ^ hash >> 15) * 0x2C1B3C6Du;
    hash = (hash ^ hash >> 13) * 0x297A2D39u;
    return (float)(hash >> 8) * 0x1p-23f - 1;
}

/* Smooth noise from -1 to 1 that tiles over 0-1. */
static float noise(float u, float v, int cells)
{
    float x = u * (float)cells, y = v * (float)cells;
    int left = (int)floorf(x), top = (int)floorf(y);
    float across = smoothstep(0, 1, x - (float)left), down = smoothstep(0, 1, y - (float)top);
    return mix(
        mix(lattice_value(left, top, cells), lattice_value(left + 1, top, cells), across),
        mix(lattice_value(left, top + 1, cells), lattice_value(left + 1, top + 1, cells), across),
        down);
}

static float cloud(float u, float v)
{
    return 0.5f * noise(u, v, 4) + 0.3f * noise(u, v, 13) + 0.2f * noise(u, v, 41) +
           0.1f * noise(u, v, 127);
}

/* 1 on top of a bar. The bars cross from one cell to the next. */
static float bar(float u, float v)
{
    float column = floorf(u * BARS), row = floorf(v * BARS);
    float x = u * BARS - column - 0.5f, y = v * BARS - row - 0.5f;
    if ((int)(column + row) % 2)
        x = -x;
    float along = (x + y) / 0.8f, across = (x - y) / 0.24f;
    return smoothstep(1.0f, 0.45f, along * along + across * across);
}

typedef enum { PANEL_TREAD, PANEL_STEEL, PANEL_PAINT } Panel;

static Panel panel_at(float u, float v)
{
    int column = (int)floorf(u * PANELS), row = (int)floorf(v * PANELS);
    if ((column + row) % 2 == 0)
        return PANEL_TREAD;
    return row % 2 == 0 ? PANEL_STEEL : PANEL_PAINT;
}

/* 1 on the face of one of `count` by `count` squares, falling to 0 in the grooves between them. */
static float bevelled(float u, float v, int count, float bevel)
{
    float x = u * (float)count - floorf(u * (float)count),
          y = v * (float)count - floorf(v * (float)count);
    return saturate(fminf(fminf(x, 1 - x), fminf(y, 1 - y)) / bevel);
}

/* The smooth panels are divided into tiles. */
static float tile_face(float u, float v)
{
    return bevelled(u, v, 4 * PANELS, 0.09f);
}

/* In units of the material's width. */
static float height(float u, float v)
{
    if (panel_at(u, v) != PANEL_TREAD)
        return 0.007f * tile_face(u, v);
    float bumps = 0.0008f * noise(u, v, 160) + 0.0008f * noise(u, v, 32);
    return bevelled(u, v, PANELS, 0.02f) * (0.007f + 0.004f * bar(u, v) + bumps);
}

static void shade(float u, float v, float step, float texel[MAP_COUNT][3])
{
    static const float steel[3] = {0.56f, 0.57f, 0.58f};
    static const float paints[][3] = {[PANEL_TREAD] = {0.018f, 0.075f, 0.11f},
                                      [PANEL_STEEL] = {0.045f, 0.04f, 0.04f},
                                      [PANEL_PAINT] = {0.33f, 0.04f, 0.03f}};
    Panel panel = panel_at(u, v);
    float wear = cloud(u, v), bare = smoothstep(0.50f, 0.53f, wear + 0.6f * bar(u, v));
    float roughness = mix(0.25f, 0.23f, bare) + 0.05f * cloud(v, u);
    if (panel == PANEL_STEEL) { /* with dull paint in its grooves */
        bare = tile_face(u, v) > 0.8f ? 1.0f : 0.0f;
        roughness = mix(0.7f, 0.2f, bare);
    } else if (panel == PANEL_PAINT) { /* which has chipped off its bevels */
        bare = tile_face(u, v) < 0.6f ? 1.0f : 0.0f;
        roughness = mix(0.2f, 0.35f, bare);
    }
    for (int c = 0; c < 3; c++)
        texel[BASECOLOR][c] =
            linear_to_srgb(mix(paints[panel][c] * (1 + 0.3f * wear), steel[c], bare));
    texel[ROUGHNESS][0] = roughness;
    texel[METALLIC][0] = bare;

    /* Rows run down and green points up. */
    float x = (height(u - step, v) - height(u + step, v)) / (2 * step);
    float y = (height(u, v + step) - height(u, v - step)) / (2 * step);
    float half = 0.5f / sqrtf(x * x + y * y + 1);
    texel[NORMAL][0] = 0.5f + x * half;
    texel[NORMAL][1] = 0.5f + y * half;
    texel[NORMAL][2] = 0.5f + half;
}

static void draw(Image images[MAP_COUNT], int size)
{
    float step = 1.0f / (float)size, texel[MAP_COUNT][3] = {{0}};
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            shade(((float)x + 0.5f) * step, ((float)y + 0.5f) * step, step / 2, texel);
            for (int m = 0; m < MAP_COUNT; m++)
                for (int c = 0; c < MAPS[m].channels; c++)
                    ((uint8_t *)image_row(&images[m], y))[x * MAPS[m].channels + c] =
                        (uint8_t)lrintf(255 * saturate(texel[m][c]));
        }
    }
}

/* The built-in studio, as a column of faces. */
static bool stage_sky(Outputs *outputs, const char *folder, Error *error)
{
    Runtime runtime;
    Cube sky = {0};
    bool ok =
        runtime_start(&runtime, 1, error) && studio_build(&runtime, 128, &sky, error) &&
        image_stage(outputs, path_join(&outputs->arena, folder, "sky.hdr"),
                    &(Image){sky.size, CUBE_FACES * sky.size, 3, SAMPLE_F32, sky.texels}, error);
    cube_free(&sky);
    runtime_stop(&runtime);
    return ok;
}

int main(int argc, char **argv)
{
    double size = 512;
    if (argc < 2 || argc > 3 ||
        (argc == 3 && (!number_parse(argv[2], &size) || fabs(size) > 1e6))) {
        fputs("usage: make_sample FOLDER [SIZE]\n", stderr);
        return 2;
    }
    Image images[MAP_COUNT] = {{0}};
    Outputs outputs = {0};
    Error error;
    bool ok = true;
    for (int m = 0; ok && m < MAP_COUNT; m++)
        ok = image_create(&images[m], (int)size, (int)size, MAPS[m].channels, SAMPLE_U8, &error);
    if (ok)
        draw(images, (int)size);
    for (int m = 0; m < MAP_COUNT; m++) {
        ok = ok && image_stage(&outputs, path_join(&outputs.arena, argv[1], MAPS[m].name),
                               &images[m], &error);
        image_free(&images[m]);
    }
    ok = ok && stage_sky(&outputs, argv[1], &error) && outputs_commit(&outputs, &error);
    outputs_free(&outputs);
    if (!ok)
        fprintf(stderr, "make_sample: %s\n", error.message);
    return ok ? 0 : 2;
}
