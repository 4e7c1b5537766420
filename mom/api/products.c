/* Products, solves and error estimates on the host's vectors. */
#include "api/output.h"
#include "api/vectors.h"
#include "api/verdict.h"
#include "operator/product_error.h"
#include "solve/gmres.h"
#include "solve/policy.h"
#include "system/solution_check.h"
#include "system/system.h"

/* The scatter of an estimate falls as the root of its rows, and its time grows with them. Chosen. */
enum { DEFAULT_SAMPLED_ROWS = 100 };

/* All null on a serving rank. */
typedef struct vector_arguments {
    const double complex *in;
    double complex *out;
    acefmm_solve_report *report;
    double *error;
} vector_arguments;

static acefmm_status require_values(const acefmm_rwg *h) {
    if (near_values_of(operator_near(h->op)) != VALUES_NONE) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_STATE, "the operator has no near values: call acefmm_rwg_fill_near first");
}

static acefmm_status check_vectors(const acefmm_rwg *h, const command *c, const vector_arguments *a,
                                   const char *in, const char *out) {
    if (c->vectors < 0) return FAIL(ACEFMM_ERROR_ARGUMENT, "the number of vectors is %d", c->vectors);
    if (c->vectors == 0) return ACEFMM_SUCCESS;
    TRY(vector_require(h, in, a->in));
    return vector_require(h, out, a->out);
}

static acefmm_status make_room(acefmm_rwg *h, int vectors) {
    const size_t size = (size_t)operator_layout(h->op)->owned * vectors;
    double complex *both = NULL;
    TRY(operator_reserve(h->op, vectors));
    if (vectors <= h->vector_room) return ACEFMM_SUCCESS;
    TRY(NEW(&h->memory, both, 2 * size));
    pool_drop(&h->memory, h->x);
    h->x = both;
    h->y = both + size;
    h->vector_room = vectors;
    return ACEFMM_SUCCESS;
}

static void rescale(double complex *x, size_t count, double factor, bool conjugate) {
    const double imaginary_factor = conjugate ? -factor : factor;
    for (size_t i = 0; i < count; i++) x[i] = CMPLX(factor * creal(x[i]), imaginary_factor * cimag(x[i]));
}

/* Collective. Reads a vector in units of a power of two near its largest entry, so that any scale suits
 * float. */
static acefmm_status read_scaled(acefmm_rwg *h, const char *name, const double complex *host, int v,
                                 bool conjugate, double complex *x, double *unit) {
    double largest = 0;
    TRY(vector_read(h, name, host, v, x, &largest));
    *unit = isnormal(largest) ? ldexp(1, ilogb(largest)) : 1;
    rescale(x, operator_layout(h->op)->owned, 1 / *unit, conjugate);
    return ACEFMM_SUCCESS;
}

static acefmm_status multiply_batch(acefmm_rwg *h, const command *c, const vector_arguments *a, int first,
                                    int count) {
    static const operator_part parts[] = {
        [ACEFMM_PART_WHOLE] = PART_WHOLE, [ACEFMM_PART_FAR] = PART_FAR, [ACEFMM_PART_NEAR] = PART_NEAR};
    const size_t owned = operator_layout(h->op)->owned;
    const bool conjugate = c->transposition == ACEFMM_ADJOINT;
    double units[OPERATOR_MOST_VECTORS];
    for (int v = 0; v < count; v++)
        TRY(read_scaled(h, "x", a->in, first + v, conjugate, h->x + v * owned, &units[v]));
    operator_multiply(h->op, parts[c->part], c->transposition != ACEFMM_PLAIN, count, h->x, h->y);
    for (int v = 0; v < count; v++) {
        rescale(h->y + v * owned, owned, units[v], conjugate);
        vector_write(h, h->y + v * owned, a->out, first + v);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status multiply(acefmm_rwg *h, const command *c, const void *arguments) {
    if (c->part < ACEFMM_PART_WHOLE || c->part > ACEFMM_PART_NEAR)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "the part is %d, which is none of ACEFMM_PART_*", c->part);
    if (c->transposition < ACEFMM_PLAIN || c->transposition > ACEFMM_ADJOINT)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the transposition is %d, but must be ACEFMM_PLAIN, ACEFMM_TRANSPOSED or ACEFMM_ADJOINT",
                    c->transposition);
    TRY(check_vectors(h, c, arguments, "x", "y"));
    if (c->part != ACEFMM_PART_FAR) TRY(require_values(h));
    TRY(make_room(h, MIN(c->vectors, OPERATOR_MOST_VECTORS)));
    for (int left = c->vectors; left > 0; left -= OPERATOR_MOST_VECTORS)
        TRY(multiply_batch(h, c, arguments, c->vectors - left, MIN(left, OPERATOR_MOST_VECTORS)));
    return ACEFMM_SUCCESS;
}

static acefmm_status prepare_preconditioner(acefmm_rwg *h, int kind, int vectors) {
    if (kind < ACEFMM_PRECONDITIONER_AUTO || kind > ACEFMM_PRECONDITIONER_SPARSE_INVERSE)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "the preconditioner is %d, which is none of ACEFMM_PRECONDITIONER_*", kind);
    if (h->preconditioner.map.apply && kind == h->preconditioner_asked) return ACEFMM_SUCCESS;
    preconditioner built;
    handle_forget_preconditioner(h);
    const matrix_entries entries = system_entries(h->op);
    acefmm_status status =
        preconditioner_create(&h->solve_memory, &entries, (preconditioner_kind)kind, vectors, &built);
    if (status == ACEFMM_SUCCESS) status = team_check(&h->team);
    if (status != ACEFMM_SUCCESS) {
        handle_forget_preconditioner(h);
        return status;
    }
    h->preconditioner = built;
    h->preconditioner_asked = kind;
    return ACEFMM_SUCCESS;
}

static acefmm_status write_report(const solve_result *result, acefmm_solve_report *report) {
    const acefmm_solve_report full = {0, result->residual, result->iterations,
                                      (int)MIN(result->products, INT32_MAX)};
    return report ? output_write(&full, sizeof full, report, "acefmm_solve_report") : ACEFMM_SUCCESS;
}

static acefmm_status solve(acefmm_rwg *h, const command *c, const void *arguments) {
    SCRATCH(scratch);
    const vector_arguments *a = arguments;
    const size_t owned = operator_layout(h->op)->owned;
    const solve_settings settings = {.residual = c->solve.residual,
                                     .max_iterations = c->solve.max_iterations,
                                     .restart = c->solve.restart,
                                     .use_guess = c->solve.use_guess};
    solve_result result = {0};
    double complex *b = NULL, *x = NULL;
    double largest = 0;
    TRY(check_vectors(h, c, a, "b", "x"));
    TRY(require_values(h));
    TRY(write_report(&result, a->report));
    if (c->vectors == 0) return ACEFMM_SUCCESS;
    TRY(NEW(&scratch, b, owned * c->vectors));
    TRY(NEW(&scratch, x, owned * c->vectors));
    for (int v = 0; v < c->vectors; v++) {
        TRY(vector_read(h, "b", a->in, v, b + v * owned, &largest));
        if (settings.use_guess) TRY(vector_read(h, "the guess x", a->out, v, x + v * owned, &largest));
    }
    if (policy_needs_double(operator_tolerance(h->op), c->solve.residual))
        TRY(operator_change_to_double(h->op));
    TRY(prepare_preconditioner(h, c->solve.preconditioner, c->vectors));

    const linear_map matrix = system_map(h->op);
    const acefmm_status status =
        gmres_solve(&matrix, &h->preconditioner.map, &settings, c->vectors, b, x, &result);
    if (status != ACEFMM_SUCCESS && status != ACEFMM_ERROR_CONVERGENCE) return status;
    solution_check check = {0};
    double error = 0;
    if (status == ACEFMM_SUCCESS) TRY(solution_check_begin(h->op, &check));
    TRY(solution_check_measure(&check, c->vectors, x, &error));
    TRY(team_check(&h->team));
    for (int v = 0; v < c->vectors; v++) vector_write(h, x + v * owned, a->out, v);
    verdict_on_solve(h, c->solve.residual, error);
    TRY(write_report(&result, a->report));
    return status;
}

static acefmm_status estimate(acefmm_rwg *h, const command *c, const void *arguments) {
    const vector_arguments *a = arguments;
    global_index has_vector = a->in != NULL; /* a rank with no unknowns may pass null either way */
    double unit = 0, error = 0;
    if (c->rows < 0) return FAIL(ACEFMM_ERROR_ARGUMENT, "the number of rows to sample is %d", c->rows);
    TRY(team_reduce_indices(&h->team, REDUCE_MAX, &has_vector, 1));
    if (has_vector) {
        TRY(vector_require(h, "x", a->in));
        TRY(make_room(h, 1));
        TRY(read_scaled(h, "x", a->in, 0, false, h->x, &unit));
    }
    TRY(operator_estimate_error(h->op, has_vector ? h->x : NULL, c->rows ? c->rows : DEFAULT_SAMPLED_ROWS,
                                &error));
    const double near_error = verdict_product_error(h);
    if (a->error) *a->error = near_error > error ? near_error : error;
    return ACEFMM_SUCCESS;
}

acefmm_status handle_obey(acefmm_rwg *h, command c) {
    static action *const actions[] = {
        [CALL_MULTIPLY] = multiply, [CALL_SOLVE] = solve, [CALL_ESTIMATE] = estimate};
    return handle_call(h, c, actions[c.kind], &(vector_arguments){0});
}

acefmm_status acefmm_rwg_multiply(acefmm_rwg *op, int part, int transposition, int vectors,
                                  const acefmm_complex *x, acefmm_complex *y) {
    const command c = {
        .kind = CALL_MULTIPLY, .vectors = vectors, .part = part, .transposition = transposition};
    return handle_call(op, c, multiply, &(vector_arguments){.in = x, .out = y});
}

acefmm_status acefmm_rwg_far(acefmm_rwg *op, const acefmm_complex *x, acefmm_complex *y) {
    return acefmm_rwg_multiply(op, ACEFMM_PART_FAR, ACEFMM_PLAIN, 1, x, y);
}

acefmm_status acefmm_rwg_apply(acefmm_rwg *op, const acefmm_complex *x, acefmm_complex *y) {
    return acefmm_rwg_multiply(op, ACEFMM_PART_WHOLE, ACEFMM_PLAIN, 1, x, y);
}

acefmm_status acefmm_rwg_solve(acefmm_rwg *op, int vectors, const acefmm_complex *b, acefmm_complex *x,
                               const acefmm_solve_options *options, acefmm_solve_report *report) {
    command c = {.kind = CALL_SOLVE, .vectors = vectors, .solve = ACEFMM_SOLVE_OPTIONS_INIT};
    if (sized_struct_read(options, &c.solve, sizeof c.solve, "acefmm_solve_options") != ACEFMM_SUCCESS)
        return acefmm_rwg_refuse(op, "acefmm_solve_options has an unknown size: start from its initializer");
    return handle_call(op, c, solve, &(vector_arguments){.in = b, .out = x, .report = report});
}

acefmm_status acefmm_rwg_estimate_error(acefmm_rwg *op, const acefmm_complex *x, int rows, double *error) {
    if (!error) return acefmm_rwg_refuse(op, "the place for the error is a null pointer");
    return handle_call(op, (command){.kind = CALL_ESTIMATE, .rows = rows}, estimate,
                       &(vector_arguments){.in = x, .error = error});
}
