#include "pipeline/depfile.h"

#include "base/path.h"

#include <string.h>

typedef struct {
    Arena arena;
    Buffer *text;
    Buffer sources; /* a rule without a recipe for each, so that Make goes on when one is deleted */
    FileSet listed;
    const char *unwritable; /* a name that Make's syntax cannot hold */
} Depfile;

static void append_name(Depfile *depfile, Buffer *text, const char *name, bool is_target)
{
    text->failed |= !name;
    if (name &&
        (strpbrk(name, "\n\r\t;|") || strchr("\\)", name[strlen(name) - 1]) || *name == '~'))
        depfile->unwritable = name;
    for (const char *at = name; name && *at; at++) {
        const char *next = at + strspn(at, "\\");
        bool is_special = *next && (strchr(" #:", *next) || (is_target && *next == '%'));
        if (is_special || *at == '$') /* backslashes are doubled only before an escape */
            buffer_add(text, is_special ? "\\" : "$");
        if (*at == '=') /* no escape keeps Make from reading an assignment */
            buffer_add(text, "$(if ,,=)");
        else
            buffer_append(text, at, 1);
    }
}

static void add_source(Depfile *depfile, const char *path)
{
    if (!path)
        return;
    buffer_add(depfile->text, " \\\n  ");
    append_name(depfile, depfile->text, path, false);
    size_t before = depfile->listed.count;
    depfile->text->failed |= !file_set_add(&depfile->arena, &depfile->listed, path);
    if (depfile->listed.count > before &&
        !strpbrk(path, "%=")) { /* Ninja cannot read their escapes */
        append_name(depfile, &depfile->sources, path, true);
        buffer_add(&depfile->sources, ":\n");
    }
}

/* A folder's time changes when a map is added or removed. The depfile's own folder changes with
 * every build, and is left out. Make takes a name that ends in ")" for a member of an archive. */
static void add_folder(Depfile *depfile, const char *folder, const FileSet *busy)
{
    if (!file_set_has(busy, folder))
        add_source(depfile, folder[strlen(folder) - 1] == ')'
                                ? arena_format(&depfile->arena, "%s/", folder)
                                : folder);
}

static void add_material(Depfile *depfile, const Material *material)
{
    const char *files[MOST_MATERIAL_FILES];
    int count = material_files(material, files);
    for (int i = 0; i < count; i++) {
        int first = 0;
        while (strcmp(files[first], files[i]) != 0)
            first++;
        add_source(depfile, first == i ? files[i] : NULL);
    }
}

static void begin_rule(Depfile *depfile, const Settings *settings)
{
    buffer_add(depfile->text, ":");
    add_source(depfile, settings->project);
    add_source(depfile, settings->profile.file);
}

static void add_rule(Depfile *depfile, const Settings *settings, const char *folder,
                     const Material *material, const FileSet *busy)
{
    const Profile *profile = &settings->profile;
    int count = 0;
    for (int t = 0; t < profile->texture_count; t++) {
        if (!cook_writes(material, &profile->textures[t]))
            continue;
        buffer_add(depfile->text, count++ ? " " : "");
        append_name(
            depfile, depfile->text,
            cook_output_path(&depfile->arena, folder, material, profile, &profile->textures[t]),
            true);
    }
    if (count == 0)
        return;
    begin_rule(depfile, settings);
    add_material(depfile, material);
    if (!material->file)
        add_folder(depfile, material->origin, busy);
    buffer_add(depfile->text, "\n");
}

bool depfile_text(const Settings *settings, const CookOptions *options, const char *path,
                  const char *stamp, Buffer *text, Error *error)
{
    const MaterialList *list = options->batch;
    Depfile depfile = {.text = text};
    FileSet busy = {0};
    const char *own = path_folder(&depfile.arena, path);
    text->failed |= !own || !file_set_add(&depfile.arena, &busy, *own ? own : ".") ||
                    !file_set_add(&depfile.arena, &busy, options->folder);
    if (stamp) {
        append_name(&depfile, text, stamp, true);
        begin_rule(&depfile, settings);
        for (int i = 0; i < list->folder_count; i++)
            add_folder(&depfile, list->folders[i], &busy);
        for (int i = 0; i < list->count; i++)
            add_material(&depfile, &list->items[i]);
        buffer_add(text, "\n");
    }
    for (int i = 0; !stamp && i < list->count; i++)
        add_rule(&depfile, settings, options->folder, &list->items[i], &busy);
    buffer_format(text, "\n%s", buffer_text(&depfile.sources));
    text->failed |= depfile.sources.failed;
    bool ok = !depfile.unwritable || FAIL(error,
                                          "%s: a depfile cannot name '%s'; avoid ; | tabs and line "
                                          "ends, a first ~, and a last ) or \\",
                                          path, depfile.unwritable);
    buffer_free(&depfile.sources);
    arena_free(&depfile.arena);
    return ok;
}
