/* libFuzzer's entry to each parser. BURNISH_FUZZ names one, and scripts/fuzz runs them. */
#include "../../cmd/options.h"
#include "../../cmd/response_file.h"

#include "base/archive.h"
#include "base/outputs.h"
#include "discover/discover.h"
#include "format/image_file.h"
#include "optics/table.h"
#include "pipeline/cache.h"
#include "pipeline/outcome.h"
#include "pipeline/project.h"
#include "pipeline/record.h"

#include <stdlib.h>
#include <string.h>

static void read_table(Arena *arena, const char *path, Error *error)
{
    static ColorWeights weights;
    IndexSpectrum spectrum;
    double extrapolated;
    (void)arena;
    if (weights.luminance[SPECTRUM_SAMPLES / 2] == 0)
        color_weights_standard(&weights);
    table_read(path, &(TableOptions){-1, &weights}, &spectrum, &extrapolated, NULL, error);
}

/* A header may honestly ask for gigabytes, so only small textures are decoded. */
static void read_texture(Arena *arena, const char *path, Error *error)
{
    Texture texture;
    Image image = {0};
    (void)arena;
    if (texture_read(path, &texture, NULL, error) && texture_size(&texture) < 1 << 20)
        texture_decode(&texture, texture.faces - 1, texture.levels - 1, &image, error);
    image_free(&image);
    texture_free(&texture);
}

static void read_image(Arena *arena, const char *path, Error *error)
{
    Image image;
    ImageColor color = {0};
    Bytes bytes;
    (void)arena;
    if (!file_read_if_there(path, &bytes))
        return;
    if (image_decode_size(bytes, &image, error) && image.width * image.height < 1 << 16)
        image_decode_with_color(bytes, &image, NULL, &color, error);
    image_color_free(&color);
    free(bytes.data);
    image_free(&image);
}

static void read_materials(Arena *arena, const char *path, Error *error)
{
    MaterialList list = {0};
    (void)arena;
    materials_discover(&list, path, error);
    for (int i = 0; i < list.count * ROLE_COUNT; i++) {
        const EmbeddedImage *image = list.items[i / ROLE_COUNT].maps[i % ROLE_COUNT].embedded;
        Bytes bytes;
        if (image && embedded_image_bytes(image, &bytes, error))
            free(bytes.data);
    }
    material_list_free(&list);
}

static void read_profile(Arena *arena, const char *path, Error *error)
{
    Settings settings;
    settings_load(arena, NULL, path, &settings, error);
    settings_load(arena, path, "classic", &settings, error);
}

static void unpack_outcome(Bytes packed, bool of_texture)
{
    Material material = material_empty();
    Notes notes = {0};
    Findings findings = {0};
    outcome_unpack(packed,
                   &(Outcome){&material, &notes, of_texture ? &(Written){0} : NULL, &findings});
    notes_free(&notes);
    arena_free(&findings.arena);
}

/* As a record, and as the cache's entry for a key of zero. It is sealed afresh, or its hash would
 * refuse all. */
static void read_stored(Arena *arena, const char *path, Error *error)
{
    Bytes bytes;
    Buffer archive = {0};
    Record record = {0};
    CacheEntry entry;
    if (file_read_if_there(path, &bytes))
        buffer_append(&archive, bytes.data, bytes.size);
    free(bytes.data);
    archive_seal(&archive);
    path = arena_format(arena, "v1/00/%s", hash_text((Hash){0}).text);
    if (write_whole_file(path, &archive, error))
        record_read(arena, path, &record);
    for (int i = 0; i < record.count; i++)
        unpack_outcome(record.steps[i].outcome, *record.steps[i].suffix);
    if (cache_get(".", (Hash){0}, &entry) == CACHE_HIT)
        unpack_outcome(entry.outcome, entry.file.size > 0);
    free(entry.whole.data);
}

static void read_command_line(Arena *arena, const char *path, Error *error)
{
    char *word = arena_format(arena, "@%s", path), **words = &word;
    int count = 1;
    Arguments arguments;
    Settings settings;
    if (expand_response_files(arena, &words, &count, error))
        for (const Command *const *command = COMMANDS; *command; command++)
            if (arguments_parse(arena, *command, words, count, &arguments, error) &&
                !argument_text(&arguments, &OPTION_PROFILE) &&
                !argument_text(&arguments, &OPTION_PROJECT)) /* which could name standard input */
                read_settings(arena, &arguments, &settings, error);
}

static const struct {
    const char *name, *file;
    void (*read)(Arena *arena, const char *path, Error *error);
} PARSERS[] = {
    {"table", "input.txt", read_table},     {"dds", "input.dds", read_texture},
    {"ktx2", "input.ktx2", read_texture},   {"material", "input.json", read_materials},
    {"gltf", "input.gltf", read_materials}, {"profile", "input.json", read_profile},
    {"cache", "input", read_stored},        {"arguments", "input", read_command_line},
    {"image", "input", read_image},
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *name = os_environment("BURNISH_FUZZ");
    Arena arena = {0};
    Buffer contents = {0};
    Error error;
    int parser;
    buffer_append(&contents, data, size);
    if (!names_choose(&(Names)NAMES_OF(PARSERS), name ? name : "", "parser", &parser, &error) ||
        !write_whole_file(PARSERS[parser].file, &contents, &error)) {
        fprintf(stderr, "%s\n", error.message);
        abort();
    }
    PARSERS[parser].read(&arena, PARSERS[parser].file, &error);
    arena_free(&arena);
    return 0;
}
