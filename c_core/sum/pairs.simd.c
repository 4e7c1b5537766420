#include "sum/tile.h"

typedef double wide_vec __attribute__((vector_size(LANES * sizeof(double))));

/* Whole vectors are copied, so each run overwrites what the one before it spilled. */
INLINE void pack_run(real *to, const double *from, int count, double origin) {
    for (int j = 0; j < count; j += LANES) {
        wide_vec numbers;
        memcpy(&numbers, from + j, sizeof numbers);
        vec_store(to + j, __builtin_convertvector(numbers - origin, vec));
    }
}

static tile pack(const pair_job *job, const pair_block *block, int rows, void *scratch) {
    tile t = {.job = job, .length = (int)round_up((size_t)block->source_count, LANES), .positions = scratch};
    t.squares = t.positions + 3 * ROW;
    t.ladder = t.squares + ROW;
    t.inputs = t.ladder + LADDER_ROWS * ROW;
    t.reactions = t.inputs + rows * ROW;
    const point_rows *from = &job->sources;
    int end = 0;
    for (const span *run = block->runs; run < block->runs + block->run_count; end += run++->count) {
        UNROLL for (int axis = 0; axis < 3; axis++) {
            pack_run(t.positions + axis * ROW + end, from->positions + axis * from->stride + run->first,
                     run->count, block->origin[axis]);
        }
        for (int row = 0; row < rows; row++)
            pack_run(t.inputs + row * ROW + end, from->inputs + row * from->stride + run->first, run->count,
                     0);
    }
    for (int axis = 0; axis < 3; axis++)
        vec_store(t.positions + axis * ROW + end, vec_all(t.positions[axis * ROW]));
    for (int row = 0; row < rows; row++) vec_store(t.inputs + row * ROW + end, (vec){0});
    return t;
}

INLINE void place_targets(tile *t, const pair_block *block, int done, int most) {
    const point_rows *from = &t->job->targets;
    t->targets = (span){block->targets.first + done, MIN(most, block->targets.count - done)};
    for (int i = 0; i < most; i++) {
        const double *at = from->positions + t->targets.first + MIN(i, t->targets.count - 1);
        for (int axis = 0; axis < 3; axis++)
            t->at[i][axis] = (real)(at[axis * from->stride] - block->origin[axis]);
    }
}

static void fill_ladder(const tile *t, const kernel_rule *rule, int targets) {
    const int rungs = form_rungs(t->job->form), length = t->length;
    const real *positions = t->positions;
    real *squares = t->squares;
    for (int i = 0; i < targets; i++) {
        const real at[3] = {t->at[i][0], t->at[i][1], t->at[i][2]};
        vec r[3];
        for (int j = 0; j < length; j += LANES) vec_store(squares + j, displacement(at, positions, j, r));
        rule->climb(t->job->kernel, squares, length, rungs, t->ladder + i * rungs * t->job->form.parts * ROW,
                    ROW);
    }
}

static void return_reactions(const tile *t, const pair_block *block, int rows) {
    const point_rows *sources = &t->job->sources;
    const double factor = t->factor;
    int start = 0;
    for (int run = 0; run < block->run_count; start += block->runs[run++].count)
        for (int row = 0; row < rows && block->reacts[run]; row++) {
            double *restrict to = sources->outputs + row * sources->stride + block->runs[run].first;
            const real *restrict from = t->reactions + row * ROW + start;
            for (int j = 0; j < block->runs[run].count; j++) to[j] += factor * from[j];
        }
}

static void sum(const pair_job *job, const pair_block *block, void *scratch) {
    const kernel_rule *rule = &SIMD_NAME(kernel_rules).of[job->kernel->kind];
    const tile_loops s = SIMD_NAME(tile_loops_for)(job);
    const int rows = (int)form_input_rows(job->form, job->vectors);
    tile t = pack(job, block, rows, scratch);
    t.factor = rule->factor;
    for (int row = 0; row < rows && job->mutual; row++)
        memset(t.reactions + row * ROW, 0, (size_t)t.length * sizeof(real));
    for (int done = 0; done < block->targets.count; done += s.targets) {
        place_targets(&t, block, done, s.targets);
        if (s.fused)
            s.fused(&t, 0);
        else
            fill_ladder(&t, rule, s.targets);
        for (int vector = s.fused ? 1 : 0; vector < job->vectors; vector++) s.staged(&t, vector);
    }
    if (job->mutual) return_reactions(&t, block, rows);
}

static void measure(const pair_job *job, const pair_block *block, void *scratch, double *gaps) {
    tile t = pack(job, block, 0, scratch);
    for (int done = 0; done < block->targets.count; done += MOST_TILE_TARGETS) {
        place_targets(&t, block, done, MOST_TILE_TARGETS);
        vec least[MOST_TILE_TARGETS];
        UNROLL for (int i = 0; i < MOST_TILE_TARGETS; i++) least[i] = vec_all(INFINITY);
        for (int j = 0; j < t.length; j += LANES) {
            UNROLL for (int i = 0; i < MOST_TILE_TARGETS; i++) {
                vec r[3];
                (void)displacement(t.at[i], t.positions, j, r);
                const vec gap = vec_max(vec_max(vec_abs(r[0]), vec_abs(r[1])), vec_abs(r[2]));
                least[i] =
                    vec_min((vec)((vec_bits)gap | (gap == 0)), least[i]); /* zero becomes NaN, and loses */
            }
        }
        for (int i = 0; i < t.targets.count; i++)
            for (int lane = 0; lane < LANES; lane++) gaps[done + i] = MIN(gaps[done + i], least[i][lane]);
    }
}

const pair_loops SIMD_NAME(pair_loops) = {sum, measure};
