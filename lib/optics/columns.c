#include "optics/columns.h"

#include "optics/units.h"

#include <string.h>

static bool has_word(const Label *label, const char *words)
{
    for (const char *word = label->text; *word;) {
        size_t length = strcspn(word, " ");
        if (is_one_of(word, length, words))
            return true;
        word += length + (word[length] == ' ');
    }
    return false;
}

static unsigned units_in(const Label *label)
{
    unsigned units = 0;
    for (const char *word = label->text; *word;) {
        size_t length = strcspn(word, " ");
        int unit = unit_of_word(word, length);
        units |= unit >= 0 ? UNIT_BIT(unit) : 0;
        word += length + (word[length] == ' ');
    }
    return units;
}

static bool is_only_a_unit(const Label *label)
{
    return unit_of_word(label->text, strlen(label->text)) >= 0 || strcmp(label->text, "cm 1") == 0;
}

static bool read_wavelength(const Label *label, Column *column)
{
    bool is_short = strcspn(label->text, " ") == 1;
    unsigned named = units_in(label), allowed;
    if (has_word(label, "wavenumber wavenumbers wellenzahl wn") ||
        strstr(label->text, "wave number"))
        allowed = UNIT_BIT(UNIT_WAVENUMBER);
    else if (has_word(label, "energy energie energia hv hnu") ||
             (is_short && label->text[0] == 'e' && named))
        allowed = UNIT_BIT(UNIT_EV);
    else if (has_word(label, "wavelength wavelengths wl wvl wave wavel lambda lam wellenlange "
                             "wellenlaenge longueur longitud"))
        allowed = LENGTH_UNITS;
    else if (has_word(label, "frequency freq omega"))
        allowed = 0;
    else if (is_only_a_unit(label) && !is_short)
        allowed = named;
    else
        return false;
    bool is_foreign = has_word(label, "mm pm thz ghz hz mev kev ry j") ||
                      (allowed == LENGTH_UNITS && named == UNIT_BIT(UNIT_WAVENUMBER));
    *column = (Column){.kind = COLUMN_WAVELENGTH,
                       .units = is_foreign ? 0
                                : named    ? named
                                           : allowed,
                       .prefers_um = strcmp(label->text, "wl") == 0};
    return true;
}

static ColumnKind kind_of_value(const Label *label)
{
    bool imaginary = has_word(label, "im imag imaginary i 2");
    if (has_word(label,
                 "error err uncertainty sigma std stdev sd delta d dn dk group ng nonlinear"))
        return COLUMN_OTHER;
    if (has_word(label, "eps2 e2 epsilon2 eps11 e11 epsilon11 epsi ei epsim imeps"))
        return COLUMN_EPS_IMAGINARY;
    if (has_word(label, "eps1 e1 epsilon1 epsr er epsre reeps"))
        return COLUMN_EPS_REAL;
    if (has_word(label, "eps epsilon permittivity dielectric"))
        return imaginary ? COLUMN_EPS_IMAGINARY : COLUMN_EPS_REAL;
    if (has_word(label, "temperature temp t")) /* in K */
        return COLUMN_OTHER;
    if (has_word(label, "k kappa ko ke kx ky kz n11 extinction extinktion extinktionskoeffizient"))
        return COLUMN_K;
    if (has_word(label,
                 "n eta ne nx ny nz n1 ior refractive refraction brechungsindex brechzahl indice"))
        return imaginary ? COLUMN_K : COLUMN_N;
    return COLUMN_OTHER;
}

static Column column_of_label(const char *text)
{
    Label label = fold_label(text);
    Column column = {.is_blank = !*text};
    if (!read_wavelength(&label, &column)) {
        column.kind = kind_of_value(&label);
        column.units = units_in(&label); /* in case it turns out to be the wavelength */
    }
    return column;
}

static Header header_of(const Record *record)
{
    Header header = {.count = record->count};
    for (int i = 0; i < record->count; i++) {
        header.columns[i] = column_of_label(record->cells[i].text);
        header.known += header.columns[i].kind != COLUMN_OTHER;
    }
    return header;
}

/* Joins each word to the label before it unless it plainly starts another, as "k" does after "n".
 * So "Photon energy (eV) n k" is three labels. */
static void join_words(Record *record)
{
    int count = 0;
    for (int i = 0; i < record->count; i++) {
        const char *word = record->cells[i].text;
        Label label = fold_label(word);
        ColumnKind kind = column_of_label(word).kind;
        ColumnKind so_far =
            count ? column_of_label(record->cells[count - 1].text).kind : COLUMN_OTHER;
        bool is_aside = strchr("([/", *word) || is_only_a_unit(&label) ||
                        has_word(&label, "in of index coefficient length number");
        bool continues =
            has_word(&label, "energy") ? so_far == COLUMN_OTHER : kind == so_far && kind;
        if (count == 0 || !(is_aside || continues)) {
            record->cells[count++] = record->cells[i];
            continue;
        }
        char *joined = record->cells[count - 1].text;
        size_t length = strlen(joined);
        if (length + 1 + strlen(word) <= LONGEST_CELL) {
            joined[length] = ' ';
            memcpy(joined + length + 1, word, strlen(word) + 1);
        }
    }
    record->count = count;
}

Header read_header(const char *text, Dialect dialect, int cells)
{
    Record record;
    if (dialect.delimiter != ' ') {
        read_record(text, dialect, &record);
        Header header = header_of(&record);
        if (header.count > 1) /* else it may be a comment that does not use the delimiter */
            return header;
    }
    static const char delimiters[] = "\t,; ";
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        read_record(text, (Dialect){*delimiter, '.'}, &record);
        if (*delimiter == ' ' && record.count != cells)
            join_words(&record);
        if (record.count == cells)
            return header_of(&record);
    }
    return (Header){0};
}
