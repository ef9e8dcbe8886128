#include "discover/naming.h"

#include "base/path.h"
#include "base/text.h"
#include "discover/name_words.h"

#include <stdlib.h>
#include <string.h>

static const Convention NO_SUFFIX = {
    .meanings = {{{{.role = ROLE_ALBEDO}}, 1}, {{{.role = ROLE_NORMAL}}, 1}},
    .meaning_count = 2,
    .rank = RANK_NO_SUFFIX,
    .options = WORD_WEAK | WORD_DOUBTFUL,
    .trusted_beside = ROLE_BIT(ROLE_NORMAL),
};

/* A name, and what has been trimmed from its end so far. */
typedef struct {
    const Conventions *conventions;
    const char *name;
    size_t end;
    NameTags tags;
    NamePart variant;
} Trimmed;

static int number_in(const char *name, size_t start)
{
    long number = strtol(name + start + strcspn(name + start, "0123456789"), NULL, 10);
    return number < 100000 ? (int)number : 100000;
}

static bool ends_in_role(const Trimmed *name)
{
    size_t start;
    return words_ending_at(name->conventions, name->name, name->end, WORD_ROLE, &start) != NULL;
}

/* Removes the last word if it is a tag. A name that is all tags keeps its first. */
static bool trim_tag(Trimmed *name)
{
    size_t start;
    const Convention *tag =
        words_ending_at(name->conventions, name->name, name->end, WORD_TAG, &start);
    if (!tag || word_end_before(name->name, start) == 0)
        return false;
    if (tag->options & WORD_RESOLUTION) {
        bool in_thousands = to_lower(name->name[name->end - 1]) == 'k';
        name->tags.resolution = number_in(name->name, start) * (in_thousands ? 1024 : 1);
    }
    if (tag->options & WORD_LOD)
        name->tags.lod = 1 + number_in(name->name, start);
    if (tag->options & WORD_NUMBERED)
        name->variant = (NamePart){start, name->end};
    if (tag->green)
        name->tags.green = tag->green;
    name->tags.count++;
    name->end = word_end_before(name->name, start);
    return true;
}

/* Stops at a role, since "map" is a tag but "mask_map" is a role. */
static void trim_tags_to_role(Trimmed *name)
{
    while (!ends_in_role(name))
        if (!trim_tag(name))
            return;
}

static NameReading reading_at(const Trimmed *name, const Convention *convention, size_t start)
{
    return (NameReading){.convention = *convention,
                         .stem_length = word_end_before(name->name, start),
                         .role = {start, name->end},
                         .variant = name->variant,
                         .tags = name->tags};
}

static void add_reading(NameReadings *readings, const NameReading *reading)
{
    if (readings->count < MOST_READINGS)
        readings->items[readings->count++] = *reading;
}

static void weaken(Convention *convention)
{
    convention->options |= WORD_WEAK | WORD_DOUBTFUL;
    convention->trusted_beside = 0;
    convention->rank = max_int(convention->rank, RANK_WEAK);
}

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

static bool read_spelled_out(const Trimmed *name, NameReading *reading)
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

static void add_suffix_readings(const Trimmed *name, NameReadings *readings)
{
    size_t starts[MOST_WORDS_JOINED];
    int count = 0;
    for (size_t end = name->end; end > 0 && count < MOST_WORDS_JOINED; count++) {
        starts[count] = word_start(name->name, end);
        end = word_end_before(name->name, starts[count]);
    }
    NameReading spelled_out;
    bool is_pending = read_spelled_out(name, &spelled_out);
    while (count-- > 0) {
        size_t start = starts[count], length = name->end - start;
        const Convention *word = conventions_find(name->conventions, name->name + start, length);
        if (!word || word->kind > WORD_NO_ROLE || (start == 0 && length == 1))
            continue;
        bool is_own = word->rank == RANK_PROJECT;
        if (is_pending && start > spelled_out.role.start && !is_own)
            add_reading(readings, &spelled_out);
        is_pending = false;
        NameReading reading = reading_at(name, word, start);
        bool is_joined = start > 0 && !is_name_separator(name->name[start - 1]);
        if (is_joined && length <= (is_own ? 1 : SHORT_WORD))
            weaken(&reading.convention);
        add_reading(readings, &reading);
    }
}

/* Poliigon ends each name in the workflow, as in rock_NRM_2K_METALNESS. */
static void add_workflow_readings(Trimmed name, NameReadings *readings)
{
    size_t start;
    const Convention *word =
        words_ending_at(name.conventions, name.name, name.end, WORD_ROLE, &start);
    if (!word || !(word->options & WORD_WORKFLOW) || word_end_before(name.name, start) == 0)
        return;
    name.end = word_end_before(name.name, start);
    if (!trim_tag(&name) || !name.tags.resolution)
        return;
    trim_tags_to_role(&name);
    name.tags.names_workflow = true;
    name.tags.is_specular_workflow = word->meanings[0].uses[0].role == ROLE_SPECULAR;
    add_suffix_readings(&name, readings);
}

static void add_no_suffix_reading(const Trimmed *name, NameReadings *readings)
{
    const Convention *own = conventions_find(name->conventions, "", 0);
    NameReading reading = reading_at(name, own ? own : &NO_SUFFIX, name->end);
    reading.form = FORM_NO_SUFFIX;
    if (reading.convention.kind == WORD_ROLE)
        add_reading(readings, &reading);
}

static Trimmed untrimmed(const Conventions *conventions, const char *name)
{
    return (Trimmed){conventions, name, .end = word_end_before(name, strlen(name))};
}

void name_readings(const Conventions *conventions, const char *name, NameReadings *readings)
{
    readings->count = 0;
    Trimmed whole = untrimmed(conventions, name), trimmed = whole;
    if (whole.end == 0)
        return;
    trim_tags_to_role(&trimmed);
    add_workflow_readings(trimmed, readings);
    add_suffix_readings(&trimmed, readings);
    add_no_suffix_reading(&whole, readings);
    if (trimmed.end < whole.end)
        add_no_suffix_reading(&trimmed, readings);
}

/* The "normal" of "rocknormal". */
static bool read_glued(const Trimmed *name, NameReading *reading)
{
    size_t start = word_start(name->name, name->end) + 1;
    for (; start + 3 <= name->end; start++) {
        const Convention *word =
            conventions_find(name->conventions, name->name + start, name->end - start);
        if (!word || word->kind != WORD_ROLE || word->options & WORD_WEAK)
            continue;
        *reading = reading_at(name, word, start);
        return true;
    }
    return false;
}

/* The last unmistakable role that other words follow, or else the last role of any kind. */
static bool read_inner(const Trimmed *name, NameReading *reading)
{
    bool found = false;
    Trimmed inner = *name;
    for (;;) {
        size_t next = word_start(name->name, inner.end), start;
        inner.end = word_end_before(name->name, next);
        if (inner.end == 0)
            return found;
        const Convention *word =
            words_ending_at(name->conventions, name->name, inner.end, WORD_ROLE, &start);
        if (!word || word->options & WORD_WEAK || (found && !(word->options & WORD_ANYWHERE)))
            continue;
        if (inner.end - start == 1 && (start == 0 || !is_name_separator(name->name[start - 1])))
            continue;
        *reading = reading_at(&inner, word, start);
        reading->variant = (NamePart){next, name->end};
        found = true;
        if (word->options & WORD_ANYWHERE)
            return true;
    }
}

bool name_loose_reading(const Conventions *conventions, const char *name, NameReading *reading)
{
    Trimmed trimmed = untrimmed(conventions, name);
    if (trimmed.end == 0)
        return false;
    trim_tags_to_role(&trimmed);
    bool is_inner = read_inner(&trimmed, reading);
    bool is_unmistakable = is_inner && reading->convention.options & WORD_ANYWHERE;
    if (!is_unmistakable && !read_glued(&trimmed, reading) && !is_inner)
        return false;
    /* As in rock_normal_detail_02. */
    if (reading->stem_length > 0 &&
        words_include(conventions, name, reading->role.end, WORD_NO_ROLE))
        return false;

    reading->form = FORM_LOOSE;
    weaken(&reading->convention);
    if (is_unmistakable) {
        reading->convention.options &= ~(unsigned)WORD_WEAK;
        reading->convention.trusted_beside = ROLE_BIT(ROLE_COUNT) - 1;
    }
    return true;
}

bool reading_is_firm(const NameReading *reading)
{
    return reading->convention.kind == WORD_ROLE && reading->form <= FORM_SPELLED_OUT &&
           !(reading->convention.options & WORD_WEAK);
}

bool readings_share_word(const char *first_name, const NameReading *first, const char *second_name,
                         const NameReading *second)
{
    size_t length = first->role.end - first->role.start;
    if (length != second->role.end - second->role.start)
        return false;
    for (size_t i = 0; i < length; i++)
        if (to_lower(first_name[first->role.start + i]) !=
            to_lower(second_name[second->role.start + i]))
            return false;
    return true;
}

void material_follow_name(Material *material, const char *name, const NameReading *reading)
{
    GreenHint green = reading->convention.green ? reading->convention.green : reading->tags.green;
    /* Unreal's textures are named T_..., and its normal maps are Direct3D's way up. */
    material->green_is_guessed = !green && text_starts_with(name, "T_");
    if (material->green_is_guessed)
        green = GREEN_SAID_DOWN;
    if (!green)
        return;
    material->green = green == GREEN_SAID_UP ? GREEN_UP : GREEN_DOWN;
    material->stated |= STATED_GREEN;
}

static bool has_separator(const char *name, NamePart part)
{
    for (size_t i = part.start; i < part.end; i++)
        if (is_name_separator(name[i]))
            return true;
    return false;
}

/* Roles that are spelled out need their pixels to confirm them, so they are passed over. */
static bool read_alone(const char *file_name, bool one_word, NameReading *reading)
{
    char name[1024] = "";
    size_t length = (size_t)(path_extension(file_name) - file_name);
    if (length >= sizeof name)
        return false;
    memcpy(name, file_name, length);
    Conventions conventions;
    NameReadings readings;
    conventions_init(&conventions);
    name_readings(&conventions, name, &readings);
    for (int i = 0; i < readings.count; i++) {
        *reading = readings.items[i];
        if (reading_is_firm(reading) && reading->form == FORM_SUFFIX &&
            !(one_word && has_separator(name, reading->role)))
            return true;
    }
    return false;
}

bool map_name_parse(const char *file_name, bool one_word, MapName *name)
{
    NameReading reading;
    if (!read_alone(file_name, one_word, &reading))
        return false;
    const Meaning *meaning = &reading.convention.meanings[0];
    *name = (MapName){.stem_length = reading.stem_length, .use_count = meaning->use_count};
    memcpy(name->uses, meaning->uses, sizeof name->uses);
    return true;
}

void material_infer_green(Material *material)
{
    const char *path = material->maps[ROLE_NORMAL].path;
    NameReading reading;
    if (path && read_alone(path_name(path), false, &reading) &&
        reading.convention.meanings[0].uses[0].role == ROLE_NORMAL)
        material_follow_name(material, path_name(path), &reading);
}
