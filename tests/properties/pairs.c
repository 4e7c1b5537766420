/* Each pair of functions is in the pattern of one rank or in the far product, and never in both. */
#include "body.h"

/* How often each pair is in a pattern, as [column][row]. */
static global_index *count_near(const body *b, acefmm_rwg *op) {
    const size_t n = b->count;
    const pattern near = pattern_of(b->memory, op);
    global_index *counts = NULL;
    REQUIRE(NEW(b->memory, counts, n * n));
    for (size_t row = 0; row < n; row++)
        for (int64_t e = near.start[row]; e < near.start[row + 1]; e++) counts[near.columns[e] * n + row]++;
    REQUIRE(team_reduce_indices(test_world(), REDUCE_SUM, counts, n * n));
    return counts;
}

/* A far pair that is missed or counted twice is wrong by all of itself. Entries that nearly vanish by
   symmetry are held to the size of the others. */
static void test_pairs(body b) {
    const size_t n = b.count;
    body_integrate(&b, b.count);
    b.options.leaf_size = 8;
    acefmm_rwg *op = body_operator(&b);
    const global_index *near = count_near(&b, op);
    double complex *far = new_vectors(&b, b.count);
    for (size_t i = 0; i < n; i++) far[i * n + i] = 1;
    REQUIRE(acefmm_rwg_multiply(op, ACEFMM_PART_FAR, ACEFMM_PLAIN, b.count, far, far));
    REQUIRE(acefmm_rwg_destroy(&op));

    size_t far_pairs = 0, doubled = 0;
    double mean = 0, worst = 0;
    for (size_t e = 0; e < n * n; e++) {
        far_pairs += near[e] == 0;
        doubled += near[e] > 1 || (near[e] == 1 && far[e] != 0);
        if (near[e] == 0) mean += cabs(b.entries[e]);
    }
    mean /= (double)far_pairs;
    for (size_t e = 0; e < n * n; e++)
        if (near[e] == 0)
            worst = worst_of(worst, cabs(far[e] - b.entries[e]) / fmax(cabs(b.entries[e]), mean / 4));
    CHECK(doubled == 0);
    CHECK(far_pairs > n * n / 4);
    CHECK_BELOW(worst, 0.25);
}

int main(void) {
    SCRATCH(memory);
    test_pairs(body_of(shape_plate(&memory, 4, 0.2, 0.1), WAVENUMBER, 1));
    test_pairs(body_of(shape_rod(&memory, 2, 0.09, 0.1), WAVENUMBER / 1000, 0.5));
    return check_exit_status();
}
