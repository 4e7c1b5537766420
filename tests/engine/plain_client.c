#include "engine/plain_client.h"

#include "ace/moments.h"
#include "support/check.h"

enum { CHECKED_ROWS = 150 };

typedef struct client {
    const engine_plan *plan;
    int parts;
    point *points; /* own, then ghosts */
    double complex *potentials;
} client;

static double complex interaction(const green *kernel, const point *target, const point *source) {
    double r[3];
    subtract3(target->at, source->at, r);
    const double distance = norm3(r);
    double complex value = 0;
    if (distance > 0 && target->role & ROLE_TARGET && source->role & ROLE_SOURCE)
        kernel->evaluate(kernel, 1, &distance, &value);
    return value * (kernel->is_wave ? source->strength : creal(source->strength));
}

static void basis_at(const leaf *g, const point *p, double *basis) {
    double t[3];
    for (int axis = 0; axis < 3; axis++) t[axis] = (p->at[axis] - g->centre[axis]) / g->half_width;
    moment_basis(g->order, t, basis);
}

static void p2m(void *context, local_index number, void *moments) {
    const client *c = context;
    const leaf *g = &c->plan->leaves[number];
    double basis[moment_count(g->order)];
    for (const point *p = c->points + g->first; p < c->points + g->first + g->sources; p++) {
        basis_at(g, p, basis);
        for (int part = 0; part < c->parts; part++)
            for (int a = 0; a < moment_count(g->order); a++) {
                const size_t i = (size_t)part * (size_t)g->stride + (size_t)a;
                const double term = basis[a] * (part ? cimag(p->strength) : creal(p->strength));
                real_set(c->plan->precision, moments, i, real_get(c->plan->precision, moments, i) + term);
            }
    }
}

static void l2p(void *context, local_index number, int kernel, const void *locals) {
    const client *c = context;
    const leaf *g = &c->plan->leaves[number];
    double basis[moment_count(g->order)];
    (void)kernel;
    for (local_index i = g->first + g->count - g->targets; i < g->first + g->count; i++) {
        basis_at(g, &c->points[i], basis);
        for (int part = 0; part < c->parts; part++)
            for (int a = 0; a < moment_count(g->order); a++)
                c->potentials[i] +=
                    (part ? I : 1) * basis[a] *
                    real_get(c->plan->precision, locals, (size_t)part * (size_t)g->stride + (size_t)a);
    }
}

/* The far product of some rows is the direct sum less the near lists' part. */
static double compare_rows(team *t, const green *kernel, const cloud *all, const client *c) {
    const layout *l = c->plan->layout;
    double sums[2] = {0, 0};
    for (local_index n = 0; n < l->owned_cells; n++)
        for (local_index i = l->cells[n].first; i < l->cells[n].first + l->cells[n].count; i++) {
            if ((l->offset + i) % (all->count / CHECKED_ROWS + 1) != 0) continue;
            double complex far = 0;
            for (int j = 0; j < all->count; j++) {
                const point source = cloud_point(all, j);
                far += interaction(kernel, &c->points[i], &source);
            }
            for (size_t m = l->near_first[n]; m < l->near_first[n + 1]; m++)
                for (local_index j = 0; j < l->cells[l->near[m]].sources; j++)
                    far -= interaction(kernel, &c->points[i], &c->points[l->cells[l->near[m]].first + j]);
            sums[0] += squared_modulus(c->potentials[i] - far);
            sums[1] += squared_modulus(far);
        }
    REQUIRE(team_reduce(t, REDUCE_SUM, sums, 2));
    return sqrt(sums[0] / sums[1]);
}

double far_field_error(team *t, const engine_request *request, const cloud *all, engine_profile *profile) {
    SCRATCH(scratch);
    point *mine = NULL;
    const element_set elements = cloud_share(t, all, &scratch, &mine);
    engine *e = NULL;
    REQUIRE(engine_create(t, &scratch, request, &elements, NULL, &e));
    client c = {.plan = engine_plan_of(e), .parts = 1 + request->kernels->is_wave};
    const layout *l = c.plan->layout;
    REQUIRE(NEW(&scratch, c.points, l->owned + l->ghosts));
    REQUIRE(NEW(&scratch, c.potentials, l->owned));
    REQUIRE(route_fetch(l->from_caller, mine, c.points, sizeof(point)));
    REQUIRE(route_fetch(l->to_ghosts, c.points, c.points + l->owned, sizeof(point)));
    engine_apply(e, 1, &(engine_client){&c, p2m, l2p, NULL});
    if (profile) *profile = *engine_profile_of(e);
    return compare_rows(t, request->kernels, all, &c);
}

static void evaluate_one(const green *kernel, size_t count, const double *r, double complex *values) {
    (void)kernel;
    for (size_t i = 0; i < count; i++) values[i] = r[i] > 0;
}

static void evaluate_inverse(const green *kernel, size_t count, const double *r, double complex *values) {
    (void)kernel;
    for (size_t i = 0; i < count; i++) values[i] = 1 / r[i];
}

const green constant_kernel = {.evaluate = evaluate_one}, inverse_kernel = {.evaluate = evaluate_inverse};

engine_request plain_request(const green *kernel, double tolerance) {
    return (engine_request){
        .kernels = kernel, .kernel_count = 1, .components = 1, .tolerance = tolerance, .pair_cost = 400};
}
