#include "solve/hessenberg.h"

#include "solve/algebra.h"

#include <string.h>

/* A unitary matrix of `rows` rows, as zgeqr2 leaves it. */
typedef struct reflectors {
    double complex *vectors, *tau;
    int rows, count, leading;
} reflectors;

/* Q becomes turn^H Q reduction, where both act from row and column `first` on. */
typedef struct hessenberg_step {
    int first, width;
    reflectors turn, reduction;
    double complex *columns; /* of T, with the reduction's vectors below the diagonal */
    double complex *solved;  /* (width, band): the step's rows of Q^H G */
} step;

/* The work array holds a square matrix of twice the band, and then a row of it for LAPACK. */
static double complex *lapack_work(const hessenberg *h) {
    return h->work + 4 * h->band * h->band;
}

static void reflectors_make(const hessenberg *h, reflectors *r) {
    int info = 0;
    zgeqr2_(&r->rows, &r->count, r->vectors, &r->leading, r->tau, lapack_work(h), &info);
}

/* `how` is the side, L or R, and then N or C. `across` counts the columns of c for L, and its rows for R. */
static void reflect(const hessenberg *h, const reflectors *r, const char how[2], int across,
                    double complex *c, int leading) {
    const bool left = how[0] == 'L';
    int info = 0;
    zunm2r_(how, how + 1, left ? &r->rows : &across, left ? &across : &r->rows, &r->count, r->vectors,
            &r->leading, r->tau, c, &leading, lapack_work(h), &info, 1, 1);
}

acefmm_status hessenberg_start(pool *owner, int band, hessenberg *h) {
    *h = (hessenberg){.owner = owner, .band = band};
    TRY(NEW(owner, h->residual, band * band));
    TRY(NEW(owner, h->overlap, band * band));
    complex_identity(DOUBLE, band, band, h->overlap);
    return NEW(owner, h->work, 4 * band * band + 2 * band);
}

/* The columns, the solved rows, the vectors of the turn, and the factors of both sets of reflectors. */
static size_t step_entries(int first, int band, int width) {
    return (size_t)(first + band + width + 2 * band + 2) * width;
}

/* Of the step after the last finished one. */
static acefmm_status step_allocate(hessenberg *h, int width) {
    TRY(GROW(h->owner, h->steps, h->step_capacity, h->step_count + 1));
    step *s = &h->steps[h->step_count];
    const int band = h->band, rows = h->size + band + width;
    *s = (step){.first = h->size, .width = width};
    TRY(NEW(h->owner, s->columns, step_entries(s->first, band, width)));
    s->solved = s->columns + rows * width;
    double complex *vectors = s->solved + band * width, *tau = vectors + band * width;
    s->turn = (reflectors){vectors, tau, band, width < band ? width : 0, band};
    s->reduction = (reflectors){s->columns + s->first, tau + width, band + width, width, rows};
    return ACEFMM_SUCCESS;
}

/* y holds the reflectors' vectors, whose first rows are a unit triangle, and those rows of the product give
 * z. */
static void factor_turn(const hessenberg *h, const reflectors *r, double complex *y, double complex *z) {
    const int band = h->band, rank = r->count;
    complex_identity(DOUBLE, band, band, h->work);
    reflect(h, r, "LN", band, h->work, band);
    for (int i = 0; i < rank; i++)
        for (int j = 0; j < band; j++) {
            y[j + i * band] = j > i ? r->vectors[j + i * band] : j == i;
            z[i + j * rank] = h->work[i + j * band] - (i == j);
            for (int k = 0; k < i; k++) z[i + j * rank] -= y[i + k * band] * z[k + j * rank];
        }
}

acefmm_status hessenberg_begin_step(hessenberg *h, int width, const double complex *directions,
                                    double complex *turn, double complex **columns) {
    const int band = h->band;
    TRY(step_allocate(h, width));
    step *s = &h->steps[h->step_count];
    complex_product(DOUBLE, "NN", band, s->turn.count, band, 1, h->overlap, band, directions, band, 0,
                    s->turn.vectors, band);
    reflectors_make(h, &s->turn);
    reflect(h, &s->turn, "LC", band, h->overlap, band);
    factor_turn(h, &s->turn, turn, turn + band * width);
    *columns = s->columns;
    return ACEFMM_SUCCESS;
}

static bool is_independent(const step *s, double noise) {
    for (int j = 0; j < s->width; j++) {
        const double complex *column = s->columns + j * s->reduction.leading;
        if (cabs(column[s->first + j]) <= noise * complex_norm(s->first + j + 1, column)) return false;
    }
    return true;
}

static void residual_reduce(hessenberg *h, const step *s) {
    const int band = h->band, n = band + s->width;
    memset(h->work, 0, (size_t)n * band * sizeof *h->work);
    complex_copy(DOUBLE, band, band, h->work, n, h->residual, band);
    reflect(h, &s->reduction, "LC", band, h->work, n);
    complex_copy(DOUBLE, s->width, band, s->solved, s->width, h->work, n);
    complex_copy(DOUBLE, band, band, h->residual, band, h->work + s->width, n);

    complex_identity(DOUBLE, n, n, h->work);
    complex_copy(DOUBLE, band, band, h->work, n, h->overlap, band);
    reflect(h, &s->reduction, "RN", n, h->work, n);
    complex_copy(DOUBLE, band, band, h->overlap, band, h->work + s->width + s->width * n, n);
}

bool hessenberg_finish_step(hessenberg *h, double noise) {
    step *s = &h->steps[h->step_count];
    const int rows = s->reduction.leading;
    for (size_t i = h->step_count + 1; i-- > 0;)
        reflect(h, &h->steps[i].turn, "LN", s->width, s->columns + h->steps[i].first, rows);
    for (size_t i = 0; i < h->step_count; i++)
        reflect(h, &h->steps[i].reduction, "LC", s->width, s->columns + h->steps[i].first, rows);
    reflectors_make(h, &s->reduction);
    if (!is_independent(s, noise)) return false;
    residual_reduce(h, s);
    h->size += s->width;
    h->step_count++;
    return true;
}

hessenberg_piece hessenberg_step_piece(const hessenberg *h, int number) {
    const step *s = &h->steps[number];
    return (hessenberg_piece){s->width, s->columns,
                              step_entries(s->first, h->band, s->width) * sizeof *s->columns};
}

acefmm_status hessenberg_append_step(hessenberg *h, int width) {
    TRY(step_allocate(h, width));
    h->size += width;
    h->step_count++;
    return ACEFMM_SUCCESS;
}

void hessenberg_solve(const hessenberg *h, double complex *y) {
    for (const step *s = h->steps; s < h->steps + h->step_count; s++)
        complex_copy(DOUBLE, s->width, h->band, y + s->first, h->size, s->solved, s->width);
    for (size_t i = h->step_count; i-- > 0;) {
        const step *s = &h->steps[i];
        const int rows = s->reduction.leading;
        triangle_divide("L", s->width, h->band, s->columns + s->first, rows, y + s->first, h->size);
        complex_product(DOUBLE, "NN", s->first, h->band, s->width, -1, s->columns, rows, y + s->first,
                        h->size, 1, y, h->size);
    }
}
