#include "material/rules.h"

#include <stdio.h>
#include <string.h>

static const char *const RULES[RULE_COUNT] = {"albedo-too-dark",
                                              "albedo-too-bright",
                                              "specular-too-low",
                                              "specular-implausible",
                                              "metal-too-dark",
                                              "metal-has-diffuse",
                                              "energy",
                                              "metallic-not-binary",
                                              "normal-length",
                                              "normal-backfacing",
                                              "normal-green-flipped",
                                              "normal-not-tangent-space",
                                              "gloss-clipped",
                                              "wrong-transfer",
                                              "size",
                                              "albedo-outlier",
                                              "stray-map"};
static const char *const SEVERITIES[] = {"off", "warning", "error"};
const Names RULE_NAMES = NAMES_OF(RULES), SEVERITY_NAMES = NAMES_OF(SEVERITIES);

static const struct {
    const char *name;
    float largest;
} RANGES[RANGE_COUNT] = {{"albedo", 255},        {"dielectric", 255},  {"metal", 255},
                         {"metal_diffuse", 255}, {"normal_length", 2}, {"size", 32768}};

const Names RANGE_NAMES = NAMES_OF(RANGES);

static bool read_range(const cJSON *ranges, RangeName name, Rules *rules, Error *error)
{
    const char *key = RANGES[name].name;
    float ends[2];
    if (!json_field(ranges, key))
        return true;
    if (!json_get_numbers(ranges, key, 2, ends, error))
        return false;
    bool rises_within = ends[0] >= 0 && ends[0] < ends[1] && ends[1] <= RANGES[name].largest;
    /* A colour range that ends by 1 was written in 0-1 by mistake, and not in sRGB codes. */
    bool is_in_wrong_unit = RANGES[name].largest == 255 && ends[1] <= 1;
    if (!rises_within || is_in_wrong_unit)
        return FAIL(error, "the range \"%s\" must rise, within 0 to %.0f", key,
                    (double)RANGES[name].largest);
    rules->ranges[name].is_set = true;
    rules->ranges[name].low = ends[0];
    rules->ranges[name].high = ends[1];
    return true;
}

/* Reads "off", or {"severity": "warning", "tolerance": 0.1}. What is absent is left alone. */
static bool read_rule_value(const cJSON *item, int *severity, float *tolerance, Error *error)
{
    static const char *const keys[] = {"severity", "tolerance"};
    if (cJSON_IsString(item))
        return names_choose(&SEVERITY_NAMES, item->valuestring, "severity", severity, error);
    if (!json_check_keys(item, &(Names)NAMES_OF(keys), error))
        return false;
    if (!json_get_choice(item, "severity", &SEVERITY_NAMES, severity, error))
        return false;
    return json_get_number(item, "tolerance", 0, 1, tolerance, error);
}

static bool read_rule(const cJSON *list, Rule rule, Rules *rules, Error *error)
{
    const cJSON *item = json_field(list, RULES[rule]);
    int severity = -1;
    float tolerance = -1;
    if (item && !read_rule_value(item, &severity, &tolerance, error))
        return FAIL_AT(error, "%s", RULES[rule]);
    if (severity >= 0) {
        rules->of[rule].has_severity = true;
        rules->of[rule].severity = (Severity)severity;
    }
    if (tolerance >= 0) {
        rules->of[rule].has_tolerance = true;
        rules->of[rule].tolerance = tolerance;
    }
    return true;
}

static bool read_ranges_and_rules(const cJSON *object, Rules *rules, Error *error)
{
    static const char *const keys[] = {"ranges", "rules"};
    if (!json_check_keys(object, &(Names)NAMES_OF(keys), error))
        return false;
    const cJSON *ranges = json_field(object, "ranges"), *list = json_field(object, "rules");
    if (ranges && !json_check_keys(ranges, &RANGE_NAMES, error))
        return false;
    if (list && !json_check_keys(list, &RULE_NAMES, error))
        return false;
    for (int name = 0; name < RANGE_COUNT; name++)
        if (!read_range(ranges, (RangeName)name, rules, error))
            return false;
    for (int rule = 0; rule < RULE_COUNT; rule++)
        if (!read_rule(list, (Rule)rule, rules, error))
            return false;
    return true;
}

bool rules_read(const cJSON *object, Rules *rules, Error *error)
{
    if (object && !read_ranges_and_rules(object, rules, error))
        return FAIL_AT(error, "in \"validation\"");
    return true;
}

static bool changes_anything(const Rules *changes)
{
    bool any = false;
    for (int name = 0; name < RANGE_COUNT; name++)
        any |= changes->ranges[name].is_set;
    for (int rule = 0; rule < RULE_COUNT; rule++)
        any |= changes->of[rule].has_severity || changes->of[rule].has_tolerance;
    return any;
}

void rules_to_json(const Rules *changes, cJSON *file)
{
    if (!changes_anything(changes))
        return;
    cJSON *object = json_add(file, "validation", cJSON_CreateObject());
    cJSON *ranges = json_add(object, "ranges", cJSON_CreateObject());
    cJSON *list = json_add(object, "rules", cJSON_CreateObject());
    for (int name = 0; name < RANGE_COUNT; name++)
        if (changes->ranges[name].is_set)
            json_add(
                ranges, RANGES[name].name,
                json_numbers((float[]){changes->ranges[name].low, changes->ranges[name].high}, 2));
    for (int rule = 0; rule < RULE_COUNT; rule++) {
        if (!changes->of[rule].has_severity && !changes->of[rule].has_tolerance)
            continue;
        cJSON *item = json_add(list, RULES[rule], cJSON_CreateObject());
        if (changes->of[rule].has_severity)
            json_add(item, "severity", json_text(SEVERITIES[changes->of[rule].severity]));
        if (changes->of[rule].has_tolerance)
            json_add(item, "tolerance", json_number(changes->of[rule].tolerance));
    }
}

Rules rules_changed(Rules rules, const Rules *changes)
{
    for (int rule = 0; rule < RULE_COUNT; rule++) {
        if (changes->of[rule].has_severity) {
            rules.of[rule].has_severity = true;
            rules.of[rule].severity = changes->of[rule].severity;
        }
        if (changes->of[rule].has_tolerance) {
            rules.of[rule].has_tolerance = true;
            rules.of[rule].tolerance = changes->of[rule].tolerance;
        }
    }
    for (int name = 0; name < RANGE_COUNT; name++)
        if (changes->ranges[name].is_set)
            rules.ranges[name] = changes->ranges[name];
    return rules;
}

bool rules_waive(Rules *rules, const char *list, Error *error)
{
    while (*(list += strspn(list, ", "))) {
        char name[64];
        int length = (int)strcspn(list, ", "), rule;
        snprintf(name, sizeof name, "%.*s", length, list);
        if (!names_choose(&RULE_NAMES, name, "rule", &rule, error))
            return false;
        rules->of[rule].has_severity = true;
        rules->of[rule].severity = SEVERITY_OFF;
        list += length;
    }
    return true;
}
