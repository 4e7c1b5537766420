#include "rcs/state.h"

#include "base/digest.h"
#include "rcs/console.h"

#include <errno.h>
#include <unistd.h>

enum { STATE_VERSION = 1 };

/* The wave's amplitudes follow it. A record cut short by a kill, or damaged, ends what is read. */
typedef struct record {
    uint64_t wave; /* frequency * waves + wave */
    uint64_t digest;
} record;

/* Of everything that decides the numbers. Ranks, threads and limits on iterations may change between runs. */
static uint64_t options_digest(const settings *s) {
    const acefmm_options *o = &s->library;
    const double values[] = {settings_metres(s), s->max_edge,  s->monostatic, s->polarisations,
                             s->formulation,     s->alpha,     s->solver,     s->residual,
                             o->tolerance,       o->precision, o->order,      o->buffer_boxes,
                             o->oversampling,    o->box_size,  o->leaf_size,  o->balance};
    const value_list *lists[] = {&s->frequencies, &s->incident, &s->theta, &s->phi};
    uint64_t digest = digest_add(0, values, sizeof values);
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        digest = digest_add(digest, lists[i]->values, (size_t)lists[i]->count * sizeof(double));
    return digest;
}

static size_t wave_amplitudes(const settings *s) {
    return 2 * (s->monostatic ? 1 : settings_directions(s));
}

static uint64_t wave_digest(const state *z, uint64_t wave) {
    const size_t count = wave_amplitudes(z->settings);
    return digest_add(wave, z->results + wave * count, count * sizeof *z->results);
}

static acefmm_status cannot_resume(const state *z, const char *cause) {
    return FAIL(ACEFMM_ERROR_ARGUMENT, "cannot resume from %.700s: %s; run without --resume to start again",
                z->path, cause);
}

static acefmm_status cannot_save(const state *z) {
    return FAIL(ACEFMM_ERROR_FILE, "cannot write %.800s: %s", z->path, strerror(errno));
}

static acefmm_status check_header(const state *z, const state_header *found) {
    if (memcmp(found->magic, z->header.magic, sizeof found->magic) != 0)
        return cannot_resume(z, "it is not a state file");
    if (found->version != STATE_VERSION)
        return cannot_resume(z, "another release or kind of machine wrote it");
    if (found->options != z->header.options)
        return cannot_resume(z, "the options have changed since it was written");
    if (found->mesh != z->header.mesh) return cannot_resume(z, "the mesh has changed since it was written");
    return ACEFMM_SUCCESS;
}

/* Leaves the file ending after its last good record. */
static acefmm_status read_records(state *z, bool *solved) {
    SCRATCH(scratch);
    const settings *s = z->settings;
    const size_t count = wave_amplitudes(s), waves = (size_t)s->frequencies.count * (size_t)settings_waves(s);
    const size_t bytes = count * sizeof(amplitude);
    size_t length = sizeof z->header, found = 0;
    amplitude *values = NULL;
    record r;
    TRY(NEW(&scratch, values, count));
    while (fread(&r, sizeof r, 1, z->stream) == 1 && fread(values, bytes, 1, z->stream) == 1 &&
           r.wave < waves && digest_add(r.wave, values, bytes) == r.digest) {
        memcpy(z->results + r.wave * count, values, bytes);
        found += !solved[r.wave];
        solved[r.wave] = true;
        length += sizeof r + bytes;
    }
    console_note("resuming: %zu of %zu incident waves are already solved", found, waves);
    if (fseeko(z->stream, (off_t)length, SEEK_SET) != 0 || ftruncate(fileno(z->stream), (off_t)length) != 0)
        return cannot_save(z);
    return ACEFMM_SUCCESS;
}

static acefmm_status resume(state *z, bool *solved) {
    state_header found;
    z->stream = fopen(z->path, "r+be");
    if (!z->stream && errno != ENOENT) return cannot_resume(z, strerror(errno));
    if (z->stream && fread(&found, sizeof found, 1, z->stream) == 1) {
        TRY(check_header(z, &found));
        return read_records(z, solved);
    }
    state_close(z, false);
    console_note("nothing to resume in %.800s: starting from the beginning", z->path);
    return ACEFMM_SUCCESS;
}

acefmm_status state_open(state *z, const settings *s, const output *csv, uint64_t mesh_digest,
                         amplitude *results, bool *solved) {
    if (!*csv->path)
        return s->resume ? FAIL(ACEFMM_ERROR_ARGUMENT, "--resume needs -o to name a regular file")
                         : ACEFMM_SUCCESS;
    *z = (state){.header = {"acefmm-rcs run\n", STATE_VERSION, options_digest(s), mesh_digest},
                 .settings = s,
                 .results = results};
    (void)snprintf(z->path, sizeof z->path, "%s.state", csv->path);
    if (s->resume) return resume(z, solved);
    if (access(z->path, F_OK) == 0)
        console_warn("%.800s holds an unfinished run and will be replaced; --resume would continue it",
                     z->path);
    return ACEFMM_SUCCESS;
}

acefmm_status state_save(state *z, int frequency, const int *waves, int count) {
    if (!*z->path) return ACEFMM_SUCCESS;
    if (!z->stream) {
        (void)unlink(z->path);
        z->stream = fopen(z->path, "wbxe");
        if (!z->stream || fwrite(&z->header, sizeof z->header, 1, z->stream) != 1) return cannot_save(z);
    }
    const size_t amplitudes = wave_amplitudes(z->settings);
    for (int i = 0; i < count; i++) {
        const uint64_t wave =
            (uint64_t)frequency * (uint64_t)settings_waves(z->settings) + (uint64_t)waves[i];
        const record r = {wave, wave_digest(z, wave)};
        if (fwrite(&r, sizeof r, 1, z->stream) != 1 ||
            fwrite(z->results + wave * amplitudes, sizeof *z->results, amplitudes, z->stream) != amplitudes)
            return cannot_save(z);
    }
    return fflush(z->stream) == 0 ? ACEFMM_SUCCESS : cannot_save(z);
}

void state_close(state *z, bool complete) {
    if (z->stream) (void)fclose(z->stream);
    if (complete && *z->path) (void)unlink(z->path);
    z->stream = NULL;
}
