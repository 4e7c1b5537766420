#include "support/dense_rows.h"

#include "integrals/block.h"
#include "support/check.h"

void dense_rows_sample(local_index total, local_index count, uint64_t seed, local_index *rows) {
    for (int64_t i = 0; i < count; i++) {
        const int64_t from = i * total / count, to = (i + 1) * total / count;
        rows[i] = (local_index)(from + (int64_t)(random_uniform(&seed) * (double)(to - from)));
    }
}

static function_list part_of(function_list list, local_index first, local_index most) {
    const local_index count = MIN(most, list.count - first);
    return list.indices ? (function_list){list.functions, list.indices + first, count}
                        : (function_list){list.functions + first, NULL, count};
}

void dense_rows_apply(double complex k, double tolerance, function_list tests, function_list sources,
                      const double complex *x, int vectors, double complex *y) {
    enum { SIDE = 512 };
    SCRATCH(scratch);
    block_filler *filler = NULL;
    double complex *block = NULL;
    REQUIRE(block_filler_create(&scratch, k, fmin(fmax(tolerance / 100, 1e-8), 5e-5), 1, &filler));
    REQUIRE(NEW(&scratch, block, SIDE * SIDE));
    for (size_t i = 0; i < (size_t)tests.count * vectors; i++) y[i] = 0;
    for (local_index row = 0; row < tests.count; row += SIDE)
        for (local_index column = 0; column < sources.count; column += SIDE) {
            const function_list rows = part_of(tests, row, SIDE), columns = part_of(sources, column, SIDE);
            block_fill(filler, 0, rows, columns, DOUBLE, block, (size_t)rows.count);
            for (size_t v = 0; v < (size_t)vectors; v++)
                for (size_t j = 0; j < (size_t)columns.count; j++)
                    for (size_t i = 0; i < (size_t)rows.count; i++)
                        y[v * tests.count + row + i] +=
                            block[j * rows.count + i] * x[v * sources.count + column + j];
        }
}
