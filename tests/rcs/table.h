/* Tables of numbers in text files, and errors in dB, for the tools that judge a CSV. A file that cannot be
   used ends the program with status 2. */
#ifndef RCS_TABLE_H
#define RCS_TABLE_H

#include "base/numbers.h"
#include "base/pool.h"

enum { MOST_COLUMNS = 32 };

typedef struct table {
    int columns;
    size_t rows;
    char names[MOST_COLUMNS][32]; /* empty if the file has no header */
    double *values;               /* [row][column] */
} table;

/* Fields are separated by commas or blanks. */
table table_read(pool *owner, const char *path);

/* The column rcs_XY_dbsm, or s_XY_re with s_XY_im after it; -1 if there is none. */
int table_rcs_column(const table *t, int received, int incident);
int table_amplitude_column(const table *t, int received, int incident);

/* Every row begins with these. */
enum { FREQUENCY_COLUMN, THETA_COLUMN, PHI_COLUMN };

static inline const double *table_row(const table *t, size_t row) {
    return t->values + row * (size_t)t->columns;
}

typedef struct errors {
    double count, sum, sum_of_squares, largest;
} errors;

void errors_add(errors *e, double difference);

/* Prints a line, and returns whether there were any errors and their mean is within `limit`. */
bool errors_print(const errors *e, const char *label, double limit);

_Noreturn void give_up(const char *subject, const char *cause);

#endif
