/* A function that can fail returns false and leaves a message for the user in an Error. */
#ifndef BURNISH_BASE_ERROR_H
#define BURNISH_BASE_ERROR_H

#include "base/common.h"

/* One line: the file, the cause, then the remedy. */
typedef struct {
    char message[2048];
} Error;

void error_set(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* Puts "PLACE: " before the message, for a caller that knows where the failure happened. */
void error_locate(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* Whether the cause is OUT_OF_MEMORY. */
bool error_is_memory(const Error *error);
/* FAIL_MEMORY names no place, so this gives it one. Other errors are left as they are. */
void error_locate_memory(Error *error, const char *place);

#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)
#define FAIL_AT(error, ...) (error_locate(error, __VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL(error, OUT_OF_MEMORY)

#define OUT_OF_MEMORY "out of memory; use smaller maps or fewer --threads"

#endif
