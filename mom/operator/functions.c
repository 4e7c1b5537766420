#include "operator/functions.h"

static function_outline outline_of_points(const point_function *f) {
    function_outline outline = {.weights = {f->weights, f->weights}};
    outline.radius = point_function_ball(f, outline.centre);
    for (int64_t p = 0; p < f->count; p++) outline.strength += norm3(f->points[p].current);
    return outline;
}

static function_outline outline_of_rwg(const rwg_function *f) {
    function_outline outline = {.weights = {f->weights[0], f->weights[1]}};
    outline.radius = function_ball(f, outline.centre);
    outline.strength = fabs(f->scale) * outline.radius;
    outline.is_neutral = f->winding[0] && f->winding[1] && f->weights[0].l == f->weights[1].l;
    return outline;
}

function_outline outline_of(const function_set *set, local_index i) {
    return set->most_points ? outline_of_points(record_at(set, i)) : outline_of_rwg(record_at(set, i));
}

double smallest_radius(const function_set *set, local_index first, local_index count) {
    double radius = INFINITY;
    for (local_index i = first; i < first + count; i++) radius = fmin(radius, outline_of(set, i).radius);
    return radius;
}

/* By projection, as if the functions were orthogonal and each covered its ball's great circle. */
static double complex wave_on_points(const point_function *f, const double wavevector[3],
                                     const double field[3]) {
    const function_outline outline = outline_of_points(f);
    double along = 0;
    for (int64_t p = 0; p < f->count; p++) along += dot3(f->points[p].current, field);
    if (along == 0) return 0;
    return along * square(outline.radius / outline.strength) * cexp(-I * dot3(wavevector, outline.centre));
}

/* By the current across the middle of the edge, which leaves the charge smooth too. */
static double complex wave_on_rwg(const rwg_function *f, const double wavevector[3], const double field[3]) {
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

double complex wave_coefficient(const function_set *set, local_index i, const double wavevector[3],
                                const double field[3]) {
    return set->most_points ? wave_on_points(record_at(set, i), wavevector, field)
                            : wave_on_rwg(record_at(set, i), wavevector, field);
}

acefmm_status integrator_create(pool *owner, const function_set *kind, double complex k, double tolerance,
                                int threads, integrator *created) {
    *created = (integrator){.k = k};
    if (kind->most_points) return ACEFMM_SUCCESS;
    return block_filler_create(owner, k, tolerance, threads, &created->filler);
}

static const void *selected(selection s, local_index i) {
    return record_at(s.set, s.indices ? s.indices[i] : s.first + i);
}

static function_list as_list(selection s) {
    return (function_list){record_at(s.set, s.indices ? 0 : s.first), s.indices, s.count};
}

void integrator_fill(const integrator *how, int thread, selection tests, selection sources, precision stored,
                     void *block, size_t leading) {
    if (how->filler) {
        block_fill(how->filler, thread, as_list(tests), as_list(sources), stored, block, leading);
        return;
    }
    double complex *entries = block;
    for (local_index j = 0; j < sources.count; j++)
        for (local_index i = 0; i < tests.count; i++)
            entries[i + j * leading] = point_function_entry(how->k, selected(tests, i), selected(sources, j));
}

acefmm_status integrator_verdict(const integrator *how) {
    return how->filler ? block_filler_verdict(how->filler) : ACEFMM_SUCCESS;
}

double function_anchor(const function_set *set, local_index i, double anchor[3]) {
    if (set->most_points) return 2 * point_function_ball(record_at(set, i), anchor);
    const rwg_function *f = record_at(set, i);
    for (int axis = 0; axis < 3; axis++) anchor[axis] = f->ends[0][axis];
    return function_longest_edge(f);
}
