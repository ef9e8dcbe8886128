#include "page_options.h"

#include "option_table.h"

bool read_page_options(Session *session, Settings *settings, Job *job, PageOptions *page,
                       Error *error)
{
    const Arguments *arguments = &session->arguments;
    *page = (PageOptions){.runtime = &session->runtime,
                          .profile = &settings->profile,
                          .canvas = {.path = argument_text(arguments, &OPTION_OUTPUT_FILE),
                                     .scale = 1,
                                     .notes = &job->notes},
                          .lighting = DEFAULT_LIGHTING};
    if (!argument_require(arguments, &OPTION_OUTPUT_FILE, error))
        return false;
    if (!read_settings(&session->arena, arguments, settings, error))
        return false;
    if (!store_page_fields(arguments, page, error))
        return false;
    return outputs_protect(&job->outputs, page->lighting.sky, error);
}
