/* Creating and destroying leaves no memory, communicator or FFTW plan behind. */
#include "acefmm/sum.h"
#include "body.h"
#include "engine/engine.h"

#include <fftw3.h>

enum { CYCLES = 1000, ENGINE_CYCLES = 3, POINTS = 1000 };

typedef struct tally {
    int made, freed;
} tally;

static tally communicators, plans;

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *made) {
    communicators.made++;
    return PMPI_Comm_dup(comm, made);
}

int MPI_Comm_split_type(MPI_Comm comm, int type, int key, MPI_Info info, MPI_Comm *made) {
    communicators.made++;
    return PMPI_Comm_split_type(comm, type, key, info, made);
}

int MPI_Comm_free(MPI_Comm *comm) {
    communicators.freed++;
    return PMPI_Comm_free(comm);
}

/* The linker sends the library's calls here. */
fftwf_plan counted_plan(int n, fftwf_complex *in, fftwf_complex *out, int sign,
                        unsigned flags) __asm__("__wrap_fftwf_plan_dft_1d");
void counted_destroy(fftwf_plan plan) __asm__("__wrap_fftwf_destroy_plan");
void real_destroy(fftwf_plan plan) __asm__("__real_fftwf_destroy_plan");

fftwf_plan counted_plan(int n, fftwf_complex *in, fftwf_complex *out, int sign, unsigned flags) {
    plans.made++;
    return fftwf_plan_dft(1, &n, in, out, sign, flags);
}

void counted_destroy(fftwf_plan plan) {
    plans.freed++;
    real_destroy(plan);
}

/* Operators, sums and refused operators take turns, and some of each are used. */
static void cycle(const body *b, int number, const double complex *x, double complex *y) {
    const acefmm_kernel kernel = acefmm_helmholtz(1);
    const bool is_used = number % 50 < 2;
    if (number % 2 == 0) {
        acefmm_rwg *op = body_operator(b);
        if (is_used) REQUIRE(acefmm_rwg_fill_near(op, NULL, NULL));
        if (is_used) REQUIRE(acefmm_rwg_solve(op, 1, x, y, NULL, NULL));
        REQUIRE(acefmm_rwg_destroy(&op));
        if (is_used)
            CHECK_FAILS(acefmm_rwg_create(&op, NULL, NULL, ACEFMM_COMM_WORLD), ACEFMM_ERROR_ARGUMENT, "");
    } else {
        acefmm_sum *sum = NULL;
        REQUIRE(
            acefmm_sum_create(&sum, &kernel, 3, b->problem.nodes, 0, NULL, &b->options, ACEFMM_COMM_WORLD));
        if (is_used) REQUIRE(acefmm_sum_apply(sum, x, y));
        acefmm_sum_destroy(&sum);
    }
}

/* Only a body far too large for a test would get FFTs through the public calls. */
static void engine_cycle(void) {
    SCRATCH(scratch);
    const green kernel = green_helmholtz(WAVENUMBER);
    const engine_request request = {.kernels = &kernel,
                                    .kernel_count = 1,
                                    .components = 1,
                                    .tolerance = 1e-2,
                                    .pair_cost = 1e6,
                                    .options = {.leaf_size = 8},
                                    .fft_side = 4};
    double centres[POINTS][3] = {{0}};
    uint64_t seed = 1;
    for (int i = 0; i < 2 * POINTS; i++) centres[i / 2][i % 2] = 8 * random_uniform(&seed);
    const element_set elements = {test_world()->rank == 0 ? POINTS : 0, centres[0], NULL, NULL};
    engine *e = NULL;
    REQUIRE(engine_create(test_world(), &scratch, &request, &elements, NULL, &e));
}

int main(void) {
    SCRATCH(memory);
    test_world();
    body b = body_of(shape_plate(&memory, 0.2, 0.1, 0.1), WAVENUMBER, 1);
    b.options.threads = 1;
    const double complex *x = random_vectors(&b, 1);
    double complex *y = new_vectors(&b, 1);
    const size_t held = memory_in_use();
    communicators = (tally){0};
    for (int i = 0; i < CYCLES; i++) cycle(&b, i, x, y);
    for (int i = 0; i < ENGINE_CYCLES; i++) engine_cycle();
    CHECK(memory_in_use() == held);
    CHECK(communicators.made >= CYCLES && communicators.freed == communicators.made);
    CHECK(plans.made >= ENGINE_CYCLES || test_world()->rank > 0);
    CHECK(plans.freed == plans.made);
    return check_exit_status();
}
