#include "base/dispatch.h"

#include <stdlib.h>
#include <string.h>

static instruction_set widest_offered(void) {
#ifdef ACEFMM_HAS_AVX2
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return ISA_PLAIN;
#if defined(ACEFMM_EMULATE_AVX512)
    return ISA_AVX512;
#elif defined(ACEFMM_HAS_AVX512)
    const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl");
    return wide ? ISA_AVX512 : ISA_AVX2;
#else
    return ISA_AVX2;
#endif
#else
    return ISA_PLAIN;
#endif
}

instruction_set isa_in_use(void) {
    const instruction_set widest = widest_offered();
    const char *asked = getenv("ACEFMM_ISA");
    for (instruction_set isa = ISA_PLAIN; asked && isa < widest; isa++)
        if (strcmp(asked, isa_name(isa)) == 0) return isa;
    return widest;
}

const char *isa_name(instruction_set isa) {
    static const char *const names[] = {"plain", "avx2", "avx512"};
    return names[isa];
}
