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

/* Ordered by how far a step lowers the degree, so that successive steps write different terms. */
static void list_steps(int order, int axis, shift_step *steps) {
    for (int drop = 0; drop <= order; drop++)
        for (int i = 0, a[3] = {0, 0, 0}; i < moment_count(order); i++, moment_next(a)) {
            int b[3] = {a[0], a[1], a[2]};
            b[axis] -= drop;
            if (b[axis] < 0) continue;
            *steps++ = (shift_step){(uint16_t)i, (uint16_t)moment_index(b[0], b[1], b[2]),
                                    (uint16_t)(a[axis] * (order + 1) + b[axis])};
        }
}

acefmm_status moment_shift_create(pool *owner, precision p, moment_format parent, moment_format child,
                                  moment_shift *shift) {
    const int size = parent.order + 1, terms = moment_count(parent.order),
              steps = terms * (parent.order + 4) / 4;
    *shift = (moment_shift){.loops = SIMD_SELECT(shift_loops, p),
                            .parent = parent,
                            .child = child,
                            .step_count = steps,
                            .work_bytes = 2 * (size_t)terms * CHILDREN * real_bytes(p),
                            .flops = 6.0 * steps};
    shift_table table;
    tabulate(parent, child, table);
    for (int axis = 0; axis < 3; axis++) {
        TRY(NEW(owner, shift->steps[axis], steps));
        TRY(NEW_BYTES(owner, shift->factors[axis], size * size * CHILDREN, real_bytes(p)));
        list_steps(parent.order, axis, shift->steps[axis]);
        for (int i = 0; i < size * size * CHILDREN; i++) {
            const int digit = i % CHILDREN, a = i / CHILDREN / size, b = i / CHILDREN % size;
            real_set(p, shift->factors[axis], (size_t)i,
                     digit >> axis & 1 || (a + b) % 2 == 0 ? table[a][b] : -table[a][b]);
        }
    }
    return ACEFMM_SUCCESS;
}
