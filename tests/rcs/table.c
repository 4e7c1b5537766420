#include "table.h"

#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void give_up(const char *subject, const char *cause) {
    (void)fprintf(stderr, "%s: %s\n", subject, cause);
    exit(2);
}

static int split(char *line, char *fields[MOST_COLUMNS]) {
    int count = 0;
    char *rest = NULL;
    while (count < MOST_COLUMNS && (fields[count] = strtok_r(count ? NULL : line, ", \t\r\n", &rest)))
        count++;
    return count;
}

table table_read(pool *owner, const char *path) {
    table t = {0};
    size_t capacity = 0;
    char line[1024], *fields[MOST_COLUMNS];
    FILE *file = fopen(path, "re");
    if (!file) give_up(path, "cannot be opened");
    while (fgets(line, sizeof line, file)) {
        const int count = split(line, fields);
        if (count == 0) continue;
        if (t.columns > 0 && count != t.columns) give_up(path, "has rows of different lengths");
        const bool is_header = t.columns == 0 && strcmp(fields[0], "freq_hz") == 0;
        t.columns = count;
        for (int c = 0; is_header && c < count; c++)
            (void)snprintf(t.names[c], sizeof t.names[c], "%s", fields[c]);
        if (is_header) continue;
        if (GROW(owner, t.values, capacity, ++t.rows * (size_t)count) != ACEFMM_SUCCESS)
            give_up(path, "is too large");
        for (int c = 0; c < count; c++) {
            char *end = NULL;
            const double value = t.values[(t.rows - 1) * (size_t)count + (size_t)c] = strtod(fields[c], &end);
            if (*end || !isfinite(value)) give_up(path, "has a field that is not a finite number");
        }
    }
    (void)fclose(file);
    if (t.rows == 0 || t.columns <= PHI_COLUMN + 1) give_up(path, "holds no results");
    return t;
}

static int find_column(const table *t, const char *prefix, int received, int incident, const char *suffix) {
    char name[sizeof *t->names];
    (void)snprintf(name, sizeof name, "%s_%c%c_%s", prefix, "vh"[received], "vh"[incident], suffix);
    for (int c = 0; c < t->columns; c++)
        if (strcmp(t->names[c], name) == 0) return c;
    return -1;
}

int table_rcs_column(const table *t, int received, int incident) {
    return find_column(t, "rcs", received, incident, "dbsm");
}

int table_amplitude_column(const table *t, int received, int incident) {
    return find_column(t, "s", received, incident, "re");
}

void errors_add(errors *e, double difference) {
    e->count++;
    e->sum += fabs(difference);
    e->sum_of_squares += square(difference);
    e->largest = worst_of(e->largest, fabs(difference));
}

bool errors_print(const errors *e, const char *label, double limit) {
    const double mean = e->sum / e->count;
    printf("%s: mean %.4f dB, rms %.4f dB, largest %.4f dB over %.0f rows\n", label, mean,
           sqrt(e->sum_of_squares / e->count), e->largest, e->count);
    return mean <= limit;
}
