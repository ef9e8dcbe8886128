/* Writes a user's text into other languages so that it stays text. */
#ifndef BURNISH_BASE_ESCAPE_H
#define BURNISH_BASE_ESCAPE_H

#include "base/buffer.h"

/* One quoted field of RFC 4180. What a spreadsheet would run as a formula gets a leading '. */
void append_csv_field(Buffer *buffer, const char *text);

/* For XML, SVG and HTML, in content or in a quoted attribute. Characters that XML forbids, and
 * stray bytes, become U+FFFD. */
void append_markup_text(Buffer *buffer, const char *text);

#define BASE64_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

/* For a data URL. */
void append_base64(Buffer *out, const void *data, size_t size);

#endif
