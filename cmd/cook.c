#include "cook_report.h"
#include "inputs.h"
#include "options.h"

#include "base/text.h"
#include "pipeline/depfile.h"

#include <math.h>
#include <string.h>

static const Option FORCE = {"force", 0, NULL, NULL,
                             "Cook every texture, even one that is up to date or in the cache."};
static const Option DRY_RUN = {"dry-run", 'n', NULL, NULL,
                               "Say what is stale and why, and write nothing."};
static const Option EXPLAIN = {"explain", 0, NULL, NULL,
                               "Describe every material, and say why each texture was cooked."};
static const Option LIST_OUTPUTS = {"list-outputs", 0, NULL, NULL,
                                    "Print the textures' paths, and read no image."};
static const Option CACHE = {"cache", 0, "DIR", NULL,
                             "A store of cooked textures, which processes and machines may share."};
static const Option DEPFILE = {"depfile", 0, "FILE", NULL,
                               "Write what the textures depend on, for Make and Ninja."};
static const Option STAMP = {
    "stamp", 0, "FILE", NULL,
    "Write this empty file after a cook without faults. It is the depfile's target."};
static const Option SHARD = {"shard", 0, "I/N", NULL,
                             "Cook only the Ith of N parts, counting from 1."};
static const Option MEMORY = {
    "memory", 0, "SIZE", NULL,
    "What the materials in progress may take, such as 4G. Default: half of what there is."};
static const Option MEASURE = {
    "measure", 0, NULL, NULL,
    "Report each level's PSNR, angle and highlight error, as 'compare' does."};
static const Option WATCH = {"watch", 0, NULL, NULL,
                             "Cook again whenever a source changes, until Ctrl-C."};

typedef struct {
    Settings settings;
    MaterialList list;
    CookOptions options;
} Request;

static bool read_shard(const Arguments *arguments, Shard *shard, Error *error)
{
    const char *text = argument_text(arguments, &SHARD);
    double number = 1, count = 1;
    const char *slash = text ? number_scan(text, &number) : NULL;
    if (text &&
        !(slash && *slash == '/' && number_parse(slash + 1, &count) && number == floor(number) &&
          count == floor(count) && number >= 1 && number <= count && count <= 1e9))
        return FAIL(error, "--shard takes I/N, with I from 1 to N, such as 2/8, not '%s'", text);
    *shard = (Shard){(int)number, (int)count};
    return true;
}

/* Free the list even after a failure. */
static bool read_request(const Arguments *arguments, Request *request, Error *error)
{
    Settings *settings = &request->settings;
    MaterialList *list = &request->list;
    int format = argument_choice(arguments, &OPTION_FORMAT, -1);
    const char *folder = argument_text(arguments, &OPTION_OUTPUT_FOLDER);
    Shard shard;
    const char *for_build[] = {argument_text(arguments, &STAMP),
                               argument_text(arguments, &DEPFILE)};
    *list = (MaterialList){.passed_over = folder};
    request->options = (CookOptions){.folder = folder,
                                     .cache = argument_text(arguments, &CACHE),
                                     .force = argument_text(arguments, &FORCE),
                                     .dry_run = argument_text(arguments, &DRY_RUN),
                                     .batch = list};
    for (int i = 0; i < COUNT_OF(for_build); i++)
        if (for_build[i] && is_texture_name(for_build[i]))
            return FAIL(
                error,
                "%s: a stamp or a depfile would replace this texture; give it a name of its own",
                for_build[i]);
    return arguments_expect_inputs(arguments, 1, -1, "a MATERIAL", error) &&
           argument_require(arguments, &OPTION_OUTPUT_FOLDER, error) &&
           argument_size(arguments, &MEMORY, &request->options.memory, error) &&
           read_shard(arguments, &shard, error) &&
           read_settings(&list->arena, arguments, settings, error) &&
           (format < 0 || profile_set_format(&settings->profile, (PixelFormat)format, error)) &&
           find_materials(arguments, list, error) &&
           refuse_collisions(list, &settings->profile, folder, error) &&
           (shard.count == 1 || keep_shard(list, shard, error));
}

static bool list_outputs(Session *session, Request *request, Error *error)
{
    const Profile *profile = &request->settings.profile;
    for (int i = 0; i < request->list.count; i++) {
        const Material *material = &request->list.items[i];
        if (!material_check(material, error)) {
            report_failure(session, material->name, error);
            continue;
        }
        cJSON *files =
            json_add(report_begin(session, material->name, true), "outputs", cJSON_CreateArray());
        for (int t = 0; t < profile->texture_count; t++) {
            const char *path = cook_output_path(&request->list.arena, request->options.folder,
                                                material, profile, &profile->textures[t]);
            if (!path)
                return FAIL_MEMORY(error);
            if (!cook_writes(material, &profile->textures[t]))
                continue;
            json_add(json_add(files, NULL, cJSON_CreateObject()), "path", json_text(path));
            say(session, "%s\n", path);
        }
    }
    return true;
}

static bool write_for_build_system(const Arguments *arguments, const Request *request, Error *error)
{
    const char *depfile = argument_text(arguments, &DEPFILE),
               *stamp = argument_text(arguments, &STAMP);
    Outputs outputs = {.other_sources = &request->list.files};
    Buffer text = {0};
    bool ok = outputs_protect(&outputs, request->settings.project, error) &&
              outputs_protect(&outputs, request->settings.profile.file, error) &&
              (!depfile ||
               (depfile_text(&request->settings, &request->options, depfile, stamp, &text, error) &&
                outputs_stage_buffer(&outputs, depfile, &text, error))) &&
              (!stamp || outputs_stage(&outputs, stamp, NULL, 0, error)) &&
              outputs_commit(&outputs, error);
    buffer_free(&text);
    outputs_free(&outputs);
    return ok;
}

static bool cook(Session *session, Request *request, bool again, Error *error)
{
    CookReport report = cook_report_begin(session, request->list.count);
    report.only_news = again;
    report.measured = argument_text(&session->arguments, &MEASURE) && !request->options.dry_run
                          ? &request->settings
                          : NULL;
    report.folder = request->options.folder;
    request->options.force &= !again;
    if (!again)
        report_inputs(session, &request->settings, &request->list);
    if (!cook_batch(&session->runtime, &request->settings, &request->options, cook_report_material,
                    &report, error))
        return false;
    cook_report_end(&report);
    return report.failed + report.stopped > 0 || request->options.dry_run ||
           write_for_build_system(&session->arguments, request, error);
}

/* It polls, which works on network drives too. A change must hold still for one look before it is
 * cooked, unless changes never stop. A file that is still half-written then fails, and is tried
 * again when it changes. */
static bool watch(Session *session, Request *request, Error *error)
{
    enum { MOST_RESTLESS_LOOKS = 20 };
    Hash cooked = batch_stamp(&request->settings, &request->list), seen = cooked;
    if (!cook(session, request, false, error))
        return false;
    remark(session, "watching; Ctrl-C stops\n");
    double looking = 0;
    for (int restless = 0; fflush(stdout) == 0;) {
        material_list_free(&request->list);
        os_sleep(fmax(0.15, 4 * looking));
        double start = os_seconds();
        bool ok = read_request(&session->arguments, request, error);
        Hash now = ok ? batch_stamp(&request->settings, &request->list)
                      : hash_bytes(error->message, strlen(error->message));
        looking = os_seconds() - start;
        if (!hash_equal(now, cooked) &&
            (hash_equal(now, seen) || ++restless > MOST_RESTLESS_LOOKS)) {
            if (!ok || !cook(session, request, true, error))
                print_error(error->message);
            cooked = now;
            restless = 0;
        }
        seen = now;
    }
    return true; /* main reports the closed pipe */
}

static bool run(Session *session, Error *error)
{
    const Arguments *arguments = &session->arguments;
    bool watches = argument_text(arguments, &WATCH),
         lists = argument_text(arguments, &LIST_OUTPUTS);
    if (watches && (lists || session->document))
        return FAIL(error,
                    "--watch never ends, so it cannot go with --json or --list-outputs; drop one");
    session->explains = argument_text(arguments, &EXPLAIN);
    Request request;
    bool ok = read_request(arguments, &request, error) &&
              (lists     ? list_outputs(session, &request, error)
               : watches ? watch(session, &request, error)
                         : cook(session, &request, false, error));
    material_list_free(&request.list);
    return ok;
}

const Command COOK_COMMAND = {
    .name = "cook",
    .summary = "Turn materials into GPU textures whose highlights hold at a distance",
    .usage = "MATERIAL... -o DIR [OPTIONS]",
    .about =
        "A MATERIAL is a *.material.json, .gltf or .glb file, or a folder of maps with names such\n"
        "as rock_albedo.png, rock_normal.png and rock_roughness.png. A folder is searched all the\n"
        "way down, and its subfolders are mirrored in DIR. The classic profile writes\n"
        "NAME_albedo.dds, NAME_specular.dds and NAME_normal.dds, with gloss in the normal's "
        "alpha.\n"
        "Only stale textures are cooked. @FILE stands for the words in FILE.",
    .examples = "burnish cook sample -o cooked\n"
                "burnish cook sample -o cooked --dry-run --quality best\n"
                "burnish cook sample -o cooked --model ggx --filter kaiser --quality best",
    .options = (const Option *const[]){&OPTION_OUTPUT_FOLDER,
                                       &OPTION_PROJECT,
                                       PROFILE_OPTIONS,
                                       &OPTION_METHOD,
                                       ENCODING_OPTIONS,
                                       &OPTION_PERCEPTUAL,
                                       &OPTION_GREEN,
                                       &OPTION_GLOSS_UNIT,
                                       FILTER_OPTIONS,
                                       &OPTION_STRICT,
                                       &OPTION_WAIVE,
                                       &FORCE,
                                       &DRY_RUN,
                                       &EXPLAIN,
                                       &LIST_OUTPUTS,
                                       &CACHE,
                                       &DEPFILE,
                                       &STAMP,
                                       &SHARD,
                                       &MEMORY,
                                       &OPTION_CONTAINER,
                                       &MEASURE,
                                       &WATCH,
                                       NULL},
    .run = run,
};
