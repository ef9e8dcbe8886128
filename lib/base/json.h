/* JSON files through cJSON, with limits, located errors and typed fields. */
#ifndef BURNISH_BASE_JSON_H
#define BURNISH_BASE_JSON_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/names.h"
#include "base/notes.h"

#include <cJSON.h>

enum { JSON_LIMIT_MIB = 16 };

/* Each gives an object for the caller to cJSON_Delete, or NULL. `name` is for messages. */
cJSON *json_parse(const char *utf8, const char *name, Error *error);
cJSON *json_parse_bytes(Bytes bytes, const char *name, Notes *notes, Error *error);
cJSON *json_read(const char *path, Notes *notes, Error *error);

/* Refuses a value that is no object, and any key that is unknown or repeated. "$schema" and
 * "comment" are allowed everywhere. */
bool json_check_keys(const cJSON *object, const Names *known, Error *error);

/* Refuses a "version" above `newest`. A file without one is version 1. */
bool json_check_version(const cJSON *object, int newest, Error *error);

/* The value of a key in any letter case, or NULL if it is absent or null. Of two, the later counts,
 * as glTF asks. */
const cJSON *json_field(const cJSON *object, const char *key);

/* Each leaves `*value` alone if the key is absent, and fails if it holds the wrong thing. */
bool json_get_bool(const cJSON *object, const char *key, bool *value, Error *error);
bool json_get_number(const cJSON *object, const char *key, float low, float high, float *value,
                     Error *error);
bool json_get_numbers(const cJSON *object, const char *key, int count, float *values, Error *error);
bool json_get_string(Arena *arena, const cJSON *object, const char *key, const char **value,
                     Error *error);
bool json_get_choice(const cJSON *object, const char *key, const Names *choices, int *value,
                     Error *error);

/* Values that print as valid JSON whatever they hold: stray bytes are replaced, and a number has
 * the six digits that a float holds, or is null if it is not finite. */
cJSON *json_text(const char *text);
cJSON *json_number(double value);
cJSON *json_numbers(const float *values, int count);

/* Adds `item` to an object, or with a NULL key to an array, and returns it. Takes ownership. */
cJSON *json_add(cJSON *parent, const char *key, cJSON *item);

/* An object that starts with its "version". */
cJSON *json_versioned(int version);

/* Appends the indented text and a final line end. */
void json_print(const cJSON *item, Buffer *buffer);

#endif
