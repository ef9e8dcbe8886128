/* Columns of numbers under optional labels. A new row of labels starts a new block, as between the
 * n and the k of refractiveindex.info's exports. */
#include "optics/columns.h"
#include "optics/table_readers.h"

#include <math.h>
#include <string.h>

enum { MOST_REMEMBERED = 8 };

/* The column of each quantity and of its wavelength, or -1. */
typedef struct {
    int value[COLUMN_KIND_COUNT], wavelength[COLUMN_KIND_COUNT];
    int cells; /* the most that a row may have */
} Layout;

/* Of a curve's first points. */
typedef struct {
    int count;
    double low, high;
} Extent;

typedef struct {
    RecordReader reader;
    Measurement *measurement;
    /* The latest lines of text since the last row of numbers, oldest first. */
    struct {
        const char *start;
        int line;
        bool is_comment;
    } texts[MOST_REMEMBERED];
    int text_count;
    unsigned noted_units; /* from a line that holds a unit alone */
    bool noted_permittivity;
    Layout layout;
    Extent ended[2];   /* n and k, in the blocks before this one */
    int unbroken_text; /* lines since the last row, less comments */
    bool in_block, has_labels;
    int first_gap_line;
} Table;

static const char *const NAMES[COLUMN_KIND_COUNT] = {"",  "the wavelength", "n",
                                                     "k", "eps1",           "eps2"};

static void remember_text(Table *table)
{
    const Record *record = &table->reader.record;
    if (table->text_count == MOST_REMEMBERED)
        memmove(table->texts, table->texts + 1,
                (size_t)--table->text_count * sizeof table->texts[0]);
    table->texts[table->text_count].start = table->reader.start;
    table->texts[table->text_count].line = table->reader.line;
    table->texts[table->text_count++].is_comment = record->is_comment;

    /* A row of units under the labels, or the "nm" and "e1e2" lines of an ellipsometer's file. */
    int unit = -1, words = 0;
    for (int i = 0; i < record->count; i++) {
        Label label = fold_label(record->cells[i].text);
        words += *label.text != '\0';
        unit = max_int(
            unit, unit_of_word(label.text, strcmp(label.text, "cm 1") ? strlen(label.text) : 2));
        table->noted_permittivity |= strcmp(label.text, "e1e2") == 0;
    }
    if (words == 1 && unit >= 0)
        table->noted_units = UNIT_BIT(unit);
}

static int count_kind(const Header *header, ColumnKind kind)
{
    int count = 0;
    for (int i = 0; i < header->count; i++)
        count += header->columns[i].kind == kind;
    return count;
}

/* Of the remembered lines, the latest of those that label the most columns. */
static Header best_header(const Table *table)
{
    const Record *row = &table->reader.record;
    Header best = {0};
    for (int i = 0; i < table->text_count; i++) {
        Header header = read_header(table->texts[i].start, table->reader.dialect, row->count);
        header.line = table->texts[i].line;
        bool fits = header.count >= row->count && (header.known > 1 || !table->texts[i].is_comment);
        if (header.known >= best.known && (fits || header.known > 1))
            best = header;
    }
    return best;
}

/* Without labels that can be read, the columns are the wavelength, n and perhaps k. */
static bool assume_header(Table *table, Header *header, Error *error)
{
    const Record *row = &table->reader.record;
    int first = 0;
    while (!*row->cells[first].text)
        first++;
    if (row->count - first > 3)
        return FAIL_ON_LINE(
            table->measurement, table->reader.line, error,
            "%d columns and no labels; put a line such as 'wavelength (nm), n, k' above them",
            row->count - first);
    bool permittivity = table->noted_permittivity;
    unsigned units = header->count > first ? header->columns[first].units : 0;
    notes_add(table->measurement->notes, header->count > 0 ? NOTE_WARNING : NOTE_INFERRED,
              "columns-guessed", "%s, so the columns are read as the wavelength, %s",
              header->count > 0 ? "the labels are not understood" : "there are no labels",
              permittivity              ? "eps1 and eps2"
              : row->count - first == 3 ? "n and k"
                                        : "then n");
    *header = (Header){.count = row->count};
    /* "A" or "m" in a label that is not understood may be anything. */
    units &= ~(UNIT_BIT(UNIT_ANGSTROM) | UNIT_BIT(UNIT_METRE));
    header->columns[first] = (Column){.kind = COLUMN_WAVELENGTH, .units = units ? units : ANY_UNIT};
    header->columns[first + 1].kind = permittivity ? COLUMN_EPS_REAL : COLUMN_N;
    if (first + 2 < row->count)
        header->columns[first + 2].kind = permittivity ? COLUMN_EPS_IMAGINARY : COLUMN_K;
    return true;
}

/* Beside n and k, the one column of numbers with an unknown label is the wavelength. */
static bool find_unlabelled_wavelength(const Record *row, Header *header)
{
    Column *found = NULL;
    for (int i = 0; i < min_int(header->count, row->count); i++) {
        if (header->columns[i].kind != COLUMN_OTHER || !row->cells[i].is_number)
            continue;
        if (found)
            return false;
        found = &header->columns[i];
    }
    if (found)
        *found =
            (Column){.kind = COLUMN_WAVELENGTH, .units = found->units ? found->units : ANY_UNIT};
    return found;
}

/* The nearest to the left, as in "wl n wl k", or else the first to the right. */
static int wavelength_for(const Header *header, int column)
{
    int found = -1;
    for (int i = 0; i < header->count && (i < column || found < 0); i++)
        if (header->columns[i].kind == COLUMN_WAVELENGTH)
            found = i;
    return found;
}

static bool set_units(Table *table, const Header *header, ColumnKind kind, Error *error)
{
    Measurement *measurement = table->measurement;
    const Column *wavelength = &header->columns[table->layout.wavelength[kind]];
    unsigned units = wavelength->units;
    if (units & (units - 1) && table->noted_units)
        units = table->noted_units;
    if (!units)
        return FAIL_ON_LINE(
            measurement, header->line, error,
            "the wavelength's unit is not one of nm, um, angstrom, m, eV and cm-1; convert it");
    measurement->prefers_um = wavelength->prefers_um;
    Curve *curves[] = {kind == COLUMN_K ? NULL : &measurement->n,
                       kind == COLUMN_N ? NULL : &measurement->k};
    for (int i = 0; i < COUNT_OF(curves); i++) {
        if (curves[i] && curves[i]->count > 0 && curves[i]->units != units)
            return FAIL_ON_LINE(measurement, header->line, error,
                                "the unit changes here; use one throughout");
        if (curves[i])
            curves[i]->units = units;
    }
    return true;
}

static bool begin_block(Table *table, Header header, Error *error)
{
    const Record *row = &table->reader.record;
    Measurement *measurement = table->measurement;
    table->has_labels = header.known > 0;
    if (!table->has_labels && !assume_header(table, &header, error))
        return false;
    if (!count_kind(&header, COLUMN_WAVELENGTH) && !find_unlabelled_wavelength(row, &header))
        return FAIL_ON_LINE(
            measurement, header.line, error,
            "no column is labelled as the wavelength; label it, as in 'wavelength (nm)'");
    bool has_index = count_kind(&header, COLUMN_N) || count_kind(&header, COLUMN_K);
    if (!has_index && !count_kind(&header, COLUMN_EPS_REAL))
        return FAIL_ON_LINE(
            measurement, header.line, error,
            "no column is labelled n, k or eps1; label the index of refraction 'n'");

    Layout *layout = &table->layout;
    *layout = (Layout){.cells = header.count};
    if (row->count > header.count && row->numbers == row->count &&
        table->reader.dialect.delimiter == ',')
        return FAIL_ON_LINE(
            measurement, table->reader.line, error,
            "%d cells under %d labels; with decimal commas, separate the cells with semicolons",
            row->count, header.count);
    layout->cells = max_int(layout->cells, row->count);
    for (int kind = COLUMN_N; kind < COLUMN_KIND_COUNT; kind++) {
        layout->value[kind] = -1;
        if (has_index != (kind <= COLUMN_K))
            continue;
        if (count_kind(&header, (ColumnKind)kind) > 1)
            return FAIL_ON_LINE(measurement, header.line, error,
                                "more than one column could be %s; keep one", NAMES[kind]);
        for (int i = 0; i < header.count; i++)
            if (header.columns[i].kind == (ColumnKind)kind)
                layout->value[kind] = i;
        layout->wavelength[kind] = wavelength_for(&header, layout->value[kind]);
        if (layout->value[kind] >= 0 && !set_units(table, &header, (ColumnKind)kind, error))
            return false;
    }
    table->in_block = true;
    return true;
}

/* Two blocks may continue one curve, but not both give the same part of it. */
static bool end_block(Table *table, Error *error)
{
    Measurement *measurement = table->measurement;
    const Curve *curves[] = {&measurement->n, &measurement->k};
    for (int i = 0; i < COUNT_OF(curves); i++) {
        Extent before = table->ended[i], block = {curves[i]->count, INFINITY, 0};
        for (int p = before.count; p < block.count; p++) {
            block.low = fmin(block.low, curves[i]->points[p].at);
            block.high = fmax(block.high, curves[i]->points[p].at);
        }
        if (before.count > 0 && fmax(before.low, block.low) < fmin(before.high, block.high))
            return FAIL_ON_LINE(measurement, curves[i]->points[before.count].line, error,
                                "a second table of %s starts here; keep one material to a file",
                                NAMES[COLUMN_N + i]);
        table->ended[i] = before.count == 0 ? block
                                            : (Extent){block.count, fmin(before.low, block.low),
                                                       fmax(before.high, block.high)};
    }
    return true;
}

/* A cell that is there but empty is a gap, as where n and k were measured at different places. */
static bool read_point(Table *table, ColumnKind kind, Point *point, bool *given, Error *error)
{
    const RecordReader *reader = &table->reader;
    int column = table->layout.value[kind], wavelength = table->layout.wavelength[kind];
    bool is_gap = column >= 0 && kind <= COLUMN_K && column < reader->record.written &&
                  reader->dialect.delimiter != ' ' && !*reader->record.cells[column].text;
    if (is_gap && !table->first_gap_line && *reader->record.cells[wavelength].text)
        table->first_gap_line = reader->line;
    *given = column >= 0 && !is_gap;
    *point = (Point){.line = reader->line};
    return !*given ||
           (cell_number(reader, wavelength, NAMES[COLUMN_WAVELENGTH], table->measurement,
                        &point->at, error) &&
            cell_number(reader, column, NAMES[kind], table->measurement, &point->value, error));
}

static bool read_row(Table *table, Error *error)
{
    Measurement *measurement = table->measurement;
    const Record *row = &table->reader.record;
    if (row->count > table->layout.cells && row->cells[table->layout.cells].is_number)
        return FAIL_ON_LINE(measurement, table->reader.line, error,
                            "%d cells where the other rows have %d; correct or remove the row",
                            row->count, table->layout.cells);
    bool is_permittivity = table->layout.value[COLUMN_EPS_REAL] >= 0, has_n, has_k;
    Point n, k;
    if (!read_point(table, is_permittivity ? COLUMN_EPS_REAL : COLUMN_N, &n, &has_n, error) ||
        !read_point(table, is_permittivity ? COLUMN_EPS_IMAGINARY : COLUMN_K, &k, &has_k, error))
        return false;
    if (is_permittivity) { /* (n + ki)^2 = eps */
        double real = n.value, size = hypot(real, k.value);
        n.value = sqrt((size + real) / 2);
        k = (Point){n.at, sqrt((size - real) / 2), n.line};
    }
    return (!has_n || measurement_add(measurement, &measurement->n, n, error)) &&
           (!has_k || measurement_add(measurement, &measurement->k, k, error));
}

/* Whether labels follow before any row that is all numbers. */
static bool labels_follow(const Table *table)
{
    RecordReader ahead = table->reader;
    for (int i = 0; i < 100 && next_record(&ahead); i++) {
        if (read_header(ahead.start, ahead.dialect, ahead.record.count).known > 1)
            return true;
        if (ahead.record.numbers > 1 && ahead.record.numbers == ahead.record.count)
            break;
    }
    return false;
}

/* A title may hold numbers, and a row of numbers may hold a mistake. */
static bool is_row(const Table *table)
{
    const Record *record = &table->reader.record;
    if (record->is_comment)
        return false;
    if (record->numbers == 0) /* a footer, unless it has a row's shape and starts as no words do */
        return table->in_block && record->count == table->layout.cells && *record->cells[0].text &&
               strchr("#0123456789", *record->cells[0].text);
    if (record->numbers == 1 &&
        read_header(table->reader.start, table->reader.dialect, record->count).known > 1)
        return false;
    if (table->in_block) {
        int kind = COLUMN_N;
        while (table->layout.value[kind] < 0)
            kind++;
        int wavelength = table->layout.wavelength[kind];
        bool is_prose =
            table->reader.dialect.delimiter == ' ' && record->count > table->layout.cells;
        return (wavelength < record->count && record->cells[wavelength].is_number) ||
               (!is_prose && record->numbers + 1 >= min_int(table->layout.cells, 3) &&
                record->count > 1);
    }
    if (record->numbers == record->count)
        return record->count > 1;
    bool is_under_labels = record->count > 1 && best_header(table).known > 1;
    bool starts_with_number = record->cells[0].is_number || !*record->cells[0].text;
    if (is_under_labels && record->numbers > 1)
        return true;
    return (is_under_labels || (record->numbers > 1 && starts_with_number)) &&
           !labels_follow(table);
}

static bool take_row(Table *table, Error *error)
{
    if (!table->in_block || table->text_count > 0) {
        Header header = best_header(table);
        if ((!table->in_block || header.known > 1) &&
            (!end_block(table, error) || !begin_block(table, header, error)))
            return false;
        for (int i = 0;
             header.known <= 1 && table->measurement->n.count > 0 && i < table->text_count; i++)
            if (!table->texts[i].is_comment)
                return FAIL_ON_LINE(
                    table->measurement, table->texts[i].line, error,
                    "this line among the rows is neither numbers nor labels; correct or remove it");
        table->text_count = table->unbroken_text = 0;
    }
    return read_row(table, error);
}

/* Each line of text is tried as labels in many ways, which a large file of prose would make slow.
 */
static bool take_text(Table *table, Error *error)
{
    remember_text(table);
    table->unbroken_text += !table->reader.record.is_comment;
    return table->unbroken_text <= MOST_UNBROKEN_TEXT ||
           FAIL_ON_LINE(
               table->measurement, table->reader.line, error,
               "more than the limit of %d lines without a row of numbers; start remarks with #",
               MOST_UNBROKEN_TEXT);
}

static bool is_monotonic(const Curve *curve, bool by_value)
{
    int rises = 0, falls = 0;
    for (int i = 1; i < curve->count; i++) {
        const Point *point = &curve->points[i];
        double step = by_value ? point->value - point[-1].value : point->at - point[-1].at;
        rises += step > 0;
        falls += step < 0;
    }
    return !rises != !falls;
}

bool read_delimited(const char *text, Dialect dialect, Measurement *measurement, Error *error)
{
    Table table = {.reader = {.next = text, .dialect = dialect}, .measurement = measurement};
    while (next_record(&table.reader)) {
        if (!(is_row(&table) ? take_row : take_text)(&table, error))
            return false;
    }
    if (table.first_gap_line)
        notes_add(measurement->notes, NOTE_WARNING, "empty-cells",
                  "empty cells, the first on line %d, are filled from their neighbours",
                  table.first_gap_line);
    if (!table.has_labels && !is_monotonic(&measurement->n, false) &&
        (is_monotonic(&measurement->n, true) || is_monotonic(&measurement->k, true)))
        return FAIL(error, "the first column is not in order but another is, so the wavelength may "
                           "not come first; label the columns");
    return end_block(&table, error);
}
