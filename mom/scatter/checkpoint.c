#include "scatter/checkpoint.h"

#include "base/digest.h"

#include <errno.h>

/* A file of the older version is one of the newer that holds no unfinished solve. */
enum { OLDEST_VERSION = 1, CHECKPOINT_VERSION = 2 };

/* The solve's scattering matrices follow it. A record cut short by a kill, or damaged, ends what is read. */
typedef struct record {
    uint64_t solve;
    uint64_t digest; /* of the matrices, begun from `solve` */
} record;

static uint64_t digest_add_list(uint64_t digest, number_list list) {
    return digest_add(digest, list.values, (size_t)list.count * sizeof *list.values);
}

/* Of everything that decides the numbers. Ranks, threads and limits on iterations may change between runs,
   and so may the time sign, since the file always holds exp(+jwt).

   Files on users' disks fix what goes in, and in which order. An option that is added must leave the digest
   as it is while it has its default. The corrected CFIE has an alpha of -1 here. */
static uint64_t options_digest(const scatter_request *r, bool corrects_cfie) {
    static const double polarisation_codes[] = {
        [ACEFMM_POLARISATION_V] = 0, [ACEFMM_POLARISATION_H] = 1, [ACEFMM_POLARISATION_BOTH] = 2};
    const acefmm_scatter_problem *p = &r->problem;
    const acefmm_options *o = &r->options;
    const double alpha = corrects_cfie ? -1 : p->alpha;
    const double values[] = {
        p->unit,         p->max_edge,  p->monostatic, polarisation_codes[p->polarisation],
        p->formulation,  alpha,        p->solver,     p->residual,
        o->tolerance,    o->precision, o->order,      o->buffer_boxes,
        o->oversampling, o->box_size,  o->leaf_size,  o->balance};
    double incident[] = {p->monostatic ? 0 : r->waves.theta.values[0],
                         p->monostatic ? 0 : r->waves.phi.values[0]};
    const number_list lists[] = {r->frequencies, {incident, 2}, r->observed.theta, r->observed.phi};
    uint64_t digest = digest_add(0, values, sizeof values);
    for (size_t i = 0; i < COUNT_OF(lists); i++) digest = digest_add_list(digest, lists[i]);
    if (p->monostatic || request_waves(r) == 1) return digest;
    return digest_add_list(digest_add_list(digest, r->waves.theta), r->waves.phi);
}

static acefmm_status cannot_resume(const checkpoint *c, const char *cause) {
    return FAIL(ACEFMM_ERROR_ARGUMENT, "cannot resume from %.700s: %s; run without `resume` to start again",
                c->path, cause);
}

static acefmm_status cannot_save(const checkpoint *c, int cause) {
    return FAIL(ACEFMM_ERROR_FILE, "cannot write %.800s: %s", c->path, strerror(cause));
}

static acefmm_status check_header(const checkpoint *c, const checkpoint_header *found) {
    if (memcmp(found->magic, c->header.magic, sizeof found->magic) != 0)
        return cannot_resume(c, "it is not a state file");
    if (found->version < OLDEST_VERSION || found->version > CHECKPOINT_VERSION)
        return cannot_resume(c, "another release or kind of machine wrote it");
    if (found->options != c->header.options)
        return cannot_resume(c, "the options have changed since it was written");
    if (found->mesh != c->header.mesh) return cannot_resume(c, "the mesh has changed since it was written");
    return ACEFMM_SUCCESS;
}

/* Sets `*length` to that of a whole and sound record of a solve, and otherwise to zero. */
static acefmm_status read_solve(checkpoint *c, uint64_t offset, scattering_matrix *values, bool *solved,
                                uint64_t *length) {
    const size_t count = request_directions(c->request), bytes = count * sizeof *c->results;
    record r;
    *length = 0;
    if (!state_file_read(&c->file, offset, &r, sizeof r) || r.solve >= request_solves(c->request) ||
        !state_file_read(&c->file, offset + sizeof r, values, bytes) ||
        digest_add(r.solve, values, bytes) != r.digest)
        return ACEFMM_SUCCESS;
    memcpy(c->results + r.solve * count, values, bytes);
    solved[r.solve] = true;
    *length = sizeof r + bytes;
    return store_note_other(&c->store, offset, *length);
}

/* Leaves the file ending after the last good record that counts. */
static acefmm_status read_records(checkpoint *c, message_sink *messages, bool *solved) {
    SCRATCH(scratch);
    const size_t solves = request_solves(c->request);
    size_t found = 0;
    scattering_matrix *values = NULL;
    TRY(NEW(&scratch, values, request_directions(c->request)));
    TRY(store_note_other(&c->store, 0, sizeof c->header));
    for (uint64_t offset = 0, length = sizeof c->header; length > 0;) {
        offset += length;
        TRY(read_solve(c, offset, values, solved, &length));
        if (length == 0) TRY(store_scan(&c->store, offset, &length));
    }
    for (size_t s = 0; s < solves; s++) found += solved[s];
    message_note(messages, "resuming: %zu of %zu incident waves are already solved", found, solves);
    const int cause = state_file_cut(&c->file, c->store.needed_length);
    return cause ? cannot_save(c, cause) : ACEFMM_SUCCESS;
}

/* Gives the file this run's header, and the first `kept` bytes of its records. */
static acefmm_status renew(checkpoint *c, uint64_t kept) {
    state_file next;
    state_file_begin_successor(&c->file, &next);
    state_file_append(&next, &c->header, sizeof c->header);
    state_file_copy(&next, &c->file, sizeof c->header, kept);
    const int cause = state_file_succeed(&c->file, &next);
    return cause ? cannot_save(c, cause) : ACEFMM_SUCCESS;
}

static acefmm_status resume(checkpoint *c, message_sink *messages, bool *solved) {
    checkpoint_header found;
    if (!state_file_read(&c->file, 0, &found, sizeof found)) {
        message_note(messages, "nothing to resume in %.800s: starting from the beginning", c->path);
        return ACEFMM_SUCCESS;
    }
    c->has_plain_cfie = found.options == options_digest(c->request, false);
    if (c->has_plain_cfie) c->header.options = found.options;
    TRY(check_header(c, &found));
    TRY(read_records(c, messages, solved));
    c->has_begun = true;
    return found.version < CHECKPOINT_VERSION ? renew(c, c->file.length - sizeof found) : ACEFMM_SUCCESS;
}

static acefmm_status open_file(checkpoint *c, bool resumes) {
    const int cause = state_file_open(&c->file, c->path, resumes);
    if (cause == EWOULDBLOCK)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "another run is writing %.800s: wait for it to end, or give each run its own file",
                    c->path);
    if (cause == EINVAL)
        return FAIL(ACEFMM_ERROR_ARGUMENT, "%.800s cannot hold a run's state: it is no regular file",
                    c->path);
    return cause ? cannot_save(c, cause) : ACEFMM_SUCCESS;
}

acefmm_status checkpoint_open(checkpoint *c, const scatter_request *request, uint64_t mesh_digest,
                              message_sink *messages, scattering_matrix *results, bool *solved) {
    if (!request->problem.checkpoint) return ACEFMM_SUCCESS;
    *c = (checkpoint){.path = request->problem.checkpoint,
                      .header = {"acefmm-rcs run\n", CHECKPOINT_VERSION,
                                 options_digest(request, request->corrects_cfie), mesh_digest},
                      .request = request,
                      .results = results,
                      .store = {.file = &c->file}};
    TRY(open_file(c, request->problem.resume));
    if (request->problem.resume) return resume(c, messages, solved);
    if (c->file.length > 0)
        message_warn(messages,
                     "%.800s holds an unfinished run and will be replaced; `resume` would continue it",
                     c->path);
    return ACEFMM_SUCCESS;
}

/* A file that was there before is replaced, never written through: it might be a link. */
acefmm_status checkpoint_begin(checkpoint *c) {
    if (c->has_begun) return ACEFMM_SUCCESS;
    if (c->file.was_created)
        state_file_append(&c->file, &c->header, sizeof c->header);
    else
        TRY(renew(c, 0));
    if (state_file_flush(&c->file) != 0) return cannot_save(c, c->file.failure);
    c->has_begun = true;
    return store_note_other(&c->store, 0, sizeof c->header);
}

/* Returns zero, or an errno and the file as it was. */
static int append_solves(checkpoint *c, int frequency, const int *waves, int count) {
    const size_t directions = request_directions(c->request), bytes = directions * sizeof *c->results;
    const uint64_t before = c->file.length;
    for (int i = 0; i < count; i++) {
        const size_t solve = request_solve(c->request, frequency, waves[i]);
        const scattering_matrix *values = c->results + solve * directions;
        state_file_append(&c->file, &(record){solve, digest_add(solve, values, bytes)}, sizeof(record));
        state_file_append(&c->file, values, bytes);
    }
    const int cause = state_file_flush(&c->file);
    if (cause) (void)state_file_cut(&c->file, before);
    return cause;
}

/* Results come before the state of the solve that gave them, which goes if there is no room for both. */
acefmm_status checkpoint_save(checkpoint *c, int frequency, const int *waves, int count) {
    if (!c->path) return ACEFMM_SUCCESS;
    TRY(checkpoint_begin(c));
    uint64_t before = c->file.length;
    if (append_solves(c, frequency, waves, count) != 0) {
        TRY(store_commit(&c->store, (const int[JOURNAL_PARTS]){0}, true));
        before = c->file.length;
        const int cause = append_solves(c, frequency, waves, count);
        if (cause) return cannot_save(c, cause);
    }
    return store_note_other(&c->store, before, c->file.length - before);
}

void checkpoint_close(checkpoint *c) {
    state_file_close(&c->file);
    pool_release(&c->store.memory);
}
