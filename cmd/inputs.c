#include "inputs.h"

#include "job_report.h"
#include "options.h"

#include "base/text.h"
#include "pipeline/project.h"

/* The project file that read_settings follows. */
static bool choose_project(const Arguments *arguments, MaterialList *list, Error *error)
{
    list->follows_project = finds_project(arguments);
    if (list->follows_project)
        return project_find(&list->arena, arguments->inputs, arguments->input_count, &list->project,
                            error);
    const char *given = argument_text(arguments, &OPTION_PROJECT);
    list->project = given && !text_equal(given, "none") ? given : NULL;
    return true;
}

bool find_materials(const Arguments *arguments, MaterialList *list, Error *error)
{
    if (!choose_project(arguments, list, error))
        return false;
    for (int i = 0; i < arguments->input_count; i++)
        if (!materials_discover(list, arguments->inputs[i], error))
            return false;
    return true;
}

void report_inputs(Session *session, const Settings *settings, const MaterialList *list)
{
    if (settings->project) {
        remark(session, "project %s\n", settings->project);
        json_add(session->document, "project", json_text(settings->project));
    }
    if (list->notes.arena.failed)
        report_out_of_memory(session);
    cJSON *left_out = json_add(session->document, "left_out", cJSON_CreateArray());
    for (int i = 0; i < list->notes.count; i++) {
        NoteSentence sentence = note_sentence(&list->notes.items[i]);
        remark(session, "left out %s\n", sentence.text);
        json_add(left_out, NULL, json_text(sentence.text));
    }
    report_diagnostics(session->document, &list->notes);
}

bool discover_inputs(Session *session, const Settings *settings, MaterialList *list, Error *error)
{
    if (!find_materials(&session->arguments, list, error))
        return false;
    report_inputs(session, settings, list);
    return true;
}
