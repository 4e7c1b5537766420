/* The translations of a Cartesian level. Within a tile of targets, the pairs of each offset go through its
   two matrices together. */
#include "engine/state.h"

#include <omp.h>
#include <string.h>

enum { CHUNK_ROWS = 48 };

static size_t row_bytes(const translation_set *set, translation_end end) {
    return (size_t)set->lengths[end] * real_bytes(set->precision);
}

/* The reduced rows of a box, for one vector. */
static int rows_of(const engine *e, const translation_set *set) {
    return e->components * e->parts / piece_parts(set->piece);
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

void cartesian_count(const engine *e, stage *s) {
    cartesian_schedule *c = &s->cartesian;
    if (c->tile_count == 0) return;
    const cartesian_tile *last = &c->tiles[c->tile_count - 1];
    const double targets = last->first_target + last->targets;
    for (const cartesian_piece *piece = c->pieces; piece < c->pieces + e->kernel_count * c->piece_count;
         piece++) {
        const int rows = rows_of(e, piece->set);
        for (const offset_batch *batch = c->batches; batch < c->batches + last->end_batch; batch++) {
            const translation *t = member_of(piece, batch);
            s->flops[ACEFMM_PHASE_CARTESIAN] +=
                2.0 * (t->inputs + t->outputs) * t->rank * batch->pairs * rows;
            s->bytes[ACEFMM_PHASE_CARTESIAN] += (double)batch->pairs * sizeof(tile_pair);
        }
        s->flops[ACEFMM_PHASE_CARTESIAN] += e->components * e->parts *
                                            (s->outgoing_places * piece->changes[SOURCE_END].flops +
                                             targets * piece->changes[TARGET_END].flops);
        const size_t reduced = (size_t)s->outgoing_places * (size_t)rows * row_bytes(piece->set, SOURCE_END);
        s->bytes[ACEFMM_PHASE_CARTESIAN] +=
            (s->outgoing_places + 2 * targets) * (double)s->place_bytes + 2 * (double)reduced;
        s->work_bytes = MAX(s->work_bytes, task_bytes(piece));
        c->reduced_bytes = MAX(c->reduced_bytes, reduced);
    }
}

/* One piece of the kernel on its way through a level. The reduced moments lie as [row][place]. */
typedef struct sweep {
    const pass *pass;
    const stage *stage;
    const cartesian_piece *piece;
    const translation_set *set;
    int rows; /* reduced, of a box */
} sweep;

static char *reduced_moments(const sweep *w, int row, local_index place) {
    return w->pass->engine->reduced +
           ((size_t)row * (size_t)w->stage->outgoing_places + (size_t)place) * row_bytes(w->set, SOURCE_END);
}

static void *expansion_row(const sweep *w, void *expansions, local_index place, int row) {
    return real_at(w->set->precision, place_at(w->stage, expansions, place, w->pass->vectors),
                   (size_t)row * (size_t)w->stage->design.moments.stride);
}

static void reduce_moments(const sweep *w, local_index first, void *work) {
    const int count = MIN(CHANGE_ROWS, w->stage->outgoing_places - first), parts = piece_parts(w->set->piece);
    for (int row = 0; row < w->rows * parts; row++) {
        void *to[CHANGE_ROWS];
        const void *from[CHANGE_ROWS];
        for (int i = 0; i < count; i++) {
            to[i] =
                real_at(w->set->precision, reduced_moments(w, row / parts, first + i), (size_t)(row % parts));
            from[i] = expansion_row(w, w->stage->outgoing, first + i, row);
        }
        if (row % parts == 0)
            memset(reduced_moments(w, row / parts, first), 0, (size_t)count * row_bytes(w->set, SOURCE_END));
        w->set->loops->change(&w->piece->changes[SOURCE_END], to, from, count, 1, work);
    }
}

/* Some rows of a tile's targets, whose sums lie as [row][target]. */
typedef struct task {
    const cartesian_tile *tile;
    int first_row, rows;
    char *sums, *work;
} task;

static char *sums_of(const sweep *w, const task *t, int row, local_index target) {
    return t->sums +
           ((size_t)row * (size_t)t->tile->targets + (size_t)target) * row_bytes(w->set, TARGET_END);
}

static void translate_batch(const sweep *w, const task *t, const offset_batch *batch) {
    const translation *member = member_of(w->piece, batch);
    if (member->rank == 0) return;
    const precision type = w->set->precision;
    void *reduce = t->work,
         *expand = real_at(type, reduce, (size_t)member->inputs * (size_t)member->rank_width);
    void *between[CHUNK_ROWS], *targets[CHUNK_ROWS];
    const void *sources[CHUNK_ROWS];
    w->set->loops->mirror(w->set, member, w->piece->codes[batch->offset] % MIRRORS, reduce, expand);
    for (int i = 0; i < CHUNK_ROWS; i++)
        between[i] = real_at(type, expand,
                             (size_t)member->rank * (size_t)member->output_width +
                                 (size_t)i * (size_t)member->rank_width);

    const row_loops *loops = w->pass->engine->rows;
    const tile_pair *pairs = w->stage->cartesian.pairs + batch->first_pair;
    const size_t source_bytes = row_bytes(w->set, SOURCE_END), target_bytes = row_bytes(w->set, TARGET_END);
    for (int row = 0, count = 0; row < t->rows; row++) {
        const char *from = reduced_moments(w, t->first_row + row, 0);
        char *to = sums_of(w, t, row, 0);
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
static void add_locals(const sweep *w, const task *t, local_index first) {
    const int count = MIN(CHANGE_ROWS, t->tile->targets - first), parts = piece_parts(w->set->piece);
    const int turns = w->set->piece == IMAGINARY_PART;
    const local_index *places = w->stage->cartesian.places + t->tile->first_target + first;
    for (int row = t->first_row * parts; row < (t->first_row + t->rows) * parts; row++) {
        void *to[CHANGE_ROWS];
        const void *from[CHANGE_ROWS];
        for (int i = 0; i < count; i++) {
            to[i] = expansion_row(w, w->stage->incoming, places[i], row ^ turns);
            from[i] = real_at(w->set->precision, sums_of(w, t, row / parts - t->first_row, first + i),
                              (size_t)(row % parts));
        }
        w->set->loops->change(&w->piece->changes[TARGET_END], to, from, count, row & turns ? -1 : 1, t->work);
    }
}

static void run_task(const sweep *w, task t) {
    t.work = sums_of(w, &t, t.rows, 0);
    memset(t.sums, 0, (size_t)(t.work - t.sums));
    for (size_t b = t.tile->first_batch; b < t.tile->end_batch; b++)
        translate_batch(w, &t, &w->stage->cartesian.batches[b]);
    for (local_index first = 0; first < t.tile->targets; first += CHANGE_ROWS) add_locals(w, &t, first);
}

static void translate_piece(const sweep *w) {
    const engine *e = w->pass->engine;
    const cartesian_schedule *c = &w->stage->cartesian;
    const int task_rows = TILE_ROWS / c->most_targets, tasks = (w->rows + task_rows - 1) / task_rows;
#pragma omp parallel num_threads(e->team->threads)
    {
        void *work = e->workspaces[omp_get_thread_num()].work;
#pragma omp for schedule(dynamic, 8)
        for (local_index first = 0; first < w->stage->outgoing_places; first += CHANGE_ROWS)
            reduce_moments(w, first, work);
#pragma omp for schedule(dynamic) collapse(2)
        for (int i = 0; i < tasks; i++)
            for (local_index tile = 0; tile < c->tile_count; tile++)
                run_task(w, (task){&c->tiles[tile], i * task_rows, MIN(task_rows, w->rows - i * task_rows),
                                   work, NULL});
    }
}

void cartesian_translate(const pass *p, const stage *s) {
    const cartesian_schedule *c = &s->cartesian;
    for (int i = 0; i < c->piece_count && c->tile_count > 0; i++) {
        const cartesian_piece *piece = &c->pieces[p->kernel * c->piece_count + i];
        if (piece->set->widest > 0)
            translate_piece(&(sweep){p, s, piece, piece->set, p->vectors * rows_of(p->engine, piece->set)});
    }
}
