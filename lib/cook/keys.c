#include "cook/keys.h"

#include "base/archive.h"
#include "format/image_file.h"

#include <stdlib.h>
#include <string.h>

Hash file_stamp(FileInfo file)
{
    uint64_t fields[] = {file.kind, file.size, file.node, (uint64_t)file.modified,
                         (uint64_t)file.changed};
    return hash_bytes(fields, sizeof fields);
}

/* Zero for a file that changed so lately that it could change again within the same tick. */
static Hash source_stamp(const Map *map)
{
    FileInfo file = os_file_info(map_file(map));
    int64_t tick = file.changed % NANOSECONDS ? NANOSECONDS / 50 : 2 * NANOSECONDS;
    if (file.kind != FILE_REGULAR || os_now() < file.changed + tick)
        return (Hash){0};
    Hash whole = file_stamp(file);
    const EmbeddedImage *image = map->embedded;
    if (!image)
        return whole;
    uint64_t fields[] = {whole.high,         whole.low,          image->stored.offset,
                         image->stored.size, image->part.offset, image->part.size};
    return hash_bytes(fields, sizeof fields);
}

static bool hash_source(const Map *map, Hash *content, Error *error)
{
    Bytes bytes;
    if (os_file_info(map_file(map)).kind == FILE_SPECIAL)
        return FAIL(error,
                    "%s: images cannot be read from a pipe or a device; save it to a file first",
                    map_file(map));
    if (!map->embedded)
        return hash_file(map->path, content, error);
    if (!embedded_image_bytes(map->embedded, &bytes, error))
        return false;
    *content = hash_bytes(bytes.data, bytes.size);
    free(bytes.data);
    return true;
}

static bool survey_source(const Map *map, const Record *earlier, SourceState *source, Error *error)
{
    Hash stamp = source_stamp(map);
    for (int role = 0; role < ROLE_COUNT && !hash_equal(stamp, (Hash){0}); role++) {
        if (hash_equal(earlier->sources[role].stamp, stamp)) {
            *source = earlier->sources[role];
            return true;
        }
    }
    Image image;
    if (!hash_source(map, &source->content, error) ||
        !image_read_size((ImagePlace){map->path, map->embedded}, &image, error))
        return false;
    *source = (SourceState){stamp, source->content, image.width, image.height,
                            image_row_size(&image) * (size_t)image.height};
    return true;
}

/* The lowest role among `roles` that has the same image, or ROLE_COUNT. */
static int first_user(const Material *material, unsigned roles, const Map *map)
{
    int role = map->path ? 0 : ROLE_COUNT;
    while (role < ROLE_COUNT && !(roles & ROLE_BIT(role) && material->maps[role].path &&
                                  strcmp(material->maps[role].path, map->path) == 0))
        role++;
    return role;
}

bool survey_sources(const Material *material, unsigned roles, const Record *earlier, Record *record,
                    Error *error)
{
    for (int role = 0; role < ROLE_COUNT; role++)
        if (first_user(material, roles, &material->maps[role]) == role &&
            !survey_source(&material->maps[role], earlier, &record->sources[role], error))
            return false;
    for (int role = 0; role < ROLE_COUNT; role++) {
        int first = first_user(material, roles, &material->maps[role]);
        if (first != role && first != ROLE_COUNT) {
            record->sources[role] = record->sources[first];
            record->sources[role].stamp = (Hash){0};
            record->sources[role].decoded_bytes = 0;
        }
    }
    return true;
}

bool confirm_sources(const Material *material, unsigned roles, const Record *record, Error *error)
{
    Record now = {0};
    if (!survey_sources(material, roles, record, &now, error))
        return false;
    for (int role = 0; role < ROLE_COUNT; role++)
        if (!hash_equal(now.sources[role].content, record->sources[role].content))
            return FAIL(error, "%s: it changed while it was being read; cook again",
                        material->maps[role].path);
    return true;
}

/* Narrows QUANTITIES' roles to the workflow that the material is in, as surface.c does. */
static unsigned quantity_roles(const Material *material, Quantity quantity)
{
    unsigned roles = QUANTITIES[quantity].roles;
    if ((quantity == QUANTITY_SPECULAR && !material_has(material, ROLE_METALLIC)) ||
        (quantity == QUANTITY_METALLIC && !material_has(material, ROLE_SPECULAR)) ||
        (quantity == QUANTITY_OPACITY && !material_alpha_is_opacity(material)))
        roles &= ~ROLE_BIT(ROLE_ALBEDO);
    return roles;
}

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
