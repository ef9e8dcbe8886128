#include "jobs/capture.h"

#include "format/image_file.h"
#include "light/brackets.h"

enum { LIGHTS_VERSION = 1 };

static bool begin(const char *const *inputs, int count, const char *output, Job *job, Error *error)
{
    SampleType type;
    bool ok =
        !output || (image_output_type(output, SAMPLE_F32, &type, error) && type == SAMPLE_F32) ||
        FAIL(error, "%s: this kind of file cannot hold HDR here; write .exr, .hdr or .tif", output);
    for (int i = 0; ok && i < count; i++)
        ok = outputs_protect(&job->outputs, inputs[i], error);
    return ok;
}

/* Frees the image. */
static bool finish(bool made, const char *output, Image *image, Job *job, Error *error)
{
    bool ok = made && (!output || job_stage_image(job, output, image, error)) &&
              outputs_commit(&job->outputs, error);
    image_free(image);
    return ok;
}

bool write_merged(const Runtime *runtime, const char *const *paths, const float *stops, int count,
                  const char *output, Job *job, Error *error)
{
    Image merged = {0};
    bool made = begin(paths, count, output, job, error) &&
                merge_brackets(runtime, paths, stops, count, &merged, &job->notes, error);
    return finish(made, output, &merged, job, error);
}

bool write_unwrapped(const Runtime *runtime, const UnwrapRequest *request, Job *job, Error *error)
{
    Image photograph = {0}, sky = {0};
    Circle ball;
    bool made =
        begin(&request->photograph, 1, request->output, job, error) &&
        photograph_read(runtime, request->photograph, &photograph, NULL, &job->notes, error) &&
        (find_ball(&photograph, request->ball, &ball, error) ||
         FAIL_AT(error, "%s", request->photograph)) &&
        unwrap_ball(runtime, &photograph, ball, request->reflectance,
                    request->width ? request->width : 4 * (int)ball.radius, &sky, error);
    image_free(&photograph);
    return finish(made, request->output, &sky, job, error);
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

bool write_lights(const Runtime *runtime, const LightsRequest *request, Light *lights, int *count,
                  Job *job, Error *error)
{
    Image sky = {0};
    bool made =
        begin(&request->sky, 1, request->output, job, error) &&
        photograph_read(runtime, request->sky, &sky, NULL, &job->notes, error) &&
        (sky.width == 2 * sky.height || FAIL(error, "%s: %dx%d is no 2:1 panorama; give one",
                                             request->sky, sky.width, sky.height)) &&
        extract_lights(&sky, request->contrast, lights, count, error) &&
        (!request->lights_file || stage_lights(job, request->lights_file, lights, *count, error));
    if (made && *count == 0)
        notes_add(&job->notes, NOTE_INFERRED, "no-lights",
                  "nothing stands out as a light; a lower --contrast finds dimmer ones");
    return finish(made, request->output, &sky, job, error);
}
