/* The engine alone, with the plainest client there is, against direct sums. */
#include "ace/moments.h"
#include "base/host.h"
#include "engine/engine.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>

enum { CHECKED_ROWS = 150 };

typedef enum body { CUBE, SPHERE, NESTED, TWO_CLUSTERS } body;

typedef struct scenario {
    const char *name;
    green kernel;
    body body;
    int count;
    double size, tolerance;
    bool mixed_roles, with_radii;
    acefmm_options options;
    int fft_side;
} scenario;

typedef struct point {
    double at[3], radius;
    double complex strength;
    uint8_t role;
} point;

typedef struct client {
    const engine_plan *plan;
    int parts;
    point *points; /* own, then ghosts */
    double complex *potentials;
} client;

static point point_of(const scenario *s, int number) {
    uint64_t state = hash64((uint64_t)number + 1);
    point p = {.role = s->mixed_roles ? (uint8_t)(1 + number % 3) : ROLE_BOTH};
    for (int axis = 0; axis < 3; axis++) p.at[axis] = random_uniform(&state) - 0.5;
    const double shrink = s->body == NESTED ? exp2(-12 * random_uniform(&state)) : 1;
    const double scale = s->size * (s->body == SPHERE ? 0.5 / norm3(p.at) : shrink);
    for (int axis = 0; axis < 3; axis++)
        p.at[axis] = scale * p.at[axis] + (s->body == TWO_CLUSTERS) * (number % 2) * 300 * s->size;
    p.radius = s->with_radii ? s->size * exp2(-4 - 8 * sqrt(sqrt(random_uniform(&state)))) : 0;
    p.strength = random_uniform(&state) - 0.3;
    if (s->kernel.is_wave) p.strength += I * (random_uniform(&state) - 0.5);
    return p;
}

static double complex interaction(const green *kernel, const point *target, const point *source) {
    double r[3];
    subtract3(target->at, source->at, r);
    const double distance = norm3(r);
    double complex value = 0;
    if (distance > 0 && target->role & ROLE_TARGET && source->role & ROLE_SOURCE)
        kernel->evaluate(kernel, 1, &distance, &value);
    return value * source->strength;
}

static void basis_at(const leaf *g, const point *p, double *basis) {
    double t[3];
    for (int axis = 0; axis < 3; axis++) t[axis] = (p->at[axis] - g->centre[axis]) / g->half_width;
    moment_basis(g->order, t, basis);
}

static void radiate(void *context, local_index number, void *moments) {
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

static void receive(void *context, local_index number, int kernel, const void *locals) {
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
static double far_error(team *t, const scenario *s, const client *c) {
    const layout *l = c->plan->layout;
    double sums[2] = {0, 0};
    for (local_index n = 0; n < l->owned_cells; n++)
        for (local_index i = l->cells[n].first; i < l->cells[n].first + l->cells[n].count; i++) {
            if ((l->offset + i) % (s->count / CHECKED_ROWS + 1) != 0) continue;
            double complex far = 0;
            for (int j = 0; j < s->count; j++) {
                const point source = point_of(s, j);
                far += interaction(&s->kernel, &c->points[i], &source);
            }
            for (size_t m = l->near_first[n]; m < l->near_first[n + 1]; m++)
                for (local_index j = 0; j < l->cells[l->near[m]].sources; j++)
                    far -= interaction(&s->kernel, &c->points[i], &c->points[l->cells[l->near[m]].first + j]);
            sums[0] += squared_modulus(c->potentials[i] - far);
            sums[1] += squared_modulus(far);
        }
    REQUIRE(team_reduce(t, REDUCE_SUM, sums, 2));
    return sqrt(sums[0] / sums[1]);
}

/* Rank 0 passes nothing, unless it is alone. */
static element_set share_points(team *t, const scenario *s, pool *owner, point **mine) {
    double *centres = NULL, *radii = NULL;
    uint8_t *roles = NULL;
    REQUIRE(NEW(owner, *mine, s->count));
    REQUIRE(NEW(owner, centres, 3 * s->count));
    REQUIRE(NEW(owner, radii, s->count));
    REQUIRE(NEW(owner, roles, s->count));
    local_index count = 0;
    for (int i = 0; i < s->count; i++) {
        if (t->size > 1 && i % (t->size - 1) != t->rank - 1) continue;
        const point p = (*mine)[count] = point_of(s, i);
        for (int axis = 0; axis < 3; axis++) centres[3 * count + axis] = p.at[axis];
        radii[count] = p.radius;
        roles[count++] = p.role;
    }
    return (element_set){count, centres, s->with_radii ? radii : NULL, roles};
}

static void run(team *t, const scenario *s) {
    SCRATCH(scratch);
    point *mine = NULL;
    const element_set elements = share_points(t, s, &scratch, &mine);
    engine_request request = {.kernels = &s->kernel,
                              .kernel_count = 1,
                              .components = 1,
                              .tolerance = s->tolerance,
                              .pair_cost = 400,
                              .options = s->options,
                              .fft_side = s->fft_side};
    request.options.verbose = getenv("VERBOSE") != NULL;
    engine *e = NULL;
    REQUIRE(engine_create(t, &scratch, &request, &elements, NULL, &e));
    client c = {.plan = engine_plan_of(e), .parts = 1 + s->kernel.is_wave};
    const layout *l = c.plan->layout;
    REQUIRE(NEW(&scratch, c.points, l->owned + l->ghosts));
    REQUIRE(NEW(&scratch, c.potentials, l->owned));
    REQUIRE(route_fetch(l->from_caller, mine, c.points, sizeof(point)));
    REQUIRE(route_fetch(l->to_ghosts, c.points, c.points + l->owned, sizeof(point)));
    engine_apply(e, 1, &(engine_client){&c, radiate, receive, NULL});
    const double error = far_error(t, s, &c);
    if (t->rank == 0) printf("%-28s asked %.0e, got %.2e\n", s->name, s->tolerance, error);
    CHECK_BELOW(error, s->tolerance);
}

/* With a constant kernel the expansions are exact, so one pair missed or counted twice shows. */
static void evaluate_one(const green *kernel, size_t count, const double *r, double complex *values) {
    (void)kernel;
    for (size_t i = 0; i < count; i++) values[i] = r[i] > 0;
}

static void evaluate_inverse(const green *kernel, size_t count, const double *r, double complex *values) {
    (void)kernel;
    for (size_t i = 0; i < count; i++) values[i] = 1 / r[i];
}

int main(void) {
    team *t = test_world();
    t->message_limit = 4096;
    const green one = {.evaluate = evaluate_one}, inverse = {.evaluate = evaluate_inverse};
    const green wave = green_helmholtz(2 * PI), lossy = green_helmholtz(CMPLX(-2 * PI, -0.7));
    const scenario scenarios[] = {
        {"pairs once", one, NESTED, 3000, 1, 1e-10, true, false, {.leaf_size = 8}, 0},
        {"pairs once, balanced",
         one,
         NESTED,
         3000,
         1,
         1e-10,
         false,
         false,
         {.leaf_size = 8, .balance = 1},
         0},
        {"pairs once, with radii", one, SPHERE, 3000, 1, 1e-10, true, true, {.leaf_size = 4}, 0},
        {"static cube", inverse, CUBE, 4000, 1, 1e-3, false, false, {0}, 0},
        {"static, nested", inverse, NESTED, 4000, 1, 1e-6, true, false, {.leaf_size = 30}, 0},
        {"waves on a sphere", wave, SPHERE, 8000, 6, 1e-3, false, false, {0}, 0},
        {"waves in double", wave, SPHERE, 4000, 6, 1e-6, true, false, {.leaf_size = 30}, 0},
        {"waves over Cartesian levels", wave, NESTED, 4000, 5, 1e-4, false, false, {.leaf_size = 20}, 0},
        {"lossy waves, Re k < 0", lossy, CUBE, 4000, 3, 1e-3, false, false, {.leaf_size = 20}, 0},
        {"sparse waves", wave, SPHERE, 1000, 16, 1e-3, true, false, {.leaf_size = 50}, 0},
        {"filters by FFT", wave, SPHERE, 2000, 8, 1e-4, false, false, {.leaf_size = 30}, 4},
        {"distant clusters", wave, TWO_CLUSTERS, 4000, 1, 1e-3, false, false, {0}, 0},
    };
    host_enter(t->threads);
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) run(t, &scenarios[i]);
    host_leave(t->threads);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
