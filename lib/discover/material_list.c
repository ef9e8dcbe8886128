#include "discover/material_list.h"

#include <stdlib.h>

Material *material_list_add(MaterialList *list)
{
    enum { STEP = 256 };
    Material *items = list->count % STEP
                          ? list->items
                          : realloc(list->items, (size_t)(list->count + STEP) * sizeof *items);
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
    for (int role = 0; role < ROLE_COUNT; role++)
        listing_free(&list->tile_folders[role]);
    notes_free(&list->notes);
    free(list->items);
    arena_free(&list->arena);
    *list = (MaterialList){0};
}
