#include "sum/near.h"

#include <omp.h>
#include <string.h>

/* So many leave each round tasks for dozens of threads, and more would only add rounds. Chosen, not fitted.
 */
enum { ENOUGH_TASKS = 2048 };

/* From this tolerance up, an error of 4e-4 at most and 1e-4 on average in each near pair does no harm. */
static const double ROUGH_TOLERANCE = 1e-3;

static bool is_other_owned(const layout *l, local_index c, local_index neighbour) {
    return neighbour != c && neighbour < l->owned_cells;
}

/* Of two cells, the larger does their mutual work: few larger cells touch any one, so few tasks clash. */
static bool works_for(const layout *l, local_index c, local_index neighbour) {
    const double size = l->cells[c].size, other_size = l->cells[neighbour].size;
    return is_other_owned(l, c, neighbour) && (size > other_size || (size == other_size && c < neighbour));
}

static void add_run(pair_block *block, span run, bool reacts) {
    span *last = block->run_count > 0 ? &block->runs[block->run_count - 1] : NULL;
    block->source_count += run.count;
    if (last && last->first + last->count == run.first && block->reacts[block->run_count - 1] == reacts) {
        last->count += run.count;
        return;
    }
    block->runs[block->run_count] = run;
    block->reacts[block->run_count++] = reacts;
}

static void take_sources(block_walk *walk, pair_block *block) {
    const layout *l = walk->layout;
    const int capacity = PACK_BYTES / (int)real_bytes(walk->precision);
    const size_t start = l->near_first[walk->cell], count = l->near_first[walk->cell + 1] - start;
    block->run_count = block->source_count = 0;
    while (walk->neighbour < count && block->source_count < capacity && block->run_count < MOST_RUNS) {
        const local_index neighbour = l->near[start + walk->neighbour];
        const cell *from = &l->cells[neighbour];
        const bool reacts = walk->mutual && works_for(l, walk->cell, neighbour);
        const bool is_served = walk->mutual && !reacts && is_other_owned(l, walk->cell, neighbour);
        const local_index left = is_served ? 0 : from->sources - walk->sources_done;
        const local_index taken = MIN(left, capacity - block->source_count);
        if (taken > 0) add_run(block, (span){from->first + walk->sources_done, taken}, reacts);
        walk->sources_done = taken < left ? walk->sources_done + taken : 0;
        walk->neighbour += taken == left;
    }
}

bool next_block(block_walk *walk, pair_block *block) {
    const cell *c = &walk->layout->cells[walk->cell];
    for (; walk->targets_done < c->targets; walk->targets_done += MOST_BLOCK_TARGETS, walk->neighbour = 0) {
        take_sources(walk, block);
        if (block->source_count == 0) continue;
        const local_index left = c->targets - walk->targets_done;
        block->targets = (span){c->first + c->count - left, MIN(left, MOST_BLOCK_TARGETS)};
        /* In double precision a shift could only lose digits. */
        for (int axis = 0; axis < 3; axis++)
            block->origin[axis] = walk->precision == SINGLE ? c->centre[axis] : 0;
        return true;
    }
    return false;
}

static span task_span(const near_field *near, local_index task) {
    const local_index first = task * near->task_cells;
    return (span){first, MIN(near->task_cells, near->layout->owned_cells - first)};
}

/* Whether no cell that the task writes to has this mark yet. With `set`, gives it to them all. */
static bool mark_task(const near_field *near, local_index task, int mark, bool set, int *marks) {
    const layout *l = near->layout;
    const span cells = task_span(near, task);
    for (local_index c = cells.first; c < cells.first + cells.count; c++)
        for (size_t i = l->near_first[c]; i < l->near_first[c + 1]; i++) {
            if (l->near[i] != c && !works_for(l, c, l->near[i])) continue;
            if (set)
                marks[l->near[i]] = mark;
            else if (marks[l->near[i]] == mark)
                return false;
        }
    return true;
}

/* Each round takes, along the curve, every waiting task that clashes with none before it. */
static acefmm_status schedule(near_field *near, pool *owner) {
    SCRATCH(scratch);
    const local_index cells = near->layout->owned_cells;
    near->task_cells = MAX(1, cells / ENOUGH_TASKS);
    const local_index task_count = (cells + near->task_cells - 1) / near->task_cells;
    int *marks = NULL;
    bool *placed = NULL;
    TRY(NEW(&scratch, marks, cells));
    TRY(NEW(&scratch, placed, task_count));
    TRY(NEW(owner, near->tasks, task_count));
    TRY(NEW(owner, near->round_first, task_count + 1));
    const bool may_clash = near->setting->at == ACEFMM_AT_SOURCES;
    for (local_index count = 0; count < task_count; near->round_first[near->round_count] = count) {
        const int mark = ++near->round_count;
        for (local_index task = 0; task < task_count; task++) {
            if (placed[task] || (may_clash && !mark_task(near, task, mark, false, marks))) continue;
            if (may_clash) mark_task(near, task, mark, true, marks);
            placed[task] = true;
            near->tasks[count++] = task;
        }
    }
    return ACEFMM_SUCCESS;
}

acefmm_status near_create(near_field *near, pool *owner, const setting *s, const layout *l, form f,
                          double aim, const point_rows *points) {
    *near = (near_field){.setting = s, .layout = l, .aim = aim};
    near->loops[SINGLE] = SIMD_SELECT(pair_loops, SINGLE);
    near->loops[DOUBLE] = SIMD_SELECT(pair_loops, DOUBLE);
    TRY(NEW(owner, near->kernels, s->kernel_count));
    memcpy(near->kernels, s->kernels, (size_t)s->kernel_count * sizeof(radial));
    TRY(schedule(near, owner));
    return near_choose_precisions(near, owner, f, points);
}

static void run_task(const near_field *near, pair_job job, local_index task, void *scratch) {
    const span cells = task_span(near, task);
    const size_t rows = form_output_rows(job.form, job.vectors);
    for (int k = 0; k < near->setting->kernel_count; k++) {
        job.kernel = &near->kernels[k];
        for (local_index c = cells.first; c < cells.first + cells.count; c++) {
            const precision p = near->precisions[(size_t)k * near->layout->owned_cells + c];
            block_walk walk = {.layout = near->layout, .cell = c, .mutual = job.mutual, .precision = p};
            for (pair_block block; next_block(&walk, &block);) near->loops[p]->sum(&job, &block, scratch);
        }
        job.sources.outputs = job.targets.outputs += rows * job.targets.stride;
    }
}

void near_apply(const near_field *near, form f, int vectors, const point_rows *points, char *scratch,
                size_t scratch_bytes) {
    const setting *s = near->setting;
    const pair_job job = {.form = f,
                          .vectors = vectors,
                          .mutual = near_is_mutual(s, f),
                          .rough = s->options.tolerance >= ROUGH_TOLERANCE &&
                                   near->aim >= ROUGH_TOLERANCE / 2 &&
                                   s->options.precision == ACEFMM_PRECISION_AUTO,
                          .sources = *points,
                          .targets = *points};
#pragma omp parallel num_threads(s->team.threads)
    for (int round = 0; round < near->round_count; round++) {
#pragma omp for schedule(dynamic)
        for (local_index i = near->round_first[round]; i < near->round_first[round + 1]; i++)
            run_task(near, job, near->tasks[i], scratch + omp_get_thread_num() * scratch_bytes);
    }
}

/* Counted from the formulas of interact.h. A further rung of the ladder takes a product and a half. */
double near_pair_flops(const setting *s, form f, int vectors) {
    const int product = 2 * f.parts * f.parts, rungs = form_rungs(f);
    double contraction = product * form_outputs(f) * (1 + f.source_level), flops = 0;
    if (rungs > 1) contraction += 2 * f.parts * (form_inputs(f) + form_outputs(f)) + product * rungs;
    for (int k = 0; k < s->kernel_count; k++) {
        const double ladder = radial_rule(&s->kernels[k], DOUBLE)->flops + (rungs - 1) * 1.5 * product;
        flops += ladder / (near_is_mutual(s, f) ? 2 : 1) + vectors * contraction;
    }
    return flops;
}
