/* Edits somebody else's JSON, and prints it with every untouched number spelled as it was. */
#ifndef BURNISH_MODEL_DOCUMENT_H
#define BURNISH_MODEL_DOCUMENT_H

#include "base/json.h"

/* `text` is what `root` was parsed from. */
bool document_keep_spellings(cJSON *root, Bytes text, Error *error);

/* Without white space. The buffer fails if memory ran out during any edit. */
void document_print(const cJSON *item, Buffer *text);

/* As json_field, for a caller that will change the value. */
cJSON *document_field(cJSON *object, const char *key);

/* The value of a key, which becomes an empty object or list if it is not one. */
cJSON *document_object(cJSON *object, const char *key);
cJSON *document_list(cJSON *object, const char *key);

void document_set_count(cJSON *object, const char *key, uint64_t count);
void document_set_text(cJSON *object, const char *key, const char *text);
void document_remove(cJSON *object, const char *key);

/* A value met by document_walk. The entries of a list have the list's keys. */
typedef struct {
    cJSON *item;
    const char *key, *parent_key; /* "" where there is none */
    const char *section;          /* the top-level key above it */
    const char *extension;        /* the innermost one that it is, or lies in; else NULL */
    bool is_in_extras;
} DocumentPlace;

typedef bool DocumentVisitor(void *context, const DocumentPlace *place, Error *error);

/* Visits every value, parents first, until one visit fails. */
bool document_walk(cJSON *root, DocumentVisitor *visit, void *context, Error *error);

#endif
