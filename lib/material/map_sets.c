#include "material/map_sets.h"

#include "base/os.h"
#include "base/path.h"
#include "base/text.h"
#include "material/naming.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *file;
    const char *stem;
    MapName name;
} NamedFile;

typedef struct {
    const NamedFile *file;
    const MapUse *use;
} Candidate;

Material *material_list_add(MaterialList *list)
{
    Material *items = arena_grow(&list->arena, list->items, list->count, sizeof *items);
    if (!items)
        return NULL;
    list->items = items;
    items[list->count] = material_empty();
    return &items[list->count++];
}

void material_list_free(MaterialList *list)
{
    for (int i = 0; i < list->count; i++)
        notes_free(&list->items[i].notes);
    notes_free(&list->notes);
    arena_free(&list->arena);
    *list = (MaterialList){0};
}

static int compare_stems(const void *a, const void *b)
{
    return text_compare(((const NamedFile *)a)->stem, ((const NamedFile *)b)->stem);
}

static int compare_files(const void *a, const void *b)
{
    int by_stem = compare_stems(a, b);
    return by_stem ? by_stem : strcmp(((const NamedFile *)a)->file, ((const NamedFile *)b)->file);
}

/* The file that is plainly meant for a role. `rival` gets another that is as good. */
static Candidate choose(const NamedFile *files, int count, Role role, Candidate *rival)
{
    Candidate best = {0};
    *rival = best;
    for (int i = 0; i < count; i++) {
        for (int u = 0; u < files[i].name.use_count; u++) {
            Candidate candidate = {&files[i], &files[i].name.uses[u]};
            if (candidate.use->role != role)
                continue;
            if (!best.use || candidate.use->rank < best.use->rank) {
                best = candidate;
                *rival = (Candidate){0};
            } else if (candidate.use->rank == best.use->rank && !rival->use) {
                *rival = candidate;
            }
        }
    }
    return best;
}

static bool assign(Arena *arena, Material *material, Candidate chosen)
{
    Role role = chosen.use->role;
    Hint hint = chosen.use->hint;
    Map *map = &material->maps[role];
    map->path = path_join(arena, material->origin, chosen.file->file);
    map_set_channels(map, chosen.use->channels);
    if (role == ROLE_NORMAL)
        material->green = hint == HINT_GREEN_DOWN ? GREEN_DOWN : GREEN_UP;
    if (role == ROLE_GLOSS) {
        material->gloss.unit = hint == HINT_ROUGHNESS    ? UNIT_ROUGHNESS
                               : hint == HINT_SMOOTHNESS ? UNIT_SMOOTHNESS
                                                         : UNIT_GLOSS;
        material->gloss_unit_is_open = hint == HINT_GLOSS;
    }
    return map->path;
}

static void note_unused(Material *material, const NamedFile *file)
{
    Role role = file->name.uses[0].role;
    for (int r = 0; r < ROLE_COUNT; r++)
        if (material->maps[r].path && strcmp(path_name(material->maps[r].path), file->file) == 0)
            return;
    const char *instead = material->maps[role].path;
    if (instead)
        notes_add(&material->notes, NOTE_LEFT_OUT, "%s: %s is the %s map", file->file,
                  path_name(instead), material_role_name(material, role));
    else
        notes_add(&material->notes, NOTE_LEFT_OUT,
                  "%s: the metallic map decides the specular colour", file->file);
}

/* A set without a stem is named after its folder, which "." does not spell out. */
static const char *folder_name(Arena *arena, const char *folder)
{
    const char *real = os_real_path(arena, folder);
    return real && *path_name(real) ? path_name(real) : "material";
}

static bool add_set(MaterialList *list, const char *folder, const NamedFile *files, int count)
{
    Arena *arena = &list->arena;
    Material *material = material_list_add(list);
    if (!material)
        return false;
    material->origin = folder;
    material->name = *files[0].stem ? files[0].stem : folder_name(arena, folder);
    Candidate rival;
    bool is_metallic = choose(files, count, ROLE_METALLIC, &rival).use;
    for (int role = 0; role < ROLE_COUNT; role++) {
        Candidate chosen = choose(files, count, (Role)role, &rival);
        if (!chosen.use || (role == ROLE_SPECULAR && is_metallic))
            continue;
        if (rival.use) {
            material->problem = arena_format(
                arena,
                "%s: %s and %s could each be the %s map; move one away, or name the right one "
                "in %s.material.json",
                folder, chosen.file->file, rival.file->file, ROLES[role].name, material->name);
            return material->problem;
        }
        if (!assign(arena, material, chosen))
            return false;
    }
    for (int i = 0; i < count; i++)
        note_unused(material, &files[i]);
    return true;
}

static bool name_file(Arena *arena, const char *file, bool split_packed, NamedFile *named)
{
    named->file = file;
    return map_name_parse(file, split_packed, &named->name) &&
           (named->stem = arena_substring(arena, file, named->name.stem_length));
}

/* Reads "old_metal_rough" as a plain roughness map where there is a set called "old_metal". */
static void split_false_packs(Arena *arena, NamedFile *files, int count)
{
    qsort(files, (size_t)count, sizeof *files, compare_files);
    const NamedFile *sorted = arena_copy(arena, files, (size_t)count * sizeof *files);
    for (int i = 0; sorted && i < count; i++) {
        NamedFile split;
        if (files[i].name.use_count > 1 && name_file(arena, files[i].file, true, &split) &&
            bsearch(&split, sorted, (size_t)count, sizeof *sorted, compare_stems))
            files[i] = split;
    }
    qsort(files, (size_t)count, sizeof *files, compare_files);
}

bool map_sets_find(MaterialList *list, const char *folder, const char *const *names, int count,
                   Error *error)
{
    NamedFile *files = arena_alloc(&list->arena, (size_t)count, sizeof *files);
    if (!files)
        return FAIL_MEMORY(error);
    int named = 0;
    for (int i = 0; i < count; i++) {
        if (name_file(&list->arena, names[i], false, &files[named])) {
            named++;
            continue;
        }
        const char *path = path_join(&list->arena, folder, names[i]);
        if (!path)
            return FAIL_MEMORY(error);
        notes_add(&list->notes, NOTE_LEFT_OUT, "%s: its name gives no role", path);
    }
    split_false_packs(&list->arena, files, named);
    for (int first = 0, end = 0; first < named; first = end) {
        while (end < named && compare_stems(&files[first], &files[end]) == 0)
            end++;
        if (!add_set(list, folder, files + first, end - first))
            return FAIL_MEMORY(error);
    }
    return true;
}
