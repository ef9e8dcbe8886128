/* The processor as the library uses it: threads and an instruction set. Neither changes a result.
 */
#ifndef BURNISH_BASE_RUNTIME_H
#define BURNISH_BASE_RUNTIME_H

#include "base/pool.h"
#include "base/simd.h"

enum { MOST_THREADS = 1024 };

typedef struct {
    Pool *pool;
    Simd simd;
} Runtime;

/* Zero threads means one for each core. */
bool runtime_start(Runtime *runtime, int threads, Error *error);
void runtime_stop(Runtime *runtime);

#endif
