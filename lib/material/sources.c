#include "material/sources.h"

#include <string.h>

typedef struct {
    Sources *sources;
    SourcesUser *use;
    void *context;
    bool ok;
    Error *error;
} Use;

static Source *find(Sources *sources, const char *path)
{
    for (int i = 0; i < sources->count; i++)
        if (strcmp(sources->items[i].path, path) == 0)
            return &sources->items[i];
    return NULL;
}

void sources_add(Sources *sources, const Map *map)
{
    if (!map->path || find(sources, map->path))
        return;
    sources->items[sources->count].path = map->path;
    sources->items[sources->count].tag = map->tag;
    sources->items[sources->count++].embedded = map->embedded;
}

void sources_add_roles(Sources *sources, const Material *material, unsigned roles)
{
    for (int role = 0; role < ROLE_COUNT; role++)
        if (roles & ROLE_BIT(role))
            sources_add(sources, &material->maps[role]);
}

bool sources_add_decoded(Sources *sources, const char *name, const Image *image)
{
    Source *source = find(sources, name);
    if (!source && sources->count == COUNT_OF(sources->items))
        return false;
    if (!source)
        source = &sources->items[sources->count++];
    source->path = name;
    source->image = *image;
    source->is_borrowed = source->done = source->ok = true;
    return true;
}

/* The user is the last task, so every file that it waits for is already in some thread's hands. */
static void decode_or_use(void *context, int index, int slot)
{
    (void)slot;
    Use *use = context;
    Sources *sources = use->sources;
    if (index == sources->count) {
        use->ok = use->use(use->context, use->error);
        return;
    }
    Source *source = &sources->items[index];
    if (source->is_borrowed)
        return;
    source->ok = image_read_with_color((ImagePlace){source->path, source->embedded}, &source->image,
                                       &source->facts, &source->color, &source->error);
    os_lock(sources->monitor);
    source->done = true;
    os_wake_all(sources->monitor);
    os_unlock(sources->monitor);
}

bool sources_use(const Runtime *runtime, Sources *sources, SourcesUser *use, void *context,
                 Notes *notes, Error *error)
{
    sources->monitor = os_monitor_create();
    if (!sources->monitor)
        return FAIL_MEMORY(error);
    Use job = {sources, use, context, false, error};
    pool_run(runtime->pool, sources->count + 1, decode_or_use, &job);
    os_monitor_destroy(sources->monitor);

    bool all_read = true;
    for (int i = 0; i < sources->count; i++) {
        Source *source = &sources->items[i];
        if (source->ok)
            image_facts_note(&source->facts, (NoteFile){source->path, source->tag}, notes);
        else if (all_read)
            *error = source->error;
        all_read = all_read && source->ok;
        image_color_free(&source->color);
        if (!source->is_borrowed)
            image_free(&source->image);
    }
    return all_read && job.ok;
}

const Source *sources_get(Sources *sources, const char *path)
{
    const Source *source = find(sources, path);
    if (!source)
        return NULL;
    os_lock(sources->monitor);
    while (!source->done)
        os_wait(sources->monitor);
    os_unlock(sources->monitor);
    return source->ok ? source : NULL;
}
