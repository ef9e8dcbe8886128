/* The rules that judge a normal map as a whole: its transfer curve, its space and its green. */
#include "validate/validation.h"

#include "base/text.h"

#include <math.h>

/* On a real surface the slope in X changes down the rows as the slope in Y does across the columns,
 * but with the opposite sign when Y is up. */
static bool check_green(Validation *validation, Error *error)
{
    const ViewTotals *view = &validation->views[VIEW_CURL];
    if (!check_texels(validation, VIEW_CURL, PLANE_BIT(CURL_PLANES) - 1, error))
        return false;
    double spread = sqrt(view->planes[OUT_CURL_FIRST].sum * view->planes[OUT_CURL_SECOND].sum);
    double correlation = spread > 0 ? view->planes[OUT_CURL_CROSS].sum / spread : 0;
    double by_chance = 4 / sqrt(1.0 + (double)view->planes[OUT_CURL_FIRST].positive);
    bool is_up = validation->surface->material->green == GREEN_UP;
    if (correlation > fmax(0.25, by_chance))
        add_map_finding(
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

/* Straight up is stored as 128, which the sRGB curve takes to 188 one way and to 55 the other. */
static bool went_through_srgb(double mean_red, double mean_green, double mean_length)
{
    bool was_encoded = fabs(mean_red - 184) < 14 && fabs(mean_green - 184) < 14;
    bool was_decoded = fabs(mean_red - 62) < 18 && fabs(mean_green - 62) < 18;
    return (was_encoded || was_decoded) && mean_length > 1.05;
}

bool check_normals(Validation *validation, Error *error)
{
    uint32_t planes = PLANE_BIT(OUT_STORED_X) | PLANE_BIT(OUT_STORED_Y) | PLANE_BIT(OUT_LENGTH) |
                      PLANE_BIT(OUT_UNIT_Z);
    if (!check_texels(validation, VIEW_NORMALS, planes, error))
        return false;
    const ViewTotals *view = &validation->views[VIEW_NORMALS];
    if (view->planes[OUT_JUDGED].positive == 0)
        return true;

    double mean_red = 255 * judged_mean(view, OUT_STORED_X);
    double mean_green = 255 * judged_mean(view, OUT_STORED_Y);
    double mean_z = judged_mean(view, OUT_UNIT_Z);
    if (went_through_srgb(mean_red, mean_green, judged_mean(view, OUT_LENGTH))) {
        Finding *finding =
            add_map_finding(validation, RULE_WRONG_TRANSFER, ROLE_NORMAL,
                            "Export it as raw data, with no colour management.",
                            "It went through the sRGB curve: its red and green average %ld "
                            "and %ld. Expected: about 128.",
                            lrint(mean_red), lrint(mean_green));
        /* This tells the fix which way the curve went. */
        if (finding)
            finding->worst = mean_red;
    } else if (mean_z < 0.45) {
        add_map_finding(
            validation, RULE_NORMAL_NOT_TANGENT_SPACE, ROLE_NORMAL,
            "Bake it in tangent space, where it looks mostly lilac. If this is unused space, "
            "give a mask.",
            "Its Z averages %s, as in object or world space, or with swapped channels. "
            "Expected: over 0.45.",
            number_fixed(mean_z, 2).text);
        return true;
    }
    return check_green(validation, error);
}
