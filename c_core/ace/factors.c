/* Squared errors are in units of the allowed one. */
#include "ace/factors.h"

#include "ace/low_rank.h"
#include "ace/projection.h"

#include <string.h>

/* What the orders left out may add, and they and the low rank together. */
static const double order_error = 0.15, factor_error = 0.6;

enum { LEAST_TRIED = 4 };

static double complex piece_of(double complex value, kernel_piece piece) {
    return piece == BOTH_PARTS ? value : piece == REAL_PART ? creal(value) : cimag(value);
}

/* What one thread needs to factor one translation. The cost grows as the sixth power of the order, so a low
   one is tried first, and tells how high this distance needs to go. */
typedef struct bench {
    local_index base;
    int order; /* to try next */
    bool busy, done;
    double dropped; /* the squared error of the orders left out */
    double complex *values;
    double *part, *matrix, *work;
    low_rank factors;
} bench;

typedef struct workshop {
    const translation_design *design;
    projection projections[MAX_ORDER + 1]; /* made when first tried */
    double *distances;
    bench *benches;
} workshop;

static int grid_count(const projection *p) {
    return p->points * p->points * p->points;
}

static acefmm_status workshop_open(pool *owner, int threads, workshop *w) {
    const int order = w->design->format.order, terms = moment_count(order);
    projection *largest = &w->projections[order];
    TRY(projection_create(owner, order, largest));
    TRY(NEW(owner, w->distances, grid_count(largest)));
    TRY(NEW(owner, w->benches, threads));
    for (bench *b = w->benches; b < w->benches + threads; b++) {
        TRY(NEW(owner, b->values, grid_count(largest)));
        TRY(NEW(owner, b->part, grid_count(largest)));
        TRY(NEW(owner, b->work, projection_work_count(largest)));
        TRY(low_rank_create(owner, piece_parts(w->design->piece), terms, &b->factors));
        b->matrix = b->factors.left; /* which is free until the factoring */
    }
    return ACEFMM_SUCCESS;
}

static int first_order(const translation_design *d) {
    const int order = d->format.order;
    return d->piece == IMAGINARY_PART ? MIN(order, LEAST_TRIED) : order < 2 * LEAST_TRIED ? order : order / 2;
}

static acefmm_status evaluate_kernel(pool *owner, workshop *w, const int64_t step[3], const bench *b) {
    const translation_design *d = w->design;
    projection *p = &w->projections[b->order];
    if (!p->nodes) TRY(projection_create(owner, b->order, p));
    for (int i = 0; i < grid_count(p); i++) {
        const int node[3] = {i % p->points, i / p->points % p->points, i / p->points / p->points};
        double r[3];
        for (int axis = 0; axis < 3; axis++)
            r[axis] = (double)step[axis] + d->format.half_width * p->nodes[node[axis]];
        w->distances[i] = norm3(r) * d->box_size;
    }
    d->kernel->evaluate(d->kernel, (size_t)grid_count(p), w->distances, b->values);
    for (int i = 0; i < grid_count(p); i++)
        if (!isfinite(creal(b->values[i]) + cimag(b->values[i])))
            return FAIL(ACEFMM_ERROR_ARGUMENT, "the kernel is not finite at r = %g", w->distances[i]);
    return ACEFMM_SUCCESS;
}

/* Weighs a matrix, and adds the square of each entry to the higher of its two degrees. */
static void weigh(const translation_accuracy *accuracy, int order, double *entry, double *squares) {
    for (int column = 0, a[3] = {0, 0, 0}; column < moment_count(order); column++, moment_next(a))
        for (int target = 0, row = 0; target <= order; target++) {
            const int source = a[0] + a[1] + a[2];
            const double weight =
                accuracy->weights[SOURCE_END][source] * accuracy->weights[TARGET_END][target];
            double sum = 0;
            for (const int end = moment_count(target); row < end; row++) sum += square(*entry++ *= weight);
            squares[MAX(source, target)] += sum;
        }
}

/* Leaves the weighted matrix as [part][source term][target term]. */
static void project(const workshop *w, const bench *b, double *squares) {
    const projection *p = &w->projections[b->order];
    const size_t terms = (size_t)moment_count(b->order);
    for (int part = 0; part < b->factors.parts; part++) {
        const bool imaginary = part == 1 || w->design->piece == IMAGINARY_PART;
        double *matrix = b->matrix + (size_t)part * terms * terms;
        for (int i = 0; i < grid_count(p); i++)
            b->part[i] =
                (imaginary ? cimag(b->values[i]) : creal(b->values[i])) / w->design->accuracy.allowed;
        projection_apply(p, b->part, matrix, terms, b->work);
        weigh(&w->design->accuracy, b->order, matrix, squares);
    }
}

/* Continues the trend of the squares, two degrees at a time. Returns the order that it calls for, which is
   the one tried if the degrees beyond that are negligible. */
static int extrapolate(const double *squares, int tried, int highest, double *tail) {
    const double last = squares[tried] + squares[tried - 1];
    const double ratio = last / (squares[tried - 2] + squares[tried - 3]), small = order_error / 3;
    *tail = last;
    if (last < 1e-6) return tried;                       /* only rounding is left, which has no trend */
    if (!(ratio < 0.25)) return MIN(highest, 2 * tried); /* not yet converging */
    *tail = 2 * last * ratio;                            /* the decay may slow down */
    if (*tail < small) return tried;
    return (int)fmin(highest, tried + 1 + ceil(2 * log(small / *tail) / log(ratio)));
}

static void attempt(const workshop *w, bench *b) {
    const int tried = b->order, highest = w->design->format.order;
    double squares[MAX_ORDER + 1] = {0};
    project(w, b, squares);
    b->dropped = 0;
    if (tried < highest) b->order = extrapolate(squares, tried, highest, &b->dropped);
    if (b->order > tried) return;
    while (b->order > 0 && b->dropped + squares[b->order] < order_error) b->dropped += squares[b->order--];

    low_rank *f = &b->factors;
    f->size = moment_count(b->order);
    const size_t all = (size_t)moment_count(tried), kept = (size_t)f->size, parts = (size_t)f->parts;
    for (size_t column = 0; column < kept; column++)
        for (size_t part = 0; part < parts; part++)
            for (size_t row = 0; row < kept; row++)
                f->matrix[(column * kept + row) * parts + part] =
                    b->matrix[(part * all + column) * all + row];
    low_rank_factor(f, factor_error - b->dropped);
    b->done = true;
}

static acefmm_status append(pool *owner, const bench *b, factor_list *list) {
    const low_rank *f = &b->factors;
    const factors head = {b->base, f->parts, f->size, f->rank, b->dropped + f->squared_error};
    TRY(GROW(owner, list->items, list->capacity, list->bytes + factors_bytes(&head)));
    factors *made = memcpy(list->items + list->bytes, &head, sizeof head);
    list->bytes += factors_bytes(made);
    const size_t length = (size_t)f->parts * (size_t)f->size, rank = (size_t)f->rank;
    double *source = made->numbers + rank, *target = source + rank * length;
    memcpy(made->numbers, f->values, rank * sizeof *f->values);
    memcpy(source, f->right, rank * length * sizeof *source);
    for (size_t i = 0; i < rank * length; i++) target[i] = f->left[i] * f->values[i / length];
    return ACEFMM_SUCCESS;
}

/* In rounds, since only the calling thread may evaluate the kernel or allocate. */
acefmm_status factors_append(pool *owner, int threads, const translation_design *design, base_choice bases,
                             factor_list *list) {
    SCRATCH(scratch);
    workshop w = {.design = design};
    local_index next = bases.first;
    if (next >= bases.count) return ACEFMM_SUCCESS;
    threads = MIN(threads, (bases.count - next - 1) / bases.stride + 1);
    TRY(workshop_open(&scratch, threads, &w));
    for (int busy = 0; busy > 0 || next < bases.count;) {
        for (bench *b = w.benches; b < w.benches + threads; b++) {
            if (!b->busy && next < bases.count) {
                b->base = next;
                b->order = first_order(design);
                b->busy = true;
                next += bases.stride;
                busy++;
            }
            if (b->busy) TRY(evaluate_kernel(&scratch, &w, bases.steps + 3 * (size_t)b->base, b));
        }
#pragma omp parallel for num_threads(threads)
        for (int i = 0; i < threads; i++)
            if (w.benches[i].busy) attempt(&w, &w.benches[i]);
        for (bench *b = w.benches; b < w.benches + threads; b++) {
            if (!b->done) continue;
            TRY(append(owner, b, list));
            b->busy = b->done = false;
            busy--;
        }
    }
    return ACEFMM_SUCCESS;
}

/* Values must agree far within the error, since derivatives magnify a difference. The model may be a little
   less accurate, as sampled budgets scatter from level to level. */
double design_ratio(const translation_design *design, const translation_design *model, double nearest,
                    double farthest) {
    enum { PROBES = 24 };
    const translation_accuracy *mine = &design->accuracy, *theirs = &model->accuracy;
    const int order = design->format.order;
    if (design->kernel != model->kernel || design->piece != model->piece || order > model->format.order ||
        design->format.half_width != model->format.half_width)
        return 0;
    double r[2][PROBES];
    double complex values[2][PROBES];
    for (int i = 0; i < PROBES; i++) {
        const double distance = nearest * pow(farthest / nearest, i / (PROBES - 1.0));
        r[0][i] = distance * design->box_size;
        r[1][i] = distance * model->box_size;
    }
    design->kernel->evaluate(design->kernel, COUNT_OF(r) * PROBES, &r[0][0], &values[0][0]);
    const double ratio = creal(piece_of(values[0][0], design->piece) / piece_of(values[1][0], design->piece));
    for (int i = 0; i < PROBES; i++)
        if (!(cabs(piece_of(values[0][i] - ratio * values[1][i], design->piece)) <= 1e-3 * mine->allowed))
            return 0;
    const double stricter = mine->weights[SOURCE_END][order] * mine->weights[TARGET_END][order] /
                            (theirs->weights[SOURCE_END][order] * theirs->weights[TARGET_END][order]);
    return fabs(ratio) * theirs->allowed * fmax(1, stricter) <= 1.3 * mine->allowed ? ratio : 0;
}
