#include "options.h"
#include "session.h"

#include "base/text.h"
#include "pipeline/cache.h"

static const Option TRIM = {"trim", 0, "SIZE", NULL,
                            "Remove the entries used longest ago, down to a size such as 20G."};

static NumberText mebibytes(uint64_t bytes)
{
    return number_fixed((double)bytes / (1 << 20), 1);
}

static bool run(Session *session, Error *error)
{
    uint64_t limit = UINT64_MAX;
    if (!arguments_expect_inputs(&session->arguments, 1, -1, "a DIR", error) ||
        !argument_size(&session->arguments, &TRIM, &limit, error))
        return false;
    for (int i = 0; i < session->arguments.input_count; i++) {
        const char *cache = session->arguments.inputs[i];
        CacheTally kept, removed;
        if (!cache_trim(cache, limit, &kept, &removed, error)) {
            report_failure(session, cache, error);
            continue;
        }
        cJSON *result = report_begin(session, cache, true);
        json_add(result, "entries", json_number((double)kept.entries));
        json_add(result, "bytes", json_number((double)kept.bytes));
        json_add(result, "removed_entries", json_number((double)removed.entries));
        json_add(result, "removed_bytes", json_number((double)removed.bytes));
        if (limit != UINT64_MAX)
            remark(session, "%s: removed %llu entries, %s MiB\n", cache,
                   (unsigned long long)removed.entries, mebibytes(removed.bytes).text);
        (limit == UINT64_MAX ? say : remark)(session, "%s: %llu entries, %s MiB\n", cache,
                                             (unsigned long long)kept.entries,
                                             mebibytes(kept.bytes).text);
    }
    return true;
}

const Command CACHE_COMMAND = {
    .name = "cache",
    .summary = "Measure or trim a store that 'cook --cache' fills",
    .usage = "DIR... [--trim SIZE] [OPTIONS]",
    .about = "It is safe to trim a cache while cooks use it.",
    .examples = "burnish cook sample -o fresh --cache cache\nburnish cache cache --trim 20G",
    .options = (const Option *const[]){&TRIM, NULL},
    .run = run,
};
