/* Looks words up in tables, and finds what a mistyped one was meant to be. */
#ifndef BURNISH_BASE_NAMES_H
#define BURNISH_BASE_NAMES_H

#include "base/error.h"

/* A view of an array whose rows are names, or structs that begin with a name. */
typedef struct {
    const void *rows;
    size_t row_size;
    int count;
} Names;

#define NAMES_OF(table)                            \
    {                                              \
        table, sizeof((table)[0]), COUNT_OF(table) \
    }

const char *names_at(const Names *names, int index);

/* The row with this name in any letter case, or -1. */
int names_find(const Names *names, const char *word);

/* As names_find, but a miss is an error about an unknown `what`, with the likely remedy. */
bool names_choose(const Names *names, const char *word, const char *what, int *index, Error *error);

/* Keeps the closest of the candidates that it is shown. Starts as {.word = ...}. */
typedef struct {
    const char *word;
    const char *best; /* NULL while nothing is close enough to suggest */
    int distance;
} Nearest;

void nearest_consider(Nearest *nearest, const char *candidate);

#endif
