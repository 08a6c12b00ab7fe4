/*
 * Choice of vector code at run time. The Makefile compiles each NAME.simd.c once for every level.
 * Such a file names what it exports BG_SIMD(name); its header says BG_SIMD_DECLARE(type, name),
 * and a caller takes BG_SIMD_PICK(level, name).
 */
#ifndef BG_BASE_SIMD_H
#define BG_BASE_SIMD_H

#include "base/error.h"

typedef enum { BG_SIMD_PORTABLE, BG_SIMD_AVX2, BG_SIMD_AVX512 } bg_simd;

/* The highest level that this processor runs. */
bg_simd bg_simd_best(void);

/* That level, or the one that BONDGAS_SIMD names: portable, avx2 or avx512. */
bg_status bg_simd_level(bg_simd *level, bg_error *err);

const char *bg_simd_name(bg_simd level);

#ifndef BG_SIMD_SUFFIX
#define BG_SIMD_SUFFIX portable
#endif
#define BG_SIMD_PASTE(name, suffix) name##_##suffix
#define BG_SIMD_NAME(name, suffix) BG_SIMD_PASTE(name, suffix)
#define BG_SIMD(name) BG_SIMD_NAME(name, BG_SIMD_SUFFIX)

#ifdef __x86_64__
#define BG_SIMD_DECLARE(type, name) extern type name##_portable, name##_avx2, name##_avx512
#define BG_SIMD_PICK(level, name)               \
    ((level) == BG_SIMD_AVX512 ? &name##_avx512 \
     : (level) == BG_SIMD_AVX2 ? &name##_avx2   \
                               : &name##_portable)
#else
#define BG_SIMD_DECLARE(type, name) extern type name##_portable
#define BG_SIMD_PICK(level, name) ((void)(level), &name##_portable)
#endif

#endif
