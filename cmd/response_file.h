/* @FILE on a command line, which stands for the words in FILE. */
#ifndef BURNISH_CMD_RESPONSE_FILE_H
#define BURNISH_CMD_RESPONSE_FILE_H

#include "base/arena.h"
#include "base/error.h"

/* Leaves at least one word. */
bool expand_response_files(Arena *arena, char ***words, int *count, Error *error);

#endif
