/* The materials that the inputs of a command stand for. */
#ifndef BURNISH_CMD_INPUTS_H
#define BURNISH_CMD_INPUTS_H

#include "material/discover.h"
#include "session.h"

/* The first finds them, the second reports the files that belong to none, and the last does both.
 */
bool find_materials(const Arguments *arguments, MaterialList *list, Error *error);
void report_strays(Session *session, const MaterialList *list);
bool discover_inputs(Session *session, MaterialList *list, Error *error);

#endif
