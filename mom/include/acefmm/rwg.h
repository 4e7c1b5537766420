/* The method-of-moments operator of a surface: fast products and solves with

       Z = l_weight L + m_weight M + k_weight K
       L(m,n) = int int [ f_m . f_n - (div f_m)(div' f_n) / k^2 ] g
       M(m,n) = 1/2 int f_m . f_n - int f_m . n x int grad g x f_n
       K(m,n) = int f_m . int grad g x f_n

   The gradient is at the test point and the integrals are principal values. An RWG function is
   f = +-l / (2A) (r - v), and the normal n follows a triangle's corners by the right-hand rule.

   Calls are collective unless they say otherwise. Shapes are in Fortran's order: the first index is fastest.
 */
#ifndef ACEFMM_RWG_H
#define ACEFMM_RWG_H

#include "acefmm/core.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct acefmm_rwg acefmm_rwg;

/* What the array `basis` holds. In an edge table, a triangle number under index_base marks the missing side
   of a half function. In a side table an entry is +-(the unknown's number, always counted from 1), positive
   on the unknown's plus triangle, or 0 for none; an unknown named once is a half function. */
enum {
    ACEFMM_BASIS_PAIRS = 0,           /* (2, unknowns): plus triangle, minus triangle */
    ACEFMM_BASIS_EDGES = 1,           /* (4, unknowns): the edge's two nodes, plus triangle, minus triangle */
    ACEFMM_BASIS_OPPOSITE_SIDES = 2,  /* (3, triangles): side i lies opposite corner i */
    ACEFMM_BASIS_FOLLOWING_SIDES = 3, /* (3, triangles): side i runs from corner i to the next */
    ACEFMM_BASIS_POINTS = 4           /* (unknowns + 1): where each function's quadrature points begin */
};

/* The arrays are read during the call that takes them, and not kept. */
typedef struct acefmm_rwg_problem {
    size_t size;

    /* Zero: every rank passes the same mesh and whole vectors, and gets whole results. Nonzero: each rank
       passes its own unknowns, perhaps none, with the triangles and nodes that they lie on, and its vectors
       hold just those unknowns. */
    int distributed;

    int index_base;           /* 0 or 1: the first number in all tables, patterns, callbacks and messages */
    int index_bytes;          /* 4 or 8: the integers of `triangles`, `basis` and a pattern's `columns` */
    int basis_kind;           /* ACEFMM_BASIS_* */
    int without_length;       /* nonzero for f = +-(r - v) / (2A) */
    int weights_per_triangle; /* nonzero if the arrays of weights go by test triangle, not by row */

    int64_t node_count, triangle_count, unknown_count; /* on this rank */
    const double *nodes;                               /* (3, nodes) */
    const void *triangles;                             /* (3, triangles) */
    const void *basis;
    const double *scales; /* (unknowns) factors of either sign on the functions, or null */

    acefmm_complex k, l_weight, m_weight, k_weight;
    const acefmm_complex *l_weights, *m_weights, *k_weights; /* each, if not null, replaces its one weight */

    /* Distributed form only: the global number of each item on this rank, by which tables, patterns and
       callbacks then refer to it. Numbers may have gaps. Where null, nodes and triangles go by their place in
       this rank's arrays, and unknowns are numbered through the ranks in order. A side table's entries for
       the unknowns of other ranks are ignored. */
    const int64_t *node_numbers, *triangle_numbers, *unknown_numbers;

    /* ACEFMM_BASIS_POINTS only, for any other basis. `nodes` are the quadrature points, and there are no
       triangles. The library cannot do singular integrals by them: the near values are the host's to give. */
    const double *currents; /* (3, nodes): quadrature weight times f */
    const double *charges;  /* (nodes): quadrature weight times div f */
    const double *normals;  /* (3, nodes) unit vectors; may be null without M */
} acefmm_rwg_problem;

#define ACEFMM_RWG_PROBLEM_INIT                                                                              \
    { .size = sizeof(acefmm_rwg_problem), .index_bytes = sizeof(int) }

/* Tolerances reach down to 1e-6. After a failure *op is null. */
ACEFMM_API acefmm_status acefmm_rwg_create(acefmm_rwg **op, const acefmm_rwg_problem *problem,
                                           const acefmm_options *options, int comm);

/* Sets *op to null; one that is null already is ignored. */
ACEFMM_API acefmm_status acefmm_rwg_destroy(acefmm_rwg **op);

/* Set `size` before the call. */
typedef struct acefmm_rwg_info {
    size_t size;
    int64_t unknowns;      /* on all ranks */
    int64_t vector_length; /* of this rank's vectors, and the rows of its pattern */
    int64_t near_entries;  /* in this rank's pattern */
    int64_t products;      /* vectors multiplied so far */
    double product_seconds, product_flops, product_bytes_sent; /* on this rank, for all of those */
    int rank, ranks, threads;
    int depth; /* levels of the tree below its root */
} acefmm_rwg_info;

/* Not collective. */
ACEFMM_API acefmm_status acefmm_rwg_get_info(const acefmm_rwg *op, acefmm_rwg_info *info);

/* ---- The near field ----

   A pattern is in compressed rows: row i has the columns from row_start[i] up to, but without,
   row_start[i + 1], both counted from index_base. Rows are those of this rank's vectors and columns are
   unknowns' numbers. In the replicated form each row belongs to one rank, and is empty on the others. */

/* Writes vector_length + 1 row starts and near_entries columns, ascending within each row. */
ACEFMM_API acefmm_status acefmm_rwg_near_pattern(acefmm_rwg *op, int64_t *row_start, void *columns);

/* Makes the host's own list the pattern, so that the far product covers exactly the other pairs. In the
   replicated form every rank passes all rows. Near values must then be given anew. */
ACEFMM_API acefmm_status acefmm_rwg_set_near_pattern(acefmm_rwg *op, const int64_t *row_start,
                                                     const void *columns);

/* Writes Z(m,n). Callbacks are called from the calling thread only, on the rank that works on row m, for any
   m and n of the whole mesh, and under the host's own floating-point modes. */
typedef void acefmm_rwg_entry(void *context, int64_t m, int64_t n, acefmm_complex *value);

/* Writes block(3, 3): what two triangles add to Z(m,n) when they are the plus triangles of functions m and n
   on their sides i (test) and j (source). The library applies signs and `scales`. Side i lies opposite corner
   i, except with ACEFMM_BASIS_FOLLOWING_SIDES. */
typedef void acefmm_rwg_pair(void *context, int64_t test_triangle, int64_t source_triangle,
                             acefmm_complex *block);

/* Each of these gives all near values, and may be called again. A null `entry` means the library's
   integrals. The host's values, from these calls or the next, are compared with the far kernel: a mismatch is
   no failure, but brings a warning, and acefmm_rwg_get_verdict tells of it. */
ACEFMM_API acefmm_status acefmm_rwg_fill_near(acefmm_rwg *op, acefmm_rwg_entry *entry, void *context);
ACEFMM_API acefmm_status acefmm_rwg_fill_near_pairs(acefmm_rwg *op, acefmm_rwg_pair *pair, void *context);

/* One value for each column of the rows given, in any order within a row. The rows must hold every pair of
   the pattern once and nothing else; in the replicated form, the rows of other ranks are ignored. */
ACEFMM_API acefmm_status acefmm_rwg_set_near_values(acefmm_rwg *op, const int64_t *row_start,
                                                    const void *columns, const acefmm_complex *values);

/* ---- Products and solves ----

   Vectors are (vector_length, vectors). The result may overwrite the input. */

enum { ACEFMM_PART_WHOLE = 0, ACEFMM_PART_FAR = 1, ACEFMM_PART_NEAR = 2 };
enum { ACEFMM_PLAIN = 0, ACEFMM_TRANSPOSED = 1, ACEFMM_ADJOINT = 2 };

/* y = A x, A^T x or A^H x, where A is Z or its part outside or inside the pattern. Only the far part needs no
   near values. */
ACEFMM_API acefmm_status acefmm_rwg_multiply(acefmm_rwg *op, int part, int transposition, int vectors,
                                             const acefmm_complex *x, acefmm_complex *y);

/* The plain products of one vector. */
ACEFMM_API acefmm_status acefmm_rwg_far(acefmm_rwg *op, const acefmm_complex *x, acefmm_complex *y);
ACEFMM_API acefmm_status acefmm_rwg_apply(acefmm_rwg *op, const acefmm_complex *x, acefmm_complex *y);

enum {
    ACEFMM_PRECONDITIONER_AUTO = 0,
    ACEFMM_PRECONDITIONER_NONE = 1,
    ACEFMM_PRECONDITIONER_BLOCK = 2,         /* the inverses of the leaves' own blocks */
    ACEFMM_PRECONDITIONER_SPARSE_INVERSE = 3 /* for open surfaces, ducts and graded meshes */
};

/* A null pointer means all defaults, and zero lets the library choose. */
typedef struct acefmm_solve_options {
    size_t size;
    double residual; /* |b - Z x| / |b| to reach */
    int max_iterations, restart;
    int preconditioner; /* ACEFMM_PRECONDITIONER_* */
    int use_guess;      /* nonzero starts from x, not from zero */
} acefmm_solve_options;

#define ACEFMM_SOLVE_OPTIONS_INIT                                                                            \
    { sizeof(acefmm_solve_options), 1e-3, 0, 0, 0, 0 }

/* Set `size` before the call. */
typedef struct acefmm_solve_report {
    size_t size;
    double residual; /* the largest among the vectors */
    int iterations;
    int products;
} acefmm_solve_report;

/* Z x = b by preconditioned GMRES; `report` may be null. With ACEFMM_ERROR_CONVERGENCE, x and the report hold
   the best that was reached. On a body far smaller than a wavelength, see acefmm_rwg_get_verdict. */
ACEFMM_API acefmm_status acefmm_rwg_solve(acefmm_rwg *op, int vectors, const acefmm_complex *b,
                                          acefmm_complex *x, const acefmm_solve_options *options,
                                          acefmm_solve_report *report);

/* The relative error of the product with x, against `rows` rows (0 for the default) drawn at random and
   integrated directly. A null x means a random vector. Without near values, or with the host's, only the far
   part is compared, relative to the whole product if that is known. If the host's values do not match the far
   kernel and so spoil the product, the error is at least the verdict's misfit. */
ACEFMM_API acefmm_status acefmm_rwg_estimate_error(acefmm_rwg *op, const acefmm_complex *x, int rows,
                                                   double *error);

/* ---- Whether the results can be trusted ---- */

/* The likely cause, if the host's near values are not those of the problem that it described. A later release
   may tell more causes apart. */
enum {
    ACEFMM_MISMATCH_NONE = 0,
    ACEFMM_MISMATCH_KERNEL = 1,     /* none of those below: another k, unit, medium or numbering */
    ACEFMM_MISMATCH_TIME_SIGN = 2,  /* the other one */
    ACEFMM_MISMATCH_SIGNS = 3,      /* applied twice, or with plus and minus triangles swapped */
    ACEFMM_MISMATCH_SCALE = 4,      /* a constant factor, other weights, or the lengths of the edges */
    ACEFMM_MISMATCH_GROUND = 5,     /* an image in the plane x = 0, y = 0 or z = 0 */
    ACEFMM_MISMATCH_TRANSPOSED = 6, /* the matrix, or each block of two triangles */
    ACEFMM_MISMATCH_SIDE_ORDER = 7  /* within each such block */
};

/* Set `size` before the call. The next three fields are zero unless the near values are the host's. */
typedef struct acefmm_rwg_verdict {
    size_t size;
    double misfit;      /* the relative difference from the far kernel, among the pairs compared */
    int mismatch;       /* ACEFMM_MISMATCH_* */
    int compared_pairs; /* zero if the pattern has no two functions that lie apart */
    int doubtful_solve; /* nonzero if the last solve may be wrong whatever its residual */
    int reserved;
} acefmm_rwg_verdict;

/* Not collective, and the same on all ranks. Gives what the library warns of, also if it is `quiet`. */
ACEFMM_API acefmm_status acefmm_rwg_get_verdict(const acefmm_rwg *op, acefmm_rwg_verdict *verdict);

/* ---- A solver that runs on rank 0 alone ---- */

/* Rank 0 returns at once, and from then on makes products, solves and error estimates alone, with whole
   vectors. The other ranks help, and return when rank 0 calls acefmm_rwg_dismiss or acefmm_rwg_destroy; then
   every rank destroys its own handle as usual. In the distributed form, rank 0 must have passed all unknowns.
 */
ACEFMM_API acefmm_status acefmm_rwg_serve(acefmm_rwg *op);

/* Does nothing unless this is rank 0 and the others are serving. */
ACEFMM_API acefmm_status acefmm_rwg_dismiss(acefmm_rwg *op);

/* ---- Finding a host's conventions ---- */

/* Set `size` before the call. */
typedef struct acefmm_rwg_conventions {
    size_t size;
    acefmm_complex l_weight, m_weight, k_weight;
    double residual;    /* relative misfit of the sampled entries */
    int time_sign;      /* for the options */
    int without_length; /* for the problem */
} acefmm_rwg_conventions;

/* Not collective. Fits entries between distant functions of a replicated problem, whose own weights and
   `without_length` are ignored. If nothing fits, fails with what seems to differ, and gives the best fit. */
ACEFMM_API acefmm_status acefmm_rwg_find_conventions(const acefmm_rwg_problem *problem,
                                                     acefmm_rwg_entry *entry, void *context,
                                                     acefmm_rwg_conventions *found);

/* For language bindings: called in place of a collective call, it makes that call fail on every rank with
   ACEFMM_ERROR_ARGUMENT and this text. */
ACEFMM_API acefmm_status acefmm_rwg_refuse(acefmm_rwg *op, const char *message);

#ifdef __cplusplus
}
#endif
#endif
