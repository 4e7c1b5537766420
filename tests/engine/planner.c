/* The planner's decisions, one to a function, so that a failure names the decision that went wrong.
   potentials.c checks the products that follow from them. */
#include "base/host.h"
#include "engine/pass/levels.h"
#include "engine/plain_client.h"
#include "engine/plan/cost_model.h"
#include "engine/plan/tree_shape.h"
#include "engine/scheme/plane_wave/design.h"
#include "support/check.h"

#include <stdlib.h>
#include <string.h>

static const cloud cube_cloud = {CUBE, 6000, 1, false, false}, sphere_cloud = {SPHERE, 6000, 1, false, false};

static acefmm_status try_plan(team *t, pool *owner, engine_request request, cloud all,
                              const engine_review *review, engine **made) {
    SCRATCH(scratch);
    point *mine = NULL;
    const element_set elements = cloud_share(t, &all, &scratch, &mine);
    return team_conclude(t, engine_create(t, owner, &request, &elements, review, made));
}

static const engine *plan(pool *owner, engine_request request, cloud all) {
    engine *e = NULL;
    REQUIRE(try_plan(test_world(), owner, request, all, NULL, &e));
    return e;
}

static engine_request with_leaves(const green *kernel, double tolerance) {
    engine_request request = plain_request(kernel, tolerance);
    request.options.leaf_size = 30;
    return request;
}

static double near_pairs(const engine *e) {
    double pairs = layout_near_pairs(&e->layout);
    REQUIRE(team_reduce(e->team, REDUCE_SUM, &pairs, 1));
    return pairs;
}

static bool has_waves(const engine *e, int level) {
    return e->levels[level].scheme == &plane_wave_scheme;
}

static void few_points_are_summed_directly(void) {
    SCRATCH(scratch);
    const engine *few =
        plan(&scratch, plain_request(&inverse_kernel, 1e-3), (cloud){CUBE, 100, 1, false, false});
    CHECK(few->bottom < few->top && few->plan.leaf_count == 0);
    CHECK(near_pairs(few) == square(100));
}

static void a_dense_request_has_no_far_field(void) {
    SCRATCH(scratch);
    engine_request request = with_leaves(&inverse_kernel, 1e-3);
    request.dense = true;
    CHECK(near_pairs(plan(&scratch, request, cube_cloud)) == square(cube_cloud.count));
}

static void dearer_pairs_make_smaller_leaves(void) {
    SCRATCH(scratch);
    engine_request request = plain_request(&inverse_kernel, 1e-3);
    const double usual = near_pairs(plan(&scratch, request, sphere_cloud));
    request.pair_cost *= 30;
    CHECK_BELOW(usual, square(sphere_cloud.count) / 4);
    CHECK_BELOW(near_pairs(plan(&scratch, request, sphere_cloud)), usual / 2);
}

/* The series of 1 / r gains between a third of a digit and one digit with each order. */
static void orders_rise_with_the_digits_as_guessed(void) {
    SCRATCH(scratch);
    int previous = 0;
    for (int digits = 2; digits <= 6; digits += 2) {
        const engine_request request = with_leaves(&inverse_kernel, pow(10, -digits));
        const engine *e = plan(&scratch, request, cube_cloud);
        const int order = e->levels[e->top].design.moments.order;
        CHECK(order >= previous + 2 && order <= previous + 6);
        CHECK(abs(order - guess_order(&request, 1)) <= 2);
        previous = order;
    }
}

static void derivatives_raise_the_order(void) {
    SCRATCH(scratch);
    engine_request request = with_leaves(&inverse_kernel, 1e-3);
    const engine *plain = plan(&scratch, request, cube_cloud);
    request.target_derivatives = 2;
    const engine *hessian = plan(&scratch, request, cube_cloud);
    CHECK(hessian->levels[2].design.moments.order >= plain->levels[2].design.moments.order + 2);
}

static void plane_waves_lie_above_moments(void) {
    SCRATCH(scratch);
    const green wave = green_helmholtz(60);
    const engine *e = plan(&scratch, with_leaves(&wave, 1e-3), (cloud){NESTED, 3000, 1, false, false});
    CHECK(has_waves(e, e->top) && !has_waves(e, e->bottom));
    for (int level = e->top + 1; level <= e->bottom; level++) {
        const level_design *here = &e->levels[level].design, *above = &e->levels[level - 1].design;
        const double radians = cabs(wave.k) * e->levels[level].box_size;
        if (has_waves(e, level)) {
            CHECK(has_waves(e, level - 1) && radians > 0.5);
            CHECK(2 * here->settings[SIDE] - 1 >= here->settings[TRUNCATION]); /* the grid carries it */
            CHECK(here->settings[SIDE] <= above->settings[SIDE]);
        } else {
            CHECK(here->has_moments && above->has_moments && radians < LARGEST_MOMENT_BOX);
        }
    }
}

static void small_bodies_get_no_plane_waves(void) {
    SCRATCH(scratch);
    const green wave = green_helmholtz(0.5);
    const engine *e = plan(&scratch, with_leaves(&wave, 1e-3), sphere_cloud);
    CHECK(e->top < e->bottom && !has_waves(e, e->top));
}

static void precision_follows_the_tolerance(void) {
    SCRATCH(scratch);
    engine_request request = with_leaves(&inverse_kernel, 1e-3);
    const engine *single = plan(&scratch, request, sphere_cloud);
    CHECK(single->plan.precision == SINGLE);
    CHECK(plan(&scratch, with_leaves(&inverse_kernel, 1e-6), sphere_cloud)->plan.precision == DOUBLE);
    CHECK(plan(&scratch, request, (cloud){SPHERE, 3000, 1e-30, false, false})->plan.precision == DOUBLE);
    request.computes_in_double = true;
    const engine *twin = plan(&scratch, request, sphere_cloud);
    CHECK(twin->plan.precision == DOUBLE && twin->plan.leaf_count == single->plan.leaf_count);
    CHECK(twin->layout.owned == single->layout.owned);
}

static void settings_by_hand_are_kept(void) {
    SCRATCH(scratch);
    engine_request request = plain_request(&inverse_kernel, 1e-3);
    request.options = (acefmm_options){.order = 7, .box_size = 0.125, .buffer_boxes = 1};
    const engine *e = plan(&scratch, request, cube_cloud);
    for (local_index i = 0; i < e->plan.leaf_count; i++) {
        CHECK(e->plan.leaves[i].order == 7);
        CHECK_BELOW(fabs(2 * e->plan.leaves[i].half_width / 0.125 - 1), 0.07);
    }
    /* Of 8 boxes along an edge, 22 of the 64 pairs lie within one of each other. */
    request.options.buffer_boxes = 2;
    CHECK_BELOW(fabs(near_pairs(e) / square(cube_cloud.count) / pow(22.0 / 64, 3) - 1), 0.1);
    const engine *wide = plan(&scratch, request, cube_cloud);
    CHECK(wide->levels[wide->bottom].separation == 9 && near_pairs(wide) > 2 * near_pairs(e));
}

static void evaluate_screened(const green *kernel, size_t count, const double *r, double complex *values) {
    (void)kernel;
    for (size_t i = 0; i < count; i++) values[i] = exp(-200 * r[i]) / r[i];
}

/* All sources together, at the cutoff, must be negligible beside a row, and at half of it must not be. */
static void a_decaying_kernel_is_cut_off(void) {
    SCRATCH(scratch);
    const green screened = {.evaluate = evaluate_screened};
    const double row_norm = 1;
    engine_request request = plain_request(&screened, 1e-3);
    request.row_norms = &row_norm;
    request.schemes = scheme_registry();
    point *mine = NULL;
    const element_set elements = cloud_share(test_world(), &cube_cloud, &scratch, &mine);
    curve c = {0};
    tree_rules rules;
    REQUIRE(tree_shape_choose(test_world(), &request, &elements, SINGLE, &c, &rules));
    pool_release(&c.memory);
    double complex values[2];
    evaluate_screened(&screened, 2, (double[]){rules.cutoff, rules.cutoff / 2}, values);
    CHECK_BELOW(cube_cloud.count * cabs(values[0]), request.tolerance * row_norm);
    CHECK(cube_cloud.count * cabs(values[1]) > request.tolerance * row_norm);
}

/* Scattered points in many wavelengths need far more memory for their patterns than for themselves. */
static void the_far_field_stays_within_its_memory(void) {
    SCRATCH(unlimited);
    SCRATCH(limited);
    const green wave = green_helmholtz(150);
    const cloud sparse = {CUBE, 3000, 1, false, false};
    engine_request request = plain_request(&wave, 1e-2);
    request.pair_cost = 1e5;
    const engine *usual = plan(&unlimited, request, sparse);
    double bytes = (double)pool_bytes(&unlimited);
    REQUIRE(team_reduce(test_world(), REDUCE_MAX, &bytes, 1));
    CHECK(usual->top <= usual->bottom);
    request.memory = bytes / 4;
    plan(&limited, request, sparse);
    CHECK_BELOW((double)pool_bytes(&limited), request.memory);
}

static void the_plan_does_not_depend_on_the_ranks(void) {
    SCRATCH(scratch);
    const green wave = green_helmholtz(25);
    team alone;
    engine *serial = NULL;
    REQUIRE(team_open(&alone, ACEFMM_COMM_NONE, 1));
    REQUIRE(try_plan(&alone, &scratch, plain_request(&wave, 1e-3), sphere_cloud, NULL, &serial));
    const engine *e = plan(&scratch, plain_request(&wave, 1e-3), sphere_cloud);
    CHECK(e->top == serial->top && e->bottom == serial->bottom && e->top <= e->bottom);
    CHECK(near_pairs(e) == near_pairs(serial));
    for (int level = e->top; level <= e->bottom; level++) {
        const level_design *got = &e->levels[level].design, *expected = &serial->levels[level].design;
        CHECK(got->scheme == expected->scheme && got->moments.order == expected->moments.order);
        CHECK(memcmp(got->settings, expected->settings, sizeof got->settings) == 0);
    }
    team_close(&alone);
}

static acefmm_status ask_for_double(void *context, engine *candidate, engine_request *request,
                                    bool *revised) {
    ++*(int *)context;
    *revised = request->needs_double = candidate->plan.precision == SINGLE;
    return ACEFMM_SUCCESS;
}

static acefmm_status refuse_on_last_rank(void *context, engine *candidate, engine_request *request,
                                         bool *revised) {
    team *t = candidate->team;
    (void)context, (void)request;
    *revised = false;
    return t->rank == t->size - 1 ? FAIL(ACEFMM_ERROR_TOLERANCE, "not good enough") : ACEFMM_SUCCESS;
}

static void a_review_replaces_the_candidate(void) {
    SCRATCH(reviewed);
    SCRATCH(direct);
    engine_request request = with_leaves(&inverse_kernel, 1e-3);
    engine *e = NULL;
    int reviews = 0;
    REQUIRE(try_plan(test_world(), &reviewed, request, sphere_cloud,
                     &(engine_review){&reviews, ask_for_double}, &e));
    CHECK(reviews == 2 && e->plan.precision == DOUBLE);
    request.needs_double = true;
    plan(&direct, request, sphere_cloud);
    CHECK(pool_bytes(&reviewed) == pool_bytes(&direct));
    CHECK_FAILS(try_plan(test_world(), &direct, request, sphere_cloud,
                         &(engine_review){NULL, refuse_on_last_rank}, &e),
                ACEFMM_ERROR_TOLERANCE, "not good enough");
}

static void a_level_that_no_scheme_serves_is_refused(void) {
    SCRATCH(scratch);
    const green wave = green_helmholtz(0.5);
    engine_request request = with_leaves(&wave, 1e-3);
    request.schemes = (const scheme *const[]){&plane_wave_scheme, NULL};
    engine *e = NULL;
    CHECK_FAILS(try_plan(test_world(), &scratch, request, sphere_cloud, NULL, &e), ACEFMM_ERROR_TOLERANCE,
                "no scheme");
}

int main(void) {
    host_enter(test_world()->threads);
    few_points_are_summed_directly();
    a_dense_request_has_no_far_field();
    dearer_pairs_make_smaller_leaves();
    orders_rise_with_the_digits_as_guessed();
    derivatives_raise_the_order();
    plane_waves_lie_above_moments();
    small_bodies_get_no_plane_waves();
    precision_follows_the_tolerance();
    settings_by_hand_are_kept();
    a_decaying_kernel_is_cut_off();
    the_far_field_stays_within_its_memory();
    the_plan_does_not_depend_on_the_ranks();
    a_review_replaces_the_candidate();
    a_level_that_no_scheme_serves_is_refused();
    host_leave(test_world()->threads);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
