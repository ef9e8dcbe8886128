/* Stores the values of the options that were given, where option_table.inl says that they go. A
 * field whose option was not given keeps its value. */
#ifndef BURNISH_CMD_OPTION_TABLE_H
#define BURNISH_CMD_OPTION_TABLE_H

#include "chart/page.h"
#include "options.h"

bool store_settings(const Arguments *arguments, Settings *settings, Error *error);
bool store_page_fields(const Arguments *arguments, PageOptions *page, Error *error);

#endif
