#include "ace/shift.h"

#include "base/gauss.h"

#include <string.h>

typedef double shift_table[MAX_ORDER + 1][MAX_ORDER + 1];

/* q_a of the parent's coordinate is the sum over b <= a of table[a][b] q_b of the upper child's. */
static void tabulate(moment_format parent, moment_format child, shift_table table) {
    double nodes[MAX_ORDER + 1], weights[MAX_ORDER + 1], outer[MAX_ORDER + 1], inner[MAX_ORDER + 1];
    gauss_legendre(parent.order + 1, nodes, weights);
    memset(table, 0, sizeof(shift_table));
    for (int i = 0; i <= parent.order; i++) {
        legendre_values(parent.order, nodes[i], inner);
        legendre_values(parent.order, (0.25 + child.half_width / 2 * nodes[i]) / parent.half_width, outer);
        for (int a = 0; a <= parent.order; a++)
            for (int b = 0; b <= a; b++) table[a][b] += weights[i] / 2 * outer[a] * inner[b];
    }
}

static acefmm_status axis_create(pool *owner, int order, int axis, shift_table table, axis_shift *made) {
    const int terms = moment_count(order), most = terms * (order + 4) / 4;
    TRY(NEW(owner, made->first, terms + 1));
    TRY(NEW(owner, made->from, most));
    TRY(NEW(owner, made->factor[0], most));
    TRY(NEW(owner, made->factor[1], most));
    int a[3] = {0, 0, 0}, n = 0;
    for (int i = 0; i < terms; i++, moment_next(a)) {
        for (int b[3] = {a[0], a[1], a[2]}; b[axis] >= 0; b[axis]--, n++) {
            made->from[n] = moment_index(b[0], b[1], b[2]);
            made->factor[1][n] = table[a[axis]][b[axis]];
            made->factor[0][n] = (a[axis] + b[axis]) % 2 ? -made->factor[1][n] : made->factor[1][n];
        }
        made->first[i + 1] = n;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status moment_shift_create(pool *owner, precision p, moment_format parent, moment_format child,
                                  moment_shift *shift) {
    *shift = (moment_shift){.precision = p, .parent = parent, .child = child};
    shift_table table;
    tabulate(parent, child, table);
    for (int axis = 0; axis < 3; axis++)
        TRY(axis_create(owner, parent.order, axis, table, &shift->axes[axis]));
    shift->flops = 6.0 * shift->axes[0].first[moment_count(parent.order)];
    return ACEFMM_SUCCESS;
}

size_t moment_shift_work_bytes(const moment_shift *shift) {
    return (size_t)moment_count(shift->parent.order) * sizeof(double);
}

static void row_load(precision p, const void *row, int count, double *terms, int padded) {
    for (int i = 0; i < count; i++) terms[i] = real_get(p, row, (size_t)i);
    for (int i = count; i < padded; i++) terms[i] = 0;
}

static void row_add(precision p, const double *terms, int count, void *row) {
    for (size_t i = 0; i < (size_t)count; i++) real_set(p, row, i, real_get(p, row, i) + terms[i]);
}

/* In place, since a term takes only from itself and earlier ones. */
static void axis_up(const axis_shift *s, int side, int count, double *terms) {
    for (int i = count - 1; i >= 0; i--) {
        double sum = 0;
        for (int n = s->first[i]; n < s->first[i + 1]; n++) sum += s->factor[side][n] * terms[s->from[n]];
        terms[i] = sum;
    }
}

static void axis_down(const axis_shift *s, int side, int count, double *terms) {
    for (int i = 0; i < count; i++) {
        const double term = terms[i];
        terms[i] = 0;
        for (int n = s->first[i]; n < s->first[i + 1]; n++) terms[s->from[n]] += s->factor[side][n] * term;
    }
}

void moment_shift_up(const moment_shift *shift, int digit, const void *child, void *parent, int rows,
                     void *work) {
    const precision p = shift->precision;
    const int count = moment_count(shift->parent.order),
              common = MIN(count, moment_count(shift->child.order));
    for (size_t row = 0; row < (size_t)rows; row++) {
        row_load(p, real_at(p, child, row * (size_t)shift->child.stride), common, work, count);
        for (int axis = 0; axis < 3; axis++) axis_up(&shift->axes[axis], digit >> axis & 1, count, work);
        row_add(p, work, count, real_at(p, parent, row * (size_t)shift->parent.stride));
    }
}

void moment_shift_down(const moment_shift *shift, int digit, const void *parent, void *child, int rows,
                       void *work) {
    const precision p = shift->precision;
    const int count = moment_count(shift->parent.order),
              common = MIN(count, moment_count(shift->child.order));
    for (size_t row = 0; row < (size_t)rows; row++) {
        row_load(p, real_at(p, parent, row * (size_t)shift->parent.stride), count, work, count);
        for (int axis = 0; axis < 3; axis++) axis_down(&shift->axes[axis], digit >> axis & 1, count, work);
        row_add(p, work, common, real_at(p, child, row * (size_t)shift->child.stride));
    }
}
