#include "base/notes.h"

#include <string.h>

/* More than one job has, but a bound for a search that leaves out thousands of files. */
enum { REMEMBERED = 64 };

void notes_add(Notes *notes, NoteKind kind, const char *format, ...)
{
    if (!notes)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(&notes->arena, format, arguments);
    va_end(arguments);
    if (!text)
        return;
    for (int i = max_int(notes->count - REMEMBERED, 0); i < notes->count; i++)
        if (strcmp(notes->items[i].text, text) == 0)
            return;
    Note *items = arena_grow(&notes->arena, notes->items, notes->count, sizeof *items);
    if (items) {
        notes->items = items;
        items[notes->count++] = (Note){kind, text};
    }
}

void notes_append(Notes *notes, const Notes *more)
{
    notes->arena.failed |= more->arena.failed;
    for (int i = 0; i < more->count; i++)
        notes_add(notes, more->items[i].kind, "%s", more->items[i].text);
}

int notes_count(const Notes *notes, NoteKind kind)
{
    int count = 0;
    for (int i = 0; i < notes->count; i++)
        count += notes->items[i].kind == kind;
    return count;
}

void notes_free(Notes *notes)
{
    arena_free(&notes->arena);
    *notes = (Notes){0};
}
