#include "sum/points.h"

enum { THREADED_POINTS = 16 * COPY_BLOCK }; /* fewer are copied before a second thread would wake */

/* A number's place is its point times the first step, plus its column times the second. */
static void copy_columns(const double *from, const size_t from_steps[2], double *to, const size_t to_steps[2],
                         size_t width, span points, int threads) {
    const size_t end = (size_t)points.first + (size_t)points.count;
#pragma omp parallel for num_threads(threads) if (points.count > THREADED_POINTS)
    for (size_t first = (size_t)points.first; first < end; first += COPY_BLOCK)
        for (size_t column = 0; column < width; column++)
            for (size_t i = first; i < MIN(first + COPY_BLOCK, end); i++)
                to[i * to_steps[0] + column * to_steps[1]] = from[i * from_steps[0] + column * from_steps[1]];
}

void items_to_rows(const double *items, size_t width, span points, double *rows, size_t stride, int threads) {
    copy_columns(items, (size_t[]){width, 1}, rows, (size_t[]){1, stride}, width, points, threads);
}

void rows_to_items(const double *rows, size_t stride, span points, double *items, size_t width, int threads) {
    copy_columns(rows, (size_t[]){1, stride}, items, (size_t[]){width, 1}, width, points, threads);
}
