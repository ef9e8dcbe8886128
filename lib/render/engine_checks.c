#include "render/engine.h"

#include "base/path.h"
#include "base/text.h"

#define UNCOMPRESSED_LIGHT (FORMAT_BIT(FORMAT_RGBA16F) | FORMAT_BIT(FORMAT_RGBA32F))
#define ANY_FORMAT (~(FormatSet)0)

/* A NULL extension means that the engine takes either container. */
static const struct {
    const char *title;
    const char *texture_extension, *sky_extension;
    FormatSet sky_formats;
} LOADERS[ENGINE_COUNT] = {
    [ENGINE_BABYLON] = {"Babylon.js", NULL, ".dds", UNCOMPRESSED_LIGHT},
    [ENGINE_BEVY] = {"Bevy", NULL, NULL, ANY_FORMAT},
    [ENGINE_FILAMENT] = {"Filament", ".ktx2", ".ktx", ANY_FORMAT},
    [ENGINE_GODOT] = {"Godot", NULL, NULL, ANY_FORMAT},
    [ENGINE_THREEJS] = {"three.js", NULL, ".ktx2", ~FORMAT_BIT(FORMAT_BC6H)},
    [ENGINE_UNITY] = {"Unity", ".dds", ".dds", ANY_FORMAT},
};

static void check_container(Engine engine, NoteFile file, const char *extension, Notes *notes)
{
    if (extension && !text_equal(path_extension(file.path), extension))
        notes_add_about(notes, file, NOTE_WARNING, "engine-container",
                        "{file}: %s does not load this kind of file here; write %s",
                        LOADERS[engine].title, extension);
}

/* Before 4.6, Godot's DDS loader may add up a chain's bytes as if no level ended in part of a
 * block, and as if halving an uncompressed side rounded up. Where that is wrong, the image is
 * refused. */
static bool godot_counts_right(const Texture *texture, int side)
{
    for (int level = 0; level < texture->levels; level++) {
        int size = level_size(side, level);
        if (format_is_compressed(texture->format) && size > BLOCK_SIDE && size % BLOCK_SIDE != 0)
            return false;
        bool is_halved = level + 1 < texture->levels && size > 1;
        if (!format_is_compressed(texture->format) && is_halved && size % 2 != 0)
            return false;
    }
    return true;
}

static void check_for_godot(NoteFile file, const Texture *texture, Notes *notes)
{
    int full_levels = full_level_count(texture->width, texture->height);
    if (texture->levels > 1 && texture->levels < full_levels)
        notes_add_about(notes, file, NOTE_WARNING, "godot-partial-chain",
                        "{file}: Godot takes one level or all %d, and refuses %d; drop --levels",
                        full_levels, texture->levels);
    if (!text_equal(path_extension(file.path), ".dds"))
        return;
    if (!godot_counts_right(texture, texture->width) ||
        !godot_counts_right(texture, texture->height))
        notes_add_about(notes, file, NOTE_WARNING, "godot-size",
                        "{file}: Godot before 4.6 may refuse a %dx%d DDS texture, whose levels it "
                        "measures wrongly; resize the maps to powers of two",
                        texture->width, texture->height);
}

void engine_check_texture(Engine engine, NoteFile file, const Texture *texture, Notes *notes)
{
    check_container(engine, file, LOADERS[engine].texture_extension, notes);
    if (engine == ENGINE_GODOT)
        check_for_godot(file, texture, notes);
}

void engine_check_sky(Engine engine, const char *path, PixelFormat format, bool rgbm, Notes *notes)
{
    if (engine == ENGINE_NONE)
        return;
    NoteFile file = {path, OUTPUT_TAG};
    check_container(engine, file, LOADERS[engine].sky_extension, notes);
    if (rgbm || !(LOADERS[engine].sky_formats & FORMAT_BIT(format)))
        notes_add_about(notes, file, NOTE_WARNING, "engine-format",
                        "{file}: %s does not read a sky in %s; use rgba16f", LOADERS[engine].title,
                        rgbm ? "this RGBM" : FORMATS[format].name);
}
