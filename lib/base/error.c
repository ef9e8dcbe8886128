#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_set(Error *error, const char *format, ...)
{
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
    error_set(error, "%s: %s", place, cause.message);
}

bool error_is_memory(const Error *error)
{
    return strstr(error->message, OUT_OF_MEMORY);
}

void error_locate_memory(Error *error, const char *place)
{
    if (strcmp(error->message, OUT_OF_MEMORY) == 0)
        error_locate(error, "%s", place);
}
