#include "system/solution_check.h"

#include "operator/product_error.h"

/* Of |k| times a function's radius, as the inverse of the rms of its inverse. The error passes the tolerance
   at about a third of this, on a half-wave wire; to see it, set the value to 1 and read the notes of
   acefmm-rcs. */
static const double smallest_unchecked = 0.12;

/* The error grows with the solution, so of a sweep only those are checked that are this many times larger
   than all before. Chosen, as are the rows. */
static const double much_larger = 2;
enum { CHECKED_ROWS = 48 };

acefmm_status solution_check_begin(mom_operator *op, solution_check *check) {
    const function_set functions = operator_function_set(op);
    const double k = cabs(operator_wavenumber(op));
    double sum = 0;
    for (local_index i = 0; i < functions.count; i++) {
        const double radius = summary_of(&functions, i).radius;
        sum += radius > 0 ? square(smallest_unchecked / (k * radius)) : 0;
    }
    TRY(team_reduce(operator_team(op), REDUCE_SUM, &sum, 1));
    *check = (solution_check){.op = sum > (double)operator_layout(op)->total ? op : NULL};
    return ACEFMM_SUCCESS;
}

acefmm_status solution_check_measure(solution_check *check, int vectors, const double complex *x,
                                     double *error) {
    SCRATCH(scratch);
    *error = 0;
    if (!check->op) return ACEFMM_SUCCESS;
    const size_t rows = (size_t)operator_layout(check->op)->owned;
    double *squares = NULL;
    int largest = 0;
    TRY(NEW(&scratch, squares, vectors));
    for (int v = 0; v < vectors; v++)
        for (size_t i = 0; i < rows; i++) squares[v] += squared_modulus(x[v * rows + i]);
    TRY(team_reduce(operator_team(check->op), REDUCE_SUM, squares, (size_t)vectors));
    for (int v = 1; v < vectors; v++) largest = squares[v] > squares[largest] ? v : largest;
    if (!(sqrt(squares[largest]) > much_larger * check->largest)) return ACEFMM_SUCCESS;
    check->largest = sqrt(squares[largest]);
    return operator_estimate_error(check->op, x + largest * rows, CHECKED_ROWS, error);
}
