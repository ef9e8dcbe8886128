#include "discover/name_layouts.h"

#include "discover/name_words.h"

#include <string.h>

/* The roles at the end of a name, the last first. */
typedef struct {
    MapUse uses[MOST_USES];
    size_t starts[MOST_USES];
    int count;
} RoleRun;

static bool is_single_role(const Convention *word)
{
    return word && word->kind == WORD_ROLE && word->meanings[0].use_count == 1 &&
           !word->meanings[0].uses[0].channels[0];
}

/* Letters such as the "a" and "b" of "wall_a_b_n" are too common to spell out a layout. */
static bool can_spell_layout(const Convention *word, size_t length)
{
    return is_single_role(word) && (length > 1 || !(word->options & WORD_WEAK));
}

/* Where the longest word for a single role that ends at `end` starts. */
static const Convention *single_role_at(const Trimmed *name, size_t end, size_t *start)
{
    const Convention *word = words_ending_at(name->conventions, name->name, end, WORD_ROLE, start);
    bool is_compound = word && (!is_single_role(word) || word->rank > RANK_PLAIN);
    if (is_compound) { /* "rough_ao" may be two roles as well as one word */
        size_t last = word_start(name->name, end);
        const Convention *part = conventions_find(name->conventions, name->name + last, end - last);
        if (is_single_role(part)) {
            word = part;
            *start = last;
        }
    }
    return word && can_spell_layout(word, end - *start) ? word : NULL;
}

/* Only the first role of a run can have three channels. */
static RoleRun find_role_run(const Trimmed *name)
{
    RoleRun run = {0};
    unsigned roles = 0;
    for (size_t end = name->end, start; end > 0 && run.count < MOST_USES;) {
        const Convention *word = single_role_at(name, end, &start);
        if (!word || roles & meaning_roles(&word->meanings[0]))
            break;
        MapUse use = word->meanings[0].uses[0];
        bool is_wide = ROLES[use.role].planes > 1;
        if (is_wide && run.count > 1)
            break;
        roles |= ROLE_BIT(use.role);
        run.uses[run.count] = use;
        run.starts[run.count++] = start;
        if (is_wide)
            break;
        end = word_end_before(name->name, start);
    }
    return run;
}

/* The run's roles in the order of the name, each in the channel that `letters` gives it. */
static Meaning lay_out(const RoleRun *run, const char *letters)
{
    Meaning meaning = {.use_count = run->count};
    for (int i = 0; i < run->count; i++) {
        meaning.uses[i] = run->uses[run->count - 1 - i];
        if (ROLES[meaning.uses[i].role].planes == 1)
            meaning.uses[i].channels[0] = letters[i];
    }
    return meaning;
}

bool read_spelled_out(const Trimmed *name, NameReading *reading)
{
    RoleRun run = find_role_run(name);
    if (run.count < 2)
        return false;
    Convention layout = {.rank = RANK_SPELLED_OUT, .options = WORD_DOUBTFUL};
    Meaning *meanings = layout.meanings;
    MapUse first = run.uses[run.count - 1];
    if (run.count == 2)
        meanings[layout.meaning_count++] = lay_out(&run, "ra");
    if (ROLES[first.role].planes == 1)
        meanings[layout.meaning_count++] = lay_out(&run, "rgba");
    else /* without an alpha channel, "Albedo_AO" is an albedo with its occlusion baked in */
        meanings[layout.meaning_count++] = (Meaning){{first}, 1};
    *reading = reading_at(name, &layout, run.starts[run.count - 1]);
    reading->form = FORM_SPELLED_OUT;
    return true;
}

/* The use that glTF's packing gives the role at the end of a name, or NULL. */
static const MapUse *gltf_use_at(const Trimmed *name, size_t *start)
{
    static const MapUse USES[] = {
        {ROLE_OCCLUSION, 0, "r"}, {ROLE_GLOSS, UNIT_ROUGHNESS, "g"}, {ROLE_METALLIC, 0, "b"}};
    const Convention *word =
        words_ending_at(name->conventions, name->name, name->end, WORD_ROLE, start);
    for (int i = 0; is_single_role(word) && i < COUNT_OF(USES); i++)
        if (word->meanings[0].uses[0].role == USES[i].role)
            return &USES[i];
    return NULL;
}

/* Where the text that ends at `end` begins to repeat the start of the name, or 0. */
static size_t find_repeated_stem(const char *name, size_t end)
{
    for (size_t at = end / 2; at + 2 < end; at++)
        if (at > 0 && memcmp(name, name + at, end - at) == 0)
            return at;
    return 0;
}

bool read_joined_names(const Trimmed *name, NameReading *reading)
{
    if (!find_repeated_stem(name->name,
                            word_end_before(name->name, word_start(name->name, name->end))))
        return false;
    Convention layout = {.meaning_count = 1, .rank = RANK_SPELLED_OUT};
    Meaning *meaning = layout.meanings;
    size_t start = 0;
    for (Trimmed part = *name; part.end > 0;) {
        trim_tags_to_role(&part);
        const MapUse *use = gltf_use_at(&part, &start);
        if (!use || meaning_roles(meaning) & ROLE_BIT(use->role))
            return false;
        meaning->uses[meaning->use_count++] = *use;
        size_t repeat = find_repeated_stem(name->name, word_end_before(name->name, start));
        part.end = word_end_before(name->name, repeat);
    }
    if (meaning->use_count < 2)
        return false;
    *reading = reading_at(name, &layout, start);
    reading->form = FORM_SPELLED_OUT;
    return true;
}
