/* Chooses among the builds of a kernel.
 *
 * Each *_kernels.c file is compiled once per instruction set. Its header declares a kernel with
 * DECLARE_KERNEL(FunctionType, name), the file defines it as KERNEL(name), and a caller picks a
 * build with SELECT_KERNEL(simd, name). All builds give the same bits. */
#ifndef BURNISH_BASE_SIMD_H
#define BURNISH_BASE_SIMD_H

#include "base/error.h"

typedef enum { SIMD_BASELINE, SIMD_AVX2, SIMD_AVX512, SIMD_COUNT } Simd;

/* The widest vector of any build, in floats. Buffers that kernels touch are padded to it. */
enum { MOST_LANES = 16 };

const char *simd_name(Simd simd);

/* The best that this processor runs, or the one that BURNISH_SIMD names. */
bool simd_choose(Simd *simd, Error *error);

#ifdef __x86_64__
#define DECLARE_KERNEL(Type, name) Type name##_baseline, name##_avx2, name##_avx512
#define SELECT_KERNEL(simd, name) \
    ((simd) == SIMD_AVX512 ? name##_avx512 : (simd) == SIMD_AVX2 ? name##_avx2 : name##_baseline)
#else
#define DECLARE_KERNEL(Type, name) Type name##_baseline
#define SELECT_KERNEL(simd, name) ((void)(simd), name##_baseline)
#endif

#if defined(KERNEL_AVX512)
#define KERNEL(name) name##_avx512
#elif defined(KERNEL_AVX2)
#define KERNEL(name) name##_avx2
#else
#define KERNEL(name) name##_baseline
#endif

#endif
