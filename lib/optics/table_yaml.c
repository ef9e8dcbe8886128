/* refractiveindex.info's pages, through libyaml's event parser, which holds no tree and so can
 * refuse deep nesting as it meets it. Wavelengths are in micrometres. */
#include "optics/dispersion.h"
#include "optics/table_readers.h"

#include "base/text.h"

#include <math.h>
#include <string.h>
#include <yaml.h>

enum { DEEPEST_NESTING = 64, ENTRY_DEPTH = 3, MOST_ENTRIES = 16 };

typedef enum { FIELD_TYPE, FIELD_DATA, FIELD_RANGE, FIELD_COEFFICIENTS, FIELD_COUNT } Field;

/* One item of the DATA list. */
typedef struct {
    const char *text[FIELD_COUNT];
    int line[FIELD_COUNT];
} Entry;

typedef struct {
    Measurement *measurement;
    int depth;
    bool in_data, after_key;
    int field; /* that the latest key names, or -1 */
    Entry entry;
    int entry_count;
    bool has_nonlinear_index;
} Page;

bool is_yaml_page(const char *text)
{
    static const char *const keys[] = {"\nDATA:\n", "\nDATA: \n", "\nREFERENCES:", "\nNAMES:\n",
                                       "\nABOUT: |"};
    for (int i = 0; i < COUNT_OF(keys); i++)
        if (strstr(text, keys[i]) || strstr(text, keys[i] + 1) == text)
            return i > 1 || strstr(text, "type:");
    return false;
}

/* Reads the numbers on one line, and moves `*text` to the next. */
static bool read_numbers(Page *page, const char **text, int line, double *numbers, int most,
                         int *count, Error *error)
{
    const char *at = *text;
    for (*count = 0; *(at += strspn(at, " \t")) && *at != '\n'; ++*count) {
        int length = (int)strcspn(at, " \t\n");
        if (*count == most)
            return FAIL_ON_LINE(page->measurement, line, error,
                                "more than %d numbers; correct the line", most);
        if (number_scan(at, &numbers[*count]) != at + length)
            return FAIL_ON_LINE(page->measurement, line, error,
                                "'%.*s' is not a number; correct the line", min_int(length, 60),
                                at);
        at += length;
    }
    *text = at + (*at == '\n');
    return true;
}

/* `quantities` is "n", "k" or "nk". */
static bool read_rows(Page *page, const char *quantities, Error *error)
{
    Measurement *measurement = page->measurement;
    const char *text = page->entry.text[FIELD_DATA];
    int columns = 1 + (int)strlen(quantities), count;
    if (!text)
        return FAIL_ON_LINE(measurement, page->entry.line[FIELD_TYPE], error,
                            "this entry has no 'data'");
    for (int line = page->entry.line[FIELD_DATA]; *text; line++) {
        double row[3] = {0};
        if (!read_numbers(page, &text, line, row, columns, &count, error))
            return false;
        if (count > 0 && count < columns)
            return FAIL_ON_LINE(measurement, line, error,
                                "%d numbers where %d are needed; complete or remove the row", count,
                                columns);
        for (int i = 1; i < count; i++)
            if (!measurement_add(measurement,
                                 quantities[i - 1] == 'n' ? &measurement->n : &measurement->k,
                                 (Point){row[0], row[i], line}, error))
                return false;
    }
    return true;
}

static bool read_formula(Page *page, int formula, Error *error)
{
    Measurement *measurement = page->measurement;
    Entry entry = page->entry;
    double range[2] = {0}, c[MOST_COEFFICIENTS + 1] = {0};
    int ends = 0, terms = 0, line = entry.line[FIELD_TYPE];
    if (entry.text[FIELD_RANGE] && entry.text[FIELD_COEFFICIENTS] &&
        (!read_numbers(page, &entry.text[FIELD_RANGE], entry.line[FIELD_RANGE], range, 2, &ends,
                       error) ||
         !read_numbers(page, &entry.text[FIELD_COEFFICIENTS], entry.line[FIELD_COEFFICIENTS], c + 1,
                       MOST_COEFFICIENTS, &terms, error)))
        return false;
    if (ends != 2 || terms == 0 || range[0] <= 0 || range[0] > range[1] ||
        *entry.text[FIELD_COEFFICIENTS])
        return FAIL_ON_LINE(
            measurement, line, error,
            "a formula needs a rising 'wavelength_range' and one line of 'coefficients'");
    measurement->n_from_formula = true;

    /* Beyond its range a formula may run into a pole, so its end values are held like a table's. */
    for (int i = -1; i <= SPECTRUM_SAMPLES; i++) {
        double um = i < 0 ? range[0] : i == SPECTRUM_SAMPLES ? range[1] : (FIRST_NM + i) / 1000.0;
        if (um < range[0] || um > range[1])
            continue;
        double n = dispersion_index(formula, c, um);
        bool is_visible = um >= FIRST_NM / 1000.0 && um <= LAST_NM / 1000.0;
        if (!isfinite(n) && is_visible)
            return FAIL_ON_LINE(measurement, line, error,
                                "the formula gives no real index at %s nm; check its coefficients",
                                number_text(1000 * um, 4).text);
        if (!measurement_add(measurement, &measurement->n, (Point){um, is_visible ? n : 1, line},
                             error))
            return false;
    }
    return true;
}

static bool read_entry(Page *page, Error *error)
{
    const char *type = page->entry.text[FIELD_TYPE] ? page->entry.text[FIELD_TYPE] : "";
    int line = page->entry.line[FIELD_TYPE];
    Measurement *measurement = page->measurement;
    if (++page->entry_count > MOST_ENTRIES)
        return FAIL_ON_LINE(
            measurement, line, error,
            "more than the limit of %d entries of DATA; keep one material to a file", MOST_ENTRIES);
    bool gives_n = !text_equal(type, "tabulated k") && !text_equal(type, "tabulated n2");
    if (gives_n && measurement->n.count > 0) {
        notes_add(measurement->notes, NOTE_INFERRED, "two-n-entries",
                  "two entries give n, and the one on line %d is used", line);
        measurement->n = (Curve){.units = measurement->n.units};
        measurement->n_from_formula = false;
    }
    if (text_equal(type, "tabulated n2"))
        return page->has_nonlinear_index = true;
    static const char *const tabulated[] = {"n", "k", "nk"};
    for (int i = 0; text_starts_with(type, "tabulated ") && i < COUNT_OF(tabulated); i++)
        if (text_equal(type + strlen("tabulated "), tabulated[i]))
            return read_rows(page, tabulated[i], error);
    const char *digit = text_starts_with(type, "formula ") ? type + strlen("formula ") : "";
    if (*digit >= '1' && *digit <= '0' + DISPERSION_FORMULAS && !digit[1])
        return read_formula(page, *digit - '0', error);
    return FAIL_ON_LINE(
        page->measurement, line, error,
        "unknown type '%s'; the types are tabulated n, k and nk, and formula 1 to 9", type);
}

static bool take_scalar(Page *page, const yaml_event_t *event, Error *error)
{
    static const char *const keys[FIELD_COUNT] = {"type", "data", "wavelength_range",
                                                  "coefficients"};
    const char *text = (const char *)event->data.scalar.value;
    if (page->depth == 1)
        page->in_data = strcmp(text, "DATA") == 0;
    if (!page->in_data || page->depth != ENTRY_DEPTH)
        return true;
    page->after_key = !page->after_key;
    if (page->after_key) {
        page->field =
            text_equal(text, "range") ? FIELD_RANGE : names_find(&(Names)NAMES_OF(keys), text);
    } else if (page->field >= 0) {
        bool starts_below = event->data.scalar.style == YAML_LITERAL_SCALAR_STYLE;
        page->entry.line[page->field] = (int)event->start_mark.line + 1 + starts_below;
        page->entry.text[page->field] = arena_string(&page->measurement->arena, text);
        return page->entry.text[page->field] || FAIL_MEMORY(error);
    }
    return true;
}

static bool take_event(Page *page, const yaml_event_t *event, Error *error)
{
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return take_scalar(page, event, error);
    case YAML_MAPPING_START_EVENT:
    case YAML_SEQUENCE_START_EVENT:
        page->after_key = false;
        if (++page->depth == ENTRY_DEPTH)
            page->entry = (Entry){.line[FIELD_TYPE] = (int)event->start_mark.line + 1};
        return page->depth <= DEEPEST_NESTING ||
               FAIL_ON_LINE(page->measurement, (int)event->start_mark.line + 1, error,
                            "nested deeper than the limit of 64 levels");
    case YAML_MAPPING_END_EVENT:
    case YAML_SEQUENCE_END_EVENT:
        return page->depth-- != ENTRY_DEPTH || !page->in_data || read_entry(page, error);
    default:
        page->after_key = false;
        return true;
    }
}

bool read_yaml_page(const char *text, Measurement *measurement, Error *error)
{
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return FAIL_MEMORY(error);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));
    measurement->n.units = measurement->k.units = UNIT_BIT(UNIT_UM);
    Page page = {.measurement = measurement};
    bool ok = true;
    for (bool ended = false; ok && !ended;) {
        yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event)) {
            ok = parser.problem
                     ? FAIL_ON_LINE(
                           measurement,
                           (int)parser.problem_mark.line + (parser.error != YAML_READER_ERROR),
                           error, "not valid YAML: %s; download the page again", parser.problem)
                     : FAIL_MEMORY(error);
            break;
        }
        ended = event.type == YAML_STREAM_END_EVENT;
        ok = take_event(&page, &event, error);
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    if (ok && measurement->n.count == 0 && page.has_nonlinear_index)
        return FAIL(error,
                    "this page gives only the nonlinear index n2; use one from the 'nk' catalogue");
    if (ok && measurement->n.count + measurement->k.count == 0)
        return FAIL(error, "this page has no DATA; use a page of optical constants");
    return ok;
}
