#include "base/runtime.h"

#include "base/os.h"

bool runtime_start(Runtime *runtime, int threads, Error *error)
{
    *runtime = (Runtime){0};
    if (!simd_choose(&runtime->simd, error))
        return false;
    runtime->pool = pool_create(min_int(threads > 0 ? threads : os_core_count(), MOST_THREADS));
    return runtime->pool || FAIL_MEMORY(error);
}

void runtime_stop(Runtime *runtime)
{
    pool_destroy(runtime->pool);
    runtime->pool = NULL;
}
