/* Cuts a name into words, at separators, at capital letters and around numbers. */
#ifndef BURNISH_DISCOVER_NAME_WORDS_H
#define BURNISH_DISCOVER_NAME_WORDS_H

#include "discover/conventions.h"

/* The end of the word before `at`, past any separators. */
size_t word_end_before(const char *name, size_t at);

/* The start of the word that ends at `end`, which must be above zero. */
size_t word_start(const char *name, size_t end);

/* The longest run of words that ends at `end` and is of that kind, or NULL. Sets `*start`. */
const Convention *words_ending_at(const Conventions *conventions, const char *name, size_t end,
                                  WordKind kind, size_t *start);

/* Whether any run of words from `from` on is of that kind. */
bool words_include(const Conventions *conventions, const char *name, size_t from, WordKind kind);

/* No entry of the conventions spans more words than this. */
enum { MOST_WORDS_JOINED = 5 };

#endif
