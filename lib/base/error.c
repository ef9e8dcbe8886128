#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *error_code_name(ErrorCode code)
{
    static const char *const names[] = {[ERROR_BAD_INPUT] = "bad-input",
                                        [ERROR_MISSING_FILE] = "missing-file",
                                        [ERROR_DAMAGED_FILE] = "damaged-file",
                                        [ERROR_UNSUPPORTED] = "unsupported",
                                        [ERROR_SYSTEM] = "system",
                                        [ERROR_SOURCE_CHANGED] = "source-changed",
                                        [ERROR_MEMORY] = "out-of-memory"};
    return names[code];
}

void error_set_as(Error *error, ErrorCode code, const char *format, ...)
{
    error->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void error_locate(Error *error, const char *format, ...)
{
    Error cause = *error;
    char place[sizeof error->message / 2]; /* a very long path must not crowd out the cause */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    error_set_as(error, cause.code, "%s: %s", place, cause.message);
}

void error_locate_memory(Error *error, const char *place)
{
    if (strcmp(error->message, OUT_OF_MEMORY) == 0)
        error_locate(error, "%s", place);
}
