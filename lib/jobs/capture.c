#include "jobs/capture.h"

#include "format/image_file.h"
#include "light/brackets.h"

enum { LIGHTS_VERSION = 1 };

/* Checks, before any work, that `output` (which may be NULL) can hold floats, and protects the
 * inputs from being overwritten. */
static bool check_files(const char *const *inputs, int count, const char *output, Job *job,
                        Error *error)
{
    SampleType type;
    if (output && (!image_output_type(output, SAMPLE_F32, &type, error) || type != SAMPLE_F32))
        return FAIL(error, "%s: this kind of file cannot hold HDR here; write .exr, .hdr or .tif",
                    output);
    for (int i = 0; i < count; i++)
        if (!outputs_protect(&job->outputs, inputs[i], error))
            return false;
    return true;
}

/* A NULL `output` commits only the job's other files. */
static bool commit_with_image(const char *output, const Image *image, Job *job, Error *error)
{
    if (output && !job_stage_image(job, output, image, error))
        return false;
    return outputs_commit(&job->outputs, error);
}

bool write_merged(const Runtime *runtime, const char *const *paths, const float *stops, int count,
                  const char *output, Job *job, Error *error)
{
    if (!check_files(paths, count, output, job, error))
        return false;
    Image merged = {0};
    bool ok = merge_brackets(runtime, paths, stops, count, &merged, &job->notes, error) &&
              commit_with_image(output, &merged, job, error);
    image_free(&merged);
    return ok;
}

static bool read_and_unwrap(const Runtime *runtime, const UnwrapRequest *request, Image *photograph,
                            Image *sky, Notes *notes, Error *error)
{
    Circle ball;
    if (!photograph_read(runtime, request->photograph, photograph, NULL, notes, error))
        return false;
    if (!find_ball(photograph, request->ball, &ball, error))
        return FAIL_AT(error, "%s", request->photograph);
    int width = request->width ? request->width : 4 * (int)ball.radius;
    return unwrap_ball(runtime, photograph, ball, request->reflectance, width, sky, error);
}

bool write_unwrapped(const Runtime *runtime, const UnwrapRequest *request, Job *job, Error *error)
{
    if (!check_files(&request->photograph, 1, request->output, job, error))
        return false;
    Image photograph = {0}, sky = {0};
    bool ok = read_and_unwrap(runtime, request, &photograph, &sky, &job->notes, error);
    image_free(&photograph);
    ok = ok && commit_with_image(request->output, &sky, job, error);
    image_free(&sky);
    return ok;
}

cJSON *lights_json(const Light *lights, int count)
{
    cJSON *list = cJSON_CreateArray();
    for (const Light *light = lights; light < lights + count; light++) {
        cJSON *entry = json_add(list, NULL, cJSON_CreateObject());
        json_add(entry, "direction", json_numbers(light->direction.at, 3));
        json_add(entry, "size", json_number(light->diameter));
        json_add(entry, "color", json_numbers(light->irradiance.at, 3));
        json_add(entry, "share", json_number(light->share));
    }
    return list;
}

static bool stage_lights(Job *job, const char *path, const Light *lights, int count, Error *error)
{
    cJSON *root = json_versioned(LIGHTS_VERSION);
    json_add(root, "lights", lights_json(lights, count));
    return job_stage_json(job, path, root, error);
}

static bool read_and_extract_lights(const Runtime *runtime, const LightsRequest *request,
                                    Image *sky, Light *lights, int *count, Job *job, Error *error)
{
    if (!photograph_read(runtime, request->sky, sky, NULL, &job->notes, error))
        return false;
    if (sky->width != 2 * sky->height)
        return FAIL(error, "%s: %dx%d is no 2:1 panorama; give one", request->sky, sky->width,
                    sky->height);
    if (!extract_lights(sky, request->contrast, lights, count, error))
        return false;
    if (request->lights_file && !stage_lights(job, request->lights_file, lights, *count, error))
        return false;
    if (*count == 0)
        notes_add(&job->notes, NOTE_INFERRED, "no-lights",
                  "nothing stands out as a light; a lower --contrast finds dimmer ones");
    return true;
}

bool write_lights(const Runtime *runtime, const LightsRequest *request, Light *lights, int *count,
                  Job *job, Error *error)
{
    if (!check_files(&request->sky, 1, request->output, job, error))
        return false;
    Image sky = {0};
    bool ok = read_and_extract_lights(runtime, request, &sky, lights, count, job, error) &&
              commit_with_image(request->output, &sky, job, error);
    image_free(&sky);
    return ok;
}
