/* A sum planned for one form, which also serves the forms below it. */
#ifndef SUM_PLAN_H
#define SUM_PLAN_H

#include "sum/leaf.h"
#include "sum/near.h"

/* One real number of each point in the caller's arrays. */
typedef struct column {
    double *start; /* null if its field is not in use */
    size_t step;
    int field, vector; /* the place in FIELDS, and within the batch */
} column;

/* The buffers of an apply, for the most vectors so far. */
typedef struct workspace {
    pool memory;
    int vectors;
    column *columns;
    double *staged;  /* (element, column), in the caller's order */
    double *ordered; /* the same in the tree's order, with the ghosts */
    double *inputs, *outputs;
    char *scratch;
    size_t scratch_bytes; /* for each thread */
} workspace;

typedef struct plan {
    pool memory;
    setting *setting;
    form form;
    engine *engine;
    const layout *layout;
    double *positions; /* rows of the owned points and the ghosts */
    size_t stride;
    near_field near;
    leaf_tables *tables;
    workspace work;
    acefmm_sum_info totals; /* the applies, and what they cost outside the engine */
} plan;

/* Collective. `pair_cost` is as in engine.h. On failure *created is null. */
acefmm_status plan_create(setting *s, form f, const double *centres, double pair_cost, plan **created);
void plan_destroy(plan *p);

/* Collective. Makes room for batches of so many vectors. */
acefmm_status plan_reserve(plan *p, int vectors);

/* Collective. The (elements, 3) positions in the caller's order again. */
acefmm_status plan_centres(const plan *p, pool *owner, double **centres);

void plan_describe(const plan *p, acefmm_sum_info *info);

static inline point_rows plan_points(const plan *p) {
    return (point_rows){p->positions, p->work.inputs, p->work.outputs, p->stride};
}

#endif
