/* What the words in a map's name mean: those of data/suffixes.txt, and a project's own. */
#ifndef BURNISH_DISCOVER_CONVENTIONS_H
#define BURNISH_DISCOVER_CONVENTIONS_H

#include "material/material.h"

enum { MOST_USES = 4, MOST_MEANINGS = 3, LONGEST_WORD = 47 };

/* A word this short, unless separators mark just its ends, may be in a name by accident. */
enum { SHORT_WORD = 4 };

/* A role that a file plays. */
typedef struct {
    Role role;
    GlossUnit unit;   /* only for ROLE_GLOSS */
    char channels[4]; /* "" for the whole file */
} MapUse;

/* All the roles that a file plays at once. */
typedef struct {
    MapUse uses[MOST_USES];
    int use_count;
} Meaning;

typedef enum { WORD_ROLE, WORD_NO_ROLE, WORD_TAG, WORD_VARIANT, WORD_SHARED } WordKind;

typedef enum { GREEN_UNSAID, GREEN_SAID_UP, GREEN_SAID_DOWN } GreenHint;

/* The options that the data file explains. */
enum {
    WORD_WEAK = 1,
    WORD_ANYWHERE = 2,
    WORD_WORKFLOW = 4,
    WORD_DEPTH = 8,
    WORD_RESOLUTION = 16,
    WORD_LOD = 32,
    WORD_NUMBERED = 64,
    WORD_DIFFUSE = 128,
    WORD_DOUBTFUL = 256, /* it is trusted only beside one of `trusted_beside` */
};

/* Ranks that the code gives, on the scale of the data file's. */
enum { RANK_PROJECT = 0, RANK_PLAIN = 1, RANK_SPELLED_OUT = 6, RANK_WEAK = 7, RANK_NO_SUFFIX = 8 };

/* One row of the data file. */
typedef struct {
    WordKind kind;
    Meaning meanings[MOST_MEANINGS];
    int meaning_count;
    int rank;
    unsigned options;
    unsigned trusted_beside; /* ROLE_BITs */
    GreenHint green;
} Convention;

typedef struct {
    const char *text; /* not NUL-terminated */
    size_t length;
    const Convention *convention;
} Word;

enum { MOST_CONVENTIONS = 128, WORD_SLOTS = 1024 };

/* It points into itself, so it cannot be copied. */
typedef struct {
    Convention rows[MOST_CONVENTIONS];
    int row_count;
    Word words[WORD_SLOTS]; /* an open hash table, kept at most three quarters full */
    int word_count;
    Word *own_words; /* a project's, which go before the others */
    int own_count;
} Conventions;

/* Reads the built-in conventions. Allocates nothing. */
void conventions_init(Conventions *conventions);

/* Adds one of a project's "suffixes", such as "MR" for "metallic:r+roughness:g". */
bool conventions_add(Arena *arena, Conventions *conventions, const char *suffix,
                     const char *meaning, Error *error);

/* The convention for a piece of a name, whatever its letter case and separators, or NULL. */
const Convention *conventions_find(const Conventions *conventions, const char *text, size_t length);

static inline bool is_name_separator(char c)
{
    return c == '_' || c == '-' || c == '.' || c == ' ';
}

/* A ROLE_BIT for each use. */
unsigned meaning_roles(const Meaning *meaning);

#endif
