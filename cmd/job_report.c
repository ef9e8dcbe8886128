#include "job_report.h"

#include "size_report.h"

#include "base/text.h"
#include "pipeline/lone_image.h"

static const char *reading_of(Arena *arena, const Material *material, Role role)
{
    const GlossEncoding *gloss = &material->gloss;
    if (role == ROLE_ALBEDO && material_has(material, ROLE_METALLIC))
        return ", as base colour";
    if (role == ROLE_NORMAL)
        return material->green == GREEN_UP ? ", green up (OpenGL)" : ", green down (Direct3D)";
    if (role == ROLE_GLOSS && gloss->unit == UNIT_SMOOTHNESS)
        return ", as 1 - roughness (if logarithmic, use --gloss-unit gloss)";
    if (role == ROLE_GLOSS && gloss->unit == UNIT_GLOSS)
        return arena_format(
            arena, ", as logarithmic powers %s-%s (if 1 - roughness, use --gloss-unit smoothness)",
            number_text(gloss->range.min, 6).text, number_text(gloss->range.max, 6).text);
    return "";
}

void report_maps(Session *session, cJSON *result, const Material *material)
{
    Arena arena = {0};
    cJSON *maps = json_add(result, "maps", cJSON_CreateObject());
    for (int role = 0; role < ROLE_COUNT; role++) {
        const char *name = material->lone_image ? lone_image_name(material->lone_image)
                                                : material_role_name(material, (Role)role);
        const char *text = map_short_text(&arena, &material->maps[role]);
        const char *reading = reading_of(&arena, material, (Role)role);
        if (!material_has(material, (Role)role) || !text || !reading)
            continue;
        remark(session, "  %-10s %s%s\n", name, text, reading);
        json_add(maps, name, json_text(text));
    }
    json_add(result, "green", json_text(names_at(&GREEN_NAMES, (int)material->green)));
    if (arena.failed)
        report_out_of_memory(session);
    arena_free(&arena);
}

void report_diagnostics(cJSON *result, const Notes *notes)
{
    static const char *const kinds[NOTE_KIND_COUNT] = {"note", "left_out", "warning"};
    cJSON *list = json_add(result, "diagnostics", cJSON_CreateArray());
    for (int i = 0; list && i < notes->count; i++) {
        const Note *note = &notes->items[i];
        cJSON *entry = json_add(list, NULL, cJSON_CreateObject());
        json_add(entry, "code", json_text(note->code));
        json_add(entry, "kind", json_text(kinds[note->kind]));
        if (note->file.path)
            json_add(entry, "file", json_text(note->file.path));
        cJSON *arguments = json_add(entry, "arguments", cJSON_CreateArray());
        for (int a = 0; a < note->argument_count; a++)
            json_add(arguments, NULL, json_text(note->arguments[a]));
        json_add(entry, "message", json_text(note_sentence(note).text));
    }
}

void report_notes(Session *session, cJSON *result, const Notes *notes)
{
    static const struct {
        const char *key, *label;
    } kinds[NOTE_KIND_COUNT] = {{"notes", "note"}, {"left_out", "left out"}, {"warnings", NULL}};
    if (notes->arena.failed)
        report_out_of_memory(session);
    for (int kind = 0; kind < NOTE_KIND_COUNT; kind++) {
        cJSON *list = json_add(result, kinds[kind].key, cJSON_CreateArray());
        for (int i = 0; i < notes->count; i++) {
            const Note *note = &notes->items[i];
            if (note->kind != (NoteKind)kind)
                continue;
            NoteSentence sentence = note_sentence(note);
            json_add(list, NULL, json_text(sentence.text));
            if (kinds[kind].label)
                remark(session, "  %-10s %s\n", kinds[kind].label, sentence.text);
            else
                print_warning(sentence.text);
        }
    }
    report_diagnostics(result, notes);
}

const StateWords OUTPUT_STATES[OUTPUT_STATE_COUNT] = {
    {"written", "wrote", "cooked"},
    {"cached", "fetched", "from the cache"},
    {"current", "up to date", "up to date"},
    {"stale", "stale", "stale"},
};

static void report_file(Session *session, cJSON *entry, const Written *file)
{
    json_add(entry, "path", json_text(file->path));
    json_add(entry, "state", json_text(OUTPUT_STATES[file->state].key));
    if (file->state != OUTPUT_STALE)
        json_add(entry, "bytes", json_number((double)file->size));
    if (file->reason)
        json_add(entry, "reason", json_text(file->reason));
    if (file->state == OUTPUT_STALE) { /* the answer of a dry run */
        say(session, "  %-10s %s  (%s)\n", OUTPUT_STATES[file->state].label, file->path,
            file->reason);
        return;
    }
    remark(session, "  %-10s %s", OUTPUT_STATES[file->state].label, file->path);
    if (file->format) {
        json_add(entry, "format", json_text(file->format));
        json_add(entry, "width", json_number(file->width));
        json_add(entry, "height", json_number(file->height));
        json_add(entry, "levels", json_number(file->levels));
        remark(session, "  %dx%d %s%s", file->width, file->height, file->format,
               file->srgb ? " sRGB" : "");
    }
    if (file->levels > 1)
        remark(session, ", %d levels", file->levels);
    if (file->reason && session->explains)
        remark(session, "  (%s)", file->reason);
    remark(session, "\n");
    report_sizes(session, entry, "               ", &file->sizes);
}

void report_job(Session *session, cJSON *result, const Job *job)
{
    report_notes(session, result, &job->notes);
    cJSON *files = json_add(result, "outputs", cJSON_CreateArray());
    for (int i = 0; i < job->count; i++)
        report_file(session, json_add(files, NULL, cJSON_CreateObject()), &job->written[i]);
}

cJSON *report_single_job(Session *session, const char *name, bool ok, Job *job, const Error *error)
{
    cJSON *result = ok ? report_begin(session, name, true) : report_failure(session, name, error);
    if (ok) {
        remark(session, "%s\n", name);
        report_job(session, result, job);
    }
    job_free(job);
    return result;
}

cJSON *report_material_job(Session *session, const Material *material, bool ok, Job *job,
                           const Error *error)
{
    cJSON *result = ok ? report_begin(session, material->name, true)
                       : report_failure(session, material->name, error);
    if (ok) {
        remark(session, "%s  (%s)\n", material->name, material->origin);
        report_maps(session, result, material);
        report_job(session, result, job);
    }
    job_free(job);
    return result;
}
