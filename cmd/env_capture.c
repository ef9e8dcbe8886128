/* The `env` commands that make a sky from photographs, and lights from a sky. */
#include "options.h"
#include "session.h"

#include "base/text.h"
#include "format/image_file.h"
#include "light/lights.h"

static const Option CIRCLE = {"circle", 0, "X,Y,RADIUS", NULL,
                              "The ball, in pixels. Default: it just fills the picture."};
static const Option WIDTH = {"width", 0, "N", NULL,
                             "The panorama's width. Default: twice the ball's diameter."};
static const Option REFLECTANCE = {"reflectance", 0, "SHARE", NULL,
                                   "Of the ball, to divide by: about 0.6 for steel. Default: 1."};
static const Option STOPS = {
    "stops", 0, "S,S,...", NULL,
    "Each photograph's exposure, in order. One stop up is twice the light."};
static const Option LIGHTS = {"lights", 0, "FILE", NULL, "Write the lights as JSON."};
static const Option COUNT = {"count", 0, "N", NULL, "At most this many lights. Default: 8."};
static const Option CONTRAST = {"contrast", 0, "FACTOR", NULL,
                                "How many times the sky's mean a light must be. Default: 10."};

/* Checks the command's output, and protects its inputs. */
static bool begin(const Arguments *arguments, Job *job, Error *error)
{
    const char *output = argument_text(arguments, &OPTION_OUTPUT_FILE);
    SampleType type;
    bool ok =
        !output || (image_output_type(output, SAMPLE_F32, &type, error) && type == SAMPLE_F32) ||
        FAIL(error, "%s: this kind of file cannot hold HDR here; write .exr, .hdr or .tif", output);
    for (int i = 0; ok && i < arguments->input_count; i++)
        ok = outputs_protect(&job->outputs, arguments->inputs[i], error);
    return ok;
}

/* Frees the image. */
static cJSON *finish(Session *session, bool ok, Image *sky, Job *job, Error *error)
{
    const char *output = argument_text(&session->arguments, &OPTION_OUTPUT_FILE);
    ok = ok && (!output || job_stage_image(job, output, sky, error)) &&
         outputs_commit(&job->outputs, error);
    image_free(sky);
    return report_single_job(session, session->arguments.inputs[0], ok, job, error);
}

static bool find_ball(const char *path, const Image *photograph, const float *given, Circle *ball,
                      Error *error)
{
    float width = (float)photograph->width, height = (float)photograph->height;
    *ball = given ? (Circle){given[0], given[1], given[2]}
                  : (Circle){width / 2, height / 2, fminf(width, height) / 2};
    if (!given && fabsf(width - height) > 0.02f * width)
        return FAIL(error, "%s: at %dx%d it is not cropped to the ball; give --circle X,Y,RADIUS",
                    path, photograph->width, photograph->height);
    return (ball->radius >= 1 && fminf(fminf(ball->x, width - ball->x),
                                       fminf(ball->y, height - ball->y)) >= ball->radius - 1) ||
           FAIL(error,
                "%s: the circle is not inside the %dx%d picture; give pixels from its top left",
                path, photograph->width, photograph->height);
}

static bool run_unwrap(Session *session, Error *error)
{
    const Arguments *arguments = &session->arguments;
    float given[3], reflectance = 1;
    int width = 0;
    if (!arguments_expect_inputs(arguments, 1, 1, "a PHOTO", error) ||
        !argument_require(arguments, &OPTION_OUTPUT_FILE, error) ||
        !argument_numbers(arguments, &CIRCLE, 3, given, error) ||
        !argument_int(arguments, &WIDTH, 2, MOST_TEXELS_A_SIDE, &width, error) ||
        !argument_float(arguments, &REFLECTANCE, 0.01f, 1, &reflectance, error))
        return false;
    Job job = {0};
    Image photograph = {0}, sky = {0};
    Circle ball;
    bool ok = begin(arguments, &job, error) &&
              photograph_read(&session->runtime, arguments->inputs[0], &photograph, NULL,
                              &job.notes, error) &&
              find_ball(arguments->inputs[0], &photograph,
                        argument_text(arguments, &CIRCLE) ? given : NULL, &ball, error) &&
              unwrap_ball(&session->runtime, &photograph, ball, reflectance,
                          width ? width : 4 * (int)ball.radius, &sky, error);
    image_free(&photograph);
    finish(session, ok, &sky, &job, error);
    return true;
}

static bool run_merge(Session *session, Error *error)
{
    enum { MOST_BRACKETS = 64, FARTHEST_STOP = 40 };
    const Arguments *arguments = &session->arguments;
    float stops[MOST_BRACKETS] = {0};
    if (!arguments_expect_inputs(arguments, 2, MOST_BRACKETS, "two PHOTOs or more", error) ||
        !argument_require(arguments, &OPTION_OUTPUT_FILE, error) ||
        !argument_require(arguments, &STOPS, error) ||
        !argument_numbers(arguments, &STOPS, arguments->input_count, stops, error))
        return false;
    for (int i = 0; i < arguments->input_count; i++)
        if (fabsf(stops[i]) > FARTHEST_STOP)
            return FAIL(error, "--stops must lie within %d of zero; give stops, not shutter speeds",
                        FARTHEST_STOP);
    Job job = {0};
    Image merged = {0};
    bool ok = begin(arguments, &job, error) &&
              merge_brackets(&session->runtime, arguments->inputs, stops, arguments->input_count,
                             &merged, &job.notes, error);
    finish(session, ok, &merged, &job, error);
    return true;
}

static cJSON *lights_json(const Light *lights, int count)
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
    enum { VERSION = 1 };
    Buffer text = {0};
    cJSON *root = cJSON_CreateObject();
    json_add(root, "version", json_number(VERSION));
    json_add(root, "lights", lights_json(lights, count));
    json_print(root, &text);
    cJSON_Delete(root);
    return job_stage_text(job, path, &text, error);
}

static bool run_lights(Session *session, Error *error)
{
    const Arguments *arguments = &session->arguments;
    Light lights[MOST_LIGHTS];
    int count = 8;
    float contrast = 10;
    if (!arguments_expect_inputs(arguments, 1, 1, "a SKY", error) ||
        !argument_int(arguments, &COUNT, 1, MOST_LIGHTS, &count, error) ||
        !argument_float(arguments, &CONTRAST, 1, 1e9f, &contrast, error))
        return false;
    const char *path = arguments->inputs[0], *file = argument_text(arguments, &LIGHTS);
    Job job = {0};
    Image sky = {0};
    bool ok = begin(arguments, &job, error) &&
              photograph_read(&session->runtime, path, &sky, NULL, &job.notes, error) &&
              (sky.width == 2 * sky.height || FAIL(error, "%s: %dx%d is no 2:1 panorama; give one",
                                                   path, sky.width, sky.height)) &&
              extract_lights(&sky, contrast, lights, &count, error) &&
              (!file || stage_lights(&job, file, lights, count, error));
    if (ok && count == 0)
        notes_add(&job.notes, NOTE_INFERRED,
                  "nothing stands out as a light; a lower --contrast finds dimmer ones");
    cJSON *result = finish(session, ok, &sky, &job, error);
    if (!ok)
        return true;
    json_add(result, "lights", lights_json(lights, count));
    for (const Light *light = lights; light < lights + count; light++)
        say(session,
            "  %-10s towards %s %s %s, %s degrees wide, colour %s %s %s, %s of the energy\n",
            "light", number_fixed(light->direction.x, 3).text,
            number_fixed(light->direction.y, 3).text, number_fixed(light->direction.z, 3).text,
            number_fixed(light->diameter, 1).text, number_text(light->irradiance.x, 4).text,
            number_text(light->irradiance.y, 4).text, number_text(light->irradiance.z, 4).text,
            percent_text(light->share).text);
    return true;
}

const Command ENV_UNWRAP_COMMAND = {
    .name = "env unwrap",
    .summary = "Turn a photograph of a chrome ball into a panorama",
    .usage = "PHOTO -o OUT.exr [OPTIONS]",
    .about = "The camera is taken to be far from the ball. The panorama's middle is what lies "
             "behind the\n"
             "ball, which only its rim shows, so that part is smeared.",
    .examples = "burnish env unwrap sample/plate_basecolor.png --width 64 -o unwrapped.exr",
    .options = (const Option *const[]){&OPTION_OUTPUT_FILE, &CIRCLE, &WIDTH, &REFLECTANCE, NULL},
    .run = run_unwrap,
};

const Command ENV_MERGE_COMMAND = {
    .name = "env merge",
    .summary = "Merge bracketed exposures into one HDR image",
    .usage = "PHOTO... --stops S,S,... -o OUT.exr [OPTIONS]",
    .about =
        "The photographs must be aligned, and developed to sRGB or to linear float without a tone\n"
        "curve. The result is as bright as an exposure of zero stops.",
    .examples = "burnish env merge sample/plate_basecolor.png sample/plate_basecolor.png --stops "
                "0,0 -o merged.exr",
    .options = (const Option *const[]){&OPTION_OUTPUT_FILE, &STOPS, NULL},
    .run = run_merge,
};

const Command ENV_LIGHTS_COMMAND = {
    .name = "env lights",
    .summary = "Take the sun and other bright sources out of a sky",
    .usage = "SKY [-o OUT.exr] [--lights FILE] [OPTIONS]",
    .about =
        "OUT is the panorama with the lights painted out. A light's colour is the irradiance on a\n"
        "surface that faces it, so the lights and OUT together light a scene as SKY does.",
    .examples = "burnish env lights unwrapped.exr -o rest.exr --lights lights.json",
    .options = (const Option *const[]){&OPTION_OUTPUT_FILE, &LIGHTS, &COUNT, &CONTRAST, NULL},
    .run = run_lights,
};
