#include "jobs/calibrate.h"

#include "base/text.h"
#include "jobs/export.h"
#include "light/checker_finder.h"

#include <string.h>

static bool read_photograph(const Runtime *runtime, const char *path, Image *image,
                            bool *is_bounded, Job *job, Error *error)
{
    return outputs_protect(&job->outputs, path, error) &&
           photograph_read(runtime, path, image, is_bounded, &job->notes, error);
}

static bool fit_chart(const CalibrationRequest *request, CheckerView view, const Material *material,
                      Patch patches[PATCHES], Calibration *calibration, Job *job, Error *error)
{
    enum { POOR_FIT = 4 };
    const char *path = request->chart ? request->chart : request->photograph;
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
    Image picture = {0};
    bool ok = checker_picture(&view, patches, calibration, &picture, error) &&
              job_stage_image(job,
                              material_output_path(&job->outputs.arena, request->folder, material,
                                                   "_patches.png"),
                              &picture, error);
    image_free(&picture);
    return ok;
}

static void correct(const Calibration *calibration, Image *image)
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

bool calibrate_photograph(const Runtime *runtime, const CalibrationRequest *request,
                          Patch patches[PATCHES], Calibration *calibration, Job *job, Error *error)
{
    Material material = material_empty();
    material.name = request->name;
    material.edges = EDGES_CLAMP;
    Image images[2] = {{0}}, chart = {0};
    CheckerView view = {.photograph = request->chart ? &chart : images};
    bool ok =
        read_photograph(runtime, request->photograph, &images[0], &view.is_bounded, job, error) &&
        (!request->chart ||
         read_photograph(runtime, request->chart, &chart, &view.is_bounded, job, error)) &&
        (!request->parallel ||
         (read_photograph(runtime, request->parallel, &images[1], NULL, job, error) &&
          check_same_size(request->parallel, &images[1], request->photograph, &images[0],
                          error))) &&
        (!request->has_corners ||
         fit_chart(request, view, &material, patches, calibration, job, error));
    int count = request->parallel ? 2 : 1;
    for (int i = 0; ok && request->has_corners && i < count; i++)
        correct(calibration, &images[i]);
    if (ok && request->parallel)
        subtract_diffuse(&images[0], &images[1]);
    Surface surface = {.runtime = runtime, .material = &material, .notes = &job->notes};
    const Rows *maps[ROLE_COUNT] = {0};
    for (int i = 0; ok && i < count; i++) {
        Role role = i ? ROLE_SPECULAR : ROLE_ALBEDO;
        clamp_to_reflectance(&images[i], ROLES[role].name, &job->notes);
        maps[role] = rows_of_image(&surface.arena, runtime->simd, &images[i],
                                   (int[]){RED, GREEN, BLUE}, 3, TRANSFER_NONE);
        ok = maps[role] || FAIL_MEMORY(error);
    }
    ok = ok &&
         job_stage_new_material(job, &surface, material, maps, request->folder, 1, 1, error) &&
         outputs_commit(&job->outputs, error);
    arena_free(&surface.arena);
    image_free(&chart);
    image_free(&images[0]);
    image_free(&images[1]);
    return ok;
}
