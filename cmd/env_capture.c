/* The `env` commands that make a sky from photographs, and lights from a sky. */
#include "job_report.h"
#include "options.h"

#include "base/text.h"
#include "jobs/capture.h"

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

static bool run_unwrap(Session *session, Error *error)
{
    const Arguments *arguments = &session->arguments;
    float given[3] = {0}, reflectance = 1;
    int width = 0;
    if (!arguments_expect_inputs(arguments, 1, 1, "a PHOTO", error) ||
        !argument_require(arguments, &OPTION_OUTPUT_FILE, error) ||
        !argument_numbers(arguments, &CIRCLE, 3, given, error) ||
        !argument_int(arguments, &WIDTH, 2, MOST_TEXELS_A_SIDE, &width, error) ||
        !argument_float(arguments, &REFLECTANCE, 0.01f, 1, &reflectance, error))
        return false;
    Job job = {0};
    UnwrapRequest request = {
        arguments->inputs[0], argument_text(arguments, &OPTION_OUTPUT_FILE),
        argument_text(arguments, &CIRCLE) ? &(Circle){given[0], given[1], given[2]} : NULL,
        reflectance, width};
    bool ok = write_unwrapped(&session->runtime, &request, &job, error);
    report_single_job(session, request.photograph, ok, &job, error);
    return true;
}

static bool run_merge(Session *session, Error *error)
{
    enum { MOST_BRACKETS = 64, FARTHEST_STOP = 40 };
    const Arguments *arguments = &session->arguments;
    float stops[MOST_BRACKETS] = {0};
    if (arguments->input_count > MOST_BRACKETS)
        return FAIL(error, "more than the limit of %d photographs; leave some out", MOST_BRACKETS);
    if (!arguments_expect_inputs(arguments, 2, -1, "two PHOTOs or more", error) ||
        !argument_require(arguments, &OPTION_OUTPUT_FILE, error) ||
        !argument_require(arguments, &STOPS, error) ||
        !argument_numbers(arguments, &STOPS, arguments->input_count, stops, error))
        return false;
    for (int i = 0; i < arguments->input_count; i++)
        if (fabsf(stops[i]) > FARTHEST_STOP)
            return FAIL(error, "--stops must lie within %d of zero; give stops, not shutter speeds",
                        FARTHEST_STOP);
    Job job = {0};
    bool ok = write_merged(&session->runtime, arguments->inputs, stops, arguments->input_count,
                           argument_text(arguments, &OPTION_OUTPUT_FILE), &job, error);
    report_single_job(session, arguments->inputs[0], ok, &job, error);
    return true;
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
    LightsRequest request = {arguments->inputs[0], argument_text(arguments, &OPTION_OUTPUT_FILE),
                             argument_text(arguments, &LIGHTS), contrast};
    Job job = {0};
    bool ok = write_lights(&session->runtime, &request, lights, &count, &job, error);
    cJSON *result = report_single_job(session, request.sky, ok, &job, error);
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
    .examples = "burnish env unwrap ball.exr --reflectance 0.6 -o panorama.exr",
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
    .examples = "burnish env merge dark.png middle.png bright.png --stops -2,0,2 -o merged.exr",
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
    .examples = "burnish env lights panorama.exr -o rest.exr --lights lights.json",
    .options = (const Option *const[]){&OPTION_OUTPUT_FILE, &LIGHTS, &COUNT, &CONTRAST, NULL},
    .run = run_lights,
};
