/* The materials that the inputs of a command stand for. */
#ifndef BURNISH_CMD_INPUTS_H
#define BURNISH_CMD_INPUTS_H

#include "cook/settings.h"
#include "discover/discover.h"
#include "session.h"

bool find_materials(const Arguments *arguments, MaterialList *list, Error *error);

/* Their project, and the files that belong to no material. */
void report_inputs(Session *session, const Settings *settings, const MaterialList *list);

/* Both of the above. */
bool discover_inputs(Session *session, const Settings *settings, MaterialList *list, Error *error);

#endif
