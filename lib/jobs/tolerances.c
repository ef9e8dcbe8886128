#include "jobs/tolerances.h"

#include "base/text.h"
#include "jobs/looks.h"

typedef struct {
    const Settings *settings;
    ToleranceChart *chart;
    Look looks[MOST_TOLERANCE_COLUMNS];
    Arena *arena;
} ChartCook;

static bool add_texture(const CookRequest *request, const Texture *texture, int index, Look *look,
                        Arena *arena, ToleranceColumn *column, Error *error)
{
    size_t packed;
    if (!texture_packed_size(texture, &packed, error))
        return false;
    column->memory += texture_size(texture);
    column->packed += packed;
    column->textures[column->texture_count++] =
        arena_format(arena, "%s  %dx%d %s", look->profile->textures[index].suffix, texture->width,
                     texture->height, FORMATS[texture->format].name);
    if (arena->failed)
        return FAIL_MEMORY(error);
    return look_set_texture(request->runtime, look, index, texture, error);
}

static bool cook_column(Surface *surface, ChartCook *cook, int index, Error *error)
{
    ToleranceColumn *column = &cook->chart->columns[index];
    Settings settings = *cook->settings;
    settings.tolerance = column->tolerance;
    Recipe recipe;
    recipe_resolve(&settings, surface->material, &recipe);
    CookRequest request = cook_request(surface, &recipe);
    if (index == 0)
        return cook_look(&request, &cook->looks[0], surface->notes, error);

    CookedTexture cooked[MOST_TEXTURES] = {0};
    bool ok = cook_textures(&request, cooked, error);
    for (int t = 0; ok && t < MOST_TEXTURES; t++)
        if (request.wanted & TEXTURE_BIT(t))
            ok = add_texture(&request, &cooked[t].texture, t, &cook->looks[index], cook->arena,
                             column, error);
    cooked_textures_free(cooked);
    return ok && shading_error_of_top(surface->runtime, &cook->looks[0], &cook->looks[index],
                                      &column->error, error);
}

static bool cook_columns(Surface *surface, void *context, Error *error)
{
    ChartCook *cook = context;
    for (int i = 0; i < cook->chart->count + 2; i++) {
        float tolerance = i < 2 ? 0 : cook->chart->tolerances[i - 2];
        const char *heading = i == 0 ? "Source" : "No tolerance";
        if (tolerance > 0)
            heading = arena_format(cook->arena, "Tolerance %s", number_text(tolerance, 6).text);
        cook->chart->columns[i] =
            (ToleranceColumn){.look = &cook->looks[i], .heading = heading, .tolerance = tolerance};
        if (!heading)
            return FAIL_MEMORY(error);
        if (!cook_column(surface, cook, i, error))
            return false;
    }
    return true;
}

bool write_tolerance_chart(const PreviewRequest *request, const Material *material,
                           ToleranceChart *chart, Job *job, Error *error)
{
    const Settings *settings = settings_for(request->settings, material);
    ChartCook cook = {.settings = settings, .chart = chart, .arena = &job->outputs.arena};
    for (int i = 0; i < MOST_TOLERANCE_COLUMNS; i++)
        look_begin(&cook.looks[i], &settings->profile, material->edges);
    notes_append(&job->notes, &material->notes);
    Lighting lighting = {0};
    Scene scene = request->scene;
    scene.lighting = &lighting;
    bool ok = material_check(material, error) && job_protect_material(job, material, error) &&
              run_on_profile_sources(request->page.runtime, settings, material, cook_columns, &cook,
                                     job, error) &&
              preview_lighting(request, &lighting, job, error) &&
              chart_tolerances(&request->page, &scene, material->name, chart->columns,
                               chart->count + 2, &job->outputs, error) &&
              preview_finish(job, error);
    lighting_free(&lighting);
    for (int i = 0; i < MOST_TOLERANCE_COLUMNS; i++) {
        look_free(&cook.looks[i]);
        chart->columns[i].look = NULL;
    }
    return ok;
}
