#include "base/simd.h"

#include "base/names.h"
#include "base/os.h"

static const char *const NAMES[SIMD_COUNT] = {"baseline", "avx2", "avx512"};

const char *simd_name(Simd simd)
{
    return NAMES[simd];
}

static bool simd_is_supported(Simd simd)
{
#ifdef __x86_64__
    if (simd == SIMD_AVX2)
        return __builtin_cpu_supports("avx2");
    if (simd == SIMD_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
#endif
    return simd == SIMD_BASELINE;
}

bool simd_choose(Simd *simd, Error *error)
{
    const char *forced = os_environment("BURNISH_SIMD");
    int choice = SIMD_COUNT - 1;
    if (!forced) {
        while (!simd_is_supported((Simd)choice))
            choice--;
    } else if (!names_choose(&(Names)NAMES_OF(NAMES), forced, "BURNISH_SIMD", &choice, error)) {
        return false;
    } else if (!simd_is_supported((Simd)choice)) {
        return FAIL(error, "BURNISH_SIMD is %s, which this processor cannot run; unset it", forced);
    }
    *simd = (Simd)choice;
    return true;
}
