/* Splits delimited text into cells, as spreadsheets in any locale write it. */
#ifndef BURNISH_OPTICS_CELLS_H
#define BURNISH_OPTICS_CELLS_H

#include "base/common.h"

enum { MOST_CELLS = 64, LONGEST_CELL = 95, MOST_UNBROKEN_TEXT = 300 /* lines, less comments */ };

typedef struct {
    char delimiter; /* a space stands for any run of blanks */
    char decimal_mark;
} Dialect;

typedef struct {
    char text[LONGEST_CELL + 1]; /* unquoted, trimmed and cut to fit */
    bool is_number;
    double number;
} Cell;

typedef struct {
    Cell cells[MOST_CELLS];
    int count;   /* up to the last that is not empty */
    int written; /* with the empty ones after that */
    int numbers;
    bool is_comment; /* the cells are then those after the comment's mark */
} Record;

/* The dialect in which the most lines are rows of numbers. */
Dialect detect_dialect(const char *text);

/* Reads the record at `text`, and returns where the next starts. A quoted cell may span lines. */
const char *read_record(const char *text, Dialect dialect, Record *record);

/* Steps through a text's records. Starts as {text, dialect}. */
typedef struct {
    const char *next;
    Dialect dialect;
    const char *start; /* of the current record */
    int line;          /* on which it starts */
    Record record;
} RecordReader;

/* Skips empty records. False at the end. */
bool next_record(RecordReader *reader);

#endif
