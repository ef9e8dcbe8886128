#include "light/photograph.h"

#include "format/image_file.h"
#include "image/rows.h"

bool image_make_light(const Runtime *runtime, const char *path, Image *image, ImageColor color,
                      Notes *notes, Error *error)
{
    color.is_premultiplied = false; /* the premultiplied colour is the light that arrives */
    if (image->type != SAMPLE_F32 || image->channels != 3 || color.conversion) {
        Arena arena = {0};
        Image linear;
        const Rows *rows =
            rows_of_color_image(&arena, runtime->simd, image, color, (int[]){RED, GREEN, BLUE}, 3);
        bool ok = rows_to_image(runtime, rows, SAMPLE_F32, &linear, error);
        arena_free(&arena);
        if (!ok)
            return false;
        image_free(image);
        *image = linear;
    }
    float *samples = image->pixels;
    long long negative = 0;
    for (size_t i = 0; i < 3 * (size_t)image->width * (size_t)image->height; i++) {
        negative += samples[i] < 0;
        samples[i] = samples[i] > 1e-20f ? samples[i] : 0; /* subnormals would slow every sum */
    }
    if (negative)
        notes_add(notes, NOTE_WARNING, "negative-samples",
                  "%s: %lld samples are negative, and were read as 0", path, negative);
    return true;
}

bool photograph_read(const Runtime *runtime, const char *path, Image *image, bool *is_bounded,
                     Notes *notes, Error *error)
{
    ImageFacts facts;
    ImageColor color;
    if (!image_read_with_color((ImagePlace){.path = path}, image, &facts, &color, error))
        return false;
    if (is_bounded)
        *is_bounded = image->type != SAMPLE_F32;
    image_facts_note(&facts, (NoteFile){.path = path}, notes);
    image_color_space_note(&facts, &color, (NoteFile){.path = path}, notes);
    bool ok = image_make_light(runtime, path, image, color, notes, error);
    image_color_free(&color);
    return ok;
}

bool check_same_size(const char *path, const Image *image, const char *other_path,
                     const Image *other, Error *error)
{
    return (image->width == other->width && image->height == other->height) ||
           FAIL(error, "%s: it is %dx%d, but %s is %dx%d; align them, and crop them alike", path,
                image->width, image->height, other_path, other->width, other->height);
}

Vec3 photograph_sample(const Image *image, float x, float y)
{
    x = fminf(fmaxf(x - 0.5f, 0), (float)(image->width - 1));
    y = fminf(fmaxf(y - 0.5f, 0), (float)(image->height - 1));
    int left = (int)x, right = min_int(left + 1, image->width - 1), top = (int)y;
    const Vec3 *upper = photograph_row(image, top),
               *lower = photograph_row(image, min_int(top + 1, image->height - 1));
    return vec3_mix(vec3_mix(upper[left], upper[right], x - (float)left),
                    vec3_mix(lower[left], lower[right], x - (float)left), y - (float)top);
}
