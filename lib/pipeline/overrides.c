#include "pipeline/overrides.h"

#include "base/path.h"
#include "discover/glob.h"
#include "pipeline/lone_image.h"
#include "pipeline/project.h"

#include <string.h>

typedef struct {
    MaterialList *list;
    const SearchRules *rules;
    const cJSON *root;
    Settings *settings;
    Flags flags;
    Settings *variants;
    int variant_count;
    const bool **variant_matches; /* for each variant, whether each override is part of it */
} Resolver;

/* A material is known by its name in its folder, and by its material file or model, or else by its
 * maps. False when memory runs out. */
static bool find_matches(const Resolver *resolver, Arena *scratch, const Material *material,
                         bool *matches)
{
    const char *folder = material->folder_in_project;
    const char *names[ROLE_COUNT + 2];
    int count = 0;
    if (!material->lone_image)
        names[count++] = material->name;
    if (material->file)
        names[count++] = path_name(material->file);
    for (int role = 0; !material->file && role < ROLE_COUNT; role++)
        if (material->maps[role].path)
            names[count++] = path_name(material->maps[role].path);

    const SearchRules *rules = resolver->rules;
    for (int n = 0; n < count; n++) {
        const char *path = path_join(scratch, folder, names[n]);
        if (!path)
            return false;
        for (int i = 0; i < rules->override_count; i++) {
            const OverridePattern *override = &rules->overrides[i];
            if (material->lone_image || !override->takes_images)
                matches[i] |= glob_covers(override->glob, path);
        }
    }
    return true;
}

static bool apply_format(Settings *settings, Error *error)
{
    if (settings->lone_image)
        return lone_image_set_profile(settings, error);
    return settings->format < 0 ||
           profile_set_format(&settings->profile, (PixelFormat)settings->format, error);
}

static bool add_variant(Resolver *resolver, const bool *matches, Error *error)
{
    Arena *arena = &resolver->list->arena;
    Settings variant = *resolver->settings;
    if (!settings_from_project(arena, resolver->root, matches, &variant, error))
        return false;
    if (!resolver->flags.store(resolver->flags.context, &variant, error))
        return false;
    if (!apply_format(&variant, error))
        return false;

    int count = resolver->variant_count;
    Settings *variants = arena_grow(arena, resolver->variants, count, sizeof variant);
    const bool **known = arena_grow(arena, resolver->variant_matches, count, sizeof *known);
    const bool *kept = arena_copy(arena, matches, (size_t)resolver->rules->override_count);
    if (!variants || !known || !kept)
        return FAIL_MEMORY(error);
    variants[count] = variant;
    known[count] = kept;
    resolver->variant_matches = known;
    resolver->settings->variants = resolver->variants = variants;
    resolver->settings->variant_count = ++resolver->variant_count;
    return true;
}

static bool choose_variant(Resolver *resolver, Arena *scratch, Material *material, Error *error)
{
    size_t size = (size_t)resolver->rules->override_count;
    bool *matches = arena_alloc(scratch, size, sizeof(bool));
    if (!matches || !find_matches(resolver, scratch, material, matches))
        return FAIL_MEMORY(error);
    if (!memchr(matches, true, size))
        return true;

    int index = 0, count = resolver->variant_count;
    while (index < count && memcmp(resolver->variant_matches[index], matches, size) != 0)
        index++;
    if (index == count && !add_variant(resolver, matches, error)) {
        error_locate(error, "%s, with the overrides that match it", material->origin);
        return false;
    }
    material->settings_variant = index + 1;
    if (material->lone_image)
        lone_image_set_role(material, resolver->variants[index].lone_image);
    return true;
}

static bool choose_variants(Resolver *resolver, Error *error)
{
    MaterialList *list = resolver->list;
    resolver->rules = search_rules_parse(&list->arena, resolver->root, error);
    if (!resolver->rules)
        return false;
    bool ok = true;
    for (int i = 0; ok && resolver->rules->override_count > 0 && i < list->count; i++) {
        Arena scratch = {0};
        if (list->items[i].folder_in_project)
            ok = choose_variant(resolver, &scratch, &list->items[i], error);
        arena_free(&scratch);
    }
    return ok;
}

bool overrides_apply(MaterialList *list, Settings *settings, Flags flags, Error *error)
{
    if (!apply_format(settings, error))
        return false;
    if (!settings->project)
        return true;
    cJSON *root = json_read(settings->project, NULL, error);
    if (!root)
        return false;
    Resolver resolver = {.list = list, .root = root, .settings = settings, .flags = flags};
    bool ok = choose_variants(&resolver, error);
    cJSON_Delete(root);
    return ok;
}
