#include "pipeline/project.h"

#include "base/path.h"
#include "discover/discover.h"

#include <math.h>
#include <string.h>

enum { VERSION = 1 };

static const char *const KEYS[] = {"version",    "profile",    "method", "quality",
                                   "levels",     "perceptual", "strict", "green",
                                   "gloss_maps", "edges",      "filter", "alpha_cutoff",
                                   "validation", "suffixes",   "ignore"};

/* "" if there is none, and NULL when memory runs out. */
static const char *nearest_project(Arena *arena, const char *folder)
{
    for (;;) {
        const char *path = path_join(arena, folder, PROJECT_FILE),
                   *above = path_folder(arena, folder);
        if (!path || !above)
            return NULL;
        if (os_file_info(path).kind == FILE_REGULAR)
            return path;
        if (strcmp(above, folder) == 0)
            return "";
        folder = above;
    }
}

/* The project of one input: "" if it has none, and NULL if the input does not exist. */
static bool project_of_input(Arena *arena, const char *input, const char **project, Error *error)
{
    *project = NULL;
    const char *real = os_real_path(arena, input);
    if (real) {
        *project = nearest_project(arena, real);
        return *project || FAIL_MEMORY(error);
    }
    FileKind kind = os_file_info(input).kind;
    if (kind == FILE_FOLDER || kind == FILE_REGULAR)
        return FAIL_MEMORY(error);
    return true; /* discovery reports a missing input */
}

bool project_find(Arena *arena, const char *const *inputs, int count, const char **path,
                  Error *error)
{
    const char *found = NULL, *found_for = NULL;
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        Arena scratch = {0};
        const char *own;
        ok = project_of_input(&scratch, inputs[i], &own, error);
        if (own && !found) {
            found = arena_string(arena, own);
            found_for = inputs[i];
            ok = found || FAIL_MEMORY(error);
        } else if (own && strcmp(own, found) != 0) {
            ok = FAIL(error,
                      "%s and %s are not in one project (see %s); give each a command of its own, "
                      "or choose with --project",
                      found_for, inputs[i], *own ? own : found);
        }
        arena_free(&scratch);
    }
    *path = found && *found ? found : NULL;
    return ok;
}

static bool load_profile(Arena *arena, const cJSON *root, const char *name, Settings *settings,
                         Error *error)
{
    const char *own = NULL;
    if (!json_get_string(arena, root, "profile", &own, error))
        return FAIL_AT(error, "%s", settings->project);
    if (name || !own)
        return profile_load(arena, name, &settings->profile, error);
    if (profile_name_is_path(own))
        own = path_resolve(arena, path_folder(arena, settings->project), own);
    bool ok = own ? profile_load(arena, own, &settings->profile, error) : FAIL_MEMORY(error);
    return ok || FAIL_AT(error, "%s", settings->project);
}

static bool read_defaults(const cJSON *root, Settings *settings, Error *error)
{
    MaterialOverrides *defaults = &settings->defaults;
    int quality = (int)settings->quality, reading = -1;
    float levels = 0;
    if (!json_get_choice(root, "method", &MIP_METHOD_NAMES, &settings->method, error) ||
        !json_get_choice(root, "quality", &QUALITY_NAMES, &quality, error) ||
        !json_get_number(root, "levels", 1, 1000, &levels, error) ||
        !json_get_bool(root, "perceptual", &settings->perceptual, error) ||
        !json_get_bool(root, "strict", &settings->strict, error) ||
        !json_get_choice(root, "green", &GREEN_NAMES, &defaults->green, error) ||
        !json_get_choice(root, "gloss_maps", &GLOSS_READING_NAMES, &reading, error) ||
        !json_get_choice(root, "edges", &EDGES_NAMES, &defaults->edges, error) ||
        !json_get_choice(root, "filter", &MIP_FILTER_NAMES, &defaults->filter, error) ||
        !json_get_number(root, "alpha_cutoff", 0, 1, &defaults->alpha_cutoff, error) ||
        !rules_read(json_field(root, "validation"), &settings->profile.rules, error))
        return false;

    settings->quality = (Quality)quality;
    settings->levels = (int)levels;
    if (reading >= 0)
        settings->profile.gloss_maps =
            (GlossUnit)names_find(&GLOSS_UNIT_NAMES, names_at(&GLOSS_READING_NAMES, reading));
    return levels == floorf(levels) || FAIL(error, "\"levels\" must be a whole number");
}

static bool read_project(Arena *arena, const cJSON *root, const char *profile, Settings *settings,
                         Error *error)
{
    if (!json_check_version(root, VERSION, error) ||
        !json_check_keys(root, &(Names)NAMES_OF(KEYS), error))
        return FAIL_AT(error, "%s", settings->project);
    /* A search reads these for itself, but every command should point out a mistake in them. */
    if (!search_rules_parse(arena, root, error))
        return FAIL_AT(error, "%s", settings->project);
    if (!load_profile(arena, root, profile, settings, error))
        return false;
    return read_defaults(root, settings, error) || FAIL_AT(error, "%s", settings->project);
}

bool settings_load(Arena *arena, const char *project, const char *profile, Settings *settings,
                   Error *error)
{
    *settings = (Settings){.project = project,
                           .defaults = NO_OVERRIDES,
                           .overrides = NO_OVERRIDES,
                           .method = -1,
                           .quality = QUALITY_DEFAULT};
    if (!project)
        return profile_load(arena, profile, &settings->profile, error);
    cJSON *root = json_read(project, NULL, error);
    if (!root)
        return false;
    bool ok = read_project(arena, root, profile, settings, error);
    cJSON_Delete(root);
    return ok;
}
