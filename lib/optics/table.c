#include "optics/table.h"

#include "base/file.h"
#include "base/text.h"
#include "optics/table_readers.h"

#include <stdlib.h>
#include <string.h>

enum { LIMIT_MIB = 64 };

const char *table_companion(Arena *arena, const char *path)
{
    bool is_eta = text_ends_with(path, ".eta.spd");
    if (!is_eta && !text_ends_with(path, ".k.spd"))
        return NULL;
    const char *extension = path + strlen(path) - strlen(".spd"),
               *word = extension - (is_eta ? 3 : 1);
    const char *other = is_upper(*word) ? (is_eta ? "K" : "ETA") : (is_eta ? "k" : "eta");
    return arena_format(arena, "%.*s%s%s", (int)(word - path), path, other, extension);
}

static bool parse(const char *path, const char *text, Measurement *measurement, Error *error)
{
    if (text_ends_with(path, ".k.spd"))
        return read_spd(text, measurement, &measurement->k, error);
    if (text_ends_with(path, ".spd"))
        return read_spd(text, measurement, &measurement->n, error);
    char first = text[strspn(text, " \t\n")];
    if (!first)
        return FAIL(error, "the file is empty; copy or download it again");
    if (first == '<')
        return FAIL(error,
                    "this is a web page or XML, not a table; download the data as CSV or text");
    if (is_yaml_page(text))
        return read_yaml_page(text, measurement, error);
    Dialect dialect = detect_dialect(text);
    return (is_sopra(text, dialect) ? read_sopra : read_delimited)(text, dialect, measurement,
                                                                   error);
}

static bool fail_in(const char *path, const Measurement *measurement, Error *error)
{
    return measurement->line ? FAIL_AT(error, "%s:%d", path, measurement->line)
                             : FAIL_AT(error, "%s", path);
}

static const char *shown_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static bool read_file(const char *path, Measurement *measurement, Error *error)
{
    Bytes text;
    bool guessed; /* only a label could be misread, and an unknown label is announced */
    if (!file_read_text(path, LIMIT_MIB, "a table", &text, &guessed, error))
        return false;
    bool ok = parse(path, (const char *)text.data, measurement, error);
    free(text.data);
    return ok || fail_in(shown_name(path), measurement, error);
}

bool table_read(const char *path, const TableOptions *options, IndexSpectrum *spectrum,
                double *extrapolated, Notes *notes, Error *error)
{
    Notes remarks = {0};
    Measurement measurement = {.notes = &remarks};
    const char *companion = table_companion(&measurement.arena, path);
    bool ok = read_file(path, &measurement, error) &&
              (!companion || read_file(companion, &measurement, error) ||
               FAIL_AT(error, "%s needs the file beside it", path)) &&
              (measurement_finish(&measurement, options->unit, options->weights, spectrum,
                                  extrapolated, error) ||
               fail_in(shown_name(path), &measurement, error));
    for (int i = 0; ok && i < remarks.count; i++) {
        Note note = remarks.items[i];
        if (note.kind == NOTE_WARNING) { /* it is printed apart from the table's result */
            note.file.path = shown_name(path);
            note.wording = arena_format(&remarks.arena, "{file}: %s", note.wording);
        }
        if (note.wording)
            notes_add_copy(notes, &note);
    }
    ok = ok && (!remarks.arena.failed || FAIL_MEMORY(error));
    notes_free(&remarks);
    arena_free(&measurement.arena);
    return ok;
}
