/* What the library has to tell the user, short of an error. The library collects notes, and the
 * caller prints them.
 *
 * A note stays a code and its arguments until it is printed. Programs can then rely on the code
 * while the wording improves, and a stored note can be repeated about a file that has moved. */
#ifndef BURNISH_BASE_NOTES_H
#define BURNISH_BASE_NOTES_H

#include "base/arena.h"

typedef enum {
    NOTE_INFERRED, /* a reading that the input did not spell out */
    NOTE_LEFT_OUT, /* an input that no output holds */
    NOTE_WARNING,
    NOTE_KIND_COUNT
} NoteKind;

/* The file that a note is about. */
typedef struct {
    const char *path; /* NULL for none */
    int tag;          /* which of a job's files it is, whatever its path; 0 if that is unknown */
} NoteFile;

enum { MOST_NOTE_ARGUMENTS = 8 };

typedef struct {
    NoteKind kind;
    const char *code;    /* such as "no-alpha-channel". It never changes once released. */
    const char *wording; /* a printf format, in which {file} and {name} stand for the file */
    NoteFile file;
    const char *arguments[MOST_NOTE_ARGUMENTS]; /* one for each of the wording's conversions */
    int argument_count;
} Note;

/* Starts as {0}. If memory runs out, notes are lost, and the arena says so. */
typedef struct {
    Arena arena;
    Note *items;
    int count;
} Notes;

/* The wording may use %s, %d, %lld and %.0f. A repeat of a recent note is dropped, and `notes` may
 * be NULL. */
void notes_add(Notes *notes, NoteKind kind, const char *code, const char *wording, ...)
    PRINTF_LIKE(4);

/* The same, about a file: {file} in the wording is its path, and {name} its last component. A note
 * that a cook stores must name files only in this way. */
void notes_add_about(Notes *notes, NoteFile file, NoteKind kind, const char *code,
                     const char *wording, ...) PRINTF_LIKE(5);

/* Adds a copy of a note, with its strings. */
void notes_add_copy(Notes *notes, const Note *note);

void notes_append(Notes *notes, const Notes *more);
int notes_count(const Notes *notes, NoteKind kind);
void notes_free(Notes *notes);

/* Returned by value so that it can be an argument: puts(note_sentence(note).text). */
typedef struct {
    char text[4096];
} NoteSentence;

NoteSentence note_sentence(const Note *note);

#endif
