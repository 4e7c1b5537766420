#include "solve/model.h"

#include "support/check.h"

static double complex random_at(uint64_t seed, size_t row, size_t column) {
    uint64_t state = hash64(hash64(seed + 1) + row) + (column << 32);
    const double re = random_uniform(&state) - 0.5, im = random_uniform(&state) - 0.5;
    return sqrt(6) * CMPLX(re, im);
}

static acefmm_status model_apply(void *context, int vectors, const double complex *x, double complex *y) {
    const model *m = context;
    const size_t rows = m->map.rows, total = m->map.total;
    for (int v = 0; v < vectors; v++) {
        SCRATCH(scratch);
        parcel all = {0};
        TRY(team_gather_items(m->map.team, &scratch, x + v * rows, rows, sizeof *x, &all));
        const double complex *whole = all.items;
        for (size_t i = 0; i < rows; i++) {
            double complex sum = 0;
            for (size_t j = 0; j < total; j++) sum += m->entries[i * total + j] * whole[j];
            y[i + v * rows] = sum;
        }
    }
    return ACEFMM_SUCCESS;
}

local_index model_first_row(const team *t, int total, int rank) {
    return (local_index)((int64_t)total * (rank == 2 && t->size > 2 ? 1 : rank) / t->size);
}

model *model_create(team *t, pool *owner, int total, double scale, double spread) {
    model *m = NULL;
    REQUIRE(NEW(owner, m, 1));
    m->first = model_first_row(t, total, t->rank);
    m->map = (linear_map){t, model_first_row(t, total, t->rank + 1) - m->first, total, m, model_apply};
    REQUIRE(NEW(owner, m->entries, (size_t)m->map.rows * total));
    for (int i = 0; i < m->map.rows; i++)
        for (int j = 0; j < total; j++) {
            const double diagonal = m->first + i == j ? 1 + 3.0 * j / total : 0;
            m->entries[(size_t)i * total + j] =
                scale * (diagonal + spread / sqrt(total) * random_at(0, m->first + i, j));
        }
    return m;
}

double complex *model_random_columns(const model *m, pool *owner, int columns, uint64_t seed) {
    double complex *b = NULL;
    REQUIRE(NEW(owner, b, (size_t)m->map.rows * columns));
    for (int j = 0; j < columns; j++)
        for (int i = 0; i < m->map.rows; i++)
            b[i + (size_t)j * m->map.rows] = random_at(seed, m->first + i, j);
    return b;
}

double model_residual(const model *m, int columns, const double complex *b, const double complex *x) {
    SCRATCH(scratch);
    const size_t rows = m->map.rows;
    double complex *product = NULL;
    REQUIRE(NEW(&scratch, product, rows));
    double largest = 0;
    for (int j = 0; j < columns; j++) {
        REQUIRE(m->map.apply(m->map.context, 1, x + j * rows, product));
        const double residual = relative_error(m->map.team, product, b + j * rows, 2 * rows);
        largest = worst_of(largest, residual);
    }
    return largest;
}
