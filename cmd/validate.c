#include "findings_report.h"
#include "inputs.h"
#include "job_report.h"
#include "options.h"

#include "base/path.h"
#include "discover/naming.h"
#include "jobs/review.h"

static const Option ALBEDO = {
    "albedo", 0, "MAP", NULL,
    "In place of a MATERIAL: its base colour, or its diffuse beside --specular."};
static const Option SPECULAR = {"specular", 0, "MAP", NULL,
                                "Its F0: a map, or a name, index or table."};
static const Option METALLIC = {"metallic", 0, "MAP", NULL, "Or its metallic map."};
static const Option OPACITY = {"opacity", 0, "MAP", NULL,
                               "Its opacity, if not the albedo's alpha."};
static const Option MASK = {"mask", 0, "MAP", NULL,
                            "White where the mesh uses the maps. The rest is not judged."};
static const Option HTML = {"html", 0, "FILE", NULL,
                            "Write one self-contained page, with pictures."};
static const Option JUNIT = {"junit", 0, "FILE", NULL, "Write JUnit XML, for a build server."};
static const Option HEAT_MAPS = {"heat-maps", 0, "DIR", NULL,
                                 "Write a PNG that shows where each finding lies."};
static const Option FIX = {"fix", 0, NULL, NULL,
                           "Write corrected copies into -o DIR. The exit status is then theirs."};
static const Option OUTPUT = {"output", 'o', "DIR", NULL, "The folder for --fix."};

static const MapOption MAPS[] = {
    {&ALBEDO, ROLE_ALBEDO, 0},
    {&SPECULAR, ROLE_SPECULAR, 0},
    {&METALLIC, ROLE_METALLIC, 0},
    {&OPACITY, ROLE_OPACITY, 0},
    LOBE_MAP_OPTIONS,
};

/* After the first map's file: "rock" for rock_albedo.png. */
static const char *name_after_maps(Arena *arena, const Material *material)
{
    for (int role = 0; role < ROLE_COUNT; role++) {
        if (!material->maps[role].path)
            continue;
        const char *file = path_name(material->maps[role].path);
        MapName name;
        if (map_name_parse(file, false, &name) && name.stem_length > 0)
            return arena_substring(arena, file, name.stem_length);
        return path_stem(arena, file);
    }
    return "material";
}

/* The one material that --albedo and the like describe. */
static bool add_material_from_flags(const Arguments *arguments, MaterialList *list, Error *error)
{
    if (arguments->input_count > 0)
        return FAIL(error, "give materials, or maps with --albedo and the like, but not both");
    if (argument_text(arguments, &SPECULAR) && argument_text(arguments, &METALLIC))
        return FAIL(error, "--specular and --metallic belong to different workflows; give one");
    Material *material = material_list_add(list);
    if (!material)
        return FAIL_MEMORY(error);
    if (!read_material(&list->arena, arguments, MAPS, COUNT_OF(MAPS), material, error))
        return false;
    material->origin = "the command line";
    const char *name = name_after_maps(&list->arena, material);
    material->name = name && path_is_plain_name(name) ? name : "material";
    return true;
}

static bool list_materials(Session *session, const Settings *settings, MaterialList *list,
                           Error *error)
{
    const Arguments *arguments = &session->arguments;
    for (int i = 0; i < COUNT_OF(MAPS); i++)
        if (argument_text(arguments, MAPS[i].option))
            return add_material_from_flags(arguments, list, error);
    if (!arguments_expect_inputs(arguments, 1, -1, "a MATERIAL, or --albedo MAP and the like",
                                 error))
        return false;
    return discover_inputs(session, settings, list, error);
}

static bool apply_mask(Session *session, MaterialList *list, Error *error)
{
    Map mask;
    if (!argument_map(&session->arena, &session->arguments, &MASK, &mask, error))
        return false;
    if (!map_is_given(&mask))
        return true;
    for (int i = 0; i < list->count; i++)
        if (!material_set_map(&list->items[i], ROLE_MASK, mask, error))
            return false;
    return true;
}

static void report_fix(Session *session, cJSON *result, const Review *review, bool strict)
{
    cJSON *fixed = json_add(result, "fixed", cJSON_CreateObject());
    json_add(fixed, "ok", cJSON_CreateBool(findings_pass(&review->remaining, strict)));
    json_add(fixed, "findings", findings_json(&review->remaining));
    if (review->findings.count == 0)
        return;
    say(session, "  %-10s %s", review->fixed ? "fixed" : "copied",
        review->remaining.count ? "the copy still has" : "the copy is clean");
    for (int i = 0; i < review->remaining.count; i++)
        say(session, "%s %s", i ? "," : "",
            names_at(&RULE_NAMES, (int)review->remaining.items[i].rule));
    say(session, "\n");
}

/* Returns whether the material, or else its corrected copy, passes. */
static bool report_review(Session *session, const Review *review, bool fixing, bool strict)
{
    const Material *material = &review->material;
    if (!review->ok) {
        json_add(report_failure(session, material->name, &review->error), "findings",
                 cJSON_CreateArray());
        return false;
    }
    bool passes = findings_pass(&review->findings, strict);
    cJSON *result = report_begin(session, material->name, passes);
    json_add(result, "source", json_text(material->origin));
    json_add(result, "findings", findings_json(&review->findings));
    if (review->findings.count == 0)
        remark(session, "%s  (%s): clean\n", material->name, material->origin);
    else
        say(session, "%s  (%s): %s\n", material->name, material->origin,
            passes ? "passes, with warnings" : "fails");
    report_maps(session, result, material);
    print_findings(session, &review->findings);
    report_job(session, result, &review->job);
    if (fixing)
        report_fix(session, result, review, strict);
    return fixing ? findings_pass(&review->remaining, strict) : passes;
}

static void report_library(Session *session, const Review *reviews, int count, bool fixing,
                           bool strict)
{
    int passed = 0;
    for (int i = 0; i < count; i++)
        passed += report_review(session, &reviews[i], fixing, strict);
    if (passed < count)
        report_failed_check(session);
    if (count > 1)
        remark(session, "%d of %d materials pass%s\n", passed, count, fixing ? " once fixed" : "");
}

static bool validate_materials(Session *session, const ReviewOutputs *outputs, MaterialList *list,
                               Error *error)
{
    Settings settings;
    if (!read_settings(&session->arena, &session->arguments, &settings, error))
        return false;
    if (!list_materials(session, &settings, list, error))
        return false;
    if (!apply_mask(session, list, error))
        return false;

    Review *reviews = NULL;
    Job reports = {0};
    bool ok =
        review_library(&session->runtime, &settings, list, outputs, &reviews, &reports, error);
    if (ok) {
        report_library(session, reviews, list->count, outputs->fix_folder, settings.strict);
        for (int i = 0; i < reports.count; i++)
            remark(session, "wrote %s\n", reports.written[i].path);
    }
    job_free(&reports);
    reviews_free(reviews, list->count);
    return ok;
}

static bool run(Session *session, Error *error)
{
    const Arguments *arguments = &session->arguments;
    ReviewOutputs outputs = {.heat_map_folder = argument_text(arguments, &HEAT_MAPS),
                             .fix_folder = argument_text(arguments, &OUTPUT),
                             .html = argument_text(arguments, &HTML),
                             .junit = argument_text(arguments, &JUNIT)};
    bool fixing = argument_text(arguments, &FIX) != NULL;
    if (fixing != (outputs.fix_folder != NULL))
        return FAIL(
            error, "--fix and -o DIR go together; for reports, use --html, --junit or --heat-maps");
    MaterialList list = {.passed_over = outputs.fix_folder};
    bool ok = validate_materials(session, &outputs, &list, error);
    material_list_free(&list);
    return ok;
}

const Command VALIDATE_COMMAND = {
    .name = "validate",
    .summary = "Check materials against physical ranges, and show where they fail",
    .usage = "MATERIAL... [OPTIONS]\n--albedo MAP [--normal MAP ...] [OPTIONS]\nMATERIAL... --fix "
             "-o DIR",
    .about =
        "Checks albedo, specular, metallic, normal and gloss maps, and their sizes. Errors exit "
        "1.\n"
        "Transparent and masked texels, and the borders between metal and dielectric, are not\n"
        "judged. A profile or a material file can change or waive any rule.",
    .examples = "burnish validate sample --html report.html --junit report.xml\n"
                "burnish validate --albedo '#151515' --fix -o fixed",
    .options = (const Option *const[]){&HTML,
                                       &JUNIT,
                                       &HEAT_MAPS,
                                       &FIX,
                                       &OUTPUT,
                                       &OPTION_STRICT,
                                       &OPTION_WAIVE,
                                       &MASK,
                                       &ALBEDO,
                                       &SPECULAR,
                                       &METALLIC,
                                       &OPACITY,
                                       &OPTION_NORMAL,
                                       &OPTION_GLOSS,
                                       &OPTION_ROUGHNESS,
                                       &OPTION_SMOOTHNESS,
                                       &OPTION_PROJECT,
                                       PROFILE_OPTIONS,
                                       &OPTION_GREEN,
                                       &OPTION_GLOSS_UNIT,
                                       NULL},
    .run = run,
};
