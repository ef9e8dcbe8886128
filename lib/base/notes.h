/* What the library has to tell the user short of an error. It collects; the caller prints. */
#ifndef BURNISH_BASE_NOTES_H
#define BURNISH_BASE_NOTES_H

#include "base/arena.h"

typedef enum {
    NOTE_INFERRED, /* a reading that the input did not spell out */
    NOTE_LEFT_OUT, /* an input that no output holds */
    NOTE_WARNING,
    NOTE_KIND_COUNT
} NoteKind;

typedef struct {
    NoteKind kind;
    const char *text;
} Note;

/* Starts as {0}. If memory runs out, notes are lost, and the arena says so. */
typedef struct {
    Arena arena;
    Note *items;
    int count;
} Notes;

/* A repeat of a recent note is dropped. `notes` may be NULL. */
void notes_add(Notes *notes, NoteKind kind, const char *format, ...) PRINTF_LIKE(3);
void notes_append(Notes *notes, const Notes *more);
int notes_count(const Notes *notes, NoteKind kind);
void notes_free(Notes *notes);

#endif
