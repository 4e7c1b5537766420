/* Saving a cycle of GMRES, and continuing it in a later run.

   Restarting from the solution alone forgets the Krylov space, which costs most on the resonant bodies and
   wide blocks that take longest. So the space is saved too, when time allows. The preconditioner M depends on
   the ranks, and a later run cannot form M V. The journal therefore holds the directions Z = M V beside the
   basis V. A Z = V H is true whatever M was, and the cycle goes on as flexible GMRES. */
#include "solve/algebra.h"
#include "solve/block_solve.h"

/* What a commit lets a later run do. State files hold these numbers. */
typedef enum saved_depth {
    SAVED_SOLUTION,   /* restart from it */
    SAVED_DIRECTIONS, /* form the solution, and restart from it */
    SAVED_BASIS       /* continue the cycle */
} saved_depth;

enum { ENTRY_HEAD, ENTRY_WIDTHS, ENTRY_BEST, ENTRY_RESIDUAL, ENTRY_OVERLAP };

typedef struct cycle_head {
    int32_t depth, is_double, is_from_zero, steps;
    double aim;
} cycle_head;

/* Forming a solution takes the preconditioner, and a pass over the basis that is guessed to cost as much. */
static const double work_per_preconditioning = 2;

/* A saved basis is worth more than a newer solution while it holds this share of the cycle. Chosen: a restart
   at 70% of a duct's sweep took as many products as going on from a quarter. SIGNAL=KILL in
   tests/bench/rcs/stops.sh shows the effect. */
static const double basis_worth_keeping = 2.0 / 3;

static const solve_journal *journal_of(const block_solve *s) {
    return s->job->batch->journal;
}

static journal_entry small_entry(int number) {
    return (journal_entry){JOURNAL_CYCLE, number};
}

static size_t square_bytes(const block_solve *s) {
    return (size_t)s->band * s->band * sizeof(double complex);
}

static acefmm_status write_vectors(const block_solve *s, journal_entry first, int count, precision p,
                                   const double complex *x) {
    const solve_journal *j = journal_of(s);
    for (int i = 0; i < count; i++, first.number++)
        TRY(j->write_vector(j->context, first, p, x + (size_t)i * s->rows));
    return ACEFMM_SUCCESS;
}

static acefmm_status read_vectors(const block_solve *s, journal_entry first, int count, precision p,
                                  double complex *x) {
    const solve_journal *j = journal_of(s);
    for (int i = 0; i < count; i++, first.number++)
        TRY(j->read_vector(j->context, first, p, x + (size_t)i * s->rows));
    return ACEFMM_SUCCESS;
}

/* ---- Saving ---- */

/* Of so many vectors in the basis's precision, of so many in double, and of what the batch has yet to save.
 */
static double bytes_of(const block_solve *s, int like_basis, int in_double) {
    return (double)s->job->matrix->total *
           ((double)like_basis * (double)complex_bytes(s->v.precision) +
            (double)(in_double + batch_unsaved_vectors(s->job->batch)) * (double)complex_bytes(DOUBLE));
}

static int unsaved_start(const block_solve *s) {
    return s->record.is_from_zero || s->record.has_start ? 0 : s->band;
}

/* Appends the `count` directions in more_work. What they are useless without goes first. */
static acefmm_status save_directions(block_solve *s, int count) {
    int counts[JOURNAL_PARTS];
    TRY(batch_save(s->job->batch, s->work, counts));
    TRY(write_vectors(s, (journal_entry){JOURNAL_START, 0}, unsaved_start(s), DOUBLE, s->x));
    s->record.has_start = !s->record.is_from_zero;
    TRY(write_vectors(s, (journal_entry){JOURNAL_DIRECTIONS, s->record.directions}, count, s->v.precision,
                      s->more_work));
    s->record.directions += count;
    return ACEFMM_SUCCESS;
}

static acefmm_status save_steps(block_solve *s) {
    SCRATCH(scratch);
    const solve_journal *j = journal_of(s);
    int64_t *widths = NULL;
    TRY(NEW(&scratch, widths, s->h.step_count));
    for (int i = 0; i < (int)s->h.step_count; i++) {
        const hessenberg_piece piece = hessenberg_step_piece(&s->h, i);
        widths[i] = piece.width;
        if (i >= s->record.steps)
            TRY(j->write(j->context, (journal_entry){JOURNAL_STEPS, i}, piece.data, piece.bytes));
    }
    s->record.steps = (int)s->h.step_count;
    return j->write(j->context, small_entry(ENTRY_WIDTHS), widths, s->h.step_count * sizeof *widths);
}

static acefmm_status commit(block_solve *s, saved_depth depth) {
    const solve_journal *j = journal_of(s);
    const cycle_record *r = &s->record;
    const cycle_head head = {(int32_t)depth, s->v.precision == DOUBLE, r->is_from_zero, r->steps, s->aim};
    int counts[JOURNAL_PARTS] = {[JOURNAL_CYCLE] = 1 + (depth == SAVED_BASIS        ? ENTRY_OVERLAP
                                                        : depth == SAVED_DIRECTIONS ? ENTRY_WIDTHS
                                                                                    : ENTRY_HEAD),
                                 [JOURNAL_START] = r->has_start ? s->band : 0,
                                 [JOURNAL_SOLUTION] = depth == SAVED_SOLUTION ? s->band : 0,
                                 [JOURNAL_STEPS] = r->steps,
                                 [JOURNAL_DIRECTIONS] = r->directions,
                                 [JOURNAL_BASIS] = depth == SAVED_BASIS ? s->v.size : r->basis};
    TRY(batch_save(s->job->batch, s->work, counts));
    TRY(j->write(j->context, small_entry(ENTRY_HEAD), &head, sizeof head));
    return j->commit(j->context, counts);
}

static bool has_all_directions(const block_solve *s) {
    return s->h.size > 0 && s->record.directions == s->h.size;
}

/* In whichever form costs less. */
static acefmm_status save_solution(block_solve *s) {
    if (has_all_directions(s)) {
        TRY(save_steps(s));
        return commit(s, SAVED_DIRECTIONS);
    }
    TRY(block_form_trial(s));
    TRY(write_vectors(s, (journal_entry){JOURNAL_SOLUTION, 0}, s->band, DOUBLE, s->trial));
    return commit(s, SAVED_SOLUTION);
}

static acefmm_status save_basis(block_solve *s) {
    const solve_journal *j = journal_of(s);
    while (s->record.directions < s->h.size) {
        const int count = MIN(s->widest, s->h.size - s->record.directions);
        for (int i = 0; i < count; i++)
            subspace_read(&s->v, s->record.directions + i, s->work + (size_t)i * s->rows);
        TRY(block_precondition(s, count));
        TRY(save_directions(s, count));
    }
    for (int i = s->record.basis; i < s->v.size; i++) {
        subspace_read(&s->v, i, s->work);
        TRY(write_vectors(s, (journal_entry){JOURNAL_BASIS, i}, 1, s->v.precision, s->work));
    }
    s->record.basis = s->h.size;
    TRY(save_steps(s));
    TRY(j->write(j->context, small_entry(ENTRY_BEST), s->best, square_bytes(s)));
    TRY(j->write(j->context, small_entry(ENTRY_RESIDUAL), s->h.residual, square_bytes(s)));
    TRY(j->write(j->context, small_entry(ENTRY_OVERLAP), s->h.overlap, square_bytes(s)));
    return commit(s, SAVED_BASIS);
}

/* Directions cost least while they are at hand. Once one is missed, the rest wait for the run to stop. The
   solution is then saved first, since the run may be killed before the basis is written. */
acefmm_status block_save(block_solve *s, int width) {
    const solve_journal *j = journal_of(s);
    const cycle_record *r = &s->record;
    journal_allowance may = {0};
    if (!j) return ACEFMM_SUCCESS;
    TRY(j->allow(j->context, work_per_preconditioning * s->band * s->precondition_seconds, &may));
    if (width > 0 && r->directions + width == s->h.size &&
        bytes_of(s, width, unsaved_start(s)) <= may.directions)
        TRY(save_directions(s, width));

    const bool is_current = has_all_directions(s);
    const bool affords_solution = is_current ? may.directions > 0 : bytes_of(s, 0, s->band) <= may.solution;
    const bool affords_basis = width > 0 && bytes_of(s, s->h.size - r->directions + s->v.size - r->basis,
                                                     unsaved_start(s)) <= may.basis;
    if (may.is_last) {
        if (affords_solution) TRY(save_solution(s));
        return affords_basis ? save_basis(s) : ACEFMM_SUCCESS;
    }
    if (may.is_due && is_current && affords_basis) return save_basis(s);
    const bool is_stale = r->basis < basis_worth_keeping * s->h.size;
    return may.is_overdue && is_stale && affords_solution ? save_solution(s) : ACEFMM_SUCCESS;
}

/* ---- Restoring ---- */

acefmm_status block_add_inherited(block_solve *s, const double complex *y) {
    for (int first = 0; first < s->record.inherited; first += s->widest) {
        const int count = MIN(s->widest, s->record.inherited - first);
        TRY(read_vectors(s, (journal_entry){JOURNAL_DIRECTIONS, first}, count, s->v.precision, s->work));
        if (s->rows > 0)
            complex_product(DOUBLE, "NN", s->rows, s->band, count, 1, s->work, s->rows, y + first, s->h.size,
                            1, s->trial, s->rows);
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status restore_steps(block_solve *s, int steps) {
    SCRATCH(scratch);
    const solve_journal *j = journal_of(s);
    int64_t *widths = NULL;
    TRY(NEW(&scratch, widths, MAX(steps, 0)));
    TRY(j->read(j->context, small_entry(ENTRY_WIDTHS), widths, (size_t)steps * sizeof *widths));
    TRY(hessenberg_start(&s->cycle_memory, s->band, &s->h));
    for (int i = 0; i < steps; i++) {
        TRY(hessenberg_append_step(&s->h, (int)MAX(1, MIN(widths[i], s->band))));
        const hessenberg_piece piece = hessenberg_step_piece(&s->h, i);
        TRY(j->read(j->context, (journal_entry){JOURNAL_STEPS, i}, piece.data, piece.bytes));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status restore_basis(block_solve *s) {
    const solve_journal *j = journal_of(s);
    TRY(j->read(j->context, small_entry(ENTRY_BEST), s->best, square_bytes(s)));
    TRY(j->read(j->context, small_entry(ENTRY_RESIDUAL), s->h.residual, square_bytes(s)));
    TRY(j->read(j->context, small_entry(ENTRY_OVERLAP), s->h.overlap, square_bytes(s)));
    for (int i = 0; i < s->h.size + s->band; i++) {
        TRY(block_settle(s, MIN(i, s->h.size)));
        TRY(subspace_grow(&s->v, 1));
        TRY(read_vectors(s, (journal_entry){JOURNAL_BASIS, i}, 1, s->v.precision, s->work));
        subspace_write(&s->v, i, 1, s->work);
    }
    s->record.basis = s->h.size;
    return ACEFMM_SUCCESS;
}

acefmm_status block_restore(block_solve *s, bool *is_in_cycle) {
    const solve_journal *j = journal_of(s);
    cycle_head head = {0};
    *is_in_cycle = false;
    TRY(j->read(j->context, small_entry(ENTRY_HEAD), &head, sizeof head));
    TRY(block_renew_basis(s, head.is_double ? DOUBLE : SINGLE));
    if (head.aim > 0 && head.aim < s->aim) s->aim = head.aim;
    if (head.depth == SAVED_SOLUTION)
        return read_vectors(s, (journal_entry){JOURNAL_SOLUTION, 0}, s->band, DOUBLE, s->x);

    if (!head.is_from_zero) TRY(read_vectors(s, (journal_entry){JOURNAL_START, 0}, s->band, DOUBLE, s->x));
    TRY(restore_steps(s, head.steps));
    s->record = (cycle_record){.is_from_zero = head.is_from_zero != 0,
                               .has_start = !head.is_from_zero,
                               .steps = head.steps,
                               .directions = s->h.size,
                               .inherited = s->h.size};
    /* This run may have less room for the basis. */
    *is_in_cycle = head.depth == SAVED_BASIS && s->h.size < s->most_vectors;
    if (*is_in_cycle) return restore_basis(s);
    TRY(block_form_trial(s));
    complex_copy(DOUBLE, s->rows, s->band, s->x, s->rows, s->trial, s->rows);
    return ACEFMM_SUCCESS;
}
