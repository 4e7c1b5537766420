/* The convergence studies of figures 3.3 and 3.4 in Hughey's thesis: the error of the field of random dipoles
   as the oversampling and the order rise, with boxes and buffers set by hand as there.

   bench_sum_convergence [SHARE]    where a SHARE under 1 thins the points */
#include "trial.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct study {
    const char *title;
    cloud shape;
    double size, box_size; /* in wavelengths */
    int points, buffer_boxes, leaf_size;
    double most_oversampling; /* past which the translators of the largest boxes drown in rounding */
} study;

static const study STUDIES[] = {
    {"Figure 3.3: an 8-wavelength cube, uniform tree", CLOUD_CUBE, 8, 1.0 / 4, 256000, 3, 1, 3},
    {"Figure 3.4a: a flat box, uniform tree", CLOUD_FLAT_BOX, 8, 1.0 / 16, 64000, 3, 1, 3},
    {"Figure 3.4b: a cone-sphere, adaptive tree", CLOUD_CONE_SPHERE, 40.82, 1.0 / 128, 284202, 1, 30, 1.5}};

enum { STEPS = 5 };

static void run_step(const study *s, double share, double oversampling, int order) {
    recipe r = {.kernels = {acefmm_maxwell(2 * PI)},
                .shape = s->shape,
                .size = s->size,
                .sources = (int)(share * s->points),
                .options = ACEFMM_OPTIONS_INIT};
    r.options.precision = ACEFMM_PRECISION_DOUBLE;
    r.options.tolerance = 1e-7; /* for the compression of translations, which is not under study */
    r.options.oversampling = oversampling;
    r.options.order = order;
    r.options.box_size = s->box_size;
    r.options.buffer_boxes = s->buffer_boxes;
    r.options.leaf_size = s->leaf_size;
    trial t;
    trial_open(&t, r);
    REQUIRE(trial_plan(&t));
    REQUIRE(acefmm_sum_apply_fields(t.sum, &t.fields));
    acefmm_sum_info info = {.size = sizeof info};
    REQUIRE(acefmm_sum_get_info(t.sum, &info));
    double seconds = 0;
    for (int i = 0; i < ACEFMM_PHASE_SLOTS; i++) seconds += info.seconds[i];
    const double error = trial_error(&t, 200);
    if (test_world()->rank == 0) printf("| %.2f | %d | %.1e | %.2f |\n", oversampling, order, error, seconds);
    (void)fflush(stdout);
    trial_close(&t);
}

int main(int argc, char **argv) {
    const double share = argc > 1 ? strtod(argv[1], NULL) : 1;
    if (argc > 2 || !(share > 0 && share <= 1)) {
        (void)fputs("usage: [mpirun -n P] bench_sum_convergence [SHARE of the points, up to 1]\n", stderr);
        return 2;
    }
    for (const study *s = STUDIES; s < STUDIES + COUNT_OF(STUDIES); s++) {
        if (test_world()->rank == 0)
            printf("\n%s, %d dipoles\n\n| Oversampling | Order | Error | Seconds |\n|---|---|---|---|\n",
                   s->title, (int)(share * s->points));
        for (int i = 0; i < STEPS; i++)
            run_step(s, share, 1 + (s->most_oversampling - 1) * i / (STEPS - 1), 3 + 2 * i);
    }
    return check_exit_status();
}
