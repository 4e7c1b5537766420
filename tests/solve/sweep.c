/* Sweeps on a model matrix: every original column must meet its residual, at the cost of their rank. */
#include "solve/sweep.h"
#include "solve/model.h"
#include "support/check.h"

typedef struct scan {
    const model *matrix;
    int columns;
    double phase; /* across the rows, for the last column */
    int excited, collected;
    double largest_residual;
} scan;

/* Plane waves on a line, of sizes over many decades; the fourth is zero. */
static void waves(const scan *s, int first, int count, double complex *b) {
    const linear_map *map = &s->matrix->map;
    for (int j = first; j < first + count; j++)
        for (int i = 0; i < map->rows; i++) {
            const double phase = s->phase * j / s->columns * (s->matrix->first + i) / (double)map->total;
            *b++ = j == 3 ? 0 : pow(1e5, j % 7) * cexp(I * phase);
        }
}

static acefmm_status excite(void *context, int first, int count, double complex *b) {
    scan *s = context;
    CHECK(first == s->excited && first % SWEEP_CHUNK == 0);
    s->excited += count;
    waves(s, first, count, b);
    return ACEFMM_SUCCESS;
}

static acefmm_status collect(void *context, int first, int count, const double complex *x, double bound) {
    SCRATCH(scratch);
    scan *s = context;
    double complex *b = NULL;
    TRY(NEW(&scratch, b, s->matrix->map.rows * count));
    CHECK(first == s->collected);
    s->collected += count;
    waves(s, first, count, b);
    const double residual = model_residual(s->matrix, count, b, x);
    CHECK_BELOW(residual, 1.001 * bound);
    s->largest_residual = worst_of(s->largest_residual, residual);
    return ACEFMM_SUCCESS;
}

static solve_result sweep_checked(const model *m, solve_settings settings, int columns, double phase) {
    scan s = {.matrix = m, .columns = columns, .phase = phase};
    const sweep_client client = {&s, columns, excite, collect};
    solve_result result;
    const acefmm_status status = sweep_by_gmres(&m->map, NULL, &settings, &client, &result);
    CHECK(s.collected == columns);
    CHECK_BELOW(s.largest_residual, 1.001 * result.residual);
    if (settings.max_iterations > 0) {
        CHECK_FAILS(status, ACEFMM_ERROR_CONVERGENCE, "GMRES reached");
    } else {
        REQUIRE(status);
        CHECK_BELOW(result.residual, settings.residual);
    }
    return result;
}

int main(void) {
    SCRATCH(scratch);
    const model *m = model_create(test_world(), &scratch, 240, 1e-20, 0.5);
    const solve_settings usual = {.residual = 1e-3};
    const int64_t one = sweep_checked(m, usual, 1, 0).products;
    CHECK_BELOW((double)sweep_checked(m, usual, 300, 30).products, 10.0 * one); /* the rank is 10 */
    sweep_checked(m, (solve_settings){.residual = 1e-10}, 100, 30);
    sweep_checked(m, (solve_settings){.residual = 1e-3, .restart = 800}, 100, 60); /* in several blocks */
    sweep_checked(m, usual, 130, 700);                                             /* in several runs */
    sweep_checked(m, (solve_settings){.residual = 1e-6, .max_iterations = 2}, 40, 30);
    sweep_checked(m, (solve_settings){.residual = 1e-6, .max_iterations = 2}, 2, 30);
    CHECK(sweep_checked(m, usual, 0, 0).products == 0);
    return check_exit_status();
}
