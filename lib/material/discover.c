#include "material/discover.h"

#include "base/file.h"
#include "base/os.h"
#include "base/path.h"
#include "base/text.h"
#include "format/image_file.h"
#include "material/material_file.h"

#include <stdlib.h>
#include <string.h>

/* The folders that a search is inside, so that a link cannot lead it in a circle. */
typedef struct Trail {
    const struct Trail *parent;
    const char *folder, *subfolder;
    FileInfo info;
} Trail;

static bool add_problem(MaterialList *list, const char *path, const Error *problem, Error *error)
{
    Material *material = material_list_add(list);
    if (material) {
        material->name = material->origin = path;
        material->problem = arena_string(&list->arena, problem->message);
    }
    return (material && material->problem) || FAIL_MEMORY(error);
}

static bool add_maps(Arena *arena, const Material *material, FileSet *set)
{
    bool ok = file_set_add(arena, set, material->file) && file_set_add(arena, set, material->table);
    for (int role = 0; ok && role < ROLE_COUNT; role++)
        ok = file_set_add(arena, set, material->maps[role].path);
    return ok;
}

static bool add_file(MaterialList *list, const char *path, Error *error)
{
    Material described;
    Error problem;
    bool read = material_file_read(&list->arena, path, &described, &problem);
    Material *material = material_list_add(list);
    if (!material) {
        notes_free(&described.notes);
        return FAIL_MEMORY(error);
    }
    *material = described;
    if (!add_maps(&list->arena, material, &list->files))
        return FAIL_MEMORY(error);
    return read || (material->problem = arena_string(&list->arena, problem.message)) ||
           FAIL_MEMORY(error);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool is_same_file(FileInfo a, FileInfo b)
{
    return a.kind == b.kind && a.device == b.device && a.node == b.node;
}

/* A material file stands for the set of the same name beside it, even when it cannot be read. */
static bool is_described(const MaterialList *list, int first, int end, const Material *set)
{
    for (int i = first; i < end; i++)
        if (text_equal(list->items[i].name, set->name))
            return true;
    return false;
}

static void drop_described_sets(MaterialList *list, int first_file, int first_set)
{
    int kept = first_set;
    for (int i = first_set; i < list->count; i++) {
        Material *set = &list->items[i];
        if (!is_described(list, first_file, first_set, set)) {
            list->items[kept++] = *set;
            continue;
        }
        for (int role = 0; role < ROLE_COUNT; role++)
            if (set->maps[role].path && !set->problem)
                notes_add(&list->notes, NOTE_LEFT_OUT,
                          "%s: the material file for %s does not name it", set->maps[role].path,
                          set->name);
        notes_free(&set->notes);
    }
    list->count = kept;
}

/* Adds the materials that lie directly in a folder. `claims` are the files that material files
 * name, which no set may use a second time. */
static bool add_here(MaterialList *list, const Trail *trail, const char *const *names, int count,
                     FileSet *claims, Error *error)
{
    Arena *arena = &list->arena;
    int first_file = list->count, image_count = 0;
    const char **images = arena_alloc(arena, (size_t)count, sizeof *images);
    for (int i = 0; i < count; i++) {
        if (!text_ends_with(names[i], MATERIAL_FILE_ENDING))
            continue;
        const char *path = path_join(arena, trail->folder, names[i]);
        if (!path || !add_file(list, path, error) ||
            !add_maps(arena, &list->items[list->count - 1], claims))
            return FAIL_MEMORY(error);
    }

    for (int i = 0; i < count; i++) {
        const char *path = path_join(arena, trail->folder, names[i]);
        if (!path || !images)
            return FAIL_MEMORY(error);
        if (is_image_name(path) && !file_set_add(arena, &list->files, path))
            return FAIL_MEMORY(error);
        if ((is_image_name(path) || is_unread_image_name(path)) && !file_set_has(claims, path))
            images[image_count++] = names[i];
    }
    int first_set = list->count;
    if (!map_sets_find(list, trail->folder, images, image_count, error))
        return false;
    drop_described_sets(list, first_file, first_set);
    for (int i = first_file; i < list->count; i++)
        list->items[i].subfolder = trail->subfolder;
    return true;
}

static bool is_on_trail(const Trail *trail, FileInfo info)
{
    for (; trail; trail = trail->parent)
        if (is_same_file(trail->info, info))
            return true;
    return false;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the folders are, which a path's length bounds
static bool search(MaterialList *list, const Trail *trail, FileSet *claims, Error *error)
{
    Arena *arena = &list->arena;
    const char **names;
    int count, visible = 0;
    Error problem;
    if (!os_list_folder(arena, trail->folder, &names, &count, &problem))
        return add_problem(list, trail->folder, &problem, error);
    for (int i = 0; i < count; i++)
        if (names[i][0] != '.')
            names[visible++] = names[i];
    if (visible == 0)
        return true;
    qsort(names, (size_t)visible, sizeof *names, compare_names);
    if (!add_here(list, trail, names, visible, claims, error))
        return false;

    for (int i = 0; i < visible; i++) {
        if (is_image_name(names[i]))
            continue;
        Trail below = {.parent = trail,
                       .folder = path_join(arena, trail->folder, names[i]),
                       .subfolder = path_join(arena, trail->subfolder, names[i])};
        if (!below.folder || !below.subfolder)
            return FAIL_MEMORY(error);
        below.info = os_file_info(below.folder);
        if (below.info.kind != FILE_FOLDER || is_on_trail(trail, below.info))
            continue;
        if (list->passed_over && is_same_file(below.info, os_file_info(list->passed_over)))
            notes_add(&list->notes, NOTE_LEFT_OUT, "%s: it is the output folder", below.folder);
        else if (!search(list, &below, claims, error))
            return false;
    }
    return true;
}

bool materials_discover(MaterialList *list, const char *path, Error *error)
{
    Error problem;
    path = arena_string(&list->arena, path);
    if (!path)
        return FAIL_MEMORY(error);
    Trail trail = {.folder = path, .subfolder = "", .info = os_file_info(path)};
    if (trail.info.kind == FILE_MISSING) {
        file_explain_missing(path, &problem);
    } else if (trail.info.kind == FILE_FOLDER) {
        int before = list->count;
        if (!search(list, &trail, &(FileSet){0}, error))
            return false;
        if (list->count > before)
            return true;
        error_set(&problem,
                  "%s: no materials here; name maps as in rock_albedo.png, rock_normal.png and "
                  "rock_roughness.png, or add a NAME" MATERIAL_FILE_ENDING,
                  path);
    } else if (text_ends_with(path, ".json") || trail.info.kind == FILE_UNREACHABLE) {
        return add_file(list, path, error);
    } else {
        error_set(&problem,
                  "%s: not a material; give a folder of maps or a *" MATERIAL_FILE_ENDING "%s",
                  path, is_image_name(path) ? ", or use 'burnish pack' for one image" : "");
    }
    return add_problem(list, path, &problem, error);
}
