#include "format/image_file.h"

#include "base/file.h"
#include "base/names.h"
#include "base/os.h"
#include "base/path.h"

#include "format/texture_codecs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define READABLE "PNG, JPEG, TGA, BMP, PSD, TIFF, OpenEXR, Radiance, DDS or KTX2"

typedef struct {
    const char *container;
    const char *signature;
    size_t signature_size;
    ImageReader *read; /* NULL for a format that is only named in a refusal */
} Reader;

static const Reader READERS[] = {
    {"PNG", "\x89PNG", 4, read_png},
    {"JPEG", "\xFF\xD8\xFF", 3, read_jpeg},
    {"BMP", "BM", 2, read_bmp},
    {"PSD", "8BPS", 4, read_psd},
    {"Radiance", "#?", 2, read_radiance},
    {"TIFF", "II*\0", 4, read_tiff},
    {"TIFF", "MM\0*", 4, read_tiff},
    {"TIFF", "II+\0", 4, read_tiff},
    {"TIFF", "MM\0+", 4, read_tiff},
    {"OpenEXR", "\x76\x2F\x31\x01", 4, read_exr},
    {"DDS", DDS_SIGNATURE, 4, read_top_level},
    {"KTX2", KTX2_SIGNATURE, 12, read_top_level},
    {"GIF", "GIF8", 4, NULL},
    {"WebP or another RIFF format", "RIFF", 4, NULL},
};
static const Reader TGA_READER = {"TGA", NULL, 0, read_tga};

#define TYPE_BIT(type) (1u << (type))

static const struct {
    const char *extension;
    unsigned types;
    ImageWriter *write;
} WRITERS[] = {
    {".png", TYPE_BIT(SAMPLE_U8) | TYPE_BIT(SAMPLE_U16), write_png},
    {".tga", TYPE_BIT(SAMPLE_U8), write_tga},
    {".bmp", TYPE_BIT(SAMPLE_U8), write_bmp},
    {".hdr", TYPE_BIT(SAMPLE_F32), write_radiance},
    {".jpg", TYPE_BIT(SAMPLE_U8), write_jpeg},
    {".jpeg", TYPE_BIT(SAMPLE_U8), write_jpeg},
    {".exr", TYPE_BIT(SAMPLE_F32), write_exr},
    {".tif", ~0u, write_tiff},
    {".tiff", ~0u, write_tiff},
};

static const Reader *recognise(FILE *file, Error *error)
{
    static const char LFS_POINTER[] = "version https://git-lfs";
    uint8_t header[32] = {0};
    size_t size = fread(header, 1, sizeof header, file);
    if (!os_seek(file, 0)) {
        error_set(error, "images cannot be read from a pipe; save it to a file first");
        return NULL;
    }
    for (int i = 0; i < COUNT_OF(READERS); i++) {
        const Reader *reader = &READERS[i];
        if (size < reader->signature_size ||
            memcmp(header, reader->signature, reader->signature_size) != 0)
            continue;
        if (reader->read)
            return reader;
        error_set(error, "this is %s, which is not read as an image; save it as " READABLE,
                  reader->container);
        return NULL;
    }
    if (size >= TGA_HEADER_BYTES && is_tga_header(header))
        return &TGA_READER;
    if (size == 0)
        error_set(error, "the file is empty; copy or export it again");
    else if (memcmp(header, LFS_POINTER, sizeof LFS_POINTER - 1) == 0)
        error_set(error, "this is a Git LFS pointer, not the image; run 'git lfs pull'");
    else
        error_set(error, "not an image, or truncated; save it as " READABLE);
    return NULL;
}

static bool read_opened(ImageInput input, bool embedded, Image *image, ImageFacts *facts,
                        Error *error)
{
    const Reader *reader = recognise(input.file, error);
    if (reader && embedded && reader->read != read_png && reader->read != read_jpeg)
        return FAIL(error, "glTF allows only PNG and JPEG, and this is %s; export it again",
                    reader->container);
    errno = 0; /* to the libraries, a failed allocation is one more kind of damaged file */
    if (!reader || !reader->read(input, image, facts, error))
        return errno == ENOMEM && FAIL_MEMORY(error);
    facts->container = reader->container;
    facts->repaired = input.size_only ? 0 : image_make_finite(image);
    return true;
}

static bool read_place(ImagePlace place, bool size_only, Image *image, ImageFacts *facts,
                       Error *error)
{
    *image = (Image){0};
    *facts = (ImageFacts){0};
    Bytes bytes = {0};
    if (place.embedded && !embedded_image_bytes(place.embedded, &bytes, error))
        return false;
    FILE *file = place.embedded ? os_open_memory(bytes) : file_open(place.path, error);
    bool ok = file && (read_opened((ImageInput){file, place.path, size_only}, place.embedded, image,
                                   facts, error) ||
                       FAIL_AT(error, "%s", place.path));
    if (file)
        fclose(file);
    else if (place.embedded)
        (void)FAIL_MEMORY(error);
    free(bytes.data);
    if (!ok)
        image_free(image);
    return ok;
}

bool image_read_from(ImagePlace place, Image *image, ImageFacts *facts, Error *error)
{
    ImageFacts unwanted;
    return read_place(place, false, image, facts ? facts : &unwanted, error);
}

bool image_read(const char *path, Image *image, ImageFacts *facts, Error *error)
{
    return image_read_from((ImagePlace){.path = path}, image, facts, error);
}

bool image_read_size(ImagePlace place, Image *image, Error *error)
{
    return read_place(place, true, image, &(ImageFacts){0}, error);
}

void image_facts_note(const ImageFacts *facts, NoteFile file, Notes *notes)
{
    if (facts->has_more)
        notes_add_about(notes, file, NOTE_LEFT_OUT, "extra-images",
                        "{file}: all but the first of its images");
    if (facts->repaired)
        notes_add_about(notes, file, NOTE_WARNING, "not-finite",
                        "{file}: %lld samples are NaN or infinite, and were read as 0 or 65504",
                        (long long)facts->repaired);
}

void image_color_space_note(const ImageFacts *facts, NoteFile file, Notes *notes)
{
    if (*facts->color_space)
        notes_add_about(
            notes, file, NOTE_WARNING, "not-srgb",
            "{file}: its colour profile (%s) is not sRGB, but it is read as if it were; convert "
            "it to sRGB",
            facts->color_space);
}

bool is_image_name(const char *path)
{
    static const char *const extensions[] = {".png", ".jpg", ".jpeg", ".tga", ".bmp",
                                             ".psd", ".psb", ".hdr",  ".tif", ".tiff",
                                             ".exr", ".dds", ".ktx2"};
    return names_find(&(Names)NAMES_OF(extensions), path_extension(path)) >= 0;
}

bool is_unread_image_name(const char *path)
{
    static const char *const extensions[] = {".webp", ".gif", ".avif", ".heic",
                                             ".jxl",  ".jp2", ".ktx",  ".tx"};
    return names_find(&(Names)NAMES_OF(extensions), path_extension(path)) >= 0;
}

bool is_image_file(const char *path)
{
    Error ignored;
    FILE *file = os_open_for_reading(path, &ignored);
    bool is_image = file && recognise(file, &ignored);
    if (file)
        fclose(file);
    return is_image;
}

static bool find_writer(const char *path, int *index, Error *error)
{
    return names_choose(&(Names)NAMES_OF(WRITERS), path_extension(path), "image extension", index,
                        error) ||
           FAIL_AT(error, "%s", path);
}

bool image_output_type(const char *path, SampleType wanted, SampleType *type, Error *error)
{
    int writer;
    if (!find_writer(path, &writer, error))
        return false;
    /* The shallowest that loses nothing, or else the deepest. */
    for (int t = SAMPLE_U8; t <= SAMPLE_F32; t++) {
        if (WRITERS[writer].types & TYPE_BIT(t)) {
            *type = (SampleType)t;
            if (t >= (int)wanted)
                break;
        }
    }
    return true;
}

bool image_encode(const char *path, const Image *image, Buffer *file, Error *error)
{
    int writer;
    return find_writer(path, &writer, error) &&
           (WRITERS[writer].write(image, file, error) || FAIL_AT(error, "%s", path));
}

bool image_stage(Outputs *outputs, const char *path, const Image *image, Error *error)
{
    Buffer file = {0};
    bool ok = (path || FAIL_MEMORY(error)) && image_encode(path, image, &file, error) &&
              outputs_stage_buffer(outputs, path, &file, error);
    buffer_free(&file);
    return ok;
}
