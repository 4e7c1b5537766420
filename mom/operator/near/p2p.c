/* P2P: the product with the blocks and the correction, and the exchange of the vectors that it needs. */
#include "operator/near/storage.h"

#include <string.h>

/* Rows of the correction that a thread takes at a time. They may be very short. Chosen, not fitted. */
enum { CORRECTION_CHUNK = 256 };

/* How much of each stored matrix a part takes (near/storage.h). */
typedef struct shares {
    bool blocks, to_whole;
    double to_far;
} shares;

static shares shares_of(const near_matrix *near, operator_part part) {
    if (!near->correction.first) return (shares){.blocks = part != PART_FAR};
    return (shares){.blocks = part != PART_FAR,
                    .to_whole = part != PART_FAR && near->origin == VALUES_HOST,
                    .to_far = (part == PART_FAR) - (part == PART_NEAR)};
}

static bool has_correction(shares s) {
    return s.to_far != 0 || s.to_whole;
}

static double complex correction_at(const correction *fix, shares s, size_t e) {
    const double complex to_far = s.to_far != 0 ? s.to_far * fix->to_far[e] : 0;
    return s.to_whole ? to_far + fix->to_whole[e] : to_far;
}

static void correct_rows(const near_matrix *near, const near_product *p, shares s) {
    const correction *fix = &near->correction;
    const size_t rows = near->layout->owned, vectors = p->vectors;
#pragma omp parallel for num_threads(near->team->threads) schedule(dynamic, CORRECTION_CHUNK)
    for (size_t row = 0; row < rows; row++)
        for (size_t v = 0; v < vectors; v++) {
            double complex sum = 0;
            for (size_t e = fix->first[row]; e < fix->first[row + 1]; e++)
                sum += correction_at(fix, s, e) * near->by_column[fix->columns[e] * vectors + v];
            p->y[v * rows + row] += sum;
        }
}

static void correct_columns(const near_matrix *near, const near_product *p, shares s) {
    const correction *fix = &near->correction;
    const size_t rows = near->layout->owned, vectors = p->vectors;
    for (size_t row = 0; row < rows; row++)
        for (size_t e = fix->first[row]; e < fix->first[row + 1]; e++)
            for (size_t v = 0; v < vectors; v++)
                near->by_column[fix->columns[e] * vectors + v] +=
                    correction_at(fix, s, e) * p->x[v * rows + row];
}

static double complex *remote_columns(const near_matrix *near, const near_product *p) {
    return near->by_column + (size_t)near->layout->owned * p->vectors;
}

static void start_columns(const near_matrix *near, const near_product *p) {
    const size_t rows = near->layout->owned, vectors = p->vectors;
#pragma omp parallel for num_threads(near->team->threads)
    for (size_t i = 0; i < rows; i++)
        for (size_t v = 0; v < vectors; v++) near->by_column[i * vectors + v] = p->x[v * rows + i];
    route_start(near->to_columns, near->by_column, remote_columns(near, p), vectors * sizeof(double complex));
}

static void multiply_transposed(const near_matrix *near, const near_product *p, shares s) {
    const size_t rows = near->layout->owned, vectors = p->vectors;
    memset(near->by_column, 0, near->columns * vectors * sizeof *near->by_column);
    if (s.blocks) blocks_multiply_transposed(near, p->vectors, p->x, near->by_column);
    if (has_correction(s)) correct_columns(near, p, s);
    route_add(near->to_columns, (const double *)remote_columns(near, p), (double *)near->by_column,
              2 * vectors);
    for (size_t i = 0; i < rows; i++)
        for (size_t v = 0; v < vectors; v++) p->y[v * rows + i] = near->by_column[i * vectors + v];
}

/* A transposed product sends its results rather than x, so it has nothing to wait for and is done at once. */
bool near_p2p_start(const near_matrix *near, const near_product *p) {
    const shares s = shares_of(near, p->part);
    if (!s.blocks) memset(p->y, 0, sizeof *p->y * near->layout->owned * p->vectors);
    if (!s.blocks && !has_correction(s)) return false;
    if (p->transposed)
        multiply_transposed(near, p, s);
    else
        start_columns(near, p);
    return !p->transposed;
}

void near_p2p_finish(const near_matrix *near, const near_product *p) {
    const shares s = shares_of(near, p->part);
    if (s.blocks) blocks_multiply(near, false, p->vectors, near->by_column, p->y);
    route_finish(near->to_columns, remote_columns(near, p), p->vectors * sizeof(double complex));
    if (s.blocks && near->layout->ghosts > 0) blocks_multiply(near, true, p->vectors, near->by_column, p->y);
    if (has_correction(s)) correct_rows(near, p, s);
}

near_cost near_p2p_cost(const near_matrix *near, const near_product *p) {
    const double flops_each = 8; /* of a complex multiply and add */
    const shares s = shares_of(near, p->part);
    const double corrected = has_correction(s) ? (double)near->correction.first[near->layout->owned] : 0;
    return (near_cost){flops_each * p->vectors * (corrected + s.blocks * near->entries),
                       s.blocks * (double)near->bytes + corrected * sizeof(double complex)};
}
