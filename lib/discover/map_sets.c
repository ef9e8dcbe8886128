#include "discover/map_sets.h"

#include "base/os.h"
#include "base/path.h"
#include "base/text.h"
#include "discover/naming.h"
#include "discover/udim.h"
#include "format/image_file.h"
#include "format/texture_file.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *file;
    const char *stem;
    const char *key; /* the stem with all separators alike */
    MapName name;
    int tile; /* 0 for none */
} NamedFile;

typedef struct {
    const NamedFile *file;
    const MapUse *use;
} Candidate;

/* A texture file has lost detail to compression, so any other image goes before it. */
static int rank_of(Candidate candidate)
{
    return (int)candidate.use->rank + (is_texture_name(candidate.file->file) ? RANK_PACKED + 1 : 0);
}

static int compare_stems(const void *a, const void *b)
{
    return text_compare(((const NamedFile *)a)->key, ((const NamedFile *)b)->key);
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
            if (!best.use || rank_of(candidate) < rank_of(best)) {
                best = candidate;
                *rival = (Candidate){0};
            } else if (rank_of(candidate) == rank_of(best) && !rival->use) {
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
    material_follow_green_hint(material, hint);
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
        notes_add(&material->notes, NOTE_LEFT_OUT, "role-repeated", "%s: %s is the %s map",
                  file->file, path_name(instead), material_role_name(material, role));
    else
        notes_add(&material->notes, NOTE_LEFT_OUT, "specular-beside-metallic",
                  "%s: the metallic map decides the specular colour", file->file);
}

/* A set without a stem is named after its folder, which "." does not spell out. */
static const char *folder_name(Arena *arena, const char *folder)
{
    const char *real = os_real_path(arena, folder);
    arena->failed |= !real;
    return real && *path_name(real) ? path_name(real) : "material";
}

static bool add_set(MaterialList *list, const char *folder, const NamedFile *files, int count)
{
    Arena *arena = &list->arena;
    Material *material = material_list_add(list);
    if (!material)
        return false;
    material->origin = folder;
    const char *name = files[0].name.stem_length
                           ? arena_string(arena, files[0].stem)
                           : arena_format(arena, "%s%s", folder_name(arena, folder), files[0].stem);
    if (!name)
        return false;
    material->name = name;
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

static const char *key_of(Arena *arena, const char *file, size_t length)
{
    char *key = arena_substring(arena, file, length);
    for (char *at = key; at && *at; at++)
        *at = (char)(is_name_separator(*at) ? '_' : *at);
    return key;
}

static bool name_file(Arena *arena, const char *file, int tile, bool one_word, NamedFile *named)
{
    const char *extension = path_extension(file);
    const char *untiled =
        tile ? arena_format(arena, "%.*s%s", (int)(extension - file) - UDIM_ENDING, file, extension)
             : file;
    *named = (NamedFile){.file = file, .tile = tile};
    if (!untiled || !map_name_parse(untiled, one_word, &named->name))
        return false;
    named->stem = tile ? arena_format(arena, "%.*s.%d", (int)named->name.stem_length, file, tile)
                       : arena_substring(arena, file, named->name.stem_length);
    return named->stem && (named->key = key_of(arena, named->stem, strlen(named->stem)));
}

/* "_1024" is a resolution, unless the folder has lower numbers. ".1024" is always a tile. */
static int tile_of(const char *file, bool among_tiles)
{
    size_t length = (size_t)(path_extension(file) - file);
    int tile = udim_tile(file, length);
    return tile && (tile < 1024 || among_tiles || file[length - UDIM_ENDING] == '.') ? tile : 0;
}

/* Reads each name again beside its neighbours. "old_metal_rough" is a plain roughness map where
 * there is a set called "old_metal", and "robot_arm" is a preview where there is one called that.
 * Sorts the files, with those that turn out to be no map last, and returns how many are maps. */
static int reconsider(Arena *arena, NamedFile *files, int count)
{
    qsort(files, (size_t)count, sizeof *files, compare_files);
    const NamedFile *sorted = arena_copy(arena, files, (size_t)count * sizeof *files);
    int kept = 0, dropped = count;
    for (int i = 0; sorted && i < count; i++) {
        const char *file = sorted[i].file;
        NamedFile split,
            whole = {.key = key_of(arena, file, (size_t)(path_extension(file) - file))};
        if (whole.key && bsearch(&whole, sorted, (size_t)count, sizeof *sorted, compare_stems))
            files[--dropped] = sorted[i];
        else if (name_file(arena, file, sorted[i].tile, true, &split) &&
                 bsearch(&split, sorted, (size_t)count, sizeof *sorted, compare_stems))
            files[kept++] = split;
        else
            files[kept++] = sorted[i];
    }
    qsort(files, (size_t)kept, sizeof *files, compare_files);
    return sorted ? kept : count;
}

static int compare_names(const void *a, const void *b)
{
    return text_compare((*(Material *const *)a)->name, (*(Material *const *)b)->name);
}

/* Also tells each set of a stray that bears its name, which may well be a map that it lacks. */
static bool leave_out(MaterialList *list, Arena *scratch, int first_set, const char *folder,
                      const NamedFile *strays, int count)
{
    size_t set_count = (size_t)(list->count - first_set);
    Material **sets = arena_alloc(scratch, set_count, sizeof(Material *));
    if (!sets)
        return false;
    for (int i = first_set; i < list->count; i++)
        sets[i - first_set] = &list->items[i];
    qsort(sets, set_count, sizeof(Material *), compare_names);

    while (count-- > 0) {
        const char *file = strays[count].file, *path = path_join(scratch, folder, file);
        const char *reason =
            is_image_name(file) ? "its name gives no role" : "its format is not read as a map";
        char *stem = arena_string(scratch, file);
        if (!path || !stem)
            return false;
        notes_add(&list->notes, NOTE_LEFT_OUT, "no-role", "%s: %s", path, reason);
        for (ptrdiff_t end = path_extension(file) - file - 1; end > 0; end--) {
            stem[end] = '\0';
            if (!is_name_separator(file[end]))
                continue;
            Material **set = bsearch(&(Material *){&(Material){.name = stem}}, sets, set_count,
                                     sizeof(Material *), compare_names);
            if (set && !(*set)->stray)
                (*set)->stray = arena_string(&list->arena, file);
        }
    }
    return true;
}

bool map_sets_find(MaterialList *list, Arena *scratch, const char *folder, const char *const *names,
                   int count, Error *error)
{
    NamedFile *files = arena_alloc(scratch, (size_t)count, sizeof *files);
    if (!files)
        return FAIL_MEMORY(error);
    int named = 0, strays = count, first_set = list->count;
    bool among_tiles = false;
    for (int i = 0; i < count; i++)
        among_tiles |= tile_of(names[i], false) > 0;
    for (int i = 0; i < count; i++) {
        NamedFile file = {.file = names[i]};
        files[is_image_name(names[i]) &&
                      name_file(scratch, names[i], tile_of(names[i], among_tiles), false, &file)
                  ? named++
                  : --strays] = file;
    }
    named = reconsider(scratch, files, named);
    bool ok = true;
    for (int first = 0, end = 0; ok && first < named; first = end) {
        while (end < named && compare_stems(&files[first], &files[end]) == 0)
            end++;
        ok = add_set(list, folder, files + first, end - first);
    }
    if (ok && among_tiles)
        udim_share_maps(list, first_set);
    ok = ok && leave_out(list, scratch, first_set, folder, files + named, count - named);
    return (ok && !scratch->failed && !list->arena.failed) || FAIL_MEMORY(error);
}
