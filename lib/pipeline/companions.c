#include "pipeline/companions.h"

#include "base/path.h"
#include "base/text.h"
#include "material/cut_out.h"
#include "pipeline/output_paths.h"

#include <stdlib.h>
#include <string.h>

/* The number is the version of the seal. */
#define SEAL_START "burnish-1-"

enum { SEAL_LENGTH = sizeof SEAL_START - 1 + HASH_DIGITS + 1, LARGEST_COMPANION = 1 << 20 };

static void add_seal(Buffer *text)
{
    if (!text->failed)
        buffer_format(text, SEAL_START "%s\n", hash_text(hash_bytes(text->data, text->size)).text);
}

static bool seal_holds(const Buffer *text)
{
    if (text->size < SEAL_LENGTH)
        return false;
    size_t sealed = text->size - SEAL_LENGTH;
    char seal[SEAL_LENGTH + 1];
    snprintf(seal, sizeof seal, SEAL_START "%s\n", hash_text(hash_bytes(text->data, sealed)).text);
    return memcmp(text->data + sealed, seal, SEAL_LENGTH) == 0;
}

/* Version control may have changed the line ends, which is no edit. */
static bool read_without_returns(const char *path, uint64_t size, Buffer *text, Error *error)
{
    Bytes bytes;
    if (!file_read_part(path, 0, size, &bytes, error))
        return false;
    for (size_t i = 0; i < bytes.size; i++)
        if (bytes.data[i] != '\r')
            buffer_append(text, &bytes.data[i], 1);
    free(bytes.data);
    return !text->failed || FAIL_MEMORY(error);
}

typedef enum {
    FOUND_NOTHING,
    FOUND_SAME,
    FOUND_OUTDATED,    /* as burnish once wrote it */
    FOUND_EDITED_SAME, /* an edit of the very text that would be written now */
    FOUND_OTHER,
} Found;

static bool examine(const char *path, FileInfo file, const Buffer *wanted, Found *found,
                    Error *error)
{
    *found = file.kind == FILE_MISSING ? FOUND_NOTHING : FOUND_OTHER;
    if (file.kind != FILE_REGULAR || file.size > LARGEST_COMPANION)
        return true;
    Buffer text = {0};
    bool ok = read_without_returns(path, file.size, &text, error);
    bool has_wanted_seal = strstr(buffer_text(&text), wanted->data + wanted->size - SEAL_LENGTH);
    if (ok && seal_holds(&text))
        *found = has_wanted_seal ? FOUND_SAME : FOUND_OUTDATED;
    else if (has_wanted_seal)
        *found = FOUND_EDITED_SAME;
    buffer_free(&text);
    return ok;
}

static bool stage_sealed(const CompanionRequest *request, const char *path, const Buffer *text,
                         Job *job, Error *error)
{
    FileInfo file = os_file_info(path);
    Found found;
    if (!examine(path, file, text, &found, error))
        return false;
    if (found == FOUND_EDITED_SAME || found == FOUND_OTHER) {
        NoteKind kind =
            found == FOUND_OTHER && request->textures_changed ? NOTE_WARNING : NOTE_INFERRED;
        notes_add_about(
            &job->notes, (NoteFile){path, 0}, kind, "edited-file-kept",
            "{file} is not as burnish wrote it, so it is kept; delete it to get a new one");
    }
    if (found != FOUND_NOTHING && found != FOUND_OUTDATED)
        return job_list(job,
                        (Written){.path = path,
                                  .size = (size_t)file.size,
                                  .state = OUTPUT_CURRENT,
                                  .is_companion = true},
                        error);

    Written written = {.path = path,
                       .size = text->size,
                       .state = request->dry_run ? OUTPUT_STALE : OUTPUT_WRITTEN,
                       .reason = found == FOUND_NOTHING ? "it is new" : "its settings changed",
                       .is_companion = true};
    if (!request->dry_run && !outputs_stage_buffer(&job->outputs, path, text, error))
        return false;
    return job_list(job, written, error);
}

/* Frees the text. */
static bool stage_text(const CompanionRequest *request, const char *path, Buffer *text, Job *job,
                       Error *error)
{
    add_seal(text);
    bool ok = text->failed ? FAIL_MEMORY(error) : stage_sealed(request, path, text, job, error);
    buffer_free(text);
    return ok;
}

Transparency transparency_of(const Recipe *recipe, const CookedTexture *cooked)
{
    Transparency transparency = {cooked->is_cut_out, recipe->surface.alpha_cutoff};
    for (int i = 0; i < cooked->notes.count; i++)
        if (strcmp(cooked->notes.items[i].code, "cut-out-found") == 0)
            transparency.cutoff = USUAL_ALPHA_CUTOFF;
    return transparency;
}

bool companions_list(Arena *arena, const char *folder, const Material *material,
                     const Profile *profile, Companions *companions)
{
    companions->count = 0;
    if (profile->engine == ENGINE_GODOT && !material->lone_image) {
        companions->items[companions->count++] =
            (Companion){material_output_path(arena, folder, material, ".tres"), -1};
        return companions->items[0].path;
    }
    if (profile->engine != ENGINE_BEVY && profile->engine != ENGINE_UNITY)
        return true;
    for (int t = 0; t < profile->texture_count; t++) {
        if (!cook_writes(material, &profile->textures[t]))
            continue;
        const char *texture =
            cook_output_path(arena, folder, material, profile, &profile->textures[t]);
        const char *path = texture ? arena_format(arena, "%s.meta", texture) : NULL;
        if (!path)
            return false;
        companions->items[companions->count++] = (Companion){path, t};
    }
    return true;
}

/* False when memory runs out. */
static bool describe_material(Arena *arena, const CompanionRequest *request, EngineMaterial *cooked)
{
    const Profile *profile = request->profile;
    *cooked = (EngineMaterial){
        .profile = profile, .material = request->material, .transparency = request->transparency};
    for (int t = 0; t < profile->texture_count; t++) {
        if (!cook_writes(request->material, &profile->textures[t]))
            continue;
        const char *path = cook_output_path(arena, request->folder, request->material, profile,
                                            &profile->textures[t]);
        if (!path)
            return false;
        cooked->file_names[t] = path_name(path);
    }
    return true;
}

bool stage_companions(const CompanionRequest *request, Job *job, Error *error)
{
    Arena *arena = &job->outputs.arena;
    Companions companions;
    EngineMaterial cooked;
    if (!companions_list(arena, request->folder, request->material, request->profile, &companions))
        return FAIL_MEMORY(error);
    if (companions.count > 0 && !describe_material(arena, request, &cooked))
        return FAIL_MEMORY(error);
    for (int i = 0; i < companions.count; i++) {
        Companion companion = companions.items[i];
        Buffer text = {0};
        if (request->profile->engine == ENGINE_GODOT)
            write_godot_material(&cooked, &text, &job->notes);
        else if (request->profile->engine == ENGINE_BEVY)
            write_bevy_meta(&cooked, companion.texture, &text);
        else
            write_unity_meta(&cooked, companion.texture, &text);
        if (!stage_text(request, companion.path, &text, job, error))
            return false;
    }
    return true;
}

bool stage_sky_companion(Engine engine, const char *sky_path, Job *job, Error *error)
{
    if (engine != ENGINE_THREEJS || !text_equal(path_extension(sky_path), ".ktx2"))
        return true;
    const char *path = arena_format(&job->outputs.arena, "%s.js", sky_path);
    if (!path)
        return FAIL_MEMORY(error);
    Buffer text = {0};
    write_threejs_sky_module(path_name(sky_path), &text);
    return stage_text(&(CompanionRequest){.textures_changed = true}, path, &text, job, error);
}
