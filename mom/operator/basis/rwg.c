#include "operator/basis/rwg.h"
#include "integrals/block.h"

static function_summary summarise(const void *record) {
    const rwg_function *f = record;
    function_summary summary = {.cost = 1, .weights = {f->weights[0], f->weights[1]}};
    summary.radius = function_ball(f, summary.centre);
    summary.strength = fabs(f->scale) * summary.radius;
    summary.is_neutral = f->winding[0] && f->winding[1] && f->weights[0].l == f->weights[1].l;
    return summary;
}

static double find_anchor(const void *record, double anchor[3]) {
    const rwg_function *f = record;
    for (int axis = 0; axis < 3; axis++) anchor[axis] = f->ends[0][axis];
    return function_longest_edge(f);
}

/* By the current across the middle of the edge, which leaves the charge smooth too. */
static double complex wave_coefficient(const void *record, const double wavevector[3],
                                       const double field[3]) {
    const rwg_function *f = record;
    double edge[3], normal[3], inward[3], flux = 0;
    subtract3(f->ends[1], f->ends[0], edge);
    for (int side = 0; side < 2; side++) {
        if (!f->winding[side]) continue;
        function_normal(f, side, normal);
        cross3(normal, edge, inward);
        flux += (side ? 0.5 : -0.5) * f->winding[side] * dot3(inward, field);
    }
    const double phase = (dot3(wavevector, f->ends[0]) + dot3(wavevector, f->ends[1])) / 2;
    return f->scale == 0 ? 0 : flux / f->scale * CMPLX(cos(phase), -sin(phase));
}

static acefmm_status prepare(pool *owner, double tolerance, int threads, integrator *how) {
    block_filler *filler = NULL;
    TRY(block_filler_create(owner, how->k, tolerance, threads, &filler));
    how->state = filler;
    return ACEFMM_SUCCESS;
}

static function_list as_list(selection s) {
    return (function_list){record_at(s.set, s.indices ? 0 : s.first), s.indices, s.count};
}

static void fill(const integrator *how, int thread, selection tests, selection sources, precision stored,
                 void *block, size_t leading) {
    block_fill(how->state, thread, as_list(tests), as_list(sources), stored, block, leading);
}

static acefmm_status verdict(const integrator *how) {
    return block_filler_verdict(how->state);
}

const basis_operations rwg_basis = {.name = "RWG functions",
                                    .summarise = summarise,
                                    .anchor = find_anchor,
                                    .wave_coefficient = wave_coefficient,
                                    .has_singular_integrals = true,
                                    .prepare = prepare,
                                    .fill = fill,
                                    .verdict = verdict,
                                    .samples = &rwg_samples};
