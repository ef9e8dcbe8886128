#include "inputs.h"

#include "job_report.h"
#include "option_table.h"
#include "options.h"

#include "base/text.h"
#include "pipeline/overrides.h"
#include "pipeline/project.h"
#include "validate/green_choice.h"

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

static bool store_flags(const void *arguments, Settings *settings, Error *error)
{
    return store_settings(arguments, settings, error);
}

static bool search_inputs(const Arguments *arguments, MaterialList *list, Error *error)
{
    if (!choose_project(arguments, list, error))
        return false;
    for (int i = 0; i < arguments->input_count; i++)
        if (!materials_discover(list, arguments->inputs[i], error))
            return false;
    return true;
}

bool find_materials(const Arguments *arguments, Settings *settings, MaterialList *list,
                    Error *error)
{
    if (!search_inputs(arguments, list, error))
        return false;
    return overrides_apply(list, settings, (Flags){store_flags, arguments}, error);
}

bool settle_inputs(Session *session, Settings *settings, MaterialList *list, Error *error)
{
    if (!overrides_apply(list, settings, (Flags){store_flags, &session->arguments}, error))
        return false;
    for (int i = 0; i < list->count; i++) {
        Material *listed = &list->items[i];
        Material settled = settled_material(settings, listed);
        if (!green_is_open(&settled))
            continue;
        GreenVerdict verdict;
        if (!read_green_verdict(&session->runtime, &settled, &verdict, error))
            return false;
        listed->green = settled.green;
        follow_green_verdict(listed, verdict, &listed->notes);
    }
    return true;
}

void report_inputs(Session *session, const Settings *settings, const MaterialList *list,
                   bool lists_files)
{
    if (settings->project) {
        remark(session, "project %s\n", settings->project);
        json_add(session->document, "project", json_text(settings->project));
    }
    if (list->notes.arena.failed)
        report_out_of_memory(session);
    cJSON *left_out = json_add(session->document, "left_out", cJSON_CreateArray());
    for (int i = 0; lists_files && i < list->notes.count; i++) {
        NoteSentence sentence = note_sentence(&list->notes.items[i]);
        remark(session, "left out %s\n", sentence.text);
        json_add(left_out, NULL, json_text(sentence.text));
    }
    report_diagnostics(session->document, &list->notes);
}

bool discover_inputs(Session *session, Settings *settings, MaterialList *list, Error *error)
{
    if (!search_inputs(&session->arguments, list, error))
        return false;
    if (!settle_inputs(session, settings, list, error))
        return false;
    report_inputs(session, settings, list, true);
    return true;
}
