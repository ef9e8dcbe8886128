#include "page_options.h"

const Option OPTION_SCALE = {"scale", 0, "FACTOR", NULL,
                             "Draw everything this many times as large. Default: 1."};
const Option OPTION_FONT = {"font", 0, "FILE", NULL,
                            "A font that you trust, for the letters that the built-in one lacks."};
const Option OPTION_ENVIRONMENT = {"environment", 0, "SKY", NULL,
                                   "A sky's file, or studio, white or none. Default: studio."};
const Option OPTION_SKY_STRENGTH = {"sky-strength", 0, "FACTOR", NULL,
                                    "Multiplies the sky. Default: 1."};
const Option OPTION_LIGHT = {
    "light", 0, "RIGHT,UP", NULL,
    "Where the punctual light is, in degrees from the camera. Default: 38,32."};
const Option OPTION_LIGHT_STRENGTH = {"light-strength", 0, "FACTOR", NULL,
                                      "What a white surface that faces it shows. Default: 0.5."};

static bool read_light(const Arguments *arguments, LightingOptions *lighting, Error *error)
{
    float angles[] = {lighting->azimuth, lighting->elevation};
    if (!argument_numbers(arguments, &OPTION_LIGHT, 2, angles, error))
        return false;
    lighting->azimuth = angles[0];
    lighting->elevation = angles[1];
    return (fabsf(angles[0]) <= 360 && fabsf(angles[1]) <= 90) ||
           FAIL(error, "--light takes degrees right of and above the camera, such as -30,45");
}

bool read_page_options(Session *session, Settings *settings, Job *job, PageOptions *page,
                       Error *error)
{
    const Arguments *arguments = &session->arguments;
    *page = (PageOptions){&session->runtime,
                          &settings->profile,
                          {argument_text(arguments, &OPTION_OUTPUT_FILE), 1,
                           argument_text(arguments, &OPTION_FONT), &job->notes},
                          DEFAULT_LIGHTING};
    page->lighting.sky = argument_text(arguments, &OPTION_ENVIRONMENT);
    return argument_require(arguments, &OPTION_OUTPUT_FILE, error) &&
           read_settings(&session->arena, arguments, settings, error) &&
           argument_float(arguments, &OPTION_SCALE, 0.25f, 8, &page->canvas.scale, error) &&
           argument_float(arguments, &OPTION_SKY_STRENGTH, 0, 1e6f, &page->lighting.sky_strength,
                          error) &&
           argument_float(arguments, &OPTION_LIGHT_STRENGTH, 0, 1e6f,
                          &page->lighting.light_strength, error) &&
           read_light(arguments, &page->lighting, error) &&
           outputs_protect(&job->outputs, page->lighting.sky, error);
}
