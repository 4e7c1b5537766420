#include "ace/shift.h"
#include "base/simd.h"

/* A term of all children is one of these, or a few. */
typedef real part __attribute__((vector_size(MIN(VECTOR_BYTES, CHILDREN *REAL_BYTES)), may_alias));
enum { PARTS = CHILDREN * sizeof(real) / sizeof(part) };

/* Shifts along all three axes, and returns the half of `terms` that then holds the result. */
INLINE real *shift_axes(const moment_shift *shift, real *terms, bool up) {
    const size_t count = (size_t)moment_count(shift->parent.order) * PARTS;
    part *from = (part *)terms, *to = from + count;
    for (int axis = 0; axis < 3; axis++) {
        const part *factors = shift->factors[axis];
        const shift_step *end = shift->steps[axis] + shift->step_count;
        memset(to, 0, count * sizeof *to);
        for (const shift_step *next = shift->steps[axis]; next < end; next++) {
            const shift_step step = *next;
            UNROLL for (int p = 0; p < PARTS; p++) {
                to[(up ? step.parent : step.child) * PARTS + p] +=
                    factors[step.factor * PARTS + p] * from[(up ? step.child : step.parent) * PARTS + p];
            }
        }
        part *const done = to;
        to = from;
        from = done;
    }
    return (real *)from;
}

static void m2m(const moment_shift *shift, void *const children[CHILDREN], void *parent, int rows,
                void *work) {
    const int count = moment_count(shift->parent.order),
              common = MIN(count, moment_count(shift->child.order));
    real *terms = work;
    for (int row = 0; row < rows; row++) {
        memset(terms, 0, (size_t)count * CHILDREN * sizeof *terms);
        for (int c = 0; c < CHILDREN; c++) {
            const real *child = children[c];
            for (int i = 0; child && i < common; i++)
                terms[i * CHILDREN + c] = child[row * shift->child.stride + i];
        }
        const real *shifted = shift_axes(shift, terms, true);
        real *restrict sums = (real *)parent + row * shift->parent.stride;
        for (int i = 0; i < count; i++) {
            UNROLL for (int c = 0; c < CHILDREN; c++) sums[i] += shifted[i * CHILDREN + c];
        }
    }
}

static void l2l(const moment_shift *shift, const void *parent, void *const children[CHILDREN], int rows,
                void *work) {
    const int count = moment_count(shift->parent.order),
              common = MIN(count, moment_count(shift->child.order));
    real *terms = work;
    for (int row = 0; row < rows; row++) {
        const real *locals = (const real *)parent + row * shift->parent.stride;
        for (int i = 0; i < count * PARTS; i++) ((part *)terms)[i] = locals[i / PARTS] - (part){0};
        const real *shifted = shift_axes(shift, terms, false);
        for (int c = 0; c < CHILDREN; c++) {
            real *restrict child = children[c];
            for (int i = 0; child && i < common; i++)
                child[row * shift->child.stride + i] += shifted[i * CHILDREN + c];
        }
    }
}

const shift_loops SIMD_NAME(shift_loops) = {m2m, l2l};
