/* The rules that judge a map as a whole. */
#include "validate/validate.h"

#include "base/text.h"
#include "color/srgb.h"
#include "validate/validate_texels.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define PLANE_BIT(plane) (1u << (plane))

Rules material_rules(const Profile *profile, const Material *material)
{
    return rules_changed(profile->rules, &material->rules);
}

static PRINTF_LIKE(5) Finding *report(Validation *validation, Rule rule, Role role,
                                      const char *remedy, const char *format, ...)
{
    if (validation->rules.of[rule].tolerance >= 1)
        return NULL;
    Finding *finding = findings_add(validation->findings, validation->surface->material,
                                    &validation->rules, rule, role);
    char message[FINDING_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (finding)
        finding_describe(validation->findings, finding, message, remedy);
    return finding;
}

/* Linear values in an sRGB file crowd below the darkest albedo, yet nearly all are above it when
 * read as linear. Black paint beside a lighter one is as dark, but has nothing near the limit, and
 * is flat where a photograph is not. */
static bool check_albedo_transfer(Validation *validation, Error *error)
{
    Surface *surface = validation->surface;
    const Map *map = &surface->material->maps[ROLE_ALBEDO];
    const Tallied *view = &validation->views[VIEW_REFLECTANCE];
    const Image *image = map->path ? surface_image(surface, map) : NULL;
    double dielectric = tallied_share(view, OUT_DIELECTRIC_LUMINANCE);
    if (!image || image->type == SAMPLE_F32 ||
        validation->rules.of[RULE_ALBEDO_TOO_DARK].severity == SEVERITY_OFF || dielectric < 0.25 ||
        tallied_share(view, OUT_TOO_DARK) < 0.3 * dielectric)
        return true;

    enum { GRID = 96 };
    const Rows *grid = rows_nearest(&surface->arena, view->rows, GRID, GRID, 0);
    Image sampled;
    if (!rows_to_image(surface->runtime,
                       rows_some_planes(&surface->arena, grid, 0, OUT_DIELECTRIC_ALBEDO + 1),
                       SAMPLE_F32, &sampled, error))
        return false;
    float low = validation->rules.ranges[RANGE_ALBEDO].low,
          low_as_linear = 255 * srgb_to_linear(low / 255);
    int count = 0, dark = 0, near = 0, still_dark = 0, tones[256] = {0}, commonest = 0;
    for (int i = 0; i < GRID * GRID; i++) {
        float value = ((const float *)sampled.pixels)[2 * i + OUT_DIELECTRIC_ALBEDO],
              code = 255 * linear_to_srgb(value);
        if (value < 0)
            continue;
        count++;
        dark += code < low;
        near += fabsf(code - low) < 0.4f * low;
        still_dark += code < low_as_linear - 1;
        commonest = max_int(commonest, ++tones[linear_to_srgb8(value)]);
    }
    image_free(&sampled);
    if ((near < 0.15 * count && dark < 0.9 * count) || still_dark > 0.03 * count ||
        commonest >= 0.4 * count)
        return true;
    Finding *finding =
        report(validation, RULE_WRONG_TRANSFER, ROLE_ALBEDO,
               "If the material is not really this dark, export it as sRGB.",
               "It may hold linear values: %s is too dark as sRGB, and nearly none as linear.",
               percent_text((double)dark / count).text);
    if (finding) /* a dark material looks the same */
        finding->severity = SEVERITY_WARNING;
    return true;
}

static bool check_reflectance(Validation *validation, Error *error)
{
    const Tallied *view = &validation->views[VIEW_REFLECTANCE];
    if (!validate_view(validation, VIEW_REFLECTANCE, PLANE_BIT(OUT_DIELECTRIC_LUMINANCE), error))
        return false;
    double judged = (double)view->planes[OUT_JUDGED].positive /
                    ((double)view->rows->width * view->rows->height);
    if (judged < 0.005)
        notes_add(validation->surface->notes, NOTE_WARNING, "few-texels-judged",
                  "%s: only %s of the texels are opaque and unmasked, and so judged; check the "
                  "alpha and the mask",
                  validation->surface->material->name, percent_text(judged).text);
    double dielectric = tallied_share(view, OUT_DIELECTRIC_LUMINANCE);
    if (material_has(validation->surface->material, ROLE_ALBEDO) && dielectric >= 0.1)
        validation->findings->mean_albedo =
            tallied_mean(view, OUT_DIELECTRIC_LUMINANCE) / dielectric;
    return check_albedo_transfer(validation, error);
}

/* On a real surface the slope in X changes down the rows as the slope in Y does across the columns,
 * but with the opposite sign when Y is up. */
static bool check_green(Validation *validation, Error *error)
{
    const Tallied *view = &validation->views[VIEW_CURL];
    if (!validate_view(validation, VIEW_CURL, PLANE_BIT(CURL_PLANES) - 1, error))
        return false;
    double spread = sqrt(view->planes[OUT_CURL_FIRST].sum * view->planes[OUT_CURL_SECOND].sum);
    double correlation = spread > 0 ? view->planes[OUT_CURL_CROSS].sum / spread : 0;
    double by_chance = 4 / sqrt(1.0 + (double)view->planes[OUT_CURL_FIRST].positive);
    bool is_up = validation->surface->material->green == GREEN_UP;
    if (correlation > fmax(0.25, by_chance))
        report(
            validation, RULE_NORMAL_GREEN_FLIPPED, ROLE_NORMAL,
            is_up
                ? "Invert its green, or say that it is down with --green down or in the material "
                  "file."
                : "Invert its green, or say that it is up with --green up or in the material file.",
            "It is read as green %s, but its slopes fit a surface only with green %s (correlation "
            "%s).",
            is_up ? "up" : "down", is_up ? "down" : "up", number_fixed(correlation, 2).text);
    return true;
}

static bool check_normals(Validation *validation, Error *error)
{
    const Tallied *view = &validation->views[VIEW_NORMALS];
    if (!validate_view(validation, VIEW_NORMALS, PLANE_BIT(OUT_UNIT_Z + 1) - 1, error))
        return false;
    if (view->planes[OUT_JUDGED].positive == 0)
        return true;
    /* Straight up is 128, which the sRGB curve takes to 188 one way and to 55 the other. */
    double x = 255 * tallied_mean(view, OUT_STORED_X), y = 255 * tallied_mean(view, OUT_STORED_Y);
    double z = tallied_mean(view, OUT_UNIT_Z);
    bool encoded = fabs(x - 184) < 14 && fabs(y - 184) < 14,
         decoded = fabs(x - 62) < 18 && fabs(y - 62) < 18;
    if ((encoded || decoded) && tallied_mean(view, OUT_LENGTH) > 1.05) {
        Finding *finding = report(validation, RULE_WRONG_TRANSFER, ROLE_NORMAL,
                                  "Export it as raw data, with no colour management.",
                                  "It went through the sRGB curve: its red and green average %ld "
                                  "and %ld. Expected: about 128.",
                                  lrint(x), lrint(y));
        if (finding)
            finding->worst = x;
    } else if (z < 0.45) {
        report(validation, RULE_NORMAL_NOT_TANGENT_SPACE, ROLE_NORMAL,
               "Bake it in tangent space, where it looks mostly lilac. If this is unused space, "
               "give a mask.",
               "Its Z averages %s, as in object or world space, or with swapped channels. "
               "Expected: over 0.45.",
               number_fixed(z, 2).text);
        return true;
    }
    return check_green(validation, error);
}

static const char *size_fault(const Image *image, const Image *first, const Rules *rules)
{
    int width = image->width, height = image->height;
    if ((float)max_int(width, height) > rules->ranges[RANGE_SIZE].high)
        return "is larger than the profile allows";
    if ((float)min_int(width, height) < rules->ranges[RANGE_SIZE].low)
        return "is smaller than the profile allows";
    if ((width & (width - 1)) || (height & (height - 1)))
        return "is not a power of two a side, so its mips blur more, and its blocks may not fit";
    if ((int64_t)width * first->height != (int64_t)height * first->width)
        return "has other proportions than the material's first map";
    return NULL;
}

static void check_sizes(Validation *validation)
{
    const Image *first = NULL;
    for (int role = 0; role < ROLE_COUNT; role++) {
        const Map *map = &validation->surface->material->maps[role];
        const Image *image =
            map->path && role != ROLE_MASK && sources_get(validation->surface->sources, map->path)
                ? surface_image(validation->surface, map)
                : NULL;
        first = first ? first : image;
        const char *fault = image ? size_fault(image, first, &validation->rules) : NULL;
        if (fault) {
            report(validation, RULE_SIZE, (Role)role,
                   "Author the maps at one shape, such as 1024x1024 or 2048x512.", "%dx%d %s.",
                   image->width, image->height, fault);
            return;
        }
    }
}

static void check_stray(Validation *validation)
{
    static const Role main_roles[] = {ROLE_ALBEDO, ROLE_NORMAL, ROLE_GLOSS};
    const Material *material = validation->surface->material;
    for (int i = 0; material->stray && i < COUNT_OF(main_roles); i++) {
        if (material_has(material, main_roles[i]))
            continue;
        report(validation, RULE_STRAY_MAP, main_roles[i],
               "Name it for its role, in a format such as PNG, or name it in a material file.",
               "%s may be a map that it lacks, but is not read as one.", material->stray);
        return;
    }
}

static int compare_findings(const void *a, const void *b)
{
    const Finding *first = a, *second = b;
    return first->rule != second->rule ? (int)first->rule - (int)second->rule
                                       : (int)first->role - (int)second->role;
}

/* The wrong transfer explains the lengths, which then need no finding of their own. */
static void tidy(Findings *findings)
{
    const Finding *length = findings_find(findings, RULE_NORMAL_LENGTH, ROLE_NORMAL);
    if (length && findings_find(findings, RULE_WRONG_TRANSFER, ROLE_NORMAL))
        findings->items[length - findings->items] = findings->items[--findings->count];
    qsort(findings->items, (size_t)findings->count, sizeof(Finding), compare_findings);
}

/* A constant at the end of the range is no lost detail, unless it had to be clamped. */
static bool gloss_may_clip(const Material *material, const Profile *profile)
{
    const Map *map = &material->maps[ROLE_GLOSS];
    bool clamped = map->path;
    if (!map->path && map->count > 0)
        gloss_convert(map->constant[0], material->gloss, profile->gloss, &clamped);
    return clamped;
}

bool validate_surface(Surface *surface, const Profile *profile, Findings *findings, Error *error)
{
    const Material *material = surface->material;
    Validation validation = {.surface = surface,
                             .profile = profile,
                             .rules = material_rules(profile, material),
                             .findings = findings};
    bool ok =
        check_reflectance(&validation, error) &&
        (!gloss_may_clip(material, profile) || validate_view(&validation, VIEW_GLOSS, 0, error)) &&
        (!material_has(material, ROLE_NORMAL) || check_normals(&validation, error));
    if (ok)
        check_sizes(&validation);
    check_stray(&validation);
    tidy(findings);
    return ok && (!findings->arena.failed || FAIL_MEMORY(error));
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

/* The median absolute deviation, which the outliers themselves cannot stretch. */
AlbedoNorm albedo_norm(double *means, int count)
{
    enum { FEWEST_MATERIALS = 5 };
    const double deviations_per_median = 1.4826, least_spread = 0.3;
    int kept = 0;
    for (int i = 0; i < count; i++)
        if (means[i] > 0)
            means[kept++] = log(means[i]);
    if (kept < FEWEST_MATERIALS)
        return (AlbedoNorm){0};
    double middle = median(means, kept);
    for (int i = 0; i < kept; i++)
        means[i] = fabs(means[i] - middle);
    return (AlbedoNorm){middle, fmax(deviations_per_median * median(means, kept), least_spread)};
}

void validate_against_library(AlbedoNorm norm, const Profile *profile, const Material *material,
                              Findings *findings)
{
    double reach = 3.5 * norm.log_spread, mean = findings->mean_albedo;
    if (reach == 0 || mean <= 0 || fabs(log(mean) - norm.log_median) <= reach)
        return;
    Validation validation = {.surface = &(Surface){.material = material},
                             .rules = material_rules(profile, material),
                             .findings = findings};
    report(&validation, RULE_ALBEDO_OUTLIER, ROLE_ALBEDO,
           "Look at it beside the others under one light. If it is right, waive this rule.",
           "It averages sRGB %d, far from the library's %d. Expected: %d-%d.",
           linear_to_srgb8((float)mean), linear_to_srgb8((float)exp(norm.log_median)),
           linear_to_srgb8((float)exp(norm.log_median - reach)),
           linear_to_srgb8((float)exp(norm.log_median + reach)));
}
