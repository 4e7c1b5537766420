/* Requested against achieved error of the RWG operator, as the rows of a Markdown table.

   usage: bench_operator_sweep [PART OF A CASE'S NAME [TOLERANCE]]
   Exits with 1 if a product misses its tolerance. */
#include "body.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 200 };

typedef enum shape { SPHERE, ALMOND, PLATE, BOX, GRADED, DENSE_POLE, TWO_SPHERES } shape;

typedef struct sweep_case {
    const char *name;
    shape shape;
    double alpha;
    double complex k; /* over that for which the mesh has edges of a tenth of a wavelength */
} sweep_case;

static const sweep_case cases[] = {
    {"sphere, 3 λ, CFIE", SPHERE, 0.5, 1},
    {"sphere, 3 λ, EFIE", SPHERE, 1, 1},
    {"sphere, 3 λ, MFIE", SPHERE, 0, 1},
    {"coarse sphere, 6 λ, CFIE", SPHERE, 0.5, 2},
    {"fine sphere, 1 λ, EFIE", SPHERE, 1, 1.0 / 3},
    {"fine sphere, 0.3 λ, CFIE", SPHERE, 0.5, 0.1},
    {"tiny sphere, 0.005 λ, CFIE", SPHERE, 0.5, 0.005 / 3},
    {"tiny sphere, 0.005 λ, MFIE", SPHERE, 0, 0.005 / 3},
    {"lossy sphere, Im k = -0.1 Re k, CFIE", SPHERE, 0.5, 1 - 0.1 * I},
    {"lossy sphere, Im k = -Re k, EFIE", SPHERE, 1, 1 - I},
    {"almond, 6 λ, CFIE", ALMOND, 0.5, 1},
    {"almond, 6 λ, EFIE", ALMOND, 1, 1},
    {"plate, 5 λ, EFIE", PLATE, 1, 1},
    {"tiny plate, 0.005 λ, EFIE", PLATE, 1, 0.001},
    {"cube, 2 λ, CFIE", BOX, 0.5, 1},
    {"graded sphere, 2 λ, CFIE", GRADED, 0.5, 1},
    {"graded sphere, 2 λ, EFIE", GRADED, 1, 1},
    {"dense pole, 4 λ, CFIE", DENSE_POLE, 0.5, 1},
    {"two spheres, 2 λ and 0.004 λ, CFIE", TWO_SPHERES, 0.5, 1},
};

static mesh mesh_of(pool *memory, shape s) {
    switch (s) {
    case SPHERE:
        return shape_sphere(memory, 1.5, 0.1);
    case ALMOND:
        return shape_almond(memory, 6, 0.1);
    case PLATE:
        return shape_plate(memory, 5, 5, 0.1);
    case BOX:
        return shape_box(memory, 2, 2, 2, 0.1);
    case GRADED:
        return shape_graded_sphere(memory, 1, 0.1, 1e-4, 0.15);
    case DENSE_POLE:
        return shape_graded_sphere(memory, 2, 0.1, 1e-4, GRADED_SPHERE_RATE);
    default:
        return shape_two_spheres(memory, 1, 0.1, 0.002, 0.0003);
    }
}

static void measure(const char *name, body b, double tolerance) {
    SCRATCH(scratch);
    acefmm_rwg_info info = {.size = sizeof info};
    b.memory = &scratch;
    b.options.tolerance = tolerance;
    acefmm_rwg *op = body_operator(&b);
    REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
    const pattern near = pattern_of(&scratch, op);
    const errors random = product_errors(&b, op, &near, random_vectors(&b, 1));
    const errors smooth = product_errors(&b, op, &near, wave_vector(&b));
    REQUIRE(acefmm_rwg_get_info(op, &info));
    REQUIRE(acefmm_rwg_destroy(&op));
    double totals[] = {(double)info.near_entries, info.product_flops / (double)info.products};
    REQUIRE(team_reduce(test_world(), REDUCE_SUM, totals, COUNT_OF(totals)));
    if (info.rank == 0)
        printf("| %s | %d | %.0e | %.1e | %.1e | %.1e | %.1e | %.0f | %.0f |\n", name, b.count, tolerance,
               random.whole, smooth.whole, random.far, smooth.far, totals[0] / b.count,
               1e-3 * totals[1] / b.count);
    (void)fflush(stdout);
    CHECK_BELOW(worst_of(random.whole, smooth.whole), tolerance);
    CHECK_BELOW(worst_of(random.far, smooth.far), 10 * tolerance);
}

int main(int argc, char **argv) {
    const double all[] = {1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6}, one = argc > 2 ? strtod(argv[2], NULL) : 0;
    const double *tolerances = one > 0 ? &one : all;
    const size_t count = one > 0 ? 1 : COUNT_OF(all);
    if (test_world()->rank == 0)
        puts("| Body | Unknowns | Tolerance | Whole, random | Whole, wave | Far, random | Far, wave | Near "
             "entries a row | "
             "kflop a row |\n|---|---|---|---|---|---|---|---|---|");
    for (const sweep_case *c = cases; c < cases + COUNT_OF(cases); c++) {
        if (argc > 1 && !strstr(c->name, argv[1])) continue;
        SCRATCH(memory);
        body b = body_of(mesh_of(&memory, c->shape), c->k * WAVENUMBER, c->alpha);
        b.options.tolerance = tolerances[count - 1];
        body_integrate(&b, ROWS);
        for (size_t i = 0; i < count; i++) measure(c->name, b, tolerances[i]);
    }
    return check_exit_status();
}
