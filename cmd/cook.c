#include "findings_report.h"
#include "options.h"

#include "cook/batch.h"

static const Option OUTPUT = {"output", 'o', "DIR", NULL,
                              "The folder to write into. It is created if need be."};
static const Option FORCE = {"force", 0, NULL, NULL,
                             "Write every texture, whatever is there already."};

static void report_material(void *context, const CookResult *cooked)
{
    Session *session = context;
    const Material *material = cooked->material;
    if (cooked->error) {
        report_failure(session, material->name, cooked->error);
        return;
    }
    bool stopped =
        argument_text(&session->arguments, &OPTION_STRICT) && cooked->findings->count > 0;
    cJSON *result = report_begin(session, material->name, !stopped);
    json_add(result, "source", json_text(material->origin));
    remark(session, "%s  (%s)\n", material->name, material->origin);
    report_maps(session, result, material);
    report_job(session, result, cooked->job);
    json_add(result, "findings", findings_json(cooked->findings));
    warn_of_findings(material, cooked->findings, stopped);
    if (stopped) {
        remark(
            session,
            "  %-10s nothing, because of --strict; 'burnish validate' shows where and what to do\n",
            "wrote");
        report_failed_check(session);
    }
}

static bool run(Session *session, Error *error)
{
    const Arguments *arguments = &session->arguments;
    int format = argument_choice(arguments, &OPTION_FORMAT, -1);
    Settings settings;
    MaterialList list = {.passed_over = argument_text(arguments, &OUTPUT)};
    bool ok = arguments_expect_inputs(arguments, 1, -1, "a MATERIAL", error) &&
              argument_require(arguments, &OUTPUT, error) &&
              read_settings(&session->arena, arguments, &settings, error) &&
              (format < 0 || profile_set_format(&settings.profile, (PixelFormat)format, error)) &&
              discover_inputs(session, &list, error) &&
              cook_batch(&session->runtime, &settings, &list, argument_text(arguments, &OUTPUT),
                         report_material, session, error);
    material_list_free(&list);
    return ok;
}

const Command COOK_COMMAND = {
    .name = "cook",
    .summary = "Turn materials into GPU textures whose highlights hold at a distance",
    .usage = "MATERIAL... -o DIR [OPTIONS]",
    .about =
        "A MATERIAL is a *.material.json file, or a folder of maps with names such as\n"
        "rock_albedo.png, rock_normal.png and rock_roughness.png. A folder is searched all the\n"
        "way down, and its subfolders are mirrored in DIR. The classic profile writes\n"
        "NAME_albedo.dds, NAME_specular.dds and NAME_normal.dds, with gloss in the normal's alpha.",
    .examples = "burnish cook sample -o cooked\n"
                "burnish cook sample -o cooked --model ggx --filter kaiser --quality best",
    .options = (const Option *const[]){&OUTPUT, PROFILE_OPTIONS, &OPTION_METHOD, ENCODING_OPTIONS,
                                       &OPTION_GREEN, &OPTION_GLOSS_UNIT, FILTER_OPTIONS,
                                       &OPTION_STRICT, &OPTION_WAIVE, &FORCE, NULL},
    .run = run,
};
