#include "base/names.h"

#include "base/buffer.h"
#include "base/text.h"

#include <string.h>

enum { LONGEST_WORD = 63, MOST_LISTED = 16 };

const char *names_at(const Names *names, int index)
{
    const void *row = (const char *)names->rows + (size_t)index * names->row_size;
    return *(const char *const *)row;
}

int names_find(const Names *names, const char *word)
{
    for (int i = 0; i < names->count; i++)
        if (text_equal(names_at(names, i), word))
            return i;
    return -1;
}

/* Insertions, deletions, substitutions and swaps of neighbours each count as one edit. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int edits[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            int best = edits[i - 1][j - 1] + (to_lower(a[i - 1]) != to_lower(b[j - 1]));
            best = min_int(best, min_int(edits[i - 1][j], edits[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = min_int(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    }
    return edits[a_length][b_length];
}

void nearest_consider(Nearest *nearest, const char *candidate)
{
    size_t length = strlen(nearest->word), candidate_length = strlen(candidate);
    if (length > LONGEST_WORD || candidate_length > LONGEST_WORD)
        return;
    int distance = edit_distance(nearest->word, (int)length, candidate, (int)candidate_length);
    bool close = distance <= max_int(1, (int)length / 3) ||
                 (length >= 3 && text_starts_with(candidate, nearest->word));
    if (close && (!nearest->best || distance < nearest->distance)) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}

bool names_choose(const Names *names, const char *word, const char *what, int *index, Error *error)
{
    int found = names_find(names, word);
    if (found >= 0) {
        *index = found;
        return true;
    }
    Nearest nearest = {.word = word};
    for (int i = 0; i < names->count; i++)
        nearest_consider(&nearest, names_at(names, i));

    Buffer remedy = {0};
    if (nearest.best)
        buffer_format(&remedy, "; did you mean '%s'?", nearest.best);
    if (names->count <= MOST_LISTED) {
        buffer_add(&remedy, nearest.best ? " The choices are " : "; the choices are ");
        for (int i = 0; i < names->count; i++)
            buffer_format(&remedy, "%s%s", i ? ", " : "", names_at(names, i));
    }
    error_set(error, "unknown %s '%s'%s", what, word, buffer_text(&remedy));
    buffer_free(&remedy);
    return false;
}
