/* What a compiled host has built in: the place and size of each field on a 64-bit machine, the value of each
   constant, and the defaults. */
#include "reference.h"

#include <acefmm.h>

#define FIELD(type, field, offset, bytes)                                                                    \
    _Static_assert(sizeof(void *) != 8 ||                                                                    \
                       (offsetof(type, field) == (offset) && sizeof(((type *)0)->field) == (bytes)),         \
                   #type "." #field " has moved or changed its size")
#define VALUE(name, value) _Static_assert((name) == (value), #name " has changed its value")

FIELD(acefmm_options, size, 0, 8);
FIELD(acefmm_options, tolerance, 8, 8);
FIELD(acefmm_options, time_sign, 16, 4);
FIELD(acefmm_options, threads, 20, 4);
FIELD(acefmm_options, verbose, 24, 4);
FIELD(acefmm_options, precision, 28, 4);
FIELD(acefmm_options, order, 32, 4);
FIELD(acefmm_options, buffer_boxes, 36, 4);
FIELD(acefmm_options, oversampling, 40, 8);
FIELD(acefmm_options, box_size, 48, 8);
FIELD(acefmm_options, leaf_size, 56, 4);
FIELD(acefmm_options, balance, 60, 4);
FIELD(acefmm_options, tune, 64, 4);
FIELD(acefmm_options, reserved, 68, 4);

FIELD(acefmm_kernel, size, 0, 8);
FIELD(acefmm_kernel, kind, 8, 4);
FIELD(acefmm_kernel, reserved, 12, 4);
FIELD(acefmm_kernel, k, 16, 16);
FIELD(acefmm_kernel, parameter, 32, 8);
FIELD(acefmm_kernel, function, 40, 8);
FIELD(acefmm_kernel, context, 48, 8);

FIELD(acefmm_sum_problem, size, 0, 8);
FIELD(acefmm_sum_problem, kernels, 8, 8); /* NOLINT(bugprone-sizeof-expression) */
FIELD(acefmm_sum_problem, sources, 16, 8);
FIELD(acefmm_sum_problem, targets, 24, 8);
FIELD(acefmm_sum_problem, source_count, 32, 8);
FIELD(acefmm_sum_problem, target_count, 40, 8);
FIELD(acefmm_sum_problem, kernel_count, 48, 4);
FIELD(acefmm_sum_problem, at, 52, 4);
FIELD(acefmm_sum_problem, fields, 56, 4);
FIELD(acefmm_sum_problem, vectors, 60, 4);
FIELD(acefmm_sum_problem, coincidence, 64, 8);

FIELD(acefmm_sum_fields, size, 0, 8);
FIELD(acefmm_sum_fields, vectors, 8, 4);
FIELD(acefmm_sum_fields, interleaved, 12, 4);
FIELD(acefmm_sum_fields, strengths, 16, 8);
FIELD(acefmm_sum_fields, dipoles, 24, 8);
FIELD(acefmm_sum_fields, magnetic, 32, 8);
FIELD(acefmm_sum_fields, values, 40, 8);
FIELD(acefmm_sum_fields, gradient, 48, 8);
FIELD(acefmm_sum_fields, hessian, 56, 8);
FIELD(acefmm_sum_fields, curl, 64, 8);
FIELD(acefmm_sum_fields, rotlet, 72, 8);
FIELD(acefmm_sum_fields, stresslet, 80, 8);

FIELD(acefmm_sum_info, size, 0, 8);
FIELD(acefmm_sum_info, source_count, 8, 8);
FIELD(acefmm_sum_info, result_count, 16, 8);
FIELD(acefmm_sum_info, bytes, 24, 8);
FIELD(acefmm_sum_info, near_pairs, 32, 8);
FIELD(acefmm_sum_info, applies, 40, 8);
FIELD(acefmm_sum_info, depth, 48, 4);
FIELD(acefmm_sum_info, precision, 52, 4);
FIELD(acefmm_sum_info, order, 56, 4);
FIELD(acefmm_sum_info, threads, 60, 4);
FIELD(acefmm_sum_info, setup_seconds, 64, 8);
FIELD(acefmm_sum_info, seconds, 72, 64);
FIELD(acefmm_sum_info, flops, 136, 64);
FIELD(acefmm_sum_info, bytes_moved, 200, 64);

FIELD(acefmm_rwg_problem, size, 0, 8);
FIELD(acefmm_rwg_problem, distributed, 8, 4);
FIELD(acefmm_rwg_problem, index_base, 12, 4);
FIELD(acefmm_rwg_problem, index_bytes, 16, 4);
FIELD(acefmm_rwg_problem, basis_kind, 20, 4);
FIELD(acefmm_rwg_problem, without_length, 24, 4);
FIELD(acefmm_rwg_problem, weights_per_triangle, 28, 4);
FIELD(acefmm_rwg_problem, node_count, 32, 8);
FIELD(acefmm_rwg_problem, triangle_count, 40, 8);
FIELD(acefmm_rwg_problem, unknown_count, 48, 8);
FIELD(acefmm_rwg_problem, nodes, 56, 8);
FIELD(acefmm_rwg_problem, triangles, 64, 8);
FIELD(acefmm_rwg_problem, basis, 72, 8);
FIELD(acefmm_rwg_problem, scales, 80, 8);
FIELD(acefmm_rwg_problem, k, 88, 16);
FIELD(acefmm_rwg_problem, l_weight, 104, 16);
FIELD(acefmm_rwg_problem, m_weight, 120, 16);
FIELD(acefmm_rwg_problem, k_weight, 136, 16);
FIELD(acefmm_rwg_problem, l_weights, 152, 8);
FIELD(acefmm_rwg_problem, m_weights, 160, 8);
FIELD(acefmm_rwg_problem, k_weights, 168, 8);
FIELD(acefmm_rwg_problem, node_numbers, 176, 8);
FIELD(acefmm_rwg_problem, triangle_numbers, 184, 8);
FIELD(acefmm_rwg_problem, unknown_numbers, 192, 8);
FIELD(acefmm_rwg_problem, currents, 200, 8);
FIELD(acefmm_rwg_problem, charges, 208, 8);
FIELD(acefmm_rwg_problem, normals, 216, 8);

FIELD(acefmm_rwg_info, size, 0, 8);
FIELD(acefmm_rwg_info, unknowns, 8, 8);
FIELD(acefmm_rwg_info, vector_length, 16, 8);
FIELD(acefmm_rwg_info, near_entries, 24, 8);
FIELD(acefmm_rwg_info, products, 32, 8);
FIELD(acefmm_rwg_info, product_seconds, 40, 8);
FIELD(acefmm_rwg_info, product_flops, 48, 8);
FIELD(acefmm_rwg_info, product_bytes_sent, 56, 8);
FIELD(acefmm_rwg_info, rank, 64, 4);
FIELD(acefmm_rwg_info, ranks, 68, 4);
FIELD(acefmm_rwg_info, threads, 72, 4);
FIELD(acefmm_rwg_info, depth, 76, 4);

FIELD(acefmm_solve_options, size, 0, 8);
FIELD(acefmm_solve_options, residual, 8, 8);
FIELD(acefmm_solve_options, max_iterations, 16, 4);
FIELD(acefmm_solve_options, restart, 20, 4);
FIELD(acefmm_solve_options, preconditioner, 24, 4);
FIELD(acefmm_solve_options, use_guess, 28, 4);

FIELD(acefmm_solve_report, size, 0, 8);
FIELD(acefmm_solve_report, residual, 8, 8);
FIELD(acefmm_solve_report, iterations, 16, 4);
FIELD(acefmm_solve_report, products, 20, 4);

FIELD(acefmm_rwg_conventions, size, 0, 8);
FIELD(acefmm_rwg_conventions, l_weight, 8, 16);
FIELD(acefmm_rwg_conventions, m_weight, 24, 16);
FIELD(acefmm_rwg_conventions, k_weight, 40, 16);
FIELD(acefmm_rwg_conventions, residual, 56, 8);
FIELD(acefmm_rwg_conventions, time_sign, 64, 4);
FIELD(acefmm_rwg_conventions, without_length, 68, 4);

VALUE(ACEFMM_SUCCESS, 0);
VALUE(ACEFMM_ERROR_ARGUMENT, 1);
VALUE(ACEFMM_ERROR_MESH, 2);
VALUE(ACEFMM_ERROR_STATE, 3);
VALUE(ACEFMM_ERROR_MEMORY, 4);
VALUE(ACEFMM_ERROR_TOLERANCE, 5);
VALUE(ACEFMM_ERROR_CONVERGENCE, 6);
VALUE(ACEFMM_ERROR_FILE, 7);
VALUE(ACEFMM_ERROR_LIMIT, 8);
VALUE(ACEFMM_ERROR_LIBRARY, 9);
VALUE(ACEFMM_COMM_WORLD, -1);
VALUE(ACEFMM_COMM_NONE, -2);
VALUE(ACEFMM_PRECISION_AUTO, 0);
VALUE(ACEFMM_PRECISION_SINGLE, 1);
VALUE(ACEFMM_PRECISION_DOUBLE, 2);
VALUE(ACEFMM_KERNEL_HELMHOLTZ, 1);
VALUE(ACEFMM_KERNEL_MAXWELL, 2);
VALUE(ACEFMM_KERNEL_LAPLACE, 3);
VALUE(ACEFMM_KERNEL_YUKAWA, 4);
VALUE(ACEFMM_KERNEL_STOKESLET, 5);
VALUE(ACEFMM_KERNEL_POWER, 6);
VALUE(ACEFMM_KERNEL_LOG, 7);
VALUE(ACEFMM_KERNEL_GAUSSIAN, 8);
VALUE(ACEFMM_KERNEL_MULTIQUADRIC, 9);
VALUE(ACEFMM_KERNEL_POLYHARMONIC, 10);
VALUE(ACEFMM_KERNEL_RADIAL, 11);
VALUE(ACEFMM_AT_SOURCES, 1);
VALUE(ACEFMM_AT_TARGETS, 2);
VALUE(ACEFMM_AT_BOTH, 3);
VALUE(ACEFMM_FIELD_STRENGTHS, 1);
VALUE(ACEFMM_FIELD_DIPOLES, 2);
VALUE(ACEFMM_FIELD_MAGNETIC, 4);
VALUE(ACEFMM_FIELD_VALUES, 8);
VALUE(ACEFMM_FIELD_GRADIENT, 16);
VALUE(ACEFMM_FIELD_HESSIAN, 32);
VALUE(ACEFMM_FIELD_CURL, 64);
VALUE(ACEFMM_FIELD_ROTLET, 128);
VALUE(ACEFMM_FIELD_STRESSLET, 256);
VALUE(ACEFMM_PHASE_LEAVES, 0);
VALUE(ACEFMM_PHASE_SHIFTS, 1);
VALUE(ACEFMM_PHASE_CARTESIAN, 2);
VALUE(ACEFMM_PHASE_PLANE_WAVES, 3);
VALUE(ACEFMM_PHASE_EXCHANGE, 4);
VALUE(ACEFMM_PHASE_NEAR, 5);
VALUE(ACEFMM_PHASE_SLOTS, 8);
VALUE(ACEFMM_BASIS_PAIRS, 0);
VALUE(ACEFMM_BASIS_EDGES, 1);
VALUE(ACEFMM_BASIS_OPPOSITE_SIDES, 2);
VALUE(ACEFMM_BASIS_FOLLOWING_SIDES, 3);
VALUE(ACEFMM_BASIS_POINTS, 4);
VALUE(ACEFMM_PART_WHOLE, 0);
VALUE(ACEFMM_PART_FAR, 1);
VALUE(ACEFMM_PART_NEAR, 2);
VALUE(ACEFMM_PLAIN, 0);
VALUE(ACEFMM_TRANSPOSED, 1);
VALUE(ACEFMM_ADJOINT, 2);
VALUE(ACEFMM_PRECONDITIONER_AUTO, 0);
VALUE(ACEFMM_PRECONDITIONER_NONE, 1);
VALUE(ACEFMM_PRECONDITIONER_BLOCK, 2);
VALUE(ACEFMM_PRECONDITIONER_SPARSE_INVERSE, 3);

/* The types of the callbacks. */
#define POINTS_TO(name, ...) _Static_assert(_Generic((name)0, __VA_ARGS__ : 1), #name " has changed")
POINTS_TO(acefmm_radial_function, void (*)(double, int, double *, void *));
POINTS_TO(acefmm_rwg_entry *, void (*)(void *, int64_t, int64_t, double complex *));
POINTS_TO(acefmm_rwg_pair *, void (*)(void *, int64_t, int64_t, double complex *));

int main(void) {
    const acefmm_options o = ACEFMM_OPTIONS_INIT;
    EXPECT(o.size == sizeof o && o.tolerance == 1e-3 && o.time_sign == 1);
    EXPECT(!o.threads && !o.verbose && !o.precision && !o.order && !o.buffer_boxes && !o.oversampling);
    EXPECT(!o.box_size && !o.leaf_size && !o.balance && !o.tune);

    const acefmm_sum_problem s = ACEFMM_SUM_PROBLEM_INIT;
    const acefmm_sum_fields f = ACEFMM_SUM_FIELDS_INIT;
    EXPECT(s.size == sizeof s && s.kernel_count == 1 && s.at == ACEFMM_AT_SOURCES);
    EXPECT(!s.source_count && !s.target_count && !s.fields && !s.vectors && !s.coincidence);
    EXPECT(f.size == sizeof f && f.vectors == 1 && !f.interleaved);

    const acefmm_rwg_problem p = ACEFMM_RWG_PROBLEM_INIT;
    const acefmm_solve_options g = ACEFMM_SOLVE_OPTIONS_INIT;
    EXPECT(p.size == sizeof p && p.index_bytes == sizeof(int) && p.basis_kind == ACEFMM_BASIS_PAIRS);
    EXPECT(!p.distributed && !p.index_base && !p.without_length && !p.weights_per_triangle);
    EXPECT(!p.l_weight && !p.m_weight && !p.k_weight);
    EXPECT(g.size == sizeof g && g.residual == 1e-3);
    EXPECT(!g.max_iterations && !g.restart && !g.preconditioner && !g.use_guess);

    /* The tightest tolerance may fall, but a host may always ask for the one that it knows. */
    const acefmm_kernel kernel = acefmm_laplace();
    const double points[] = {0, 0, 0, 0, 0, 2};
    acefmm_options tight = ACEFMM_OPTIONS_INIT;
    acefmm_sum *sum = NULL;
    tight.tolerance = ACEFMM_SUM_TIGHTEST;
    const acefmm_status status =
        acefmm_sum_create(&sum, &kernel, 2, points, 0, NULL, &tight, ACEFMM_COMM_NONE);
    EXPECT(status == ACEFMM_SUCCESS && tight.tolerance <= 1e-9);
    acefmm_sum_destroy(&sum);
    return 0;
}
