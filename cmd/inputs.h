/* The materials that the inputs of a command stand for. */
#ifndef BURNISH_CMD_INPUTS_H
#define BURNISH_CMD_INPUTS_H

#include "cook/settings.h"
#include "material/discover.h"
#include "session.h"

/* The first finds them, the second reports their project and the files that belong to none, and the
 * last does both.
 */
bool find_materials(const Arguments *arguments, MaterialList *list, Error *error);
void report_inputs(Session *session, const Settings *settings, const MaterialList *list);
bool discover_inputs(Session *session, const Settings *settings, MaterialList *list, Error *error);

#endif
