#include "scatter/solve_keeper.h"

#include "base/digest.h"
#include "scatter/run.h"
#include "solve/algebra.h"

#include <omp.h>

/* Saving must take under 3% of a run. The rest is a margin for writes that take longer than the last ones,
   and for removing the file. Directions may use all of the share, and other things the second part of it, so
   that they do not crowd the directions out. Chosen; tests/bench/rcs/stops.sh prints the share that results.
 */
static const double time_share = 0.025, part_for_others = 0.9;

/* A commit is due after this share of the run's time so far, or after so many seconds. One that has no basis
   replaces one that may have, so it waits some times longer. Chosen, to lose little to a kill. */
static const double due_share = 0.02, longest_wait = 60, overdue_factor = 4;

/* Until writes have been timed, it is as if so many bytes had taken so many seconds: a modest disk. */
static const double guessed_bytes = 1e6, guessed_seconds = 2e-3;

/* Of the room on the disk, the Krylov space may take the first share, and a solution the second. Chosen. */
static const double basis_room = 0.5, solution_room = 0.9;

static const journal_entry columns_entry = {JOURNAL_COLUMNS, 0};
static const int no_entries[JOURNAL_PARTS];

/* ---- What an earlier run left ---- */

/* Another release may number, turn or scale the unknowns otherwise. */
acefmm_status keeper_start(scatter_run *run) {
    const body *b = &run->body;
    global_index sums[2] = {run->request.problem.checkpoint != NULL, 0};
    const global_index first = (global_index)b->facts.unknowns * run->team.rank / run->team.size;
    for (local_index i = 0; i < b->count; i++)
        sums[1] += (uint32_t)digest_add((uint64_t)(first + i), b->triangles + 2 * (size_t)i,
                                        2 * sizeof *b->triangles);
    TRY(team_reduce_indices(&run->team, REDUCE_SUM, sums, COUNT_OF(sums)));
    const double now = omp_get_wtime();
    run->keeper =
        (solve_keeper){.is_on = sums[0] > 0,
                       .stamp = digest_add((uint64_t)sums[1], acefmm_version(), strlen(acefmm_version())),
                       .share = time_share,
                       .began = now,
                       .committed = now,
                       .write_seconds = guessed_seconds,
                       .written_bytes = guessed_bytes};
    return ACEFMM_SUCCESS;
}

/* On rank 0. The entry holds the stamp, and then the numbers of the batch's solves. */
static acefmm_status read_batch(scatter_run *run) {
    SCRATCH(scratch);
    solve_keeper *k = &run->keeper;
    entry_store *store = &run->checkpoint.store;
    const size_t words = store_bytes(store, columns_entry) / sizeof(uint64_t);
    const uint64_t waves = (uint64_t)request_waves(&run->request);
    uint64_t *list = NULL;
    if (words < 2 || words - 1 > waves) return ACEFMM_SUCCESS;
    TRY(NEW(&scratch, list, words));
    TRY(NEW(&run->memory, k->waves, words));
    entry_stream stream = store_begin_reading(store, columns_entry, words * sizeof *list);
    store_read(&stream, list, words * sizeof *list);
    bool is_usable = store_end_reading(&stream) && list[0] == k->stamp, is_wanted = false;
    for (size_t i = 1; is_usable && i < words; i++) {
        is_usable = list[i] < request_solves(&run->request) && list[i] / waves == list[1] / waves;
        is_wanted |= is_usable && !run->solved[list[i]];
        k->waves[i - 1] = (int)(list[i] % waves);
    }
    if (!is_usable)
        message_warn(&run->messages, "another release saved the unfinished solve, so that begins again");
    if (!is_usable || !is_wanted) return ACEFMM_SUCCESS;
    k->frequency = (int)(list[1] / waves);
    k->wave_count = (int)words - 1;
    return ACEFMM_SUCCESS;
}

acefmm_status keeper_find_batch(scatter_run *run) {
    solve_keeper *k = &run->keeper;
    if (!k->is_on) return ACEFMM_SUCCESS;
    if (run->team.rank == 0) TRY(read_batch(run));
    int found[] = {k->frequency, k->wave_count};
    TRY(team_broadcast(&run->team, 0, found, sizeof found));
    k->frequency = found[0];
    k->wave_count = found[1];
    if (k->wave_count == 0) return ACEFMM_SUCCESS;
    if (run->team.rank > 0) TRY(NEW(&run->memory, k->waves, k->wave_count));
    TRY(team_broadcast(&run->team, 0, k->waves, (size_t)k->wave_count * sizeof *k->waves));
    for (int w = 0; w < k->wave_count; w++)
        run->solved[request_solve(&run->request, k->frequency, k->waves[w])] = false;
    return ACEFMM_SUCCESS;
}

/* ---- The journal ---- */

typedef struct journal_state {
    solve_journal journal;
    scatter_run *run;
    kept_sweep sweep;
    local_index *shares; /* [rank]: its number of unknowns in the mesh's order */
    void *rows, *share;  /* a vector as it is stored: the solver's rows, and any one rank's share */
    mailbox mail;
    double room; /* on the disk */
} journal_state;

static bool is_writer(const journal_state *j) {
    return j->run->team.rank == 0 && !j->run->keeper.has_failed;
}

/* Ends every write. Charges the time since the last, which includes the solver's work for it. A failure ends
   the journal and not the run, whose results may well fit where its Krylov space does not. */
static acefmm_status settle(journal_state *j) {
    scatter_run *run = j->run;
    solve_keeper *k = &run->keeper;
    const int cause = run->team.rank == 0 ? state_file_flush(&run->checkpoint.file) : 0;
    if (cause != 0) {
        (void)state_file_cut(&run->checkpoint.file, run->checkpoint.store.needed_length);
        if (!k->has_failed)
            message_warn(&run->messages,
                         "cannot write %.700s: %s. From here on only finished waves are saved",
                         run->checkpoint.path, strerror(cause));
        k->has_failed = true;
    }
    const double now = omp_get_wtime(), seconds = now - k->mark;
    k->mark = now;
    k->spent += seconds;
    run->costs.step_seconds[STEP_OUTPUT] += seconds;
    run->costs.step_seconds[STEP_SOLVE] -= seconds;
    return ACEFMM_SUCCESS;
}

static acefmm_status allow(void *context, double work_seconds, journal_allowance *allowance) {
    const journal_state *j = context;
    solve_keeper *k = &j->run->keeper;
    enum { IS_LAST, WAIT, EARNED, SPENT, WORK, RATE, BASIS_ROOM, SOLUTION_ROOM, FACTS };
    double f[FACTS] = {[IS_LAST] = j->run->progress.stop_asked};
    if (is_writer(j)) {
        const double now = omp_get_wtime(), length = (double)j->run->checkpoint.file.length;
        f[WAIT] = (now - k->committed) / fmin(due_share * (now - k->began), longest_wait);
        f[EARNED] = k->share * (now - k->began);
        f[SPENT] = k->spent;
        f[WORK] = work_seconds;
        f[RATE] = k->written_bytes / k->write_seconds;
        f[BASIS_ROOM] = basis_room * j->room - length;
        f[SOLUTION_ROOM] = solution_room * j->room - length;
    }
    TRY(team_reduce(&j->run->team, REDUCE_MAX, f, FACTS));
    const bool is_last = f[IS_LAST] > 0;
    const double for_directions = is_last ? INFINITY : f[RATE] * (f[EARNED] - f[SPENT]),
                 for_others = is_last ? INFINITY : f[RATE] * (part_for_others * f[EARNED] - f[SPENT]);
    *allowance = (journal_allowance){.directions = fmin(for_directions, f[BASIS_ROOM]),
                                     .basis = fmin(for_others, f[BASIS_ROOM]),
                                     .solution = fmin(for_others - f[RATE] * f[WORK], f[SOLUTION_ROOM]),
                                     .is_due = f[WAIT] >= 1,
                                     .is_overdue = f[WAIT] >= overdue_factor,
                                     .is_last = is_last};
    k->mark = omp_get_wtime();
    return ACEFMM_SUCCESS;
}

static acefmm_status begin_entry(journal_state *j, journal_entry entry, size_t bytes, entry_stream *stream) {
    TRY(checkpoint_begin(&j->run->checkpoint));
    return store_begin_writing(&j->run->checkpoint.store, entry, bytes, stream);
}

static acefmm_status write_data(void *context, journal_entry entry, const void *data, size_t bytes) {
    journal_state *j = context;
    entry_stream stream;
    if (is_writer(j)) {
        TRY(begin_entry(j, entry, bytes, &stream));
        store_write(&stream, data, bytes);
        store_end_writing(&stream);
    }
    return settle(j);
}

static acefmm_status describe(void *context, int first, int count) {
    SCRATCH(scratch);
    const journal_state *j = context;
    const int columns = request_columns(&j->run->request), waves = count / columns;
    uint64_t *list = NULL;
    TRY(NEW(&scratch, list, waves + 1));
    list[0] = j->run->keeper.stamp;
    for (int w = 0; w < waves; w++)
        list[w + 1] =
            request_solve(&j->run->request, j->sweep.frequency, j->sweep.waves[first / columns + w]);
    return write_data(context, columns_entry, list, (size_t)(waves + 1) * sizeof *list);
}

static acefmm_status end_reading(const journal_state *j, const entry_stream *stream) {
    if (j->run->team.rank > 0 || store_end_reading(stream)) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_FILE,
                "cannot read the unfinished solve in %.700s, which has changed or is damaged",
                j->run->checkpoint.path);
}

static acefmm_status read_data(void *context, journal_entry entry, void *data, size_t bytes) {
    const journal_state *j = context;
    entry_stream stream = store_begin_reading(&j->run->checkpoint.store, entry, bytes);
    store_read(&stream, data, bytes);
    TRY(end_reading(j, &stream));
    return team_broadcast(&j->run->team, 0, data, bytes);
}

/* Moves `share` from one rank to another; both call this, and one of them is rank 0. */
static void pass_share(journal_state *j, int from, int to, precision stored) {
    team *t = &j->run->team;
    const size_t bytes = (size_t)j->shares[from + to] * complex_bytes(stored);
    if (t->rank == from)
        mailbox_send(t, &j->mail, to, TAG_EXCHANGE, j->share, bytes);
    else
        mailbox_receive(t, &j->mail, from, TAG_EXCHANGE, j->share, bytes);
    mailbox_wait(&j->mail);
}

/* Rank 0 takes the shares one after another, so that no vector is ever whole. */
static acefmm_status write_vector(void *context, journal_entry entry, precision stored,
                                  const double complex *x) {
    journal_state *j = context;
    team *t = &j->run->team;
    const double began = omp_get_wtime();
    const size_t item_bytes = complex_bytes(stored), bytes = (size_t)j->run->body.facts.unknowns * item_bytes;
    const bool writes = is_writer(j);
    entry_stream stream = {0};
    if (writes) TRY(begin_entry(j, entry, bytes, &stream));
    TRY(team_check(t));
    if (stored == SINGLE) complex_store(SINGLE, j->rows, 1, x, (size_t)j->sweep.rows);
    route_return(j->sweep.from_share, stored == SINGLE ? j->rows : (const void *)x, j->share, item_bytes);
    if (t->rank > 0) pass_share(j, t->rank, 0, stored);
    for (int rank = 0; t->rank == 0 && rank < t->size; rank++) {
        if (rank > 0) pass_share(j, rank, 0, stored);
        if (writes) store_write(&stream, j->share, (size_t)j->shares[rank] * item_bytes);
    }
    if (writes) store_end_writing(&stream);
    TRY(settle(j));
    j->run->keeper.write_seconds += j->run->keeper.mark - began;
    j->run->keeper.written_bytes += (double)bytes;
    return ACEFMM_SUCCESS;
}

/* Rank 0's own share comes first in the file, so it is read twice. */
static acefmm_status read_vector(void *context, journal_entry entry, precision stored, double complex *x) {
    journal_state *j = context;
    team *t = &j->run->team;
    const size_t item_bytes = complex_bytes(stored);
    entry_stream stream = store_begin_reading(&j->run->checkpoint.store, entry,
                                              (size_t)j->run->body.facts.unknowns * item_bytes),
                 again = stream;
    TRY(team_check(t));
    if (t->rank > 0) pass_share(j, 0, t->rank, stored);
    for (int rank = 0; t->rank == 0 && rank < t->size; rank++) {
        store_read(&stream, j->share, (size_t)j->shares[rank] * item_bytes);
        if (rank > 0) pass_share(j, 0, rank, stored);
    }
    if (t->rank == 0 && t->size > 1) store_read(&again, j->share, (size_t)j->shares[0] * item_bytes);
    stream.has_failed |= again.has_failed;
    TRY(end_reading(j, &stream));
    TRY(team_check(t));
    void *slots = stored == SINGLE ? j->rows : (void *)x;
    route_start(j->sweep.from_share, j->share, slots, item_bytes);
    route_finish(j->sweep.from_share, slots, item_bytes);
    if (stored == SINGLE) complex_load(SINGLE, x, 1, j->rows, (size_t)j->sweep.rows);
    return ACEFMM_SUCCESS;
}

/* A product may follow, and that checks for no failure. */
static acefmm_status commit(void *context, const int counts[JOURNAL_PARTS]) {
    journal_state *j = context;
    if (is_writer(j)) TRY(store_commit(&j->run->checkpoint.store, counts, false));
    TRY(settle(j));
    j->run->keeper.committed = j->run->keeper.mark;
    return team_check(&j->run->team);
}

static acefmm_status clear(void *context) {
    journal_state *j = context;
    j->run->keeper.mark = omp_get_wtime();
    if (j->run->team.rank == 0) TRY(store_commit(&j->run->checkpoint.store, no_entries, false));
    return settle(j);
}

acefmm_status keeper_open_journal(scatter_run *run, pool *owner, kept_sweep sweep,
                                  const solve_journal **journal) {
    const solve_keeper *k = &run->keeper;
    team *t = &run->team;
    journal_state *j = NULL;
    *journal = NULL;
    if (!k->is_on) return ACEFMM_SUCCESS;
    const int saved_waves = k->frequency == sweep.frequency ? k->wave_count : 0;
    TRY(NEW(owner, j, 1));
    *j = (journal_state){.journal = {j, saved_waves * request_columns(&run->request), allow, describe,
                                     write_data, read_data, write_vector, read_vector, commit, clear},
                         .run = run,
                         .sweep = sweep,
                         .room = t->rank == 0 ? state_file_room(&run->checkpoint.file) : 0};
    TRY(NEW(owner, j->shares, t->size));
    TRY(team_gather(t, &run->body.count, sizeof *j->shares, j->shares));
    size_t largest = 0;
    for (int rank = 0; rank < t->size; rank++) largest = MAX(largest, (size_t)j->shares[rank]);
    TRY(NEW_BYTES(owner, j->rows, sweep.rows, complex_bytes(SINGLE)));
    TRY(NEW_BYTES(owner, j->share, largest, complex_bytes(DOUBLE)));
    TRY(mailbox_reserve(t, owner, &j->mail, 1, largest * complex_bytes(DOUBLE)));
    TRY(route_reserve(sweep.from_share, complex_bytes(DOUBLE)));
    if (saved_waves > 0)
        message_note(&run->messages, "%s: continuing the unfinished solve of %d incident wave%s",
                     quantity_in("Hz", run->request.frequencies.values[sweep.frequency]).text, saved_waves,
                     saved_waves == 1 ? "" : "s");
    *journal = &j->journal;
    return team_check(t);
}
