/* The dense blocks: their entries, and the products with them. */
#include "operator/near/storage.h"

#include <omp.h>

local_index block_columns(const near_matrix *near, local_index c, local_index *columns) {
    const layout *l = near->layout;
    for (size_t n = l->near_first[c]; n < l->near_first[c + 1]; n++)
        for (local_index j = 0; j < l->cells[l->near[n]].count; j++)
            *columns++ = l->cells[l->near[n]].first + j;
    return near->blocks[c].columns;
}

static void *thread_work(const near_matrix *near) {
    return near->work + near->work_bytes * omp_get_thread_num();
}

void block_set_row(const near_matrix *near, int thread, local_index c, local_index row, precision given,
                   const void *values, size_t step) {
    const near_block block = near->blocks[c];
    const precision p = block.format.precision;
    void *parts = near->work + near->work_bytes * thread;
    for (size_t j = 0; j < (size_t)block.columns; j++) {
        real_set(p, parts, j, real_get(given, values, 2 * j * step));
        real_set(p, parts, block.padded + j, real_get(given, values, 2 * j * step + 1));
    }
    for (size_t j = block.columns; j < (size_t)block.padded; j++) {
        real_set(p, parts, j, 0);
        real_set(p, parts, block.padded + j, 0);
    }
    near->loops[p]->store_row(block_row(near, c, row), parts);
}

double complex row_entry_at(near_row row, precision p, size_t column) {
    if (!row.steps)
        return CMPLX(real_get(p, row.numbers, column), real_get(p, row.numbers, row.padded + column));
    const int32_t word = ((const int32_t *)row.numbers)[column];
    return (double)row.steps[column / STEP_COLUMNS] * CMPLX(word, (int32_t)((uint32_t)word << 16));
}

bool near_get_block(const near_matrix *near, local_index target, local_index source, selection rows,
                    selection columns, precision p, void *block, size_t leading) {
    const layout *l = near->layout;
    const near_block stored = near->blocks[target];
    size_t n = l->near_first[target], first = 0;
    for (; n < l->near_first[target + 1] && l->near[n] != source; n++) first += l->cells[l->near[n]].count;
    if (n == l->near_first[target + 1]) return false;
    for (local_index i = 0; i < rows.count; i++) {
        const near_row row = block_row(near, target, selected_index(rows, i));
        for (local_index j = 0; j < columns.count; j++) {
            const size_t at = first + (selected_index(columns, j) - l->cells[source].first);
            const double complex entry = row_entry_at(row, stored.format.precision, at);
            real_set(p, block, 2 * (i + j * leading), creal(entry));
            real_set(p, block, 2 * (i + j * leading) + 1, cimag(entry));
        }
    }
    return true;
}

/* Both parts of an entry err evenly within half of the upper one's step. */
double near_squared_rounding(const near_matrix *near) {
    const double variance = 2 * square(1 << 16) / 12;
    local_index *columns = (local_index *)near->work;
    double sum = 0;
    for (local_index c = 0; c < near->layout->owned_cells; c++) {
        const cell *target = &near->layout->cells[c];
        const local_index count = near->blocks[c].format.is_short ? block_columns(near, c, columns) : 0;
        for (local_index first = 0; first < count; first += STEP_COLUMNS) {
            double x = 0;
            for (local_index j = first; j < MIN(first + STEP_COLUMNS, count); j++)
                x += squared_modulus(near->by_column[columns[j]]);
            for (local_index i = target->first; i < target->first + target->count; i++)
                sum += variance * square(block_row(near, c, i).steps[first / STEP_COLUMNS]) * x;
        }
    }
    return sum;
}

void blocks_multiply(const near_matrix *near, bool with_ghosts, int vectors, const double complex *x,
                     double complex *y) {
#pragma omp parallel for num_threads(near->team->threads) schedule(dynamic, NEAR_CHUNK)
    for (local_index c = 0; c < near->layout->owned_cells; c++)
        if (near->blocks[c].needs_ghosts == with_ghosts)
            near->loops[near->blocks[c].format.precision]->multiply(near, c, vectors, x, thread_work(near),
                                                                    y);
}

/* Leaves in `sums` the real and the imaginary part of each vector times the block: rows like the block's. */
static void weigh_rows(const near_matrix *near, local_index c, int vectors, const double complex *x,
                       void *sums) {
    enum { MOST_PARTS = 16 }; /* at a time: the two parts of as many vectors as an operator takes at once */
    const cell *target = &near->layout->cells[c];
    const precision p = near->blocks[c].format.precision;
    const size_t width = 2 * (size_t)near->blocks[c].padded, parts = 2 * (size_t)vectors;
    void *room = real_at(p, sums, parts * width), *to[MOST_PARTS];
    void *factors = real_at(p, room, ROWS_AT_ONCE * width);
    const void *from[MOST_PARTS];
    for (local_index first = target->first; first < target->first + target->count; first += ROWS_AT_ONCE) {
        const int rows = MIN(ROWS_AT_ONCE, target->first + target->count - first);
        const void *band = NULL;
        for (int i = rows - 1; i >= 0; i--)
            band = near->loops[p]->read_row(block_row(near, c, first + i), real_at(p, room, i * width));
        for (size_t done = 0; done < parts; done += MOST_PARTS) {
            const size_t count = MIN(parts - done, MOST_PARTS);
            for (size_t r = 0; r < count; r++) {
                const double *part =
                    (const double *)(x + (done + r) / 2 * near->layout->owned + first) + r % 2;
                for (size_t i = 0; i < (size_t)rows; i++)
                    real_set(p, factors, r * ROWS_AT_ONCE + i, part[2 * i]);
                from[r] = real_at(p, factors, r * ROWS_AT_ONCE);
                to[r] = real_at(p, sums, (done + r) * width);
            }
            near->rows[p]->multiply(to, from, (int)count, band, rows, (int)width, first > target->first);
        }
    }
}

static void add_to_columns(const near_matrix *near, local_index c, int vectors, const void *sums,
                           double complex *y) {
    const layout *l = near->layout;
    const precision p = near->blocks[c].format.precision;
    const size_t padded = near->blocks[c].padded;
    for (int v = 0; v < vectors; v++) {
        size_t at = 4 * padded * v;
        for (size_t n = l->near_first[c]; n < l->near_first[c + 1]; n++) {
            const cell *source = &l->cells[l->near[n]];
            for (size_t j = source->first; j < (size_t)source->first + source->count; j++, at++)
                y[j * vectors + v] +=
                    CMPLX(real_get(p, sums, at) - real_get(p, sums, at + 3 * padded),
                          real_get(p, sums, at + padded) + real_get(p, sums, at + 2 * padded));
        }
    }
}

void blocks_multiply_transposed(const near_matrix *near, int vectors, const double complex *x,
                                double complex *y) {
#pragma omp parallel for num_threads(near->team->threads) schedule(static, 1) ordered
    for (local_index c = 0; c < near->layout->owned_cells; c++) {
        weigh_rows(near, c, vectors, x, thread_work(near));
#pragma omp ordered
        add_to_columns(near, c, vectors, thread_work(near), y);
    }
}
