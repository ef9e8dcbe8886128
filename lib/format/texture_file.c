#include "base/path.h"
#include "format/texture_codecs.h"

#include <string.h>

static const struct {
    const char *name, *signature;
    TextureReader *read;
    TextureWriter *stage;
} CONTAINERS[] = {{"dds", DDS_SIGNATURE, dds_read, dds_stage},
                  {"ktx2", KTX2_SIGNATURE, ktx2_read, ktx2_stage}};

static const char *const HEADERS[] = {"plain", "dx10"};
const Names CONTAINER_NAMES = NAMES_OF(CONTAINERS), DDS_HEADER_NAMES = NAMES_OF(HEADERS);

static int container_of_name(const char *path)
{
    const char *extension = path_extension(path);
    return *extension ? names_find(&CONTAINER_NAMES, extension + 1) : -1;
}

static int container_of_file(FILE *file)
{
    char start[16] = "";
    bool readable = fread(start, 1, sizeof start - 1, file) > 0 && os_seek(file, 0);
    for (int i = 0; readable && i < COUNT_OF(CONTAINERS); i++)
        if (strstr(start, CONTAINERS[i].signature) == start)
            return i;
    return -1;
}

bool is_texture_name(const char *path)
{
    return container_of_name(path) >= 0;
}

bool is_texture_file(const char *path)
{
    Error ignored;
    FILE *file = os_open_for_reading(path, &ignored);
    bool is_texture = file ? container_of_file(file) >= 0 : is_texture_name(path);
    if (file)
        fclose(file);
    return is_texture;
}

/* From the end, since the packed texels are no larger. */
void unpack_to_rgba8(uint8_t *data, size_t texels, const Packing *packing)
{
    for (size_t i = packing->bytes ? texels : 0; i-- > 0;) {
        uint32_t packed = 0;
        memcpy(&packed, data + i * packing->bytes, packing->bytes);
        for (size_t c = 0; c < 4; c++) {
            uint64_t mask = packing->masks[c];
            data[4 * i + c] = (uint8_t)(mask         ? ((packed & mask) * 255 + mask / 2) / mask
                                        : c == ALPHA ? 255
                                                     : 0);
        }
    }
}

bool texture_set_shape(Texture *texture, TextureShape shape, Error *error)
{
    enum { MOST_SLICES = 2048 };
    if (!image_check_size(shape.width, shape.height, error))
        return false;
    if (shape.is_volume && (shape.levels > 1 || shape.faces < 1 || shape.faces > MOST_SLICES))
        return FAIL(error, "a volume with mips, or not of 1 to %d slices; export its slices",
                    MOST_SLICES);
    if ((uint64_t)shape.width * shape.height * shape.faces > MOST_TEXELS)
        return FAIL(error,
                    "its faces together pass the limit of 2^29 texels; use a smaller texture");
    if (shape.faces > 1 && !shape.is_volume && shape.width != shape.height)
        return FAIL(error, "damaged: a cube map whose faces are not square; export it again");
    if (shape.layers > 1)
        return FAIL(error, "an array of %u textures; export each one by itself", shape.layers);
    texture->width = (int)shape.width;
    texture->height = (int)shape.height;
    texture->faces = (int)shape.faces;
    texture->is_volume = shape.is_volume;
    if (shape.levels > (uint32_t)full_level_count(texture->width, texture->height))
        return FAIL(error, "damaged: %u levels are too many for %dx%d; export it again",
                    shape.levels, texture->width, texture->height);
    texture->levels = max_int((int)shape.levels, 1);
    return true;
}

static bool read_opened(ImageInput input, Texture *texture, TextureFacts *facts, Error *error)
{
    int container = container_of_file(input.file);
    *facts = (TextureFacts){0};
    if (container < 0)
        return FAIL(error,
                    "not a DDS or KTX2 file; give a texture that 'cook', 'mips' or 'pack' wrote");
    bool ok = CONTAINERS[container].read(
        (TextureInput){input.file, os_stream_size(input.file), input.size_only}, texture, facts,
        error);
    if (!ok)
        texture_free(texture);
    return ok;
}

bool texture_read(const char *path, Texture *texture, Packaging *packaging, Error *error)
{
    TextureFacts facts;
    *texture = (Texture){0};
    FILE *file = file_open(path, error);
    if (!file)
        return false;
    bool ok = read_opened((ImageInput){file, path, false}, texture, &facts, error);
    fclose(file);
    if (packaging)
        *packaging = facts.packaging;
    return ok || FAIL_AT(error, "%s", path);
}

bool holds_red_alone(const Texture *texture, const Packing *packing)
{
    return FORMATS[texture->format].channels == 1 ||
           (packing->bytes == 1 && packing->masks[RED] == 0xFF);
}

static void keep_red_alone(Image *image)
{
    uint8_t *samples = image->pixels;
    for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; i++)
        samples[i] = samples[4 * i];
    image->channels = 1;
}

bool read_top_level(ImageInput input, Image *image, ImageFacts *facts, Error *error)
{
    Texture texture = {0};
    TextureFacts found;
    bool ok =
        read_opened(input, &texture, &found, error) &&
        (texture.faces == 1 ||
         FAIL(error, "a cube map or a volume is no map; 'burnish unpack' gives its images")) &&
        (input.size_only ? image_describe(image, texture.width, texture.height, 4,
                                          FORMATS[texture.format].decoded, error)
                         : texture_decode(&texture, 0, 0, image, error));
    facts->lossy = format_is_compressed(texture.format);
    if (found.has_other_primaries)
        snprintf(facts->color_space, sizeof facts->color_space, OTHER_PRIMARIES);
    if (ok && !input.size_only && texture.reading.premultiplied)
        image_remove_matte(image, 0.0f);
    if (ok && !input.size_only && holds_red_alone(&texture, &found.packing))
        keep_red_alone(image);
    texture_free(&texture);
    return ok;
}

bool texture_stage(Outputs *outputs, const char *path, const Texture *texture, Packaging packaging,
                   Error *error)
{
    int container = max_int(container_of_name(path), 0);
    if (packaging.zstd && container != CONTAINER_KTX2)
        return FAIL(error, "%s: only KTX2 has Zstandard; write .ktx2, or drop --zstd", path);
    return CONTAINERS[container].stage(outputs, path, texture, packaging, error);
}
