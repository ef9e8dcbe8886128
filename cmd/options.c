#include "options.h"

#include "session.h"

#include "base/path.h"
#include "base/text.h"
#include "discover/naming.h"
#include "jobs/convert.h"
#include "material/map_value.h"
#include "optics/units.h"
#include "pipeline/project.h"

const Option OPTION_HELP = {"help", 'h', NULL, NULL, "Print this help."};
const Option OPTION_JSON = {"json", 0, NULL, NULL, "Print the results as one JSON object."};
const Option OPTION_QUIET = {"quiet", 'q', NULL, NULL,
                             "Print only warnings, errors and the answers asked for."};
const Option OPTION_THREADS = {"threads", 'j', "N", NULL,
                               "Use N threads. Default: one for each core."};
const Option *const SHARED_OPTIONS[] = {&OPTION_JSON, &OPTION_QUIET, &OPTION_THREADS, &OPTION_HELP,
                                        NULL};

const Option OPTION_OUTPUT_FILE = {"output", 'o', "OUT", NULL,
                                   "The file to write. Its extension picks its kind."};
const Option OPTION_OUTPUT_FOLDER = {"output", 'o', "DIR", NULL,
                                     "The folder to write into. It is created if need be."};
const Option OPTION_NAME = {"name", 0, "NAME", NULL,
                            "What the new material is called. Default: as its source."};
const Option OPTION_WORKFLOW = {"to", 0, NULL, &WORKFLOW_NAMES,
                                "The workflow to write. Default: that of the sources."};
const Option OPTION_PROFILE = {"profile", 0, "NAME|FILE", NULL,
                               "The engine's conventions. Default: classic."};
const Option OPTION_PROJECT = {
    "project", 0, "FILE|none", NULL,
    "The defaults for a tree. Default: the nearest burnish.project.json at or above it."};
const Option OPTION_NAMED_PROJECT = {"project", 0, "FILE|none", NULL,
                                     "A project, for its profile. Default: none."};
const Option OPTION_MODEL = {"model", 0, NULL, &LOBE_MODEL_NAMES,
                             "The highlight's shape, in place of the profile's. Blinn-Phong stores "
                             "gloss, and GGX roughness."};
const Option OPTION_POWER_RANGE = {
    "power-range", 0, "MIN:MAX", NULL,
    "The powers that gloss 0 and 1 stand for, in place of the profile's 2:2048."};
const Option OPTION_METHOD = {
    "method", 0, NULL, &MIP_METHOD_NAMES,
    "How gloss mips allow for the normals beneath them. Default: toksvig."};
const Option OPTION_QUALITY = {"quality", 0, NULL, &QUALITY_NAMES,
                               "How hard the block encoders search."};
const Option OPTION_PERCEPTUAL = {
    "perceptual", 0, NULL, NULL,
    "Weigh colour errors as the eye does: green most, and blue least."};
const Option OPTION_LEVELS = {"levels", 0, "N", NULL, "Write at most N mip levels. Default: all."};
const Option OPTION_FORMAT = {"format", 0, NULL, &FORMAT_NAMES, "The pixel format."};
const Option OPTION_HEADER = {
    "header", 0, NULL, &DDS_HEADER_NAMES,
    "The DDS header. Every tool opens plain; only dx10 can mark colour as sRGB."};
const Option OPTION_CONTAINER = {"container", 0, NULL, &CONTAINER_NAMES,
                                 "The kind of texture file. Default: the profile's."};
const Option OPTION_ZSTD = {"zstd", 0, NULL, NULL, "Compress a KTX2 file's levels with Zstandard."};
const Option OPTION_GREEN = {"green", 0, NULL, &GREEN_NAMES,
                             "Which way green points in the source's normals: up for OpenGL, down "
                             "for Direct3D. Default: from their name, else up."};
const Option OPTION_GLOSS_UNIT = {
    "gloss-unit", 0, NULL, &GLOSS_READING_NAMES,
    "Read gloss and smoothness maps as logarithmic gloss, or as 1 - roughness."};
const Option OPTION_EDGES = {"edges", 0, NULL, &EDGES_NAMES,
                             "What filters see beyond the edges. Default: wrap."};
const Option OPTION_FILTER = {
    "filter", 0, NULL, &MIP_FILTER_NAMES,
    "The mip filter for colour and data. Kaiser is sharper. Default: box."};
const Option OPTION_ALPHA_CUTOFF = {
    "alpha-cutoff", 0, "T", NULL,
    "Keep the share of texels with alpha of at least T the same on every level."};

const Option OPTION_SHADING = {"shading", 0, NULL, &SHADING_NAMES,
                               "The shading model, in place of the profile's."};
const Option OPTION_STRICT = {"strict", 0, NULL, NULL,
                              "Exit 1 on any finding of validation, warnings too."};
const Option OPTION_WAIVE = {"waive", 0, "RULE,...", NULL, "Switch these rules of validation off."};
const Option OPTION_UNIT = {"unit", 0, NULL, &WAVE_UNIT_NAMES,
                            "The tables' wavelength unit, whatever they say."};

const Option OPTION_NORMAL = {"normal", 0, "MAP", NULL, "The normal map."};
const Option OPTION_GLOSS = {"gloss", 0, "MAP", NULL, "The logarithmic gloss."};
const Option OPTION_ROUGHNESS = {"roughness", 0, "MAP", NULL, "Or the perceptual roughness."};
const Option OPTION_SMOOTHNESS = {"smoothness", 0, "MAP", NULL, "Or 1 - roughness."};

static bool takes(const Arguments *arguments, const Option *wanted)
{
    const Option *const *option = arguments->command->options;
    while (*option && *option != wanted)
        option++;
    return *option;
}

bool finds_project(const Arguments *arguments)
{
    return takes(arguments, &OPTION_PROJECT) && !argument_text(arguments, &OPTION_PROJECT);
}

/* No output may depend on the current folder, but its project is probably what the user means. */
static void warn_of_unused_project(Arena *arena)
{
    const char *project;
    Error line;
    if (!project_find(arena, (const char *[]){"."}, 1, &project, &line) || !project)
        return;
    error_set(&line, "the classic profile is used; for the project's, add --project %s", project);
    print_warning(line.message);
}

static bool load_defaults(Arena *arena, const Arguments *arguments, Settings *settings,
                          Error *error)
{
    bool must_be_named = takes(arguments, &OPTION_NAMED_PROJECT);
    const char *project =
        argument_text(arguments, must_be_named ? &OPTION_NAMED_PROJECT : &OPTION_PROJECT);
    if (must_be_named && !project && !argument_text(arguments, &OPTION_PROFILE))
        warn_of_unused_project(arena);
    if (finds_project(arguments) &&
        !project_find(arena, arguments->inputs, arguments->input_count, &project, error))
        return false;
    return settings_load(arena, project && text_equal(project, "none") ? NULL : project,
                         argument_text(arguments, &OPTION_PROFILE), settings, error);
}

bool read_settings(Arena *arena, const Arguments *arguments, Settings *settings, Error *error)
{
    Profile *profile = &settings->profile;
    MaterialOverrides *overrides = &settings->overrides;
    const char *range = argument_text(arguments, &OPTION_POWER_RANGE);
    if (!load_defaults(arena, arguments, settings, error) ||
        (range && !power_range_parse(range, &profile->gloss.range, error)) ||
        !argument_int(arguments, &OPTION_LEVELS, 1, 1000, &settings->levels, error) ||
        !argument_float(arguments, &OPTION_ALPHA_CUTOFF, 0, 1, &overrides->alpha_cutoff, error))
        return false;
    for (int i = 0; i < arguments->given_count; i++)
        if (arguments->given[i].option == &OPTION_WAIVE &&
            !rules_waive(&overrides->rules, arguments->given[i].value, error))
            return false;
    settings->perceptual |= argument_text(arguments, &OPTION_PERCEPTUAL) != NULL;
    settings->strict |= argument_text(arguments, &OPTION_STRICT) != NULL;
    profile_set_model(profile,
                      (LobeModel)argument_choice(arguments, &OPTION_MODEL, (int)profile->model));
    int shading = argument_choice(arguments, &OPTION_SHADING, -1);
    if (shading >= 0)
        profile_set_shading(profile, shading_preset(shading));
    if (argument_choice(arguments, &OPTION_MODEL, (int)profile->model) != (int)profile->model)
        return FAIL(error, "--shading %s does not go with that --model; drop --model",
                    names_at(&SHADING_NAMES, shading));
    profile->packaging.header =
        (DdsHeader)argument_choice(arguments, &OPTION_HEADER, (int)profile->packaging.header);
    profile->packaging.container =
        (Container)argument_choice(arguments, &OPTION_CONTAINER, (int)profile->packaging.container);
    profile->packaging.zstd |= argument_text(arguments, &OPTION_ZSTD) != NULL;
    settings->method = (MipMethod)argument_choice(arguments, &OPTION_METHOD, (int)settings->method);
    settings->quality =
        (Quality)argument_choice(arguments, &OPTION_QUALITY, (int)settings->quality);
    overrides->green = argument_choice(arguments, &OPTION_GREEN, -1);
    overrides->edges = argument_choice(arguments, &OPTION_EDGES, -1);
    overrides->filter = argument_choice(arguments, &OPTION_FILTER, -1);
    const char *unit = argument_text(arguments, &OPTION_GLOSS_UNIT);
    overrides->gloss_unit = unit ? names_find(&GLOSS_UNIT_NAMES, unit) : -1;
    return true;
}

bool read_name(const Arguments *arguments, const char **name, Error *error)
{
    *name = argument_text(arguments, &OPTION_NAME) ? argument_text(arguments, &OPTION_NAME) : *name;
    if (!*name)
        return FAIL_MEMORY(error);
    return path_is_plain_name(*name) ||
           FAIL(error, "'%s' cannot start a file's name; give a --name without / \\ or :", *name);
}

bool argument_map(Arena *arena, const Arguments *arguments, const Option *option, Map *map,
                  Error *error)
{
    const char *text = argument_text(arguments, option);
    *map = (Map){0};
    return !text || map_parse(arena, text, "", map, error);
}

bool read_material(Arena *arena, const Arguments *arguments, const MapOption *options, int count,
                   Material *material, Error *error)
{
    const Option *option_of_role[ROLE_COUNT] = {0};
    *material = material_empty();
    for (const MapOption *row = options; row < options + count; row++) {
        const char *text = argument_text(arguments, row->option);
        if (!text)
            continue;
        if (option_of_role[row->role])
            return FAIL(error, "--%s and --%s are the same map; give one",
                        option_of_role[row->role]->name, row->option->name);
        option_of_role[row->role] = row->option;
        if (row->role == ROLE_GLOSS)
            material->gloss.unit = row->unit;
        if (!material_parse_map(arena, material, row->role, text, "", error))
            return false;
    }
    material_infer_green(material);
    return true;
}

bool read_lobe_maps(Arena *arena, const Arguments *arguments, const Settings *settings,
                    Material *material, int *count, Error *error)
{
    static const MapOption maps[] = {LOBE_MAP_OPTIONS};

    if (!read_material(arena, arguments, maps, COUNT_OF(maps), material, error))
        return false;
    *material = settled_material(settings, material);
    *count = material_has(material, ROLE_NORMAL) + material_has(material, ROLE_GLOSS);
    return true;
}
