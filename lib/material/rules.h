/* What validation looks for, and how strictly. See docs/validation.md. */
#ifndef BURNISH_MATERIAL_RULES_H
#define BURNISH_MATERIAL_RULES_H

#include "base/json.h"

typedef enum {
    RULE_ALBEDO_TOO_DARK,
    RULE_ALBEDO_TOO_BRIGHT,
    RULE_SPECULAR_TOO_LOW,
    RULE_SPECULAR_IMPLAUSIBLE,
    RULE_METAL_TOO_DARK,
    RULE_METAL_HAS_DIFFUSE,
    RULE_ENERGY,
    RULE_METALLIC_NOT_BINARY,
    RULE_NORMAL_LENGTH,
    RULE_NORMAL_BACKFACING,
    RULE_NORMAL_GREEN_FLIPPED,
    RULE_NORMAL_NOT_TANGENT_SPACE,
    RULE_GLOSS_CLIPPED,
    RULE_WRONG_TRANSFER,
    RULE_SIZE,
    RULE_ALBEDO_OUTLIER,
    RULE_STRAY_MAP,
    RULE_COUNT
} Rule;

typedef enum { SEVERITY_OFF, SEVERITY_WARNING, SEVERITY_ERROR } Severity;

/* Colour ranges are sRGB codes, as artists see them. */
typedef enum {
    RANGE_ALBEDO,
    RANGE_DIELECTRIC, /* F0, gems included */
    RANGE_METAL,      /* the luminance of F0 */
    RANGE_METAL_DIFFUSE,
    RANGE_NORMAL_LENGTH,
    RANGE_SIZE,
    RANGE_COUNT
} RangeName;

extern const Names RULE_NAMES, SEVERITY_NAMES, RANGE_NAMES;

/* A profile's, or the changes that a material makes to them. {0} changes nothing. */
typedef struct {
    struct {
        bool has_severity, has_tolerance;
        Severity severity;
        float tolerance; /* the share of texels that may break the rule */
    } of[RULE_COUNT];
    struct {
        bool is_set;
        float low, high;
    } ranges[RANGE_COUNT];
} Rules;

/* Changes what a file's "validation" object mentions. The object may be NULL. */
bool rules_read(const cJSON *object, Rules *rules, Error *error);

/* Adds the "validation" object that rules_read would turn back into these changes, if there are
 * any. */
void rules_to_json(const Rules *changes, cJSON *file);

/* `rules` with whatever `changes` sets. */
Rules rules_changed(Rules rules, const Rules *changes);

/* Switches off the rules in a comma-separated list. */
bool rules_waive(Rules *rules, const char *list, Error *error);

#endif
