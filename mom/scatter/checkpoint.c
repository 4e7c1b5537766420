#include "scatter/checkpoint.h"

#include "base/digest.h"

#include <errno.h>
#include <unistd.h>

enum { CHECKPOINT_VERSION = 1 };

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
   as it is while it has its default. */
static uint64_t options_digest(const scatter_request *r) {
    static const double polarisation_codes[] = {
        [ACEFMM_POLARISATION_V] = 0, [ACEFMM_POLARISATION_H] = 1, [ACEFMM_POLARISATION_BOTH] = 2};
    const acefmm_scatter_problem *p = &r->problem;
    const acefmm_options *o = &r->options;
    const double values[] = {
        p->unit,         p->max_edge,  p->monostatic, polarisation_codes[p->polarisation],
        p->formulation,  p->alpha,     p->solver,     p->residual,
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

static acefmm_status cannot_save(const checkpoint *c) {
    return FAIL(ACEFMM_ERROR_FILE, "cannot write %.800s: %s", c->path, strerror(errno));
}

static acefmm_status check_header(const checkpoint *c, const checkpoint_header *found) {
    if (memcmp(found->magic, c->header.magic, sizeof found->magic) != 0)
        return cannot_resume(c, "it is not a state file");
    if (found->version != CHECKPOINT_VERSION)
        return cannot_resume(c, "another release or kind of machine wrote it");
    if (found->options != c->header.options)
        return cannot_resume(c, "the options have changed since it was written");
    if (found->mesh != c->header.mesh) return cannot_resume(c, "the mesh has changed since it was written");
    return ACEFMM_SUCCESS;
}

/* Leaves the file ending after its last good record. */
static acefmm_status read_records(checkpoint *c, message_sink *messages, bool *solved) {
    SCRATCH(scratch);
    const size_t count = request_directions(c->request), solves = request_solves(c->request);
    const size_t bytes = count * sizeof *c->results;
    size_t length = sizeof c->header, found = 0;
    scattering_matrix *values = NULL;
    record r;
    TRY(NEW(&scratch, values, count));
    while (fread(&r, sizeof r, 1, c->stream) == 1 && fread(values, bytes, 1, c->stream) == 1 &&
           r.solve < solves && digest_add(r.solve, values, bytes) == r.digest) {
        memcpy(c->results + r.solve * count, values, bytes);
        found += !solved[r.solve];
        solved[r.solve] = true;
        length += sizeof r + bytes;
    }
    message_note(messages, "resuming: %zu of %zu incident waves are already solved", found, solves);
    if (fseeko(c->stream, (off_t)length, SEEK_SET) != 0 || ftruncate(fileno(c->stream), (off_t)length) != 0)
        return cannot_save(c);
    return ACEFMM_SUCCESS;
}

static acefmm_status resume(checkpoint *c, message_sink *messages, bool *solved) {
    checkpoint_header found;
    c->stream = fopen(c->path, "r+be");
    if (!c->stream && errno != ENOENT) return cannot_resume(c, strerror(errno));
    if (c->stream && fread(&found, sizeof found, 1, c->stream) == 1) {
        TRY(check_header(c, &found));
        return read_records(c, messages, solved);
    }
    checkpoint_close(c);
    message_note(messages, "nothing to resume in %.800s: starting from the beginning", c->path);
    return ACEFMM_SUCCESS;
}

acefmm_status checkpoint_open(checkpoint *c, const scatter_request *request, uint64_t mesh_digest,
                              message_sink *messages, scattering_matrix *results, bool *solved) {
    if (!request->problem.checkpoint) return ACEFMM_SUCCESS;
    *c =
        (checkpoint){.path = request->problem.checkpoint,
                     .header = {"acefmm-rcs run\n", CHECKPOINT_VERSION, options_digest(request), mesh_digest},
                     .request = request,
                     .results = results};
    if (request->problem.resume) return resume(c, messages, solved);
    if (access(c->path, F_OK) == 0)
        message_warn(messages,
                     "%.800s holds an unfinished run and will be replaced; `resume` would continue it",
                     c->path);
    return ACEFMM_SUCCESS;
}

acefmm_status checkpoint_save(checkpoint *c, int frequency, const int *waves, int count) {
    if (!c->path) return ACEFMM_SUCCESS;
    if (!c->stream) {
        (void)unlink(c->path);
        c->stream = fopen(c->path, "wbxe");
        if (!c->stream || fwrite(&c->header, sizeof c->header, 1, c->stream) != 1) return cannot_save(c);
    }
    const size_t directions = request_directions(c->request), bytes = directions * sizeof *c->results;
    for (int i = 0; i < count; i++) {
        const size_t solve = request_solve(c->request, frequency, waves[i]);
        const scattering_matrix *values = c->results + solve * directions;
        const record r = {solve, digest_add(solve, values, bytes)};
        if (fwrite(&r, sizeof r, 1, c->stream) != 1 || fwrite(values, bytes, 1, c->stream) != 1)
            return cannot_save(c);
    }
    return fflush(c->stream) == 0 ? ACEFMM_SUCCESS : cannot_save(c);
}

void checkpoint_close(checkpoint *c) {
    if (c->stream) (void)fclose(c->stream);
    c->stream = NULL;
}
