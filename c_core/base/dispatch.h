/* Choosing among the builds of a hot loop.

   A file named *.simd.c is compiled once for each instruction set and precision (see simd.h) and ends with a
   table of its functions: `const my_loops SIMD_NAME(my_loops) = {...};`. Its header says
   `SIMD_DECLARE(my_loops);`, and set-up code picks a table with SIMD_SELECT(my_loops, precision). */
#ifndef BASE_DISPATCH_H
#define BASE_DISPATCH_H

#include "base/numbers.h"

typedef enum instruction_set { ISA_PLAIN, ISA_AVX2, ISA_AVX512 } instruction_set;

/* The widest that this processor and this build offer, or less if ACEFMM_ISA names plain or avx2. */
instruction_set isa_in_use(void);
const char *isa_name(instruction_set isa);

/* No vector holds more reals than this: pad arrays to a multiple of it. */
enum { MOST_LANES = 16 };

#define SIMD_DECLARE(type)                                                                                   \
    extern const type type##_plain_single, type##_plain_double, type##_avx2_single, type##_avx2_double,      \
        type##_avx512_single, type##_avx512_double

#define SIMD_PICK(type, isa, p) ((p) == SINGLE ? &type##_##isa##_single : &type##_##isa##_double)

#if defined(ACEFMM_HAS_AVX512)
#define SIMD_SELECT(type, p)                                                                                 \
    (isa_in_use() == ISA_AVX512 ? SIMD_PICK(type, avx512, p)                                                 \
     : isa_in_use() == ISA_AVX2 ? SIMD_PICK(type, avx2, p)                                                   \
                                : SIMD_PICK(type, plain, p))
#elif defined(ACEFMM_HAS_AVX2)
#define SIMD_SELECT(type, p) (isa_in_use() == ISA_AVX2 ? SIMD_PICK(type, avx2, p) : SIMD_PICK(type, plain, p))
#else
#define SIMD_SELECT(type, p) SIMD_PICK(type, plain, p)
#endif

#endif
