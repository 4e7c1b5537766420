/* Squared errors are in units of the allowed one. */
#include "ace/factors.h"

#include "ace/low_rank.h"
#include "ace/projection.h"

#include <string.h>

/* What the orders left out may add, and they and the low rank together. The reduced basis gets the rest.
   Error margins (docs/tuning.md), as are the other numbers here. */
static const double order_error = 0.15, factor_error = 0.6;

/* The lowest order that shows a trend, which takes two pairs of degrees. */
enum { LEAST_TRIED = 4 };

/* A trend counts once two degrees shrink the squares to this share, and not in squares so small that they are
   rounding. The decay may slow down, so the degrees not tried count twice, and may take a third of
   order_error. */
static const double converging_ratio = 0.25, rounding_squares = 1e-6, tail_safety = 2, tail_divisor = 3;

/* For one level's matrices to serve another, the kernels must agree to this share of the error, since
   derivatives magnify a difference. The matrices may be a little less accurate, as sampled budgets scatter
   from level to level. The kernels are compared at so many distances. */
static const double kernel_agreement = 1e-3, budget_scatter = 1.3;
enum { PROBES = 24 };

static double complex piece_of(double complex value, kernel_piece piece) {
    return piece == BOTH_PARTS ? value : piece == REAL_PART ? creal(value) : cimag(value);
}

/* What one thread needs to factor one translation. The cost grows as the sixth power of the order, so a low
   one is tried first, and tells how high this distance needs to go. */
typedef struct factor_task {
    local_index base;
    int order; /* to try next */
    bool busy, done;
    double dropped; /* the squared error of the orders left out */
    double complex *values;
    double *part, *matrix, *work;
    low_rank factors;
} factor_task;

typedef struct factoring {
    const translation_design *design;
    projection projections[MAX_ORDER + 1]; /* made when first tried */
    double *distances;
    factor_task *tasks;
} factoring;

static int grid_count(const projection *p) {
    return p->points * p->points * p->points;
}

static acefmm_status factoring_open(pool *owner, int threads, factoring *all) {
    const int order = all->design->format.order, terms = moment_count(order);
    projection *largest = &all->projections[order];
    TRY(projection_create(owner, order, largest));
    TRY(NEW(owner, all->distances, grid_count(largest)));
    TRY(NEW(owner, all->tasks, threads));
    for (factor_task *task = all->tasks; task < all->tasks + threads; task++) {
        TRY(NEW(owner, task->values, grid_count(largest)));
        TRY(NEW(owner, task->part, grid_count(largest)));
        TRY(NEW(owner, task->work, projection_work_count(largest)));
        TRY(low_rank_create(owner, piece_parts(all->design->piece), terms, &task->factors));
        task->matrix = task->factors.left; /* which is free until the factoring */
    }
    return ACEFMM_SUCCESS;
}

static int first_order(const translation_design *d) {
    const int order = d->format.order;
    return d->piece == IMAGINARY_PART ? MIN(order, LEAST_TRIED) : order < 2 * LEAST_TRIED ? order : order / 2;
}

static acefmm_status evaluate_kernel(pool *owner, factoring *all, const int64_t step[3],
                                     const factor_task *task) {
    const translation_design *d = all->design;
    projection *p = &all->projections[task->order];
    if (!p->nodes) TRY(projection_create(owner, task->order, p));
    for (int i = 0; i < grid_count(p); i++) {
        const int node[3] = {i % p->points, i / p->points % p->points, i / p->points / p->points};
        double r[3];
        for (int axis = 0; axis < 3; axis++)
            r[axis] = (double)step[axis] + d->format.half_width * p->nodes[node[axis]];
        all->distances[i] = norm3(r) * d->box_size;
    }
    d->kernel->evaluate(d->kernel, (size_t)grid_count(p), all->distances, task->values);
    for (int i = 0; i < grid_count(p); i++)
        if (!isfinite(creal(task->values[i]) + cimag(task->values[i])))
            return FAIL(ACEFMM_ERROR_ARGUMENT, "the kernel is not finite at r = %g", all->distances[i]);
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
static void project(const factoring *all, const factor_task *task, double *squares) {
    const projection *p = &all->projections[task->order];
    const size_t terms = (size_t)moment_count(task->order);
    for (int part = 0; part < task->factors.parts; part++) {
        const bool imaginary = part == 1 || all->design->piece == IMAGINARY_PART;
        double *matrix = task->matrix + (size_t)part * terms * terms;
        for (int i = 0; i < grid_count(p); i++)
            task->part[i] =
                (imaginary ? cimag(task->values[i]) : creal(task->values[i])) / all->design->accuracy.allowed;
        projection_apply(p, task->part, matrix, terms, task->work);
        weigh(&all->design->accuracy, task->order, matrix, squares);
    }
}

/* Continues the trend of the squares, two degrees at a time. Returns the order that it calls for, which is
   the one tried if the degrees beyond that are negligible. */
static int extrapolate(const double *squares, int tried, int highest, double *tail) {
    const double last = squares[tried] + squares[tried - 1];
    const double ratio = last / (squares[tried - 2] + squares[tried - 3]), small = order_error / tail_divisor;
    *tail = last;
    if (last < rounding_squares) return tried;
    if (!(ratio < converging_ratio)) return MIN(highest, 2 * tried);
    *tail = tail_safety * last * ratio;
    if (*tail < small) return tried;
    return (int)fmin(highest, tried + 1 + ceil(2 * log(small / *tail) / log(ratio)));
}

static void attempt(const factoring *all, factor_task *task) {
    const int tried = task->order, highest = all->design->format.order;
    double squares[MAX_ORDER + 1] = {0};
    project(all, task, squares);
    task->dropped = 0;
    if (tried < highest) task->order = extrapolate(squares, tried, highest, &task->dropped);
    if (task->order > tried) return;
    while (task->order > 0 && task->dropped + squares[task->order] < order_error)
        task->dropped += squares[task->order--];

    low_rank *f = &task->factors;
    f->size = moment_count(task->order);
    const size_t full = (size_t)moment_count(tried), kept = (size_t)f->size, parts = (size_t)f->parts;
    for (size_t column = 0; column < kept; column++)
        for (size_t part = 0; part < parts; part++)
            for (size_t row = 0; row < kept; row++)
                f->matrix[(column * kept + row) * parts + part] =
                    task->matrix[(part * full + column) * full + row];
    low_rank_factor(f, factor_error - task->dropped);
    task->done = true;
}

static acefmm_status append(pool *owner, const factor_task *task, factor_list *list) {
    const low_rank *f = &task->factors;
    const factors head = {task->base, f->parts, f->size, f->rank, task->dropped + f->squared_error};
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
    factoring all = {.design = design};
    local_index next = bases.first;
    if (next >= bases.count) return ACEFMM_SUCCESS;
    threads = MIN(threads, (bases.count - next - 1) / bases.stride + 1);
    TRY(factoring_open(&scratch, threads, &all));
    for (int busy = 0; busy > 0 || next < bases.count;) {
        for (factor_task *task = all.tasks; task < all.tasks + threads; task++) {
            if (!task->busy && next < bases.count) {
                task->base = next;
                task->order = first_order(design);
                task->busy = true;
                next += bases.stride;
                busy++;
            }
            if (task->busy) TRY(evaluate_kernel(&scratch, &all, bases.steps + 3 * (size_t)task->base, task));
        }
#pragma omp parallel for num_threads(threads)
        for (int i = 0; i < threads; i++)
            if (all.tasks[i].busy) attempt(&all, &all.tasks[i]);
        for (factor_task *task = all.tasks; task < all.tasks + threads; task++) {
            if (!task->done) continue;
            TRY(append(owner, task, list));
            task->busy = task->done = false;
            busy--;
        }
    }
    return ACEFMM_SUCCESS;
}

double design_ratio(const translation_design *design, const translation_design *model, double nearest,
                    double farthest) {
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
        if (!(cabs(piece_of(values[0][i] - ratio * values[1][i], design->piece)) <=
              kernel_agreement * mine->allowed))
            return 0;
    const double stricter = mine->weights[SOURCE_END][order] * mine->weights[TARGET_END][order] /
                            (theirs->weights[SOURCE_END][order] * theirs->weights[TARGET_END][order]);
    return fabs(ratio) * theirs->allowed * fmax(1, stricter) <= budget_scatter * mine->allowed ? ratio : 0;
}
