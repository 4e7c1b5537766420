/* The engine alone against direct sums. */
#include "base/host.h"
#include "engine/plain_client.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct scenario {
    const char *name;
    green kernel;
    cloud cloud;
    double tolerance;
    acefmm_options options;
    int fft_side;
} scenario;

static void run(team *t, const scenario *s) {
    engine_request request = plain_request(&s->kernel, s->tolerance);
    request.options = s->options;
    request.options.verbose = getenv("VERBOSE") != NULL;
    request.fft_side = s->fft_side;
    const double error = far_field_error(t, &request, &s->cloud, NULL);
    if (t->rank == 0) printf("%-28s asked %.0e, got %.2e\n", s->name, s->tolerance, error);
    CHECK_BELOW(error, s->tolerance);
}

int main(void) {
    team *t = test_world();
    t->message_limit = 4096;
    const green one = constant_kernel, inverse = inverse_kernel;
    const green wave = green_helmholtz(2 * PI), lossy = green_helmholtz(CMPLX(-2 * PI, -0.7));
    const scenario scenarios[] = {
        {"pairs once", one, {NESTED, 3000, 1, true, false}, 1e-10, {.leaf_size = 8}, 0},
        {"pairs once, balanced",
         one,
         {NESTED, 3000, 1, false, false},
         1e-10,
         {.leaf_size = 8, .balance = 1},
         0},
        {"pairs once, with radii", one, {SPHERE, 3000, 1, true, true}, 1e-10, {.leaf_size = 4}, 0},
        {"static cube", inverse, {CUBE, 4000, 1, false, false}, 1e-3, {0}, 0},
        {"static, nested", inverse, {NESTED, 4000, 1, true, false}, 1e-6, {.leaf_size = 30}, 0},
        {"waves on a sphere", wave, {SPHERE, 8000, 6, false, false}, 1e-3, {0}, 0},
        {"waves in double", wave, {SPHERE, 4000, 6, true, false}, 1e-6, {.leaf_size = 30}, 0},
        {"waves over Cartesian levels", wave, {NESTED, 4000, 5, false, false}, 1e-4, {.leaf_size = 20}, 0},
        {"lossy waves, Re k < 0", lossy, {CUBE, 4000, 3, false, false}, 1e-3, {.leaf_size = 20}, 0},
        {"sparse waves", wave, {SPHERE, 1000, 16, true, false}, 1e-3, {.leaf_size = 50}, 0},
        {"filters by FFT", wave, {SPHERE, 2000, 8, false, false}, 1e-4, {.leaf_size = 30}, 4},
        {"distant clusters", wave, {TWO_CLUSTERS, 4000, 1, false, false}, 1e-3, {0}, 0},
    };
    host_enter(t->threads);
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) run(t, &scenarios[i]);
    host_leave(t->threads);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
