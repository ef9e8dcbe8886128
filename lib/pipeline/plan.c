#include "pipeline/plan.h"

#include "base/path.h"
#include "discover/udim.h"
#include "pipeline/output_paths.h"
#include "pipeline/survey.h"
#include "validate/inspect.h"

bool cook_writes(const Material *material, const TextureRecipe *recipe)
{
    bool has_map = false;
    for (int c = 0; c < recipe->channel_count; c++) {
        Quantity quantity = recipe->channels[c].quantity;
        has_map |=
            quantity != QUANTITY_CONSTANT && material_has(material, QUANTITIES[quantity].role);
    }
    return has_map || !recipe->optional;
}

typedef struct {
    Arena *arena;
    const Settings *settings;
    const CookOptions *options;
    const Material *material;
    Plan *plan;
    Record earlier;
} Planning;

static const char *what_changed(const Planning *planning, const Step *earlier, const Step *step,
                                const Item *item)
{
    const Record *record = &planning->plan->record;
    unsigned roles =
        item->recipe ? texture_roles(planning->settings, planning->material, item->recipe) : 0;
    if (!hash_equal(planning->earlier.code, record->code))
        return "burnish changed";
    for (int role = 0; role < ROLE_COUNT; role++) {
        if (!(roles & ROLE_BIT(role)) ||
            hash_equal(planning->earlier.sources[role].content, record->sources[role].content))
            continue;
        const char *path = planning->material->maps[role].path;
        const char *reason =
            path ? arena_format(planning->arena, "%s changed", path_name(path))
                 : arena_format(planning->arena, "the %s map is gone", ROLES[role].name);
        return reason ? reason : "a map changed";
    }
    return hash_equal(earlier->settings, step->settings) ? "the material's size changed"
                                                         : "its settings changed";
}

/* A file that was only touched, or copied back, is still the one that was cooked. */
static const char *output_fault(Planning *planning, const Step *earlier, Step *step,
                                const char *path)
{
    FileInfo file = os_file_info(path);
    Error ignored;
    step->stamp = file_stamp(file);
    step->content = earlier->content;
    if (hash_equal(step->stamp, earlier->stamp))
        return NULL;
    planning->plan->record_changed = true;
    if (file.kind != FILE_REGULAR)
        return "it was deleted";
    return hash_file(path, &step->content, &ignored) && hash_equal(step->content, earlier->content)
               ? NULL
               : "it was altered";
}

static bool judge(Planning *planning, Step *step, Item *item, Error *error)
{
    const Step *earlier = record_step(&planning->earlier, step->suffix);
    if (item->path && !earlier && file_set_has(&planning->options->batch->maybe_cooked, item->path))
        return FAIL(error,
                    "%s: no cook here wrote this, so it may be a source; remove it, or choose "
                    "another output",
                    item->path);
    item->reason = planning->options->force ? "--force"
                   : !earlier               ? "it is new"
                   : !hash_equal(earlier->key, step->key)
                       ? what_changed(planning, earlier, step, item)
                   : item->path ? output_fault(planning, earlier, step, item->path)
                                : NULL;
    item->state = item->reason ? OUTPUT_STALE : OUTPUT_CURRENT;
    if (!item->reason)
        step->outcome = earlier->outcome;
    planning->plan->record_changed |= item->reason != NULL;
    return true;
}

bool plan_make(Arena *arena, const Settings *settings, const CookOptions *options,
               const Material *material, Plan *plan, Error *error)
{
    const Profile *profile = &settings->profile;
    Planning planning = {.arena = arena,
                         .settings = settings,
                         .options = options,
                         .material = material,
                         .plan = plan};
    *plan = (Plan){.record_path = record_path(arena, options->folder, material),
                   .record.code = CODE_HASH};
    if (!plan->record_path)
        return FAIL_MEMORY(error);
    int count = 0;
    for (const TextureRecipe *recipe = profile->textures;
         recipe < profile->textures + profile->texture_count; recipe++) {
        if (!cook_writes(material, recipe))
            continue;
        plan->used_roles |= recipe_roles(recipe);
        plan->items[count] =
            (Item){.recipe = recipe,
                   .path = cook_output_path(arena, options->folder, material, profile, recipe)};
        if (!plan->items[count++].path)
            return FAIL_MEMORY(error);
    }
    plan->read_roles = plan->used_roles | INSPECTED_ROLES;
    record_read(arena, plan->record_path, &planning.earlier);
    if (!survey_sources(material, plan->read_roles,
                        options->force ? &(Record){0} : &planning.earlier, &plan->record, error))
        return false;
    for (int role = 0; role < ROLE_COUNT; role++)
        plan->record_changed |=
            !hash_equal(plan->record.sources[role].stamp, planning.earlier.sources[role].stamp);
    for (int i = 0; i <= count; i++)
        if (!add_step(settings, material, plan->items[i].recipe, &plan->record, error) ||
            !judge(&planning, &plan->record.steps[i], &plan->items[i], error))
            return false;
    return true;
}

/* The decoded maps, the largest texture with its mips, and the levels in progress. */
uint64_t plan_memory(const Settings *settings, const Plan *plan)
{
    enum { SCRATCH = 4 << 20, WORKING_BYTES_A_TEXEL = 6, LOBE_BYTES = 8 };
    uint64_t working = WORKING_BYTES_A_TEXEL + (settings->method == METHOD_FIT ? LOBE_BYTES : 0);
    uint64_t bytes = SCRATCH, texture = 0;
    int width = 0, height = 0;
    for (const SourceState *source = plan->record.sources;
         source < plan->record.sources + ROLE_COUNT; source++) {
        bytes += source->decoded_bytes;
        width = max_int(width, source->width);
        height = max_int(height, source->height);
    }
    for (const Item *item = plan->items; item->recipe; item++) {
        uint64_t size = format_size(item->recipe->format_with_alpha, width, height) * 4 / 3;
        texture = size > texture ? size : texture;
    }
    return bytes + texture + working * (uint64_t)width * (uint64_t)height;
}
