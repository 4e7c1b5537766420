#include "solve/scatterer.h"

#include "integrals/waves.h"
#include "operator/basis/rwg.h"
#include "solve/model.h"
#include "support/check.h"
#include "support/mie.h"
#include "system/system.h"

static void set_half(const mesh *m, const local_index pair[2], int side, test_weights weights,
                     rwg_function *f) {
    const local_index *own = mesh_triangle(m, pair[side]), *other = mesh_triangle(m, pair[1 - side]);
    const double *corners[3];
    int tip = 0;
    for (int c = 0; c < 3; c++) {
        corners[c] = mesh_corner(m, pair[side], c);
        if (own[c] != other[0] && own[c] != other[1] && own[c] != other[2]) tip = c;
    }
    function_set_half(f, side, corners, tip, weights);
}

scatterer scatterer_create(team *t, pool *owner, const mesh *m, double k, double alpha) {
    mesh_basis table;
    rwg_function *functions = NULL;
    REQUIRE(mesh_basis_create(owner, m, &table));
    REQUIRE(NEW(owner, functions, table.count));
    for (local_index i = 0; i < table.count; i++) {
        const local_index *pair = table.triangles + 2 * i;
        const double share = m->closed[pair[0]] && m->closed[pair[1]] ? alpha : 1;
        const test_weights weights = {.l = (float complex)CMPLX(0, share * k), .m = (float)(1 - share)};
        for (int side = 0; side < 2; side++) set_half(m, pair, side, weights, &functions[i]);
    }
    const local_index first = model_first_row(t, table.count, t->rank);
    const local_index count = model_first_row(t, table.count, t->rank + 1) - first;
    return (scatterer){t, k, {functions, NULL, table.count}, {functions + first, NULL, count}};
}

acefmm_status scatterer_factor(const scatterer *s, pool *owner, double tolerance, double residual,
                               dense_lu *lu) {
    matrix_entries entries;
    TRY(system_entries_of_functions(s->team, owner, s->k, tolerance,
                                    rwg_function_set(s->mine.functions, s->mine.count), false, &entries));
    return dense_lu_create(owner, &entries, residual, lu);
}

double complex *scatterer_excite(const scatterer *s, pool *owner, double theta, double phi) {
    const direction from = direction_at(theta, phi);
    const wave_request request = {s->k, 1e-6, s->team->threads, s->mine, &from, 1};
    double complex *b = NULL;
    REQUIRE(NEW(owner, b, 2 * s->mine.count));
    REQUIRE(waves_excite(&request, b, s->mine.count));
    return b;
}

double scatterer_error_from_mie(const scatterer *s, double radius, const double complex *x) {
    enum { ANGLES = 90 };
    direction directions[ANGLES];
    double complex amplitudes[2][ANGLES][2];
    for (int d = 0; d < ANGLES; d++) directions[d] = direction_at(PI * (d + 0.5) / ANGLES, 0);
    const wave_request request = {s->k, 1e-6, s->team->threads, s->mine, directions, ANGLES};
    REQUIRE(waves_radiate(&request, x, s->mine.count, 2, &amplitudes[0][0][0]));
    REQUIRE(team_reduce(s->team, REDUCE_SUM, (double *)amplitudes, sizeof amplitudes / sizeof(double)));
    double sum = 0;
    for (int p = 0; p < 2; p++)
        for (int d = 0; d < ANGLES; d++)
            sum += fabs(10 * log10(4 * PI * squared_modulus(amplitudes[p][d][p])) -
                        mie_rcs_db(s->k, radius, PI * (d + 0.5) / ANGLES, p));
    return sum / (2 * ANGLES);
}
