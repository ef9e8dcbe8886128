/* Strings and numbers, read and written the same way in every locale. */
#ifndef BURNISH_BASE_TEXT_H
#define BURNISH_BASE_TEXT_H

#include "base/common.h"

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_upper(char c)
{
    return c >= 'A' && c <= 'Z';
}

static inline bool is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

static inline char to_lower(char c)
{
    return (char)(is_upper(c) ? c - 'A' + 'a' : c);
}

bool text_is_ascii(const char *text);

/* These ignore the case of ASCII letters. */
int text_compare(const char *a, const char *b);
bool text_equal(const char *a, const char *b);
bool text_starts_with(const char *text, const char *start);
bool text_ends_with(const char *text, const char *end);

/* Reads a finite decimal number at `text`. Returns what follows it, or NULL if there is none. */
const char *number_scan(const char *text, double *value);

/* As number_scan, but the number must be the whole text. */
bool number_parse(const char *text, double *value);

/* Returned by value so that it can be an argument: printf("%s", number_text(x, 4).text). */
typedef struct {
    char text[48];
} NumberText;

/* At most `digits` significant digits. */
NumberText number_text(double value, int digits);
/* Exactly `decimals` places, and never "-0.0". */
NumberText number_fixed(double value, int decimals);
/* Such as "812 bytes", "34.5 KiB" or "2.07 MiB". */
NumberText bytes_text(uint64_t bytes);
/* A share of 0-1 as a percentage that shows none and all only when it is so. */
NumberText percent_text(double share);

#endif
