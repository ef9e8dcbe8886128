#include "jobs/calibrate.h"

#include "base/text.h"
#include "jobs/export.h"
#include "light/checker_finder.h"

#include <string.h>

/* An image stays empty if the request does not name it. */
typedef struct {
    Image surface, parallel, chart;
    bool chart_is_bounded; /* of the photograph that shows the chart: see photograph_read */
} Photographs;

static bool read_photograph(const Runtime *runtime, const char *path, Image *image,
                            bool *is_bounded, Job *job, Error *error)
{
    if (!outputs_protect(&job->outputs, path, error))
        return false;
    return photograph_read(runtime, path, image, is_bounded, &job->notes, error);
}

static bool read_photographs(const Runtime *runtime, const CalibrationRequest *request,
                             Photographs *photos, Job *job, Error *error)
{
    bool *is_bounded = &photos->chart_is_bounded;
    if (!read_photograph(runtime, request->photograph, &photos->surface, is_bounded, job, error))
        return false;
    if (request->chart &&
        !read_photograph(runtime, request->chart, &photos->chart, is_bounded, job, error))
        return false;
    if (!request->parallel)
        return true;
    if (!read_photograph(runtime, request->parallel, &photos->parallel, NULL, job, error))
        return false;
    return check_same_size(request->parallel, &photos->parallel, request->photograph,
                           &photos->surface, error);
}

static bool fit_chart(const CalibrationRequest *request, const Photographs *photos,
                      const Material *material, Patch patches[PATCHES], Calibration *calibration,
                      Job *job, Error *error)
{
    enum { POOR_FIT = 4 }; /* a mean CIEDE2000 difference */
    const char *path = request->chart ? request->chart : request->photograph;
    CheckerView view = {.photograph = request->chart ? &photos->chart : &photos->surface,
                        .is_bounded = photos->chart_is_bounded};
    memcpy(view.corners, request->corners, sizeof view.corners);
    if (!checker_calibrate(&view, patches, calibration, error))
        return FAIL_AT(error, "%s", path);
    for (int i = 0; i < PATCHES; i++)
        if (patches[i].clipped)
            notes_add(&job->notes, NOTE_WARNING, "patch-clipped",
                      "%s: the %s patch is clipped, so it is left out of the fit", path,
                      PATCH_NAMES[i]);
    if (calibration->mean > POOR_FIT)
        notes_add(&job->notes, NOTE_WARNING, "poor-fit",
                  "%s: the fit is poor; light the chart evenly, and develop the photograph without "
                  "a tone curve",
                  path);
    const char *picture_path =
        material_output_path(&job->outputs.arena, request->folder, material, "_patches.png");
    Image picture = {0};
    bool ok = checker_picture(&view, patches, calibration, &picture, error) &&
              job_stage_image(job, picture_path, &picture, error);
    image_free(&picture);
    return ok;
}

static void apply_calibration(const Calibration *calibration, Image *image)
{
    for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; i++) {
        Vec3 *texel = (Vec3 *)image->pixels + i;
        Triple albedo = calibration_apply(calibration, (Triple){{texel->x, texel->y, texel->z}});
        *texel = vec3((float)albedo.at[0], (float)albedo.at[1], (float)albedo.at[2]);
    }
}

/* Light that enters a surface loses its polarisation, so both photographs hold the same diffuse
 * light, and only the parallel one the specular. */
static void subtract_diffuse(const Image *cross, Image *parallel)
{
    for (size_t i = 0; i < 3 * (size_t)cross->width * (size_t)cross->height; i++)
        ((float *)parallel->pixels)[i] -= ((const float *)cross->pixels)[i];
}

/* Noise takes a few samples just outside 0-1, so the warning has some tolerance. */
static void clamp_to_reflectance(Image *image, const char *what, Notes *notes)
{
    size_t count = 3 * (size_t)image->width * (size_t)image->height, above = 0, below = 0;
    for (float *sample = image->pixels; sample < (float *)image->pixels + count; sample++) {
        above += *sample > 1.001f;
        below += *sample < -0.02f;
        *sample = saturate(*sample);
    }
    if (above + below > count / 1000)
        notes_add(notes, NOTE_WARNING, "calibration-clamped",
                  "%s of the %s lies outside 0-1, and is clamped; check that the light and the "
                  "exposure are even",
                  percent_text((double)(above + below) / (double)count).text, what);
}

static const Rows *reflectance_rows(Surface *surface, Image *image, Role role)
{
    clamp_to_reflectance(image, ROLES[role].name, surface->notes);
    return rows_of_image(&surface->arena, surface->runtime->simd, image, (int[]){RED, GREEN, BLUE},
                         3, TRANSFER_NONE);
}

static bool stage_maps(Surface *surface, const CalibrationRequest *request, Photographs *photos,
                       Job *job, Error *error)
{
    const Rows *maps[ROLE_COUNT] = {0};
    if (request->parallel)
        subtract_diffuse(&photos->surface, &photos->parallel);
    maps[ROLE_ALBEDO] = reflectance_rows(surface, &photos->surface, ROLE_ALBEDO);
    if (request->parallel)
        maps[ROLE_SPECULAR] = reflectance_rows(surface, &photos->parallel, ROLE_SPECULAR);
    if (surface->arena.failed)
        return FAIL_MEMORY(error);
    return job_stage_new_material(job, surface, *surface->material, maps, request->folder, 1, 1,
                                  error);
}

static bool calibrate_into_job(Surface *surface, const CalibrationRequest *request,
                               Photographs *photos, Patch patches[PATCHES],
                               Calibration *calibration, Job *job, Error *error)
{
    if (!read_photographs(surface->runtime, request, photos, job, error))
        return false;
    if (request->has_corners) {
        if (!fit_chart(request, photos, surface->material, patches, calibration, job, error))
            return false;
        apply_calibration(calibration, &photos->surface);
        apply_calibration(calibration, &photos->parallel);
    }
    if (!stage_maps(surface, request, photos, job, error))
        return false;
    return outputs_commit(&job->outputs, error);
}

bool calibrate_photograph(const Runtime *runtime, const CalibrationRequest *request,
                          Patch patches[PATCHES], Calibration *calibration, Job *job, Error *error)
{
    Material material = material_empty();
    material.name = request->name;
    material.edges = EDGES_CLAMP;
    Surface surface = {.runtime = runtime, .material = &material, .notes = &job->notes};
    Photographs photos = {0};
    bool ok = calibrate_into_job(&surface, request, &photos, patches, calibration, job, error);
    arena_free(&surface.arena);
    image_free(&photos.surface);
    image_free(&photos.parallel);
    image_free(&photos.chart);
    return ok;
}
