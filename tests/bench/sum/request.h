/* The standard workloads, and what their benchmarks share. */
#ifndef BENCH_REQUEST_H
#define BENCH_REQUEST_H

#include "trial.h"

enum { WORKLOAD_COUNT = 9 };

typedef struct request {
    recipe recipe; /* the settings that all workloads share */
    int repeats, rows;
    bool chosen[WORKLOAD_COUNT], has_shape;
} request;

/* Prints the usage and returns false unless it understands all arguments. */
bool request_read(int argc, char **argv, request *q);

const char *workload_name(int number);
recipe workload_recipe(const request *q, int number);

/* The least processor time of an apply of each. They take turns, so that a change in the machine's speed
 * falls on both. */
void time_in_turn(const trial *first, const trial *second, int repeats, double best[2]);

#endif
