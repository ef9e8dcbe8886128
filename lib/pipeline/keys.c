#include "pipeline/keys.h"

#include "base/archive.h"

static unsigned roles_but_for(const Material *material, const TextureRecipe *recipe,
                              Quantity ignored)
{
    unsigned roles = 0;
    for (const ChannelRecipe *channel = recipe->channels;
         channel < recipe->channels + recipe->channel_count; channel++)
        if (channel->quantity != QUANTITY_CONSTANT && channel->quantity != ignored)
            roles |= quantity_roles(material, channel->quantity);
    return roles;
}

unsigned texture_roles(const Settings *settings, const Material *material,
                       const TextureRecipe *recipe)
{
    unsigned roles = roles_but_for(material, recipe, QUANTITY_CONSTANT);
    return roles & ROLE_BIT(ROLE_NORMAL) && normals_follow_gloss(settings)
               ? roles | ROLE_BIT(ROLE_GLOSS)
               : roles;
}

static void put_gloss(Buffer *key, GlossEncoding gloss)
{
    archive_put(key, gloss.unit);
    archive_put_real(key, gloss.range.min);
    archive_put_real(key, gloss.range.max);
}

static void put_readings(Buffer *key, const Settings *settings, const Material *material,
                         unsigned roles)
{
    for (int role = 0; role < ROLE_COUNT; role++) {
        const Map *map = &material->maps[role];
        if (!(roles & ROLE_BIT(role)) || !map_is_given(map))
            continue;
        int fields[] = {role, map->path != NULL, map->count, map->is_scaled,
                        map->alpha_is_optional};
        buffer_append(key, fields, sizeof fields);
        buffer_append(key, map->channels, sizeof map->channels);
        buffer_append(key, map->constant, sizeof map->constant);
        archive_put_real(key, map->offset);
    }
    archive_put(key, material->edges);
    archive_put(key, roles & ROLE_BIT(ROLE_OPACITY) && material_alpha_is_opacity(material));
    if (roles & ROLE_BIT(ROLE_NORMAL)) {
        archive_put(key, material->green);
        archive_put(key, settings->profile.green);
        archive_put_real(key, material->normal_scale);
    }
    if (roles & ROLE_BIT(ROLE_GLOSS)) {
        archive_put(key, settings->profile.model);
        put_gloss(key, settings->profile.gloss);
        put_gloss(key, material->gloss);
    }
}

static void put_recipe(Buffer *key, const Settings *settings, const Material *material,
                       const TextureRecipe *recipe, unsigned roles)
{
    for (int c = 0; c < recipe->channel_count; c++) {
        archive_put(key, recipe->channels[c].quantity);
        archive_put(key, (uint64_t)recipe->channels[c].plane);
        archive_put_real(key, recipe->channels[c].constant);
    }
    int fields[] = {(int)recipe->format,
                    (int)recipe->format_with_alpha,
                    recipe->srgb,
                    recipe->skipped_levels,
                    (int)settings->quality,
                    settings->perceptual && recipe->srgb,
                    settings->levels,
                    (int)settings->profile.packaging.header,
                    (int)settings->profile.packaging.container,
                    settings->profile.packaging.zstd,
                    roles & ROLE_BIT(ROLE_GLOSS) ? (int)settings->method : 0,
                    roles & ~QUANTITIES[QUANTITY_GLOSS].roles ? (int)material->filter : 0};
    buffer_append(key, fields, sizeof fields);
    archive_put_real(key, roles & ROLE_BIT(ROLE_OPACITY) ? material->alpha_cutoff : 0);
}

static void put_rules(Buffer *key, const Settings *settings, const Material *material)
{
    Rules rules = rules_changed(settings->profile.rules, &material->rules);
    for (int rule = 0; rule < RULE_COUNT; rule++) {
        archive_put(key, rules.of[rule].severity);
        archive_put_real(key, rules.of[rule].tolerance);
    }
    for (int range = 0; range < RANGE_COUNT; range++) {
        archive_put_real(key, rules.ranges[range].low);
        archive_put_real(key, rules.ranges[range].high);
    }
    archive_put(key, profile_find(&settings->profile, QUANTITY_GLOSS, 0).texture >= 0);
    archive_put_text(key, material->name);
    archive_put_text(key, material->stray ? material->stray : "");
}

/* A texture of constants takes the size of the material's other maps. Opacity may turn out to be
 * constant whatever its map's size. */
static void put_borrowed_size(Buffer *key, const Material *material, const TextureRecipe *recipe,
                              const Record *record)
{
    unsigned sizing = roles_but_for(material, recipe, QUANTITY_OPACITY);
    int size[2] = {0};
    for (int role = 0; role < ROLE_MASK; role++) {
        const SourceState *source = &record->sources[role];
        if (sizing & ROLE_BIT(role) && max_int(source->width, source->height) > 1)
            return;
        size[0] = max_int(size[0], source->width);
        size[1] = max_int(size[1], source->height);
    }
    buffer_append(key, size, sizeof size);
}

bool add_step(const Settings *settings, const Material *material, const TextureRecipe *recipe,
              Record *record, Error *error)
{
    Buffer key = {0};
    Step *step = &record->steps[record->count++];
    unsigned roles = recipe ? texture_roles(settings, material, recipe) : ROLE_BIT(ROLE_COUNT) - 1;
    put_readings(&key, settings, material, roles);
    if (recipe)
        put_recipe(&key, settings, material, recipe, roles);
    else
        put_rules(&key, settings, material);
    *step = (Step){.suffix = recipe ? recipe->suffix : "", .settings = archive_digest(&key)};

    archive_put_hash(&key, record->code);
    archive_put_hash(&key, step->settings);
    for (int role = 0; role < ROLE_COUNT; role++)
        if (roles & ROLE_BIT(role))
            archive_put_hash(&key, record->sources[role].content);
    if (recipe)
        put_borrowed_size(&key, material, recipe, record);
    step->key = archive_digest(&key);
    bool ok = !key.failed || FAIL_MEMORY(error);
    buffer_free(&key);
    return ok;
}
