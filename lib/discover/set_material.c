#include "discover/set_material.h"

#include "base/os.h"
#include "base/path.h"
#include "base/text.h"
#include "format/texture_file.h"

#include <limits.h>
#include <string.h>

/* From the best source of a map to the worst. A Photoshop file is a draft beside its export. */
static const char *const FORMATS_BY_MERIT[] = {".exr",  ".tif",  ".tiff", ".png", ".tga",
                                               ".bmp",  ".hdr",  ".psd",  ".psb", ".jpg",
                                               ".jpeg", ".ktx2", ".dds"};

typedef struct {
    NamedFile *file; /* NULL for none */
    const MapUse *use;
} Candidate;

/* In each of these, the lower number wins. The first ones compare files of any suffix, and the rest
 * only versions of one map. */
enum { ANY_SUFFIX_MERITS = 4, MERIT_COUNT = 9 };

/* A set may have the maps of both workflows. The metallic one is then used. */
static bool is_of_other_workflow(unsigned roles, const NamedFile *file)
{
    bool set_is_specular = roles & ROLE_BIT(ROLE_SPECULAR) && !(roles & ROLE_BIT(ROLE_METALLIC));
    bool file_is_specular = file->reading.convention.options & WORD_DIFFUSE ||
                            meaning_roles(&file->meaning) & ROLE_BIT(ROLE_SPECULAR);
    return file_is_specular != set_is_specular;
}

static void list_merits(bool is_other_workflow, const NamedFile *file, int merits[MERIT_COUNT])
{
    const NameReading *reading = &file->reading;
    const NameTags *tags = &reading->tags;
    int list[MERIT_COUNT] = {
        is_texture_name(file->file), /* it has lost detail to compression */
        reading->convention.rank,
        tags->lod, /* Megascans adds a normal map for each of its meshes */
        is_other_workflow,
        tags->is_specular_workflow,
        tags->green == GREEN_SAID_DOWN,
        tags->resolution ? -tags->resolution : INT_MIN,
        tags->count,
        names_find(&(Names)NAMES_OF(FORMATS_BY_MERIT), path_extension(file->file)),
    };
    memcpy(merits, list, sizeof list);
}

/* Below zero if `a` is plainly the better, and zero if neither is. */
static int compare_candidates(unsigned set_roles, const NamedFile *a, const NamedFile *b)
{
    int first[MERIT_COUNT], second[MERIT_COUNT];
    list_merits(is_of_other_workflow(set_roles, a), a, first);
    list_merits(is_of_other_workflow(set_roles, b), b, second);
    bool is_one_map = readings_share_word(a->name, &a->reading, b->name, &b->reading);
    for (int i = 0; i < (is_one_map ? MERIT_COUNT : ANY_SUFFIX_MERITS); i++)
        if (first[i] != second[i])
            return first[i] < second[i] ? -1 : 1;
    return 0;
}

static const MapUse *use_for(const NamedFile *file, Role role)
{
    for (int i = 0; i < file->meaning.use_count; i++)
        if (file->meaning.uses[i].role == role)
            return &file->meaning.uses[i];
    return NULL;
}

static Candidate choose(MapSet set, Role role)
{
    Candidate best = {0};
    unsigned roles = set_settled_roles(set);
    for (NamedFile *file = set.files; file < set.files + set.count; file++)
        if (use_for(file, role) && (!best.file || compare_candidates(roles, file, best.file) < 0))
            best = (Candidate){file, use_for(file, role)};
    return best;
}

static const NamedFile *find_equal(MapSet set, Candidate chosen)
{
    unsigned roles = set_settled_roles(set);
    for (const NamedFile *file = set.files; file < set.files + set.count; file++)
        if (file != chosen.file && use_for(file, chosen.use->role) &&
            compare_candidates(roles, file, chosen.file) == 0)
            return file;
    return NULL;
}

static bool assign(Arena *arena, Material *material, Candidate chosen)
{
    Role role = chosen.use->role;
    const NameReading *reading = &chosen.file->reading;
    Map *map = &material->maps[role];
    map->path = path_join(arena, material->origin, chosen.file->file);
    map_set_channels(map, chosen.use->channels);
    chosen.file->is_used = true;
    if (reading->convention.rank != RANK_PROJECT)
        material->named_roles |= ROLE_BIT(role);
    if (role == ROLE_NORMAL)
        material_follow_name(material, chosen.file->name, reading);
    if (role == ROLE_GLOSS) {
        material->gloss.unit = chosen.use->unit;
        material->gloss_unit_is_open = chosen.use->unit == UNIT_GLOSS;
    }
    if (reading->convention.options & WORD_DEPTH)
        notes_add(&material->notes, NOTE_INFERRED, "depth-as-height",
                  "%s is read as a height map; if its white is deep, invert it", chosen.file->file);
    return map->path != NULL;
}

/* Metallic-roughness tools write a grey "specular level", in which 0.5 means an F0 of 0.04. Read
 * as F0 it would be five times too bright. A true F0 that high belongs to a metal, whose diffuse
 * colour is black. */
static bool is_specular_level(Folder *folder, MapSet set, Candidate specular)
{
    Candidate gloss = choose(set, ROLE_GLOSS), albedo = choose(set, ROLE_ALBEDO);
    if (!gloss.file || gloss.use->unit != UNIT_ROUGHNESS || specular.use->channels[0])
        return false;
    if (specular.file->reading.convention.rank == RANK_PROJECT)
        return false;
    const Appearance *look = folder_look_at(folder, specular.file);
    if (!look || !look->is_grey || !look->is_mostly_high)
        return false;
    if (look->is_mostly_middling)
        return true;
    const Appearance *diffuse = albedo.file ? folder_look_at(folder, albedo.file) : NULL;
    return diffuse && !diffuse->is_dark;
}

static void note_unused(Material *material, const NamedFile *file)
{
    Role role = file->meaning.uses[0].role;
    const char *instead = material->maps[role].path;
    if (instead)
        notes_add(&material->notes, NOTE_LEFT_OUT, "role-repeated", "%s: %s is the %s map",
                  file->file, path_name(instead), material_role_name(material, role));
    else if (material_has(material, ROLE_METALLIC))
        notes_add(&material->notes, NOTE_LEFT_OUT, "specular-beside-metallic",
                  "%s: the metallic map decides the specular colour", file->file);
    else
        notes_add(&material->notes, NOTE_LEFT_OUT, "specular-level",
                  "%s: it is grey and too bright for F0, so beside a roughness map it is a "
                  "specular level; F0 is 0.04 unless a material file names it",
                  file->file);
}

/* A set without a stem is named after its folder, which "." does not spell out. */
static const char *name_of_set(Arena *arena, const char *folder, MapSet set)
{
    const NamedFile *file = set.files;
    while (file->stray)
        file++;
    if (file->reading.stem_length > 0 || file->reading.variant.end > 0)
        return arena_string(arena, file->stem);
    const char *real = os_real_path(arena, folder);
    if (!real)
        return NULL;
    return arena_format(arena, "%s%s", *path_name(real) ? path_name(real) : "material", file->stem);
}

static bool refuse_equals(Arena *arena, MapSet set, Material *material, Candidate chosen,
                          const NamedFile *equal)
{
    for (int i = 0; i < set.count; i++)
        set.files[i].is_used = !set.files[i].stray;
    material->problem = arena_format(
        arena,
        "%s: %s and %s could each be the %s map; move one away, or name the right one in "
        "%s.material.json",
        material->origin, chosen.file->file, equal->file, ROLES[chosen.use->role].name,
        material->name);
    return material->problem != NULL;
}

bool set_fill_material(Folder *folder, MapSet set, Material *material)
{
    Arena *arena = &folder->list->arena;
    const char *name = name_of_set(arena, folder->path, set);
    if (!name)
        return false;
    material->name = name;
    material->origin = folder->path;
    for (int role = 0; role < ROLE_COUNT; role++) {
        Candidate chosen = choose(set, (Role)role);
        if (!chosen.file)
            continue;
        if (role == ROLE_SPECULAR &&
            (choose(set, ROLE_METALLIC).file || is_specular_level(folder, set, chosen)))
            continue;
        const NamedFile *equal = find_equal(set, chosen);
        if (equal)
            return refuse_equals(arena, set, material, chosen, equal);
        if (!assign(arena, material, chosen))
            return false;
    }
    for (const NamedFile *file = set.files; file < set.files + set.count; file++)
        if (!file->stray && !file->is_used)
            note_unused(material, file);
    return true;
}
