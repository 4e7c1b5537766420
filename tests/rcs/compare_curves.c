/* Prints the error of the vv and hh curves in a CSV of acefmm-rcs against another such CSV, or against two
   tables of frequency, theta, phi and dBsm. The measure is that of the Austin RCS Benchmark Suite: both
   curves are first raised to 80 dB under the reference's peak. The exit status is 1 if a mean exceeds the
   limit. */
#include "table.h"

#include <stdlib.h>

static const char usage[] = "compare_curves CSV LIMIT_DB (OTHER_CSV | VV_TABLE HH_TABLE)";

static bool same_place(const double *a, const double *b) {
    return fabs(a[FREQUENCY_COLUMN] / b[FREQUENCY_COLUMN] - 1) < 1e-9 &&
           fabs(a[THETA_COLUMN] - b[THETA_COLUMN]) < 1e-6 && fabs(a[PHI_COLUMN] - b[PHI_COLUMN]) < 1e-6;
}

/* Every row of `t` must be in the reference, in the same order. */
static bool compare(const table *t, const table *reference, int polarisation, double limit) {
    const int column = table_rcs_column(t, polarisation, polarisation);
    const int other =
        *reference->names[0] ? table_rcs_column(reference, polarisation, polarisation) : PHI_COLUMN + 1;
    if (other < 0) give_up("the reference", "lacks a polarisation");
    double threshold = -INFINITY;
    for (size_t i = 0; i < reference->rows; i++)
        threshold = fmax(threshold, table_row(reference, i)[other] - 80);
    errors e = {0};
    for (size_t i = 0, match = 0; i < t->rows; i++) {
        while (match < reference->rows && !same_place(table_row(t, i), table_row(reference, match))) match++;
        if (match == reference->rows) give_up("the reference", "lacks a frequency or direction");
        errors_add(&e, fmax(table_row(t, i)[column], threshold) -
                           fmax(table_row(reference, match)[other], threshold));
    }
    return errors_print(&e, polarisation ? "h against the reference" : "v against the reference", limit);
}

int main(int argc, char **argv) {
    SCRATCH(memory);
    if (argc != 4 && argc != 5) give_up("usage", usage);
    const table t = table_read(&memory, argv[1]);
    int compared = 0, failed = 0;
    for (int p = 0; p < 2; p++)
        if (table_rcs_column(&t, p, p) >= 0) {
            const table reference = table_read(&memory, argv[argc == 5 ? 3 + p : 3]);
            compared++;
            failed += !compare(&t, &reference, p, strtod(argv[2], NULL));
        }
    if (compared == 0) give_up(argv[1], "has no RCS");
    return failed > 0;
}
