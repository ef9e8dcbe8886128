#include "discover/folder_names.h"

#include "base/path.h"
#include "base/text.h"
#include "discover/udim.h"
#include "format/image_file.h"

#include <stdlib.h>
#include <string.h>

/* A file's vote for a stem: that of its likeliest reading. */
typedef struct {
    const char *key;
    const char *name; /* of the file, so that it cannot back itself, even from another format */
} Vote;

typedef struct {
    Vote *items; /* sorted */
    int count;
} Votes;

typedef struct {
    Folder *folder;
    const Conventions *conventions;
    Votes firm, weak;
    NameSet names; /* of the files that end in a single letter */
    bool has_workflow_tags;
} Neighbours;

/* A file's name has at most 255 characters, of up to four bytes. */
enum { KEY_SIZE = 1024 };

const Appearance *folder_look_at(Folder *folder, NamedFile *file)
{
    if (!file->was_looked_at) {
        MaterialList *list = folder->list;
        const char *path = path_join(folder->scratch, folder->path, file->file);
        Error error = {ERROR_MEMORY, ""};
        file->was_looked_at = true;
        file->could_be_read = path && appearance_of_file(&list->appearances, list->passed_over,
                                                         path, &file->appearance, &error);
        folder->scratch->failed |= !file->could_be_read && error.code == ERROR_MEMORY;
    }
    return file->could_be_read ? &file->appearance : NULL;
}

static void level_separators(char *key)
{
    for (; *key; key++)
        if (is_name_separator(*key))
            *key = '_';
}

/* A copy of the start of a name, with "_" for each separator. */
static char *stem_key(Arena *arena, const char *name, size_t length)
{
    char *key = arena_substring(arena, name, length);
    if (key)
        level_separators(key);
    return key;
}

/* The stem, then any words after the role. */
static void spell_stem(const NamedFile *file, const NameReading *reading, char stem[KEY_SIZE])
{
    NamePart variant = reading->variant;
    bool has_both = reading->stem_length > 0 && variant.end > variant.start;
    snprintf(stem, KEY_SIZE, "%.*s%s%.*s", (int)reading->stem_length, file->name,
             has_both ? "_" : "", (int)(variant.end - variant.start), file->name + variant.start);
}

static int compare_votes(const void *a, const void *b)
{
    return text_compare(((const Vote *)a)->key, ((const Vote *)b)->key);
}

/* Whether another file votes for the reading's stem. */
static bool is_backed(const Votes *votes, const NamedFile *file, const NameReading *reading)
{
    char key[KEY_SIZE];
    size_t length = reading->stem_length < KEY_SIZE ? reading->stem_length : KEY_SIZE - 1;
    memcpy(key, file->name, length);
    key[length] = '\0';
    level_separators(key);
    int low = 0, high = votes->count;
    while (low < high) {
        int middle = (low + high) / 2;
        if (text_compare(votes->items[middle].key, key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < votes->count && text_equal(votes->items[low].key, key); low++)
        if (!text_equal(votes->items[low].name, file->name))
            return true;
    return false;
}

static const NameReading *first_firm(const NameReadings *readings, int from)
{
    for (int i = from; i < readings->count; i++)
        if (reading_is_firm(&readings->items[i]))
            return &readings->items[i];
    return NULL;
}

static bool ends_in_letter(const char *name)
{
    size_t length = strlen(name);
    return length > 2 && is_name_separator(name[length - 2]) && !is_digit(name[length - 1]);
}

static void cast_vote(Neighbours *neighbours, const NamedFile *file)
{
    Arena *scratch = neighbours->folder->scratch;
    if (ends_in_letter(file->name))
        name_set_add(scratch, &neighbours->names, file->name);
    NameReadings readings;
    name_readings(neighbours->conventions, file->name, &readings);
    const NameReading *firm = first_firm(&readings, 0), *likeliest = firm ? firm : readings.items;
    if (readings.count == 0 || likeliest->form == FORM_NO_SUFFIX ||
        likeliest->convention.kind != WORD_ROLE)
        return;
    neighbours->has_workflow_tags |= likeliest->tags.names_workflow;
    Votes *votes = firm ? &neighbours->firm : &neighbours->weak;
    const char *key = stem_key(scratch, file->name, likeliest->stem_length);
    if (key)
        votes->items[votes->count++] = (Vote){key, file->name};
}

static bool has_sibling(const Neighbours *neighbours, const char *name, char letter)
{
    char sibling[KEY_SIZE];
    snprintf(sibling, sizeof sibling, "%.*s%c", (int)strlen(name) - 1, name, letter);
    return name_set_has(&neighbours->names, sibling);
}

/* Letters also count (a, b, c, d), and name directions (n, e, s, w) and sides (l, r). */
static bool is_in_series(const Neighbours *neighbours, const char *name)
{
    if (!ends_in_letter(name))
        return false;
    if (has_sibling(neighbours, name, 'b') && has_sibling(neighbours, name, 'c'))
        return true;
    return has_sibling(neighbours, name, 'w') || has_sibling(neighbours, name, 'l');
}

/* The reading with the longest stem that other files firmly vote for. "old_metal_rough" is a plain
 * roughness map where there is a set called "old_metal", and "robot_arm" has no suffix where there
 * is one called that. */
static const NameReading *longest_backed(const Neighbours *neighbours, const NamedFile *file,
                                         const NameReadings *readings)
{
    const NameReading *best = NULL;
    for (const NameReading *at = readings->items; at < readings->items + readings->count; at++) {
        bool best_is_unmistakable = best && best->convention.options & WORD_ANYWHERE;
        if (at->form == FORM_NO_SUFFIX && best_is_unmistakable)
            break;
        if ((!best || at->stem_length > best->stem_length) &&
            is_backed(&neighbours->firm, file, at))
            best = at;
    }
    return best;
}

/* "Painted_Metal_Height" spells out two roles, but if it is grey it holds only the last. */
static const NameReading *unpack_if_grey(Folder *folder, NamedFile *file,
                                         const NameReadings *readings, const NameReading *chosen,
                                         bool is_backed_by_others)
{
    const NameReading *shorter = first_firm(readings, (int)(chosen - readings->items) + 1);
    if (!shorter || chosen->convention.meanings[0].use_count < 2)
        return chosen;
    bool is_one_word = !is_name_separator(file->name[shorter->role.start - 1]);
    if (chosen->form == FORM_SUFFIX && (is_backed_by_others || is_one_word))
        return chosen;
    const Appearance *look = folder_look_at(folder, file);
    bool is_plain = !look || (look->is_grey && !look->varies[ALPHA]);
    return is_plain ? shorter : chosen;
}

/* For a name that has no firm reading. False if it has no reading at all. */
static bool choose_unfirm(const Neighbours *neighbours, NamedFile *file,
                          const NameReadings *readings)
{
    const NameReading *first = readings->items, *weak = NULL, *no_suffix = NULL;
    for (const NameReading *at = first; at < first + readings->count; at++) {
        if (at->form == FORM_NO_SUFFIX && is_backed(&neighbours->weak, file, at)) {
            file->reading = *at;
            return true;
        }
        if (at->form == FORM_NO_SUFFIX)
            no_suffix = at;
        else if (!weak)
            weak = at;
    }
    if (weak && weak->convention.kind == WORD_NO_ROLE) {
        file->reading = *weak;
        return true;
    }
    if (name_loose_reading(neighbours->conventions, file->name, &file->reading)) {
        bool is_unmistakable = file->reading.convention.options & WORD_ANYWHERE;
        bool project_reads_all = no_suffix && !(no_suffix->convention.options & WORD_WEAK);
        if (is_unmistakable || (!weak && !project_reads_all))
            return true;
    }
    if (!weak && !no_suffix)
        return false;
    file->reading = weak ? *weak : *no_suffix;
    return true;
}

/* In a folder of Poliigon's, rock_FUR_2K_METALNESS is no metallic map. */
static bool is_unknown_map_of_workflow(const Neighbours *neighbours, const NamedFile *file,
                                       const NameReading *reading)
{
    if (!neighbours->has_workflow_tags || reading->tags.names_workflow)
        return false;
    const char *word = file->name + reading->role.start;
    return strcmp(word, "METALNESS") == 0 || strcmp(word, "SPECULAR") == 0;
}

static void choose_reading(const Neighbours *neighbours, NamedFile *file)
{
    NameReadings readings;
    name_readings(neighbours->conventions, file->name, &readings);
    const NameReading *backed = longest_backed(neighbours, file, &readings);
    const NameReading *chosen = backed ? backed : first_firm(&readings, 0);
    bool is_taught = readings.count > 0 && readings.items[0].convention.rank == RANK_PROJECT;
    if (!backed && is_taught)
        chosen = readings.items;
    if (chosen)
        file->reading = *unpack_if_grey(neighbours->folder, file, &readings, chosen, backed);
    else if (!choose_unfirm(neighbours, file, &readings))
        file->stray = STRAY_NO_ROLE;

    Convention *convention = &file->reading.convention;
    if (convention->kind == WORD_NO_ROLE)
        file->stray = STRAY_OTHER_KIND;
    else if (chosen && !backed && is_unknown_map_of_workflow(neighbours, file, chosen))
        file->stray = STRAY_NO_ROLE;
    bool is_letter = file->reading.role.end - file->reading.role.start == 1;
    if (is_letter && !is_taught && is_in_series(neighbours, file->name)) {
        convention->options |= WORD_WEAK | WORD_DOUBTFUL;
        convention->trusted_beside = 0;
    }
}

static void set_stem(Arena *scratch, NamedFile *file)
{
    char stem[KEY_SIZE];
    spell_stem(file, &file->reading, stem);
    file->stem =
        file->tile ? arena_format(scratch, "%s.%d", stem, file->tile) : arena_string(scratch, stem);
    file->key = file->stem ? stem_key(scratch, file->stem, strlen(file->stem)) : NULL;
}

/* "_1024" is a resolution, unless the folder has lower numbers. ".1024" is always a tile. */
static int tile_of(const char *file, bool among_tiles)
{
    size_t length = (size_t)(path_extension(file) - file);
    int tile = udim_tile(file, length);
    if (!tile || tile < 1024 || among_tiles)
        return tile;
    return file[length - UDIM_ENDING] == '.' ? tile : 0;
}

static void list_files(Folder *folder, const char *const *files)
{
    for (int i = 0; i < folder->count; i++)
        folder->has_tiles |= tile_of(files[i], false) > 0;
    for (int i = 0; i < folder->count; i++) {
        int tile = tile_of(files[i], folder->has_tiles);
        size_t length = (size_t)(path_extension(files[i]) - files[i]) - (tile ? UDIM_ENDING : 0);
        folder->files[i] = (NamedFile){.file = files[i],
                                       .name = arena_substring(folder->scratch, files[i], length),
                                       .tile = tile,
                                       .stray = is_image_name(files[i]) ? STRAY_NOT : STRAY_FORMAT};
    }
}

static int compare_files(const void *a, const void *b)
{
    const NamedFile *first = a, *second = b;
    if (!first->key != !second->key)
        return first->key ? -1 : 1;
    int by_key = first->key ? text_compare(first->key, second->key) : 0;
    return by_key ? by_key : strcmp(first->file, second->file);
}

bool folder_read_names(Folder *folder, const char *const *files, int count)
{
    Arena *scratch = folder->scratch;
    Neighbours neighbours = {.folder = folder,
                             .conventions = &folder->list->rules->conventions,
                             .firm.items = arena_alloc(scratch, (size_t)count, sizeof(Vote)),
                             .weak.items = arena_alloc(scratch, (size_t)count, sizeof(Vote))};
    folder->files = arena_alloc(scratch, (size_t)count, sizeof *folder->files);
    folder->count = count;
    if (!folder->files || !neighbours.firm.items || !neighbours.weak.items)
        return false;
    list_files(folder, files);
    if (scratch->failed)
        return false;

    NamedFile *end = folder->files + count;
    for (NamedFile *file = folder->files; file < end; file++)
        if (!file->stray)
            cast_vote(&neighbours, file);
    qsort(neighbours.firm.items, (size_t)neighbours.firm.count, sizeof(Vote), compare_votes);
    qsort(neighbours.weak.items, (size_t)neighbours.weak.count, sizeof(Vote), compare_votes);
    for (NamedFile *file = folder->files; file < end; file++) {
        if (!file->stray)
            choose_reading(&neighbours, file);
        if (!file->stray)
            set_stem(scratch, file);
    }
    qsort(folder->files, (size_t)count, sizeof *folder->files, compare_files);
    return !scratch->failed;
}
