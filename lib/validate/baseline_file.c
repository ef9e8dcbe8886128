/* A baseline as JSON, with a line for each finding so that it compares and merges well. */
#include "validate/baseline.h"

#include "base/path.h"
#include "base/text.h"
#include "validate/places.h"

enum { BASELINE_VERSION = 1 };

static bool require_keys(const cJSON *object, const char *const *keys, int count, Error *error)
{
    for (int i = 0; i < count; i++)
        if (!json_field(object, keys[i]))
            return FAIL(error, "\"%s\" is missing; make a baseline with --write-baseline", keys[i]);
    return true;
}

static bool read_entry(Arena *arena, const cJSON *item, BaselineEntry *entry, Error *error)
{
    static const char *const keys[] = {"material", "rule", "map", "severity", "share", "amount"};
    if (!json_check_keys(item, &(Names)NAMES_OF(keys), error))
        return false;
    if (!require_keys(item, keys, COUNT_OF(keys), error))
        return false;
    if (!json_get_string(arena, item, "material", &entry->material, error))
        return false;
    int rule = 0, role = 0, severity = 0;
    if (!json_get_choice(item, "rule", &RULE_NAMES, &rule, error))
        return false;
    if (!json_get_choice(item, "map", &(Names)NAMES_OF(ROLES), &role, error))
        return false;
    if (!json_get_choice(item, "severity", &SEVERITY_NAMES, &severity, error))
        return false;
    entry->rule = (Rule)rule;
    entry->role = (Role)role;
    entry->severity = (Severity)severity;
    if (!json_get_number(item, "share", 0, 1, &entry->share, error))
        return false;
    return json_get_number(item, "amount", 0, MOST_DEPTH, &entry->amount, error);
}

static bool read_entries(Arena *arena, const cJSON *list, Baseline *baseline, Error *error)
{
    if (!cJSON_IsArray(list))
        return FAIL(error, "\"findings\" must be a list, in [ ]");
    const cJSON *item;
    cJSON_ArrayForEach (item, list) {
        BaselineEntry entry = {0};
        if (!read_entry(arena, item, &entry, error))
            return FAIL_AT(error, "finding %d", baseline->count + 1);
        if (!baseline_add(arena, baseline, entry))
            return FAIL_MEMORY(error);
    }
    baseline_sort(baseline);
    return true;
}

static bool read_norm(const cJSON *object, AlbedoNorm *norm, Error *error)
{
    static const char *const keys[] = {"log_median", "log_spread"};
    if (!json_check_keys(object, &(Names)NAMES_OF(keys), error))
        return false;
    if (!require_keys(object, keys, COUNT_OF(keys), error))
        return false;
    if (!json_get_number(object, "log_median", -100, 100, &norm->log_median, error))
        return false;
    return json_get_number(object, "log_spread", 0, 200, &norm->log_spread, error);
}

static bool read_document(Arena *arena, const cJSON *document, const char *path, Baseline *baseline,
                          Error *error)
{
    static const char *const keys[] = {"findings", "root", "version", "albedo"};
    enum { REQUIRED_KEYS = 2 };
    if (!json_check_version(document, BASELINE_VERSION, error))
        return false;
    if (!require_keys(document, keys, REQUIRED_KEYS, error))
        return false;
    if (!json_check_keys(document, &(Names)NAMES_OF(keys), error))
        return false;

    const char *root = NULL;
    if (!json_get_string(arena, document, "root", &root, error))
        return false;
    baseline->root = place_join(arena, place_of_path(arena, path_folder(arena, path)), root);
    if (!baseline->root)
        return FAIL_MEMORY(error);
    const cJSON *albedo = json_field(document, "albedo");
    if (albedo && !read_norm(albedo, &baseline->norm, error))
        return FAIL_AT(error, "in \"albedo\"");
    return read_entries(arena, json_field(document, "findings"), baseline, error);
}

bool baseline_read(Arena *arena, const char *path, Baseline *baseline, Notes *notes, Error *error)
{
    cJSON *document = json_read(path, notes, error);
    if (!document)
        return false;
    bool ok = read_document(arena, document, path, baseline, error);
    cJSON_Delete(document);
    return ok || FAIL_AT(error, "%s", path);
}

static void append_quoted(Buffer *text, const char *value)
{
    cJSON *item = value ? json_text(value) : NULL;
    char *quoted = cJSON_PrintUnformatted(item);
    if (quoted)
        buffer_add(text, quoted);
    else
        text->failed = true;
    cJSON_free(quoted);
    cJSON_Delete(item);
}

void baseline_print(Arena *arena, const Baseline *baseline, const char *path, Buffer *text)
{
    const char *folder = place_of_path(arena, path_folder(arena, path));
    buffer_format(text, "{\n  \"version\": %d,\n  \"root\": ", BASELINE_VERSION);
    append_quoted(text, place_seen_from(arena, folder, baseline->root));
    if (baseline->norm.log_spread > 0)
        buffer_format(text, ",\n  \"albedo\": {\"log_median\": %s, \"log_spread\": %s}",
                      number_fixed(baseline->norm.log_median, 2).text,
                      number_fixed(baseline->norm.log_spread, 2).text);
    buffer_add(text, ",\n  \"findings\": [");
    for (int i = 0; i < baseline->count; i++) {
        const BaselineEntry *entry = &baseline->entries[i];
        buffer_format(text, "%s\n    {\"material\": ", i > 0 ? "," : "");
        append_quoted(text, entry->material);
        buffer_format(text,
                      ", \"rule\": \"%s\", \"map\": \"%s\", \"severity\": \"%s\", \"share\": %s, "
                      "\"amount\": %s}",
                      names_at(&RULE_NAMES, (int)entry->rule), ROLES[entry->role].name,
                      names_at(&SEVERITY_NAMES, (int)entry->severity),
                      number_fixed(entry->share, 4).text, number_fixed(entry->amount, 4).text);
    }
    buffer_add(text, "\n  ]\n}\n");
}
