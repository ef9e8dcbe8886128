/* One run of a command: what it was given, and everything that it prints. */
#ifndef BURNISH_CMD_SESSION_H
#define BURNISH_CMD_SESSION_H

#include "arguments.h"
#include "base/json.h"
#include "base/runtime.h"
#include "burnish.h"
#include "cook/job.h"
#include "material/discover.h"

struct Session {
    Arena arena;
    Arguments arguments;
    Runtime runtime;
    bool quiet;
    bool explains;   /* why each file was made */
    cJSON *document; /* NULL without --json */
    cJSON *results;
    burnish_status status;
};

/* Whether a stream is a terminal that wants colour. */
bool has_color(FILE *stream);

/* `say` prints an answer, and `remark` what --quiet silences. --json silences both. Control
 * characters but for line ends are shown as '?', so that a file's name cannot steer a terminal. */
void say(const Session *session, const char *format, ...) PRINTF_LIKE(2);
void remark(const Session *session, const char *format, ...) PRINTF_LIKE(2);

void print_error(const char *message);
void print_warning(const char *message);

/* Starts an input's JSON entry. Without --json it is NULL, which json_add accepts. */
cJSON *report_begin(Session *session, const char *name, bool ok);

/* One input failed. The command goes on, and exits 2. */
cJSON *report_failure(Session *session, const char *name, const Error *error);

/* Finds the materials that the inputs stand for, and reports the files that belong to none. The
 * last does both. */
bool find_materials(const Arguments *arguments, MaterialList *list, Error *error);
void report_strays(Session *session, const MaterialList *list);
bool discover_inputs(Session *session, MaterialList *list, Error *error);

void report_maps(Session *session, cJSON *result, const Material *material);
void report_notes(const Session *session, cJSON *result, const Notes *notes);

/* For JSON, before a file's path, and after a count of files. */
typedef struct {
    const char *key, *label, *counted;
} StateWords;

extern const StateWords OUTPUT_STATES[OUTPUT_STATE_COUNT];

/* Its notes, and the files that it wrote. */
void report_job(const Session *session, cJSON *result, const Job *job);

/* All of the above for a command with one job, which it frees. Returns the entry. */
cJSON *report_single_job(Session *session, const char *name, bool ok, Job *job, const Error *error);

/* The same for a job on a material, whose maps it lists too. */
void report_material_job(Session *session, const Material *material, bool ok, Job *job,
                         const Error *error);

#endif
