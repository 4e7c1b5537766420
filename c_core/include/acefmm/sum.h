/* Point sums: u_i = sum over j of K(t_i - s_j) q_j, with coincident pairs left out.

   Each rank passes its own share of the points, in any order, and gets results in that order. Calls on
   different sums may run on different threads at once if their communicator is ACEFMM_COMM_NONE. */
#ifndef ACEFMM_SUM_H
#define ACEFMM_SUM_H

#include "acefmm/core.h"

#ifdef __cplusplus
extern "C" {
#endif

#define ACEFMM_SUM_TIGHTEST 1e-9 /* tolerance */

/* Data are complex for the first two kinds and real for the rest. g = exp(-jkr) / (4 pi r), or
   exp(+ikr) / (4 pi r) with time_sign = -1, and p is the kernel's `parameter`. */
typedef enum acefmm_kernel_kind {
    ACEFMM_KERNEL_HELMHOLTZ = 1,     /* g */
    ACEFMM_KERNEL_MAXWELL = 2,       /* (I + grad grad / k^2) g, on 3-vectors */
    ACEFMM_KERNEL_LAPLACE = 3,       /* 1 / (4 pi r) */
    ACEFMM_KERNEL_YUKAWA = 4,        /* exp(-p r) / (4 pi r), p >= 0 */
    ACEFMM_KERNEL_STOKESLET = 5,     /* (I / r + r r / r^3) / (8 pi), on 3-vectors */
    ACEFMM_KERNEL_POWER = 6,         /* r^-p, any real p */
    ACEFMM_KERNEL_LOG = 7,           /* log r */
    ACEFMM_KERNEL_GAUSSIAN = 8,      /* exp(-(r / p)^2), p > 0 */
    ACEFMM_KERNEL_MULTIQUADRIC = 9,  /* sqrt(r^2 + p^2), p >= 0 */
    ACEFMM_KERNEL_POLYHARMONIC = 10, /* r^p log r, p >= 0 */
    ACEFMM_KERNEL_RADIAL = 11        /* the caller's own `function` */
} acefmm_kernel_kind;

/* Sets derivatives[n] to the n-th derivative of K at r > 0, for n = 0 .. order. The order is the number of
   derivatives in use (one each for dipoles and a gradient, two for a Hessian), so at most 3. K must be
   smooth. It is called from the calling thread only, at any time until the sum is destroyed. */
typedef void (*acefmm_radial_function)(double r, int order, double *derivatives, void *context);

/* Make one with the functions below. */
typedef struct acefmm_kernel {
    size_t size;
    int kind;     /* ACEFMM_KERNEL_* */
    int reserved; /* zero */
    acefmm_complex k;
    double parameter;
    acefmm_radial_function function;
    void *context;
} acefmm_kernel;

static inline acefmm_kernel acefmm_kernel_of(int kind, acefmm_complex k, double parameter) {
    const acefmm_kernel kernel = {sizeof(acefmm_kernel), kind, 0, k, parameter, NULL, NULL};
    return kernel;
}

static inline acefmm_kernel acefmm_helmholtz(acefmm_complex k) {
    return acefmm_kernel_of(ACEFMM_KERNEL_HELMHOLTZ, k, 0);
}

static inline acefmm_kernel acefmm_maxwell(acefmm_complex k) {
    return acefmm_kernel_of(ACEFMM_KERNEL_MAXWELL, k, 0);
}

static inline acefmm_kernel acefmm_laplace(void) {
    return acefmm_kernel_of(ACEFMM_KERNEL_LAPLACE, 0, 0);
}

static inline acefmm_kernel acefmm_yukawa(double gamma) {
    return acefmm_kernel_of(ACEFMM_KERNEL_YUKAWA, 0, gamma);
}

static inline acefmm_kernel acefmm_stokeslet(void) {
    return acefmm_kernel_of(ACEFMM_KERNEL_STOKESLET, 0, 0);
}

static inline acefmm_kernel acefmm_power(double nu) {
    return acefmm_kernel_of(ACEFMM_KERNEL_POWER, 0, nu);
}

static inline acefmm_kernel acefmm_log(void) {
    return acefmm_kernel_of(ACEFMM_KERNEL_LOG, 0, 0);
}

static inline acefmm_kernel acefmm_gaussian(double width) {
    return acefmm_kernel_of(ACEFMM_KERNEL_GAUSSIAN, 0, width);
}

static inline acefmm_kernel acefmm_multiquadric(double shape) {
    return acefmm_kernel_of(ACEFMM_KERNEL_MULTIQUADRIC, 0, shape);
}

static inline acefmm_kernel acefmm_polyharmonic(double power) {
    return acefmm_kernel_of(ACEFMM_KERNEL_POLYHARMONIC, 0, power);
}

static inline acefmm_kernel acefmm_radial(acefmm_radial_function function, void *context) {
    acefmm_kernel kernel = acefmm_kernel_of(ACEFMM_KERNEL_RADIAL, 0, 0);
    kernel.function = function;
    kernel.context = context;
    return kernel;
}

/* Where results are wanted. With both, each result holds this rank's sources and then its targets. */
enum { ACEFMM_AT_SOURCES = 1, ACEFMM_AT_TARGETS = 2, ACEFMM_AT_BOTH = 3 };

/* One bit for each array of acefmm_sum_fields. */
enum {
    ACEFMM_FIELD_STRENGTHS = 1,
    ACEFMM_FIELD_DIPOLES = 2,
    ACEFMM_FIELD_MAGNETIC = 4,
    ACEFMM_FIELD_VALUES = 8,
    ACEFMM_FIELD_GRADIENT = 16,
    ACEFMM_FIELD_HESSIAN = 32,
    ACEFMM_FIELD_CURL = 64,
    ACEFMM_FIELD_ROTLET = 128,
    ACEFMM_FIELD_STRESSLET = 256
};

/* Start from ACEFMM_SUM_PROBLEM_INIT. Nothing that it points to is kept. */
typedef struct acefmm_sum_problem {
    size_t size;
    const acefmm_kernel *kernels; /* several must all be real and scalar; they share one upward pass */
    const double *sources;        /* (source_count, 3) */
    const double *targets;        /* (target_count, 3), read only if `at` includes them */
    int64_t source_count, target_count;
    int kernel_count;
    int at; /* ACEFMM_AT_* */

    /* The ACEFMM_FIELD_* that applies will use; zero stands for strengths and values. It only saves time: an
       apply that needs more than was planned for plans again. */
    int fields;
    int vectors; /* that most applies will carry, zero for one; this too only saves time */

    /* Pairs no farther apart than this count as coincident. At most 1e-14 times the extent of the points. */
    double coincidence;
} acefmm_sum_problem;

#define ACEFMM_SUM_PROBLEM_INIT                                                                              \
    { sizeof(acefmm_sum_problem), NULL, NULL, NULL, 0, 0, 1, ACEFMM_AT_SOURCES, 0, 0, 0.0 }

/* The arrays of one apply. Start from ACEFMM_SUM_FIELDS_INIT; arrays left null are not used. All ranks use
   the same ones, except that a rank may leave null an array that has no entries there.

   Entries are double or acefmm_complex, as the kernel says, and the numbers below count them for one point.
   From the fastest index to the slowest, an array runs over (entry, point, vector, kernel), or over
   (vector, entry, point, kernel) if `interleaved`; inputs have no kernel index. Symmetric tensors are stored
   as xx, yy, zz, xy, xz, yz. Results are overwritten, and may be the very array of an input of the same
   shape. Below, r = t - s. */
typedef struct acefmm_sum_fields {
    size_t size;
    int vectors;
    int interleaved;

    const void *strengths; /* 1: charges q. Maxwell, 3: electric currents J. Stokeslet, 3: forces f */
    const void *dipoles;   /* scalar kernels, 3: d adds d . (gradient of K with respect to the source) */
    const void *magnetic;  /* Maxwell, 3: a magnetic current M adds curl (g M) to E */

    void *values;    /* 1: the potential. Maxwell, 3: E. Stokeslet, 3: the velocity */
    void *gradient;  /* scalar kernels, 3 */
    void *hessian;   /* scalar kernels, 6 */
    void *curl;      /* Maxwell, 3: curl E */
    void *rotlet;    /* Stokeslet, 3: the sum of f x r / (8 pi r^3), which is half the vorticity */
    void *stresslet; /* Stokeslet, 6: the sum of -6 r r (f . r) / (8 pi r^5), which is the stress */
} acefmm_sum_fields;

#define ACEFMM_SUM_FIELDS_INIT                                                                               \
    { sizeof(acefmm_sum_fields), 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL }

/* This rank's part of a sum. Set `size` before asking. */
typedef struct acefmm_sum_info {
    size_t size;
    int64_t source_count, result_count; /* points in each input and in each result */
    int64_t bytes;                      /* of memory held */
    int64_t near_pairs;                 /* summed directly in an apply */
    int64_t applies;
    int depth;     /* levels below the root */
    int precision; /* ACEFMM_PRECISION_SINGLE or _DOUBLE, of the expansions */
    int order;     /* the highest degree of a leaf's expansion */
    int threads;
    double setup_seconds;

    /* Totals over the applies since the last planning. Flops and bytes moved are counted, not measured. */
    double seconds[ACEFMM_PHASE_SLOTS], flops[ACEFMM_PHASE_SLOTS], bytes_moved[ACEFMM_PHASE_SLOTS];
} acefmm_sum_info;

typedef struct acefmm_sum acefmm_sum;

/* Collective. Plans a sum of one kernel at `targets`, or at the sources if `targets` is null on all ranks.
   Points are (count, 3). On failure *sum is null. */
ACEFMM_API acefmm_status acefmm_sum_create(acefmm_sum **sum, const acefmm_kernel *kernel,
                                           int64_t source_count, const double *sources, int64_t target_count,
                                           const double *targets, const acefmm_options *options, int comm);

/* Collective. The general form of acefmm_sum_create. */
ACEFMM_API acefmm_status acefmm_sum_create_problem(acefmm_sum **sum, const acefmm_sum_problem *problem,
                                                   const acefmm_options *options, int comm);

/* Collective. One vector of strengths to values. */
ACEFMM_API acefmm_status acefmm_sum_apply(acefmm_sum *sum, const void *strengths, void *values);

/* Collective. The general form of acefmm_sum_apply. */
ACEFMM_API acefmm_status acefmm_sum_apply_fields(acefmm_sum *sum, const acefmm_sum_fields *fields);

/* Collective. Takes `fields` as an apply left them, sums about `samples` rows directly (200 if zero), and
   estimates the largest relative L2 error of any result. */
ACEFMM_API acefmm_status acefmm_sum_estimate_error(acefmm_sum *sum, const acefmm_sum_fields *fields,
                                                   int samples, double *error);

ACEFMM_API acefmm_status acefmm_sum_get_info(const acefmm_sum *sum, acefmm_sum_info *info);

/* For language bindings: called in place of a collective call, makes that call fail on every rank with
   ACEFMM_ERROR_ARGUMENT and this message. */
ACEFMM_API acefmm_status acefmm_sum_refuse(acefmm_sum *sum, const char *message);

/* Collective. Frees the sum and nulls *sum; a null one is ignored. */
ACEFMM_API void acefmm_sum_destroy(acefmm_sum **sum);

#ifdef __cplusplus
}
#endif
#endif
