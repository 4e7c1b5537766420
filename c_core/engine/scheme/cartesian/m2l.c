/* The moments of all boxes change to the reduced basis. Then, within a tile of targets, the pairs of each
   offset go through its two matrices together, and the sums change back to locals. */
#include "engine/scheme/cartesian/m2l.h"

#include <omp.h>
#include <string.h>

/* So many rows go through the two matrices at once: a few tiles of row_loops.multiply, whose results stay in
   the first cache. A thread takes so many changes of basis at once, which hides the cost of handing them out.
   Costs (docs/tuning.md). */
enum { CHUNK_ROWS = 48, CHANGES_PER_TASK = 8 };

static size_t row_bytes(const translation_set *set, translation_end end) {
    return (size_t)set->lengths[end] * real_bytes(set->precision);
}

/* The reduced rows of a box, for one vector. */
static int rows_of(const cartesian_m2l *m, const translation_set *set) {
    return m->rows / piece_parts(set->piece);
}

static const translation *member_of(const cartesian_piece *piece, const offset_batch *batch) {
    return &piece->set->members[piece->codes[batch->offset] / MIRRORS];
}

/* A task's workspace holds the tile's sums, and then either a change of basis, or the two matrices of an
   offset and the rows between them. */
static size_t task_bytes(const cartesian_piece *piece) {
    const translation_set *set = piece->set;
    const size_t matrices = (size_t)set->widest * (row_bytes(set, SOURCE_END) + row_bytes(set, TARGET_END) +
                                                   CHUNK_ROWS * real_bytes(set->precision));
    return TILE_ROWS * row_bytes(set, TARGET_END) +
           MAX(matrices, MAX(piece->changes[SOURCE_END].work_bytes, piece->changes[TARGET_END].work_bytes));
}

void cartesian_m2l_count(const cartesian_m2l *m, int kernel_count, level_operators *operators) {
    const cartesian_tiles *c = &m->tiles;
    if (c->count == 0) return;
    const cartesian_tile *last = &c->tiles[c->count - 1];
    const double targets = last->first_target + last->targets;
    for (const cartesian_piece *piece = m->pieces; piece < m->pieces + kernel_count * m->piece_count;
         piece++) {
        const int rows = rows_of(m, piece->set);
        for (const offset_batch *batch = c->batches; batch < c->batches + last->end_batch; batch++) {
            const translation *t = member_of(piece, batch);
            operators->m2l_flops += 2.0 * (t->inputs + t->outputs) * t->rank * batch->pairs * rows;
            operators->m2l_bytes += (double)batch->pairs * sizeof(tile_pair);
        }
        operators->m2l_flops += m->rows * (m->outgoing_places * piece->changes[SOURCE_END].flops +
                                           targets * piece->changes[TARGET_END].flops);
        const size_t reduced = (size_t)m->outgoing_places * (size_t)rows * row_bytes(piece->set, SOURCE_END);
        operators->m2l_bytes +=
            (m->outgoing_places + 2 * targets) * (double)m->place_bytes + 2 * (double)reduced;
        operators->thread_bytes = MAX(operators->thread_bytes, task_bytes(piece));
        operators->common_bytes = MAX(operators->common_bytes, reduced);
    }
}

/* One piece of the kernel on its way through a level. The reduced moments lie as [row][place]. */
typedef struct piece_pass {
    const m2l_pass *pass;
    const cartesian_m2l *level;
    const cartesian_piece *piece;
    const translation_set *set;
    int rows; /* reduced, of a box */
} piece_pass;

static char *reduced_moments(const piece_pass *p, int row, local_index place) {
    return (char *)p->pass->common_work +
           ((size_t)row * (size_t)p->level->outgoing_places + (size_t)place) * row_bytes(p->set, SOURCE_END);
}

static void *expansion_row(const piece_pass *p, const void *expansions, local_index place, int row) {
    return real_at(p->set->precision, place_in(expansions, p->level->place_bytes, place, p->pass->vectors),
                   (size_t)row * (size_t)p->level->stride);
}

static void reduce_moments(const piece_pass *p, local_index first, void *work) {
    const int count = MIN(CHANGE_ROWS, p->level->outgoing_places - first), parts = piece_parts(p->set->piece);
    for (int row = 0; row < p->rows * parts; row++) {
        void *to[CHANGE_ROWS];
        const void *from[CHANGE_ROWS];
        for (int i = 0; i < count; i++) {
            to[i] =
                real_at(p->set->precision, reduced_moments(p, row / parts, first + i), (size_t)(row % parts));
            from[i] = expansion_row(p, p->pass->outgoing, first + i, row);
        }
        if (row % parts == 0)
            memset(reduced_moments(p, row / parts, first), 0, (size_t)count * row_bytes(p->set, SOURCE_END));
        p->set->loops->change(&p->piece->changes[SOURCE_END], to, from, count, 1, work);
    }
}

/* Some rows of a tile's targets, whose sums lie as [row][target]. */
typedef struct task {
    const cartesian_tile *tile;
    int first_row, rows;
    char *sums, *work;
} task;

static char *sums_of(const piece_pass *p, const task *t, int row, local_index target) {
    return t->sums +
           ((size_t)row * (size_t)t->tile->targets + (size_t)target) * row_bytes(p->set, TARGET_END);
}

static void translate_batch(const piece_pass *p, const task *t, const offset_batch *batch) {
    const translation *member = member_of(p->piece, batch);
    if (member->rank == 0) return;
    const precision type = p->set->precision;
    void *reduce = t->work,
         *expand = real_at(type, reduce, (size_t)member->inputs * (size_t)member->rank_width);
    void *between[CHUNK_ROWS], *targets[CHUNK_ROWS];
    const void *sources[CHUNK_ROWS];
    p->set->loops->mirror(p->set, member, p->piece->codes[batch->offset] % MIRRORS, reduce, expand);
    for (int i = 0; i < CHUNK_ROWS; i++)
        between[i] = real_at(type, expand,
                             (size_t)member->rank * (size_t)member->output_width +
                                 (size_t)i * (size_t)member->rank_width);

    const row_loops *loops = p->level->loops;
    const tile_pair *pairs = p->level->tiles.pairs + batch->first_pair;
    const size_t source_bytes = row_bytes(p->set, SOURCE_END), target_bytes = row_bytes(p->set, TARGET_END);
    for (int row = 0, count = 0; row < t->rows; row++) {
        const char *from = reduced_moments(p, t->first_row + row, 0);
        char *to = sums_of(p, t, row, 0);
        for (local_index done = 0; done < batch->pairs;) {
            for (const local_index end = MIN(batch->pairs, done + CHUNK_ROWS - count); done < end;
                 done++, count++) {
                sources[count] = from + (size_t)pairs[done].source * source_bytes;
                targets[count] = to + (size_t)pairs[done].target * target_bytes;
            }
            if (count < CHUNK_ROWS && row + 1 < t->rows) continue;
            loops->multiply(between, sources, count, reduce, member->inputs, member->rank_width, false);
            loops->multiply(targets, (const void *const *)between, count, expand, member->rank,
                            member->output_width, true);
            count = 0;
        }
    }
}

/* The imaginary part of a kernel gives j times its sums. */
static void add_locals(const piece_pass *p, const task *t, local_index first) {
    const int count = MIN(CHANGE_ROWS, t->tile->targets - first), parts = piece_parts(p->set->piece);
    const int turns = p->set->piece == IMAGINARY_PART;
    const local_index *places = p->level->tiles.places + t->tile->first_target + first;
    for (int row = t->first_row * parts; row < (t->first_row + t->rows) * parts; row++) {
        void *to[CHANGE_ROWS];
        const void *from[CHANGE_ROWS];
        for (int i = 0; i < count; i++) {
            to[i] = expansion_row(p, p->pass->incoming, places[i], row ^ turns);
            from[i] = real_at(p->set->precision, sums_of(p, t, row / parts - t->first_row, first + i),
                              (size_t)(row % parts));
        }
        p->set->loops->change(&p->piece->changes[TARGET_END], to, from, count, row & turns ? -1 : 1, t->work);
    }
}

static void run_task(const piece_pass *p, task t) {
    t.work = sums_of(p, &t, t.rows, 0);
    memset(t.sums, 0, (size_t)(t.work - t.sums));
    for (size_t b = t.tile->first_batch; b < t.tile->end_batch; b++)
        translate_batch(p, &t, &p->level->tiles.batches[b]);
    for (local_index first = 0; first < t.tile->targets; first += CHANGE_ROWS) add_locals(p, &t, first);
}

static void translate_piece(const piece_pass *p) {
    const cartesian_tiles *c = &p->level->tiles;
    const int task_rows = TILE_ROWS / c->most_targets, tasks = (p->rows + task_rows - 1) / task_rows;
#pragma omp parallel num_threads(p->pass->threads)
    {
        void *work = p->pass->thread_work[omp_get_thread_num()];
#pragma omp for schedule(dynamic, CHANGES_PER_TASK)
        for (local_index first = 0; first < p->level->outgoing_places; first += CHANGE_ROWS)
            reduce_moments(p, first, work);
#pragma omp for schedule(dynamic) collapse(2)
        for (int i = 0; i < tasks; i++)
            for (local_index tile = 0; tile < c->count; tile++)
                run_task(p, (task){&c->tiles[tile], i * task_rows, MIN(task_rows, p->rows - i * task_rows),
                                   work, NULL});
    }
}

void cartesian_m2l_run(const cartesian_m2l *m, const m2l_pass *pass) {
    for (int i = 0; i < m->piece_count && m->tiles.count > 0; i++) {
        const cartesian_piece *piece = &m->pieces[pass->kernel * m->piece_count + i];
        if (piece->set->widest > 0)
            translate_piece(
                &(piece_pass){pass, m, piece, piece->set, pass->vectors * rows_of(m, piece->set)});
    }
}
