/* The planner's guesses and costs beside what it then measures, for fitting them again (docs/tuning.md).

   Each row is one level of a plan for points on a sphere. It gives the guessed and the fitted design, and the
   modelled cost of M2L and of the shifts over their time. Where the model is right, those rates are all
   alike. */
#include "base/host.h"
#include "engine/pass/levels.h"
#include "engine/plain_client.h"
#include "engine/plan/cost_model.h"
#include "support/check.h"

#include <omp.h>
#include <stdio.h>

enum { POINTS = 100000, LEAF_SIZE = 60, REPEATS = 3 };

static void describe(const engine_request *request, const level_design *design, char *text, size_t bytes) {
    const scheme *s = scheme_of(request, design);
    char settings[48] = "";
    if (s->describe) s->describe(design, settings, sizeof settings);
    (void)snprintf(text, bytes, "P = %2d  %s", design->moments.order, s->describe ? settings : s->name);
}

static void run_m2l(const engine *e, const engine_level *l) {
    l->scheme->m2l(l->operators.state,
                   &(m2l_pass){l->outgoing, l->incoming, 1, 0, 1, e->thread_work, e->common_work});
}

/* Each box goes to and from one spare parent, with as many siblings as a surface has. */
static void run_shifts(const engine *e, const engine_level *l) {
    for (local_index first = 0; first + CHILDREN / 2 <= l->box_count; first += CHILDREN / 2) {
        child_set up = {0}, down = {0};
        for (int digit = 0; digit < CHILDREN / 2; digit++) {
            const own_box *b = &l->boxes[first + digit];
            if (b->outgoing == NOWHERE || b->incoming == NOWHERE) continue;
            up.expansions[digit] = place_at(l, OUTGOING, b->outgoing, 1);
            down.expansions[digit] = place_at(l, INCOMING, b->incoming, 1);
            up.parts[digit] = down.parts[digit] = b->parts;
        }
        void *parent = l->scheme->holds_moments ? e->spaces->moments : l[-1].outgoing;
        l->scheme->m2m(l->operators.state, &up, parent, 1, e->spaces->work);
        l->scheme->l2l(l->operators.state, parent, &down, 1, e->spaces->work);
    }
}

/* In Gflop/s. The expansions are zero, which takes the same time as any others. */
static double rate(const engine *e, const engine_level *l, void (*run)(const engine *, const engine_level *),
                   double flops) {
    double best = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        const double start = omp_get_wtime();
        run(e, l);
        best = fmin(best, omp_get_wtime() - start);
    }
    return 1e-9 * flops / best;
}

static void print_level(const engine_request *request, const engine *e, int level) {
    const engine_level *l = &e->levels[level];
    const level_design guess = guess_design(request, l->box_size);
    const level_cost cost = l->scheme->cost(request, e->plan.precision, l->box_size,
                                            &e->levels[MAX(level - 1, e->top)].design, &l->design);
    char guessed[64], fitted[64];
    describe(request, &guess, guessed, sizeof guessed);
    describe(request, &l->design, fitted, sizeof fitted);
    printf("%9.0e %11d %8.2f  %-36s %-36s %6.1f %7.1f\n", request->tolerance, request->target_derivatives,
           electrical_size(request, l->box_size), guessed, fitted,
           rate(e, l, run_m2l, cost.m2l * (double)l->far_pairs),
           level > e->top ? rate(e, l, run_shifts, cost.shifts * l->box_count) : 0);
}

static void print_plan(team *t, const green *kernel, double tolerance, int derivatives) {
    SCRATCH(scratch);
    point *points = NULL;
    const element_set elements = cloud_share(t, &(cloud){SPHERE, POINTS, 1, false, false}, &scratch, &points);
    engine_request request = plain_request(kernel, tolerance);
    request.schemes = scheme_registry();
    request.target_derivatives = derivatives;
    request.options.leaf_size = LEAF_SIZE;
    engine *e = NULL;
    REQUIRE(engine_create(t, &scratch, &request, &elements, NULL, &e));
    for (int level = e->top; level <= e->bottom; level++) print_level(&request, e, level);
}

int main(void) {
    const green kernels[] = {inverse_kernel, green_helmholtz(2 * PI), green_helmholtz(32 * PI)};
    team alone;
    REQUIRE(team_open(&alone, ACEFMM_COMM_NONE, 1));
    host_enter(1);
    printf("tolerance derivatives  radians  %-36s %-36s    M2L  shifts\n", "guessed", "fitted");
    for (size_t k = 0; k < COUNT_OF(kernels); k++)
        for (int digits = 2; digits <= 6; digits += 2)
            for (int derivatives = 0; derivatives <= 1; derivatives++)
                print_plan(&alone, &kernels[k], pow(10, -digits), derivatives);
    host_leave(1);
    team_close(&alone);
    return check_exit_status();
}
