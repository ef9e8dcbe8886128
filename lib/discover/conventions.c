#include "discover/conventions.h"

#include "base/embedded.h"
#include "base/hash.h"
#include "base/text.h"

#include <string.h>

/* In the order of WordKind. */
static const char *const KINDS[] = {"", "none", "tag", "variant", "shared"};

static const struct {
    const char *name;
    unsigned option;
    GreenHint green;
} OPTIONS[] = {
    {"weak", WORD_WEAK, GREEN_UNSAID},
    {"anywhere", WORD_ANYWHERE, GREEN_UNSAID},
    {"workflow", WORD_WORKFLOW, GREEN_UNSAID},
    {"diffuse-word", WORD_DIFFUSE, GREEN_UNSAID},
    {"depth", WORD_DEPTH, GREEN_UNSAID},
    {"resolution", WORD_RESOLUTION, GREEN_UNSAID},
    {"lod", WORD_LOD, GREEN_UNSAID},
    {"numbered", WORD_NUMBERED, GREEN_UNSAID},
    {"green=up", 0, GREEN_SAID_UP},
    {"green=down", 0, GREEN_SAID_DOWN},
};

unsigned meaning_roles(const Meaning *meaning)
{
    unsigned roles = 0;
    for (int i = 0; i < meaning->use_count; i++)
        roles |= ROLE_BIT(meaning->uses[i].role);
    return roles;
}

/* Reads ROLE or ROLE:CHANNELS, and cuts `text` at the colon. */
static bool parse_use(const RoleKeys *keys, char *text, MapUse *use, Error *error)
{
    char *colon = strchr(text, ':');
    if (colon)
        *colon = '\0';
    Names names = role_key_names(keys);
    int index;
    if (!names_choose(&names, text, "role", &index, error))
        return false;
    *use = (MapUse){.role = keys->items[index].role, .unit = keys->items[index].unit};
    if (!colon)
        return true;

    Map map = {.path = ""};
    if (!map_set_channels(&map, colon + 1))
        return FAIL(error, "'%s' names no channels; use the letters r, g, b and a", colon + 1);
    Material trial = {.gloss.unit = use->unit};
    if (!material_set_map(&trial, use->role, map, error))
        return false;
    for (int i = 0; i < min_int(map.count, 3); i++)
        use->channels[i] = to_lower(colon[1 + i]);
    return true;
}

/* Reads uses joined by "+", and cuts `text` up as it goes. */
static bool parse_meaning(const RoleKeys *keys, char *text, Meaning *meaning, Error *error)
{
    *meaning = (Meaning){0};
    for (char *next; text; text = next) {
        next = strchr(text, '+');
        if (next)
            *next++ = '\0';
        MapUse use;
        if (!parse_use(keys, text, &use, error))
            return false;
        if (meaning_roles(meaning) & ROLE_BIT(use.role))
            return FAIL(error, "it gives the %s map twice; keep one", ROLES[use.role].name);
        if (meaning->use_count == MOST_USES)
            return FAIL(error, "it has more than %d roles; keep one for each channel", MOST_USES);
        meaning->uses[meaning->use_count++] = use;
    }
    return true;
}

static unsigned roles_named(const RoleKeys *keys, const char *name)
{
    if (strcmp(name, "any") == 0)
        return ROLE_BIT(ROLE_COUNT) - 1;
    Names names = role_key_names(keys);
    int index = names_find(&names, name);
    return index < 0 ? 0 : ROLE_BIT(keys->items[index].role);
}

/* Reads one piece of what follows the "=" in a row: a meaning, or an option. */
static void parse_term(const RoleKeys *keys, char *term, Convention *row)
{
    int kind = names_find(&(Names)NAMES_OF(KINDS), term);
    int option = names_find(&(Names)NAMES_OF(OPTIONS), term);
    Error unused; /* a test tries every row */
    if (kind >= 0) {
        row->kind = (WordKind)kind;
    } else if (option >= 0) {
        row->options |= OPTIONS[option].option;
        row->green = OPTIONS[option].green ? OPTIONS[option].green : row->green;
    } else if (text_starts_with(term, "rank=")) {
        row->rank = term[strlen("rank=")] - '0';
    } else if (text_starts_with(term, "beside=")) {
        row->options |= WORD_DOUBTFUL;
        row->trusted_beside = roles_named(keys, term + strlen("beside="));
    } else if (strcmp(term, "or") != 0 && row->meaning_count < MOST_MEANINGS) {
        row->meaning_count +=
            parse_meaning(keys, term, &row->meanings[row->meaning_count], &unused);
    }
}

static bool words_equal(const Word *a, const Word *b)
{
    return a->length == b->length && memcmp(a->text, b->text, a->length) == 0;
}

/* The slot that holds the word, or the empty one where it would go. */
static size_t find_slot(const Conventions *conventions, const Word *word)
{
    size_t slot = (size_t)(hash_bytes(word->text, word->length).low % WORD_SLOTS);
    while (conventions->words[slot].text && !words_equal(&conventions->words[slot], word))
        slot = (slot + 1) % WORD_SLOTS;
    return slot;
}

static void add_word(Conventions *conventions, Word word)
{
    if (conventions->word_count++ < WORD_SLOTS * 3 / 4)
        conventions->words[find_slot(conventions, &word)] = word;
}

static void parse_row(const RoleKeys *keys, const char *line, Conventions *conventions)
{
    Convention *row = &conventions->rows[conventions->row_count++];
    *row = (Convention){.rank = RANK_PLAIN};
    bool past_words = false;
    for (size_t length; (length = strcspn(line, " ;\r\n")) > 0;) {
        char term[80] = "";
        if (*line == '=')
            past_words = true;
        else if (!past_words)
            add_word(conventions, (Word){line, length, row});
        else if (length < sizeof term)
            parse_term(keys, memcpy(term, line, length), row);
        line += length + strspn(line + length, " ;");
    }
}

void conventions_init(Conventions *conventions)
{
    memset(conventions, 0, sizeof *conventions);
    RoleKeys keys = role_keys();
    const char *line = embedded_file(&EMBEDDED_SUFFIXES, 0)->contents;
    while (*line && conventions->row_count < MOST_CONVENTIONS) {
        bool is_comment = line[0] == '#' && strchr(" \r\n", line[1]);
        if (!is_comment)
            parse_row(&keys, line, conventions);
        line += strcspn(line, "\r\n");
        line += strspn(line, "\r\n");
    }
}

/* Lower case without separators, as the tables hold words. False if that is too long for one. */
static bool spell_plainly(const char *text, size_t length, char plain[LONGEST_WORD], Word *word)
{
    *word = (Word){.text = plain};
    for (size_t i = 0; i < length; i++) {
        if (is_name_separator(text[i]))
            continue;
        if (word->length == LONGEST_WORD || text[i] == '#')
            return false;
        plain[word->length++] = to_lower(text[i]);
    }
    return true;
}

static const Convention *find_own(const Conventions *conventions, const Word *word)
{
    for (int i = 0; i < conventions->own_count; i++)
        if (words_equal(&conventions->own_words[i], word))
            return conventions->own_words[i].convention;
    return NULL;
}

bool conventions_add(Arena *arena, Conventions *conventions, const char *suffix,
                     const char *meaning, Error *error)
{
    char *plain = arena_alloc(arena, LONGEST_WORD, 1), *text = arena_string(arena, meaning);
    Convention *row = ARENA_NEW(arena, Convention);
    Word *words = arena_grow(arena, conventions->own_words, conventions->own_count, sizeof *words);
    if (!plain || !text || !row || !words)
        return FAIL_MEMORY(error);
    conventions->own_words = words;

    Word word;
    if (!spell_plainly(suffix, strlen(suffix), plain, &word))
        return FAIL(error, "a suffix has at most %d letters, and no #", LONGEST_WORD);
    if (find_own(conventions, &word))
        return FAIL(error, "it is given twice, as letter case and separators do not count");
    *row = (Convention){.rank = word.length ? RANK_PROJECT : RANK_NO_SUFFIX};
    RoleKeys keys = role_keys();
    if (text_equal(text, KINDS[WORD_NO_ROLE]))
        row->kind = WORD_NO_ROLE;
    else if (text_equal(text, KINDS[WORD_TAG]))
        row->kind = WORD_TAG;
    else if (!parse_meaning(&keys, text, &row->meanings[row->meaning_count++], error))
        return false;
    word.convention = row;
    words[conventions->own_count++] = word;
    return true;
}

static const Convention *find_built_in(const Conventions *conventions, const Word *word)
{
    return conventions->words[find_slot(conventions, word)].convention;
}

const Convention *conventions_find(const Conventions *conventions, const char *text, size_t length)
{
    char plain[LONGEST_WORD];
    Word word;
    if (!spell_plainly(text, length, plain, &word))
        return NULL;
    const Convention *found = find_own(conventions, &word);
    if (found)
        return found;
    bool is_split_abbreviation = word.length <= SHORT_WORD && word.length < length;
    if (is_split_abbreviation) /* "wall_A_MR" does not end in "amr" */
        return NULL;
    found = find_built_in(conventions, &word);
    if (found)
        return found;

    /* Try again with "#" for each number. */
    size_t kept = 0;
    bool has_number = false;
    for (size_t i = 0; i < word.length; i++) {
        has_number |= is_digit(plain[i]);
        if (!is_digit(plain[i]))
            plain[kept++] = plain[i];
        else if (kept == 0 || plain[kept - 1] != '#')
            plain[kept++] = '#';
    }
    word.length = kept;
    return has_number ? find_built_in(conventions, &word) : NULL;
}
