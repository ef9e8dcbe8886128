#include "validate/validate_texels.h"

#include "base/text.h"
#include "validate/validation.h"

#include <math.h>
#include <stdio.h>

typedef enum { EITHER_WORKFLOW, METALLIC_WORKFLOW, SPECULAR_WORKFLOW } Workflows;

typedef struct {
    Rule rule;
    Role role;
    Workflows workflows;
    RangeName range; /* RANGE_COUNT where the range is not the profile's to set */
    Evidence evidence;
    const char *fault; /* follows "12% of it" */
    const char *remedy;
} Check;

#define REFLECTANCE(excess, value, shown, full)      \
    {                                                \
        VIEW_REFLECTANCE, excess, value, shown, full \
    }

static const Check CHECKS[] = {
    {RULE_ALBEDO_TOO_DARK, ROLE_ALBEDO, EITHER_WORKFLOW, RANGE_ALBEDO,
     REFLECTANCE(OUT_TOO_DARK, OUT_DIELECTRIC_ALBEDO, SHOWN_AS_SRGB, 0.03f),
     "is darker than charcoal",
     "Lift the darks, and keep shadow out of the colour. If it is meant as metal, make it "
     "metallic."},
    {RULE_ALBEDO_TOO_BRIGHT, ROLE_ALBEDO, EITHER_WORKFLOW, RANGE_ALBEDO,
     REFLECTANCE(OUT_TOO_BRIGHT, OUT_DIELECTRIC_ALBEDO, SHOWN_AS_SRGB, 0.12f),
     "has a channel brighter than fresh snow",
     "Lower the highlights, or the saturation. What glows belongs in an emissive map."},
    {RULE_SPECULAR_TOO_LOW, ROLE_SPECULAR, SPECULAR_WORKFLOW, RANGE_DIELECTRIC,
     REFLECTANCE(OUT_SPECULAR_TOO_LOW, OUT_METALNESS, SHOWN_AS_SRGB, 0.017f),
     "reflects less than ice or water",
     "Paint 56 for most materials, and make a surface dull with gloss. Only baked cavities go "
     "lower."},
    {RULE_SPECULAR_IMPLAUSIBLE, ROLE_SPECULAR, SPECULAR_WORKFLOW, RANGE_COUNT,
     REFLECTANCE(OUT_BETWEEN, OUT_METALNESS, SHOWN_AS_SRGB, 0.1f),
     "is too bright for a gem and too dark for a metal",
     "Decide which it is; 'burnish f0 --list' has the values. For a semiconductor, waive this "
     "rule."},
    {RULE_METAL_TOO_DARK, ROLE_ALBEDO, METALLIC_WORKFLOW, RANGE_METAL,
     REFLECTANCE(OUT_METAL_TOO_DARK, OUT_METAL_LUMINANCE, SHOWN_AS_SRGB, 0.4f),
     "is metal that is darker than any metal",
     "Brighten it. Rust, paint, dirt and tinted glass are not metal: set metallic to 0 there."},
    {RULE_METAL_TOO_DARK, ROLE_SPECULAR, SPECULAR_WORKFLOW, RANGE_METAL,
     REFLECTANCE(OUT_METAL_TOO_DARK, OUT_METAL_LUMINANCE, SHOWN_AS_SRGB, 0.3f),
     "is metal that is darker than any metal",
     "Brighten it. Rust, paint and dirt are not metal: give them a diffuse colour and specular "
     "56."},
    {RULE_METAL_HAS_DIFFUSE, ROLE_ALBEDO, SPECULAR_WORKFLOW, RANGE_METAL_DIFFUSE,
     REFLECTANCE(OUT_METAL_HAS_DIFFUSE, OUT_METAL_DIFFUSE, SHOWN_AS_SRGB, 0.3f),
     "is metal with a diffuse colour",
     "Paint the diffuse black there: a metal's colour belongs in the specular map."},
    {RULE_ENERGY,
     ROLE_ALBEDO,
     SPECULAR_WORKFLOW,
     RANGE_COUNT,
     {VIEW_REFLECTANCE, OUT_TOO_MUCH_ENERGY, OUT_ENERGY, SHOWN_AS_NUMBER, 0.5f},
     "reflects, with the specular, more light than it receives",
     "Darken the diffuse or the specular."},
    {RULE_METALLIC_NOT_BINARY, ROLE_METALLIC, METALLIC_WORKFLOW, RANGE_COUNT,
     REFLECTANCE(OUT_BETWEEN, OUT_METALNESS, SHOWN_AS_CODE, 0.4f),
     "is half metal, away from any border",
     "Paint black or white, and make a metal dull with roughness. Only thin dust or oxide is "
     "grey."},
    {RULE_NORMAL_LENGTH,
     ROLE_NORMAL,
     EITHER_WORKFLOW,
     RANGE_NORMAL_LENGTH,
     {VIEW_NORMALS, OUT_WRONG_LENGTH, OUT_LENGTH, SHOWN_AS_NUMBER, 0.4f},
     "is not of unit length",
     "Cooking normalises it, but painting, blending or resizing may have bent it too. Bake it "
     "again."},
    {RULE_NORMAL_BACKFACING,
     ROLE_NORMAL,
     EITHER_WORKFLOW,
     RANGE_COUNT,
     {VIEW_NORMALS, OUT_BACKFACING, OUT_UNIT_Z, SHOWN_AS_NUMBER, 0.5f},
     "points into the surface, with Z below zero",
     "Bake it again with a better cage. If this is unused space, give a mask."},
    {RULE_GLOSS_CLIPPED,
     ROLE_GLOSS,
     EITHER_WORKFLOW,
     RANGE_COUNT,
     {VIEW_GLOSS, OUT_CLIPPED, OUT_GLOSS, SHOWN_AS_CODE, 1},
     "is at an end of what the profile stores, so its detail is lost",
     "Bring it in from the ends, or widen the profile's power range."},
};

double judged_share(const ViewTotals *view, int plane)
{
    int64_t judged = view->planes[OUT_JUDGED].positive;
    return judged ? (double)view->planes[plane].positive / (double)judged : 0;
}

double judged_mean(const ViewTotals *view, int plane)
{
    int64_t judged = view->planes[OUT_JUDGED].positive;
    return judged ? view->planes[plane].sum / (double)judged : 0;
}

static bool suits_material(const Check *check, const Material *material)
{
    Workflows workflows =
        material_has(material, ROLE_SPECULAR) ? SPECULAR_WORKFLOW : METALLIC_WORKFLOW;
    return material_has(material, check->role) &&
           (check->workflows == EITHER_WORKFLOW || check->workflows == workflows);
}

static bool is_in_view(const Validation *validation, const Check *check, InspectedView view)
{
    return check->evidence.view == view && suits_material(check, validation->surface->material);
}

const Evidence *rule_evidence(const Material *material, Rule rule, Role role)
{
    for (const Check *check = CHECKS; check < CHECKS + COUNT_OF(CHECKS); check++)
        if (check->rule == rule && check->role == role && suits_material(check, material))
            return &check->evidence;
    return NULL;
}

static void set_expected_range(const Validation *validation, const Check *check, Finding *finding)
{
    if (check->range != RANGE_COUNT) {
        finding->low = validation->rules.ranges[check->range].low;
        finding->high = validation->rules.ranges[check->range].high;
    } else if (check->rule == RULE_SPECULAR_IMPLAUSIBLE) {
        finding->low = validation->rules.ranges[RANGE_DIELECTRIC].high;
        finding->high = validation->rules.ranges[RANGE_METAL].low;
        finding->range_is_forbidden = true;
    } else if (check->rule == RULE_METALLIC_NOT_BINARY) {
        finding->low = 25;
        finding->high = 230;
        finding->range_is_forbidden = true;
    } else {
        bool is_gloss = check->rule == RULE_GLOSS_CLIPPED;
        finding->low = is_gloss ? 1 : 0;
        finding->high = is_gloss ? 254 : 1;
    }
}

static const char *value_prefix(const Check *check)
{
    if (check->evidence.shown == SHOWN_AS_SRGB)
        return "sRGB ";
    return check->rule == RULE_GLOSS_CLIPPED ? "stored as " : "";
}

static void write_message(Findings *findings, const Check *check, Finding *finding)
{
    NumberText low = number_text(finding->low, 4), high = number_text(finding->high, 4);
    char expected[3 * sizeof(NumberText)], message[FINDING_TEXT_BYTES];
    if (finding->range_is_forbidden)
        snprintf(expected, sizeof expected, "up to %s, or %s and over", low.text, high.text);
    else
        snprintf(expected, sizeof expected, "%s-%s", low.text, high.text);
    snprintf(message, sizeof message, "%s of it %s. Worst: %s%s at %d,%d. Expected: %s.",
             percent_text(finding->fraction).text, check->fault, value_prefix(check),
             number_text(finding->worst, 4).text, finding->x, finding->y, expected);
    finding_describe(findings, finding, message, check->remedy);
}

static bool add_texel_finding(Validation *validation, const Check *check, Error *error)
{
    Surface *surface = validation->surface;
    const ViewTotals *view = &validation->views[check->evidence.view];
    const PlaneStatistics *excess = &view->planes[check->evidence.excess_plane];
    Finding *finding = findings_add(validation->findings, surface->material, &validation->rules,
                                    check->rule, check->role);
    float values[MOST_PLANES];
    if (!finding)
        return true;
    if (!rows_texel(&surface->arena, view->rows, excess->x, excess->y, values))
        return FAIL_MEMORY(error);
    finding->evidence = &check->evidence;
    finding->fraction = judged_share(view, check->evidence.excess_plane);
    double mean_excess = excess->sum / (double)excess->positive;
    finding->depth = fmin(mean_excess / check->evidence.full_excess, MOST_DEPTH);
    finding->worst = shown_value(check->evidence.shown, values[check->evidence.value_plane]);

    /* The view is as large as its largest map, which need not be this one. */
    const Map *map = &surface->material->maps[check->role];
    const Image *image = map->path ? surface_image(surface, map) : NULL;
    finding->x = image ? excess->x * image->width / view->rows->width : 0;
    finding->y = image ? excess->y * image->height / view->rows->height : 0;
    set_expected_range(validation, check, finding);
    write_message(validation->findings, check, finding);
    return true;
}

bool check_texels(Validation *validation, InspectedView view, uint32_t more_planes, Error *error)
{
    Surface *surface = validation->surface;
    ViewTotals *totals = &validation->views[view];
    uint32_t planes = more_planes | PLANE_BIT(OUT_JUDGED);
    for (const Check *check = CHECKS; check < CHECKS + COUNT_OF(CHECKS); check++)
        if (is_in_view(validation, check, view))
            planes |= PLANE_BIT(check->evidence.excess_plane);
    totals->rows = inspected_rows(surface, validation->profile, &validation->rules, view);
    if (!surface_check(surface, totals->rows, error))
        return false;
    if (!rows_statistics(surface->runtime, totals->rows, planes, totals->planes, error))
        return false;

    for (const Check *check = CHECKS; check < CHECKS + COUNT_OF(CHECKS); check++) {
        if (!is_in_view(validation, check, view))
            continue;
        double share = judged_share(totals, check->evidence.excess_plane);
        if (share <= validation->rules.of[check->rule].tolerance)
            continue;
        if (!add_texel_finding(validation, check, error))
            return false;
    }
    return true;
}
