/* The public header, over the library's own modules. */
#include "burnish.h"

#include "pipeline/batch.h"
#include "pipeline/model_list.h"
#include "pipeline/overrides.h"
#include "pipeline/project.h"

#include <stdlib.h>
#include <string.h>

struct burnish_context {
    Runtime runtime;
    burnish_message_handler *handler;
    void *user;
    burnish_status status; /* of the call in progress */
};

static void send_message(burnish_context *context, burnish_message_kind kind, const char *text)
{
    if (kind == BURNISH_MESSAGE_ERROR)
        context->status = BURNISH_ERROR;
    if (context->handler)
        context->handler(context->user, kind, text);
}

const char *burnish_version(void)
{
    return BURNISH_VERSION;
}

burnish_context *burnish_create(int threads, burnish_message_handler *handler, void *user)
{
    burnish_context started = {.handler = handler, .user = user};
    burnish_context *context = malloc(sizeof *context);
    if (!context) {
        send_message(&started, BURNISH_MESSAGE_ERROR, OUT_OF_MEMORY);
        return NULL;
    }
    Error error;
    if (!runtime_start(&started.runtime, threads, &error)) {
        send_message(&started, BURNISH_MESSAGE_ERROR, error.message);
        free(context);
        return NULL;
    }
    *context = started;
    return context;
}

void burnish_destroy(burnish_context *context)
{
    if (context)
        runtime_stop(&context->runtime);
    free(context);
}

void burnish_cook_options_init(burnish_cook_options *options, size_t size)
{
    memset(options, 0, size);
    options->size = size;
}

/* The caller's struct may be an earlier version's, and so shorter. */
static bool read_options(const burnish_cook_options *given, burnish_cook_options *options,
                         Error *error)
{
    *options = (burnish_cook_options){0};
    if (given)
        memcpy(options, given, given->size < sizeof *options ? given->size : sizeof *options);
    if (given && given->size == 0)
        return FAIL(error, "the options were not set up; call burnish_cook_options_init first");
    if (options->levels < 0)
        return FAIL(error, "levels must be 0 for all, or more, not %d", options->levels);
    return true;
}

static bool store_options(const void *context, Settings *settings, Error *error)
{
    const burnish_cook_options *options = context;
    int quality = (int)settings->quality;
    if (options->method &&
        !names_choose(&MIP_METHOD_NAMES, options->method, "method", &settings->method, error))
        return false;
    if (options->quality &&
        !names_choose(&QUALITY_NAMES, options->quality, "quality", &quality, error))
        return false;

    settings->quality = (Quality)quality;
    settings->levels = options->levels ? options->levels : settings->levels;
    settings->strict |= options->strict != 0;
    return true;
}

static void send_notes(burnish_context *context, const Notes *notes)
{
    if (notes->arena.failed)
        send_message(context, BURNISH_MESSAGE_ERROR, OUT_OF_MEMORY);
    for (int i = 0; i < notes->count; i++)
        send_message(context,
                     notes->items[i].kind == NOTE_WARNING ? BURNISH_MESSAGE_WARNING
                                                          : BURNISH_MESSAGE_NOTE,
                     note_sentence(&notes->items[i]).text);
}

static void send_result(void *context, const CookResult *result)
{
    if (result->error) {
        send_message(context, BURNISH_MESSAGE_ERROR, result->error->message);
        return;
    }
    send_notes(context, &result->job->notes);
    for (int i = 0; i < result->findings->count; i++) {
        Error line;
        finding_line(&result->findings->items[i], result->material, &line);
        send_message(context, BURNISH_MESSAGE_WARNING, line.message);
    }
    burnish_context *self = context;
    if (result->stopped && self->status == BURNISH_OK)
        self->status = BURNISH_CHECK_FAILED;
    for (int i = 0; i < result->job->count; i++)
        send_message(context, BURNISH_MESSAGE_OUTPUT, result->job->written[i].path);
}

static bool cook_path(burnish_context *context, const char *path, const char *output_folder,
                      const burnish_cook_options *given, MaterialList *list, Error *error)
{
    if (!path || !output_folder || !*output_folder)
        return FAIL(error, "burnish_cook needs a material and an output folder");
    burnish_cook_options options;
    if (!read_options(given, &options, error))
        return false;
    if (!project_find(&list->arena, &path, 1, &list->project, error))
        return false;
    Settings settings;
    if (!settings_load(&list->arena, list->project, options.profile, &settings, error))
        return false;
    if (!store_options(&options, &settings, error))
        return false;
    list->wants_models = settings.profile.writes_models;
    if (!materials_discover(list, path, error))
        return false;
    if (!overrides_apply(list, &settings, (Flags){store_options, &options}, error))
        return false;
    if (!models_gather(list, &settings, error))
        return false;
    if (!refuse_collisions(list, &settings, output_folder, error))
        return false;
    CookOptions batch = {.folder = output_folder, .batch = list};
    return cook_batch(&context->runtime, &settings, &batch, send_result, context, error);
}

burnish_status burnish_cook(burnish_context *context, const char *material,
                            const char *output_folder, const burnish_cook_options *options)
{
    if (!context)
        return BURNISH_ERROR;
    context->status = BURNISH_OK;
    MaterialList list = {
        .passed_over = output_folder, .follows_project = true, .wants_lone_images = true};
    Error error;
    bool ok = cook_path(context, material, output_folder, options, &list, &error);
    send_notes(context, &list.notes);
    if (!ok)
        send_message(context, BURNISH_MESSAGE_ERROR, error.message);
    material_list_free(&list);
    return context->status;
}
