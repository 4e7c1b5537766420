/* A few of the caller's vectors on their way through a plan. */
#ifndef SUM_BATCH_H
#define SUM_BATCH_H

#include "sum/plan.h"

typedef struct batch {
    plan *plan;
    const acefmm_sum_fields *fields;
    form form; /* at or below the plan's */
    int used;  /* the ACEFMM_FIELD_* that any rank gives */
    int first, vectors;

    /* Inputs are divided, and results multiplied, by these powers of two, to keep within float's range. */
    double scales[MOST_VECTORS];
} batch;

/* Collective. Completes and checks the caller's fields, and starts `b` on them, with no plan yet. */
acefmm_status fields_read(setting *s, const acefmm_sum_fields *given, acefmm_sum_fields *fields, batch *b);

/* Fills the workspace's columns for the rows of inputs or of outputs, and returns how many there are. */
size_t batch_columns(const batch *b, bool of_inputs);

/* Collective. Sets the scales and the rows of the owned points' inputs. */
acefmm_status batch_load(batch *b);

/* Collective. After batch_load: sets the rows of outputs to the results that the caller's arrays hold. */
void batch_load_results(const batch *b);

/* Collective. From loading to the rows of outputs. */
acefmm_status batch_compute(batch *b);

/* Collective. Takes the rows of outputs to the caller. */
acefmm_status batch_store(const batch *b);

/* A *result* is one field of one vector for one kernel. Inputs are numbered alike, as of the first kernel. */
static inline size_t result_number(const batch *b, int kernel, int vector, int field) {
    return ((size_t)kernel * b->vectors + vector) * FIELD_COUNT + field;
}

static inline size_t result_count(const batch *b) {
    return result_number(b, b->plan->setting->kernel_count, 0, 0);
}

static inline bool batch_uses(const batch *b, int field) {
    return b->used >> field & 1;
}

#endif
