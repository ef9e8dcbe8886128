#include "command.h"

#define COMMAND(constant) extern const Command constant;
#include "command_table.inl"
#undef COMMAND

const Command *const COMMANDS[] = {
#define COMMAND(constant) &constant,
#include "command_table.inl" /* NOLINT(readability-duplicate-include) */
#undef COMMAND
    NULL};
