#include "light/photograph.h"

#include "base/text.h"
#include "format/image_file.h"
#include "image/rows.h"

#include <stdlib.h>

bool image_make_light(const Runtime *runtime, const char *path, Image *image, Notes *notes,
                      Error *error)
{
    if (image->type != SAMPLE_F32 || image->channels != 3) {
        Arena arena = {0};
        Image linear;
        bool ok = rows_to_image(runtime,
                                rows_of_image(&arena, runtime->simd, image,
                                              (int[]){RED, GREEN, BLUE}, 3, TRANSFER_SRGB),
                                SAMPLE_F32, &linear, error);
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
        notes_add(notes, NOTE_WARNING, "%s: %lld samples are negative, and were read as 0", path,
                  negative);
    return true;
}

bool photograph_read(const Runtime *runtime, const char *path, Image *image, bool *is_bounded,
                     Notes *notes, Error *error)
{
    ImageFacts facts;
    if (!image_read(path, image, &facts, error))
        return false;
    if (is_bounded)
        *is_bounded = image->type != SAMPLE_F32;
    image_facts_note(&facts, path, notes);
    image_color_space_note(&facts, path, notes);
    return image_make_light(runtime, path, image, notes, error);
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

/* One sample's weighted mean so far, and the most that a clipped bracket says it must be. */
typedef struct {
    float mean, weight, at_least;
} Estimate;

/* Noise and rounding matter least in the brightest bracket, but its trust fades before it clips.
 * Float files are taken to clip at 1 too, unless they hold more. */
static void add_bracket(const Image *bracket, float stops, Estimate *estimates)
{
    const float *samples = bracket->pixels, gain = exp2f(stops);
    size_t count = 3 * (size_t)bracket->width * (size_t)bracket->height;
    float white = 1;
    for (size_t i = 0; i < count; i++)
        white = samples[i] > white ? samples[i] : white;
    for (size_t i = 0; i < count; i++) {
        Estimate *estimate = &estimates[i];
        float weight = gain * saturate((0.97f - samples[i] / white) * 5);
        if (weight > 0) {
            estimate->weight += weight;
            estimate->mean += (samples[i] / gain - estimate->mean) * (weight / estimate->weight);
        } else {
            estimate->at_least = fmaxf(estimate->at_least, samples[i] / gain);
        }
    }
}

static void settle(const Estimate *estimates, Image *merged, Notes *notes)
{
    size_t count = 3 * (size_t)merged->width * (size_t)merged->height, clipped = 0,
           contradicted = 0;
    for (size_t i = 0; i < count; i++) {
        clipped += estimates[i].weight == 0;
        contradicted += estimates[i].weight > 0 && estimates[i].at_least > 2 * estimates[i].mean;
        ((float *)merged->pixels)[i] =
            estimates[i].weight > 0 ? estimates[i].mean : estimates[i].at_least;
    }
    if (clipped)
        notes_add(notes, NOTE_WARNING,
                  "%s of the picture is clipped in every bracket, and so too dark; add a shorter "
                  "exposure",
                  percent_text((double)clipped / (double)count).text);
    if (contradicted > count / 100)
        notes_add(notes, NOTE_WARNING,
                  "the brackets disagree in %s of the picture; check the order and the sign of the "
                  "stops, and the alignment",
                  percent_text((double)contradicted / (double)count).text);
}

bool merge_brackets(const Runtime *runtime, const char *const *paths, const float *stops, int count,
                    Image *merged, Notes *notes, Error *error)
{
    if (!photograph_read(runtime, paths[0], merged, NULL, notes, error))
        return false;
    Estimate *estimates =
        calloc(3 * (size_t)merged->width * (size_t)merged->height + 1, sizeof *estimates);
    bool ok = estimates || FAIL_MEMORY(error);
    for (int i = 0; ok && i < count; i++) {
        Image bracket = {0};
        ok = i == 0 || (photograph_read(runtime, paths[i], &bracket, NULL, notes, error) &&
                        check_same_size(paths[i], &bracket, paths[0], merged, error));
        if (ok)
            add_bracket(i == 0 ? merged : &bracket, stops[i], estimates);
        image_free(&bracket);
    }
    if (ok)
        settle(estimates, merged, notes);
    free(estimates);
    return ok;
}

Vec3 panorama_direction(double u, double v)
{
    double turn = 2 * PI * (u - 0.5), sideways = sin(PI * v);
    return vec3((float)(sideways * sin(turn)), (float)cos(PI * v), (float)(sideways * cos(turn)));
}

typedef struct {
    const Image *photograph;
    Circle ball;
    float reflectance;
    Image *panorama;
} Unwrapping;

/* The ball shows a direction where its normal lies halfway between that and the camera. There are
 * enough samples to reach every pixel of the ball, so that a small sun is not missed. */
static void unwrap_row(void *context, int y, int slot)
{
    (void)slot;
    const Unwrapping *job = context;
    int width = job->panorama->width, side = 1 + (int)(2 * PI * job->ball.radius / width);
    float reach = job->ball.radius - 0.75f; /* the rim's own pixels hold some background */
    for (int x = 0; x < width; x++) {
        Vec3 sum = vec3_all(0);
        for (int i = 0; i < side * side; i++) {
            int down = i / side;
            Vec3 direction = panorama_direction((x + (i % side + 0.5) / side) / width,
                                                (y + (down + 0.5) / side) / job->panorama->height);
            Vec3 normal = vec3_normalize(vec3_sub(direction, vec3(0, 0, 1)));
            float radius =
                fminf(job->ball.radius, reach / fmaxf(hypotf(normal.x, normal.y), 1e-6f));
            sum = vec3_add(sum, photograph_sample(job->photograph, job->ball.x + radius * normal.x,
                                                  job->ball.y - radius * normal.y));
        }
        photograph_row(job->panorama, y)[x] =
            vec3_scale(sum, 1 / (job->reflectance * (float)(side * side)));
    }
}

bool unwrap_ball(const Runtime *runtime, const Image *photograph, Circle ball, float reflectance,
                 int width, Image *panorama, Error *error)
{
    if (!image_create(panorama, width + width % 2, divide_up(width, 2), 3, SAMPLE_F32, error))
        return false;
    pool_run(runtime->pool, panorama->height, unwrap_row,
             &(Unwrapping){photograph, ball, reflectance, panorama});
    return true;
}
