#include "pipeline/project.h"

#include "base/path.h"
#include "discover/discover.h"
#include "pipeline/lone_image.h"
#include "pipeline/project_keys.h"

#include <string.h>

enum { VERSION = 1 };

/* Besides those of project_keys.c. */
static const char *const PROJECT_KEYS[] = {"version", "profile", "suffixes", "ignore", "overrides"};
static const char *const OVERRIDE_KEYS[] = {"match", "as", "profile"};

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

/* The one that a flag chose, or else that `object` names, or else the default. */
static bool load_profile(Arena *arena, const cJSON *object, Settings *settings, Error *error)
{
    const char *own = NULL;
    if (!json_get_string(arena, object, "profile", &own, error))
        return FAIL_AT(error, "%s", settings->project);
    if (settings->chosen_profile || !own)
        return profile_load(arena, settings->chosen_profile, &settings->profile, error);
    if (profile_name_is_path(own))
        own = path_resolve(arena, path_folder(arena, settings->project), own);
    bool ok = own ? profile_load(arena, own, &settings->profile, error) : FAIL_MEMORY(error);
    return ok || FAIL_AT(error, "%s", settings->project);
}

static Settings default_settings(const char *project, const char *profile)
{
    return (Settings){.project = project,
                      .chosen_profile = profile,
                      .defaults = NO_OVERRIDES,
                      .overrides = NO_OVERRIDES,
                      .method = -1,
                      .format = -1,
                      .quality = QUALITY_DEFAULT};
}

static bool read_override(const cJSON *override, Settings *settings, Error *error)
{
    if (!project_keys_check(override, &(Names)NAMES_OF(OVERRIDE_KEYS), error))
        return false;
    int content = -1;
    if (!json_get_choice(override, "as", &CONTENT_NAMES, &content, error))
        return false;
    if (content >= 0)
        settings->lone_image = lone_image_of((Content)content);
    return project_keys_read(override, settings, error);
}

bool settings_from_project(Arena *arena, const cJSON *root, const bool *matches, Settings *settings,
                           Error *error)
{
    *settings = default_settings(settings->project, settings->chosen_profile);
    const cJSON *overrides = matches ? json_field(root, "overrides") : NULL;
    const cJSON *override, *with_profile = root;
    int index = 0;
    cJSON_ArrayForEach (override, overrides)
        if (matches[index++] && json_field(override, "profile"))
            with_profile = override;
    if (!load_profile(arena, with_profile, settings, error))
        return false;
    if (!project_keys_read(root, settings, error))
        return FAIL_AT(error, "%s", settings->project);
    index = 0;
    cJSON_ArrayForEach (override, overrides)
        if (matches[index++] && !read_override(override, settings, error))
            return FAIL_AT(error, "%s: override %d", settings->project, index);
    return true;
}

/* A mistake in an override is pointed out even while nothing matches it. */
static bool check_overrides(Arena *arena, const cJSON *root, const Settings *settings, Error *error)
{
    const cJSON *override;
    int number = 0;
    cJSON_ArrayForEach (override, json_field(root, "overrides")) {
        Settings changed = *settings;
        number++;
        if (json_field(override, "profile") && !load_profile(arena, override, &changed, error))
            return false;
        if (!read_override(override, &changed, error))
            return FAIL_AT(error, "%s: override %d", settings->project, number);
    }
    return true;
}

static bool read_project(Arena *arena, const cJSON *root, Settings *settings, Error *error)
{
    if (!json_check_version(root, VERSION, error) ||
        !project_keys_check(root, &(Names)NAMES_OF(PROJECT_KEYS), error))
        return FAIL_AT(error, "%s", settings->project);
    /* A search reads these for itself, but every command should point out a mistake in them. */
    if (!search_rules_parse(arena, root, error))
        return FAIL_AT(error, "%s", settings->project);
    if (!settings_from_project(arena, root, NULL, settings, error))
        return false;
    return check_overrides(arena, root, settings, error);
}

bool settings_load(Arena *arena, const char *project, const char *profile, Settings *settings,
                   Error *error)
{
    *settings = default_settings(project, profile);
    if (!project)
        return profile_load(arena, profile, &settings->profile, error);
    cJSON *root = json_read(project, NULL, error);
    if (!root)
        return false;
    bool ok = read_project(arena, root, settings, error);
    cJSON_Delete(root);
    return ok;
}
