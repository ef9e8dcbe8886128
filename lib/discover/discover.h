/* Finds the materials that a path stands for. */
#ifndef BURNISH_DISCOVER_DISCOVER_H
#define BURNISH_DISCOVER_DISCOVER_H

#include "discover/material_list.h"

#define PROJECT_FILE "burnish.project.json"

/* Adds the material in a material file, or all those in a folder and below it, in an order that
 * depends on their names alone. What cannot be read is added as a material with a `problem`, so
 * that it does not stop the rest; this fails only when memory runs out. */
bool materials_discover(MaterialList *list, const char *path, Error *error);

#endif
