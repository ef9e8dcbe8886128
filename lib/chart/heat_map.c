#include "chart/heat_map.h"

#include "validate/validate.h"

typedef struct {
    Evidence evidence;
    int map_plane; /* the map follows the view's planes */
    int map_planes;
} Painting;

static void paint(Row in, Row out, const void *parameters)
{
    static const float mild[3] = {0.90f, 0.52f, 0.0f}, severe[3] = {1.0f, 0.97f, 0.55f};
    static const float unjudged[3] = {0.05f, 0.09f, 0.22f};
    const Painting *painting = parameters;
    const float *judged = row_plane(in, OUT_JUDGED),
                *excess = row_plane(in, painting->evidence.excess_plane);
    /* The map shows through as the grey of its green, or of its only plane. */
    const float *shade = row_plane(in, painting->map_plane + painting->map_planes / 2);
    for (int c = 0; c < 3; c++) {
        float *plane = row_plane(out, c);
        for (int x = 0; x < in.width; x++) {
            if (excess[x] > 0) {
                float heat = saturate(excess[x] / painting->evidence.full_excess);
                plane[x] = mild[c] + (severe[c] - mild[c]) * heat;
            } else if (judged[x] > 0) {
                plane[x] = 0.12f + 0.30f * saturate(shade[x]);
            } else {
                plane[x] = unjudged[c];
            }
        }
    }
}

const Rows *heat_map_rows(Surface *surface, const Profile *profile, const Finding *finding)
{
    Arena *arena = &surface->arena;
    Rules rules = material_rules(profile, surface->material);
    const Rows *view = inspected_rows(surface, profile, &rules, finding->evidence->view);
    const Rows *map = surface_role(surface, finding->role);
    if (ROLES[finding->role].is_color)
        map = rows_recurved(arena, surface->runtime->simd, map, true);
    if (!view || !map)
        return NULL;
    const Rows *parts[] = {view, rows_nearest(arena, map, view->width, view->height, 0)};
    Painting painting = {*finding->evidence, view->planes, map->planes};
    return rows_apply(arena, rows_stack(arena, parts, 2), 3, paint, &painting, sizeof painting);
}
