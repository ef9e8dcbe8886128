#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool text_is_ascii(const char *text)
{
    while (*text && (unsigned char)*text < 0x80)
        text++;
    return !*text;
}

int text_compare(const char *a, const char *b)
{
    while (*a && to_lower(*a) == to_lower(*b)) {
        a++;
        b++;
    }
    return (unsigned char)to_lower(*a) - (unsigned char)to_lower(*b);
}

bool text_equal(const char *a, const char *b)
{
    return text_compare(a, b) == 0;
}

bool text_starts_with(const char *text, const char *start)
{
    for (; *start; text++, start++)
        if (to_lower(*text) != to_lower(*start))
            return false;
    return true;
}

bool text_ends_with(const char *text, const char *end)
{
    size_t length = strlen(text), end_length = strlen(end);
    return length >= end_length && text_equal(text + length - end_length, end);
}

/* Adds an exponent such as "e-7" to `exponent`, if one stands at `at`. */
static const char *scan_exponent(const char *at, long *exponent)
{
    if (to_lower(*at) != 'e')
        return at;
    const char *digit = at + 1 + (at[1] == '-' || at[1] == '+');
    if (!is_digit(*digit))
        return at;
    long size = 0;
    for (; is_digit(*digit); digit++)
        if (size < 100000)
            size = size * 10 + (*digit - '0');
    *exponent += at[1] == '-' ? -size : size;
    return digit;
}

/* The whole number in `digits` times a power of ten, correctly rounded. */
static double scale_digits(char *digits, size_t capacity, int length, long exponent)
{
    if (length <= 16 && labs(exponent) <= 22) {
        /* Both are exact in a double, so there is one rounding (Clinger 1990). */
        double whole = 0, power = 1;
        for (int i = 0; i < length; i++)
            whole = whole * 10 + (digits[i] - '0');
        for (long i = 0; i < labs(exponent); i++)
            power *= 10;
        return exponent < 0 ? whole / power : whole * power;
    }
    /* strtod reads the locale's decimal mark, so it is handed "125e-2" for "1.25". */
    snprintf(digits + length, capacity - (size_t)length, "e%ld", exponent);
    return strtod(digits, NULL);
}

const char *number_scan(const char *text, double *value)
{
    enum { MOST_DIGITS = 40 };
    char plain[MOST_DIGITS + 32] = "0";
    int length = 1;
    long exponent = 0;
    bool in_fraction = false, any_digit = false;
    const char *at = text + (*text == '-' || *text == '+');
    for (; is_digit(*at) || (*at == '.' && !in_fraction); at++) {
        if (*at == '.') {
            in_fraction = true;
            continue;
        }
        any_digit = true;
        if (length > MOST_DIGITS) {
            exponent += !in_fraction;
            continue;
        }
        if (length > 1 || *at != '0')
            plain[length++] = *at;
        exponent -= in_fraction;
    }
    if (!any_digit)
        return NULL;
    at = scan_exponent(at, &exponent);
    double size = scale_digits(plain, sizeof plain, length, exponent);
    if (!isfinite(size))
        return NULL;
    *value = *text == '-' ? -size : size;
    return at;
}

bool number_parse(const char *text, double *value)
{
    const char *end = number_scan(text, value);
    return end && *end == '\0';
}

/* Replaces the locale's decimal mark, which may be several bytes, with a point. */
static NumberText with_point(NumberText number)
{
    char *mark = number.text + strspn(number.text, "-0123456789");
    size_t length = strcspn(mark, "0123456789");
    if (*mark != 'e' && length > 0 && mark[length] != '\0') {
        *mark = '.';
        memmove(mark + 1, mark + length, strlen(mark + length) + 1);
    }
    return number;
}

NumberText number_text(double value, int digits)
{
    NumberText number;
    snprintf(number.text, sizeof number.text, "%.*g", digits, value == 0 ? 0.0 : value);
    return with_point(number);
}

NumberText number_fixed(double value, int decimals)
{
    NumberText number;
    bool rounds_to_zero = fabs(value) < 0.5 * pow(10, -decimals);
    snprintf(number.text, sizeof number.text, "%.*f", decimals, rounds_to_zero ? 0.0 : value);
    return with_point(number);
}

NumberText percent_text(double share)
{
    if (share > 0 && share < 0.0001)
        return (NumberText){"under 0.01%"};
    if (share < 1 && share > 0.999)
        return (NumberText){"over 99.9%"};
    NumberText number = number_text(100 * share, share < 0.1 ? 2 : 3);
    memcpy(number.text + strlen(number.text), "%", 2);
    return number;
}

NumberText bytes_text(uint64_t bytes)
{
    static const char *const units[] = {"bytes", "KiB", "MiB", "GiB", "TiB"};
    double value = (double)bytes;
    int unit = 0;
    for (; value >= 1000 && unit < COUNT_OF(units) - 1; unit++)
        value /= 1024;
    int decimals = unit == 0 || value >= 100 ? 0 : value >= 10 ? 1 : 2;
    NumberText text;
    snprintf(text.text, sizeof text.text, "%.32s %s", number_fixed(value, decimals).text,
             units[unit]);
    return text;
}
