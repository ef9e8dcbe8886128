/* A function that can fail returns false and leaves a message for the user in an Error. */
#ifndef BURNISH_BASE_ERROR_H
#define BURNISH_BASE_ERROR_H

#include "base/common.h"

/* What kind of thing went wrong, for a program that must decide whether to try again. */
typedef enum {
    ERROR_BAD_INPUT, /* arguments, a description or a file that burnish cannot accept */
    ERROR_MISSING_FILE,
    ERROR_DAMAGED_FILE,
    ERROR_UNSUPPORTED, /* a valid file that uses a feature which burnish lacks */
    ERROR_SYSTEM,      /* the system refused to read or write */
    ERROR_SOURCE_CHANGED,
    ERROR_MEMORY,
} ErrorCode;

typedef struct {
    ErrorCode code;
    char message[2048]; /* one line: the file, the cause, then the remedy */
} Error;

/* The code as JSON spells it, such as "missing-file". */
const char *error_code_name(ErrorCode code);

void error_set_as(Error *error, ErrorCode code, const char *format, ...) PRINTF_LIKE(3);
#define error_set(error, ...) error_set_as(error, ERROR_BAD_INPUT, __VA_ARGS__)

/* Puts "PLACE: " before the message, for a caller that knows where the failure happened. */
void error_locate(Error *error, const char *format, ...) PRINTF_LIKE(2);

/* FAIL_MEMORY names no place, so this gives it one. Other errors are left as they are. */
void error_locate_memory(Error *error, const char *place);

#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)
#define FAIL_AT(error, ...) (error_locate(error, __VA_ARGS__), false)
#define FAIL_AS(error, code, ...) (error_set_as(error, code, __VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL_AS(error, ERROR_MEMORY, OUT_OF_MEMORY)

#define OUT_OF_MEMORY "out of memory; use smaller maps or fewer --threads"

#endif
