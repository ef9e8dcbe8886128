#include "inputs.h"
#include "job_report.h"
#include "options.h"

#include "jobs/convert.h"
#include "pipeline/batch.h"

static const Option FLIP_GREEN = {
    "flip-green", 0, NULL, NULL,
    "Turn the normal map from OpenGL's way up to Direct3D's, or back."};
static const Option FROM_HEIGHT = {"normal-from-height", 0, "DEPTH", NULL,
                                   "Make the normal map from the height map, whose range is this "
                                   "share of its width, such as 0.02."};

static bool run(Session *session, Error *error)
{
    const Arguments *arguments = &session->arguments;
    Conversion conversion = {.to = {.folder = argument_text(arguments, &OPTION_OUTPUT_FOLDER),
                                    .workflow = argument_choice(arguments, &OPTION_WORKFLOW, -1)},
                             .flip_green = argument_text(arguments, &FLIP_GREEN)};
    Settings settings;
    MaterialList list = {.passed_over = conversion.to.folder};
    bool ok =
        arguments_expect_inputs(arguments, 1, -1, "a MATERIAL", error) &&
        argument_require(arguments, &OPTION_OUTPUT_FOLDER, error) &&
        argument_float(arguments, &FROM_HEIGHT, 1e-6f, 100, &conversion.height_depth, error) &&
        (conversion.flip_green || conversion.height_depth != 0 ||
         argument_require(arguments, &OPTION_WORKFLOW, error)) &&
        read_settings(&session->arena, arguments, &settings, error) &&
        discover_inputs(session, &settings, &list, error) &&
        refuse_collisions(&list, NULL, conversion.to.folder, error);
    for (int i = 0; ok && i < list.count; i++) {
        Material material = settled_material(&settings, &list.items[i]);
        Job job = {.outputs.other_sources = &list.files};
        report_material_job(session, &material,
                            convert_material(&session->runtime, settings_for(&settings, &material),
                                             &material, conversion, &job, error),
                            &job, error);
    }
    material_list_free(&list);
    return ok;
}

const Command CONVERT_COMMAND = {
    .name = "convert",
    .summary = "Change a material's workflow, flip its green, or make normals from height",
    .usage = "MATERIAL... --to specular-gloss|metal-roughness -o DIR [OPTIONS]\nMATERIAL... "
             "(--flip-green | --normal-from-height DEPTH) -o DIR [OPTIONS]",
    .about =
        "Writes 16-bit maps and a material file, and warns of what the new workflow cannot hold.",
    .examples = "burnish convert sample --to specular-gloss -o converted",
    .options =
        (const Option *const[]){&OPTION_OUTPUT_FOLDER, &OPTION_WORKFLOW, &FLIP_GREEN, &FROM_HEIGHT,
                                &OPTION_PROJECT, &OPTION_PROFILE, &OPTION_POWER_RANGE,
                                &OPTION_GREEN, &OPTION_GLOSS_UNIT, &OPTION_EDGES, NULL},
    .run = run,
};
