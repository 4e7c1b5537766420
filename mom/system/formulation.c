#include "system/formulation.h"

void formulation_weigh_conductor(double k, double alpha, local_index count, const bool *closed,
                                 rwg_function *functions) {
    for (local_index i = 0; i < count; i++) {
        const double share = closed[i] ? alpha : 1;
        const test_weights weights = {.l = (float complex)CMPLX(0, share * k), .m = (float)(1 - share)};
        functions[i].weights[0] = functions[i].weights[1] = weights;
    }
}
