#include "validate/baseline.h"

#include "validate/places.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool baseline_add(Arena *arena, Baseline *baseline, BaselineEntry entry)
{
    BaselineEntry *entries = arena_grow(arena, baseline->entries, baseline->count, sizeof *entries);
    if (!entries)
        return false;
    baseline->entries = entries;
    entries[baseline->count++] = entry;
    return true;
}

/* Four decimals keep the file short, and its lines alike from one writing to the next. */
static float rounded(double value)
{
    return (float)(round(10000 * value) / 10000);
}

bool baseline_add_findings(Arena *arena, Baseline *baseline, const char *material,
                           const Findings *findings)
{
    for (int i = 0; i < findings->count; i++) {
        const Finding *finding = &findings->items[i];
        BaselineEntry entry = {.material = material,
                               .rule = finding->rule,
                               .role = finding->role,
                               .severity = finding->severity,
                               .share = rounded(finding->fraction),
                               .amount = rounded(finding_amount(finding))};
        if (!baseline_add(arena, baseline, entry))
            return false;
    }
    return true;
}

static int compare_entries(const void *a, const void *b)
{
    const BaselineEntry *first = a, *second = b;
    int by_material = strcmp(first->material, second->material);
    if (by_material != 0)
        return by_material;
    const double differences[] = {(int)first->rule - (int)second->rule,
                                  (int)first->role - (int)second->role,
                                  (int)first->severity - (int)second->severity,
                                  first->share - second->share, first->amount - second->amount};
    for (int i = 0; i < COUNT_OF(differences); i++)
        if (differences[i] != 0)
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

void baseline_sort(Baseline *baseline)
{
    if (baseline->count > 0)
        qsort(baseline->entries, (size_t)baseline->count, sizeof(BaselineEntry), compare_entries);
}

BaselineEntries baseline_entries_of(const Baseline *baseline, const char *material)
{
    int first = 0, end = baseline->count;
    while (first < end) {
        int middle = first + (end - first) / 2;
        if (strcmp(baseline->entries[middle].material, material) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    while (end < baseline->count && strcmp(baseline->entries[end].material, material) == 0)
        end++;
    return (BaselineEntries){end > first ? &baseline->entries[first] : NULL, end - first};
}

/* The size rule names only the first map that breaks it, so mending that one is no new fault in the
 * next. */
static bool is_same_fault(const BaselineEntry *entry, const Finding *finding)
{
    return entry->rule == finding->rule &&
           (entry->role == finding->role || entry->rule == RULE_SIZE);
}

/* The margins let a map be exported again, or touched up, without failing for its noise. */
static bool is_worse(const Finding *finding, const BaselineEntry *entry)
{
    const double rounding = 0.0001;
    if (finding->severity > entry->severity)
        return true;
    if (finding->fraction > entry->share + fmin(0.1 * entry->share, 0.02) + rounding)
        return true;
    return finding_amount(finding) > 1.1 * entry->amount + 0.02 * entry->share + rounding;
}

void baseline_compare(BaselineEntries recorded, Findings *findings)
{
    for (int f = 0; f < findings->count; f++) {
        Finding *finding = &findings->items[f];
        finding->standing = STANDING_NEW;
        for (int i = 0; i < recorded.count && finding->standing != STANDING_KNOWN; i++) {
            const BaselineEntry *entry = &recorded.items[i];
            if (!is_same_fault(entry, finding))
                continue;
            finding->standing = is_worse(finding, entry) ? STANDING_WORSE : STANDING_KNOWN;
            finding->recorded_fraction = entry->share;
            finding->recorded_severity = entry->severity;
        }
    }
}

bool baseline_is_mended(const BaselineEntry *entry, const Rules *rules, const Findings *findings)
{
    if (rules->of[entry->rule].severity == SEVERITY_OFF)
        return false;
    for (int i = 0; i < findings->count; i++)
        if (is_same_fault(entry, &findings->items[i]))
            return false;
    return true;
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* The folders from which a recorded material leads to one of the places, once for each time. */
typedef struct {
    const char **roots;
    int count;
} RootVotes;

static bool collect_votes(Arena *arena, const Baseline *baseline, const char *place,
                          RootVotes *votes)
{
    for (const char *cut = strchr(place, '/'); cut; cut = strchr(cut + 1, '/')) {
        if (baseline_entries_of(baseline, cut + 1).count == 0)
            continue;
        const char *root = arena_substring(arena, place, (size_t)(cut - place));
        votes->roots = arena_grow(arena, votes->roots, votes->count, sizeof root);
        if (!root || !votes->roots)
            return false;
        votes->roots[votes->count++] = root;
    }
    return true;
}

/* Of equals, the first in order wins, which is the outer of two nested folders. */
static const char *winner_of(RootVotes votes, int *winning_count)
{
    qsort(votes.roots, (size_t)votes.count, sizeof *votes.roots, compare_texts);
    const char *winner = NULL;
    for (int i = 0, run = 0; i < votes.count; i++) {
        run = i > 0 && strcmp(votes.roots[i], votes.roots[i - 1]) == 0 ? run + 1 : 1;
        if (run > *winning_count) {
            *winning_count = run;
            winner = votes.roots[i];
        }
    }
    return winner;
}

static int count_materials(const Baseline *baseline)
{
    int count = 0;
    for (int i = 0; i < baseline->count; count++)
        i += baseline_entries_of(baseline, baseline->entries[i].material).count;
    return count;
}

bool baseline_follow_library(Arena *arena, Baseline *baseline, const char *const *places, int count)
{
    RootVotes votes = {0};
    bool any_within_root = false;
    for (int i = 0; i < count; i++) {
        any_within_root |= place_is_within(places[i], baseline->root);
        if (!collect_votes(arena, baseline, places[i], &votes))
            return false;
    }
    if (votes.count == 0)
        return true;
    for (int i = 0; i < votes.count; i++)
        if (strcmp(votes.roots[i], baseline->root) == 0)
            return true;

    int found_again = 0;
    const char *winner = winner_of(votes, &found_again);
    /* Within the root, a few matches are new materials that share a name with recorded ones. */
    bool is_most_of_library = found_again >= 2 && 2 * found_again > count_materials(baseline);
    if (!any_within_root || is_most_of_library)
        baseline->root = winner;
    return true;
}
