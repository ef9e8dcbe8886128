/* Settles what each file of a set holds, by its pixels wherever its name leaves doubt. */
#ifndef BURNISH_DISCOVER_SET_MEANINGS_H
#define BURNISH_DISCOVER_SET_MEANINGS_H

#include "discover/folder_names.h"

/* Files that share a stem. */
typedef struct {
    NamedFile *files;
    int count;
} MapSet;

/* Gives each file its `meaning`, or makes it a stray. False if they are all strays. */
bool set_settle_meanings(Folder *folder, MapSet set);

/* A ROLE_BIT for each role that the meanings so far give. */
unsigned set_settled_roles(MapSet set);

#endif
