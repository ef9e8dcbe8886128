#include "session.h"

#include "options.h"

#include "base/os.h"
#include "base/text.h"

#include <string.h>

bool has_color(FILE *stream)
{
    const char *terminal = os_environment("TERM");
    return os_is_terminal(stream) && !os_environment("NO_COLOR") &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

static void print_plain(FILE *stream, const char *text, bool one_line)
{
    for (; *text; text++)
        fputc((unsigned char)*text < ' ' && (one_line || *text != '\n') ? '?' : *text, stream);
}

__attribute__((format(printf, 1, 0))) static void print_formatted(const char *format,
                                                                  va_list arguments)
{
    Arena arena = {0};
    const char *text = arena_vformat(&arena, format, arguments);
    print_plain(stdout, text ? text : "?", false);
    arena_free(&arena);
}

void say(const Session *session, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!session->document)
        print_formatted(format, arguments);
    va_end(arguments);
}

void remark(const Session *session, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!session->document && !session->quiet)
        print_formatted(format, arguments);
    va_end(arguments);
}

static void print_labelled(const char *label, int ansi_color, const char *message)
{
    fflush(stdout); /* keeps the two streams in order in one log */
    if (has_color(stderr))
        fprintf(stderr, "burnish: \033[1;%dm%s:\033[0m ", ansi_color, label);
    else
        fprintf(stderr, "burnish: %s: ", label);
    print_plain(stderr, message, true);
    fputc('\n', stderr);
}

void print_error(const char *message)
{
    print_labelled("error", 31, message);
}

void print_warning(const char *message)
{
    print_labelled("warning", 33, message);
}

cJSON *report_begin(Session *session, const char *name, bool ok)
{
    cJSON *result = json_add(session->results, NULL, cJSON_CreateObject());
    json_add(result, "name", json_text(name));
    json_add(result, "ok", cJSON_CreateBool(ok));
    return result;
}

cJSON *report_failure(Session *session, const char *name, const Error *error)
{
    session->status = BURNISH_ERROR;
    print_error(error->message);
    cJSON *result = report_begin(session, name, false);
    json_add(result, "error", json_text(error->message));
    return result;
}

bool find_materials(const Arguments *arguments, MaterialList *list, Error *error)
{
    list->follows_project = finds_project(arguments);
    for (int i = 0; i < arguments->input_count; i++)
        if (!materials_discover(list, arguments->inputs[i], error))
            return false;
    return true;
}

void report_strays(Session *session, const MaterialList *list)
{
    cJSON *left_out = json_add(session->document, "left_out", cJSON_CreateArray());
    for (int i = 0; i < list->notes.count; i++) {
        remark(session, "left out %s\n", list->notes.items[i].text);
        json_add(left_out, NULL, json_text(list->notes.items[i].text));
    }
}

bool discover_inputs(Session *session, MaterialList *list, Error *error)
{
    if (!find_materials(&session->arguments, list, error))
        return false;
    report_strays(session, list);
    return true;
}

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
        const char *name = material_role_name(material, (Role)role);
        const char *text = map_short_text(&arena, &material->maps[role]);
        const char *reading = reading_of(&arena, material, (Role)role);
        if (!material_has(material, (Role)role) || !text || !reading)
            continue;
        remark(session, "  %-10s %s%s\n", name, text, reading);
        json_add(maps, name, json_text(text));
    }
    json_add(result, "green", json_text(names_at(&GREEN_NAMES, (int)material->green)));
    arena_free(&arena);
}

void report_notes(const Session *session, cJSON *result, const Notes *notes)
{
    static const struct {
        const char *key, *label;
    } kinds[NOTE_KIND_COUNT] = {{"notes", "note"}, {"left_out", "left out"}, {"warnings", NULL}};
    for (int kind = 0; kind < NOTE_KIND_COUNT; kind++) {
        cJSON *list = json_add(result, kinds[kind].key, cJSON_CreateArray());
        for (const Note *note = notes->items; note && note < notes->items + notes->count; note++) {
            if (note->kind != (NoteKind)kind)
                continue;
            json_add(list, NULL, json_text(note->text));
            if (kinds[kind].label)
                remark(session, "  %-10s %s\n", kinds[kind].label, note->text);
            else
                print_warning(note->text);
        }
    }
}

const StateWords OUTPUT_STATES[OUTPUT_STATE_COUNT] = {
    {"written", "wrote", "cooked"},
    {"cached", "fetched", "from the cache"},
    {"current", "up to date", "up to date"},
    {"stale", "stale", "stale"},
};

static void report_file(const Session *session, cJSON *entry, const Written *file)
{
    json_add(entry, "path", json_text(file->path));
    json_add(entry, "state", json_text(OUTPUT_STATES[file->state].key));
    if (file->state != OUTPUT_STALE)
        json_add(entry, "bytes", json_number((double)file->size));
    if (file->reason)
        json_add(entry, "reason", json_text(file->reason));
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
    if (file->reason && (session->explains || file->state == OUTPUT_STALE))
        remark(session, "  (%s)", file->reason);
    remark(session, "\n");
}

void report_job(const Session *session, cJSON *result, const Job *job)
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

void report_material_job(Session *session, const Material *material, bool ok, Job *job,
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
}
