/* Plane waves, the scheme of the MLFMA, for boxes from about a quarter of a wavelength up. An expansion is a
   radiation pattern on a grid of directions, with a place for each sample of the grid. M2L is diagonal. The
   mathematics is in mlfma/. */
#include "engine/scheme/plane_wave/design.h"
#include "engine/scheme/plane_wave/m2l.h"
#include "mlfma/bridge.h"
#include "mlfma/modes.h"

#include <stdio.h>

/* A mode is dropped under this share of the tolerance. An error margin (docs/tuning.md). */
static const double mode_loss = 1;

typedef struct wave_level {
    int fields; /* of one vector */
    wave_grid grid;
    wave_bridge bridge; /* if the level has moments */
    wave_modes modes;   /* if its leaves have those */
    wave_filter filter; /* to the parent */
    wave_schedule *schedule;
} wave_level;

/* The parts of a shift are the rings of the parent's grid. Transverse fields ignore the charge. */
static level_shape shape(const engine_request *request, precision p, const level_design *parent,
                         const level_design *design) {
    return (level_shape){.places = design->settings[SIDE] * design->settings[SIDE],
                         .place_bytes = (size_t)pattern_fields(request) * SAMPLE_REALS * real_bytes(p),
                         .shift_parts = parent ? parent->settings[SIDE] : 1,
                         .components = request->transverse ? 3 : request->components};
}

static acefmm_status create_level(const level_setup *level, const wave_level *parent, level_operators *made) {
    const engine_request *request = level->request;
    const int *settings = level->design->settings;
    wave_level *w = NULL;
    TRY(NEW(level->owner, w, 1));
    made->state = w;
    w->fields = pattern_fields(request);
    wave_format format = {&w->grid, level->precision, request->transverse, request->kernels[0].k,
                          level->box_size};
    TRY(wave_grid_create(level->owner, settings[SIDE], settings[UNIFORM], &w->grid));
    TRY(wave_schedule_create(level, &format, &w->schedule, made));
    if (level->design->has_moments) {
        TRY(wave_bridge_create(level->owner, &format, level->design->moments, &w->bridge));
        made->thread_bytes = MAX(made->thread_bytes, wave_bridge_work_bytes(&w->bridge));
        made->conversion_flops = w->fields * w->bridge.flops;
    }
    if (level->design->has_moments && request->takes_modes && request->transverse && cimag(format.k) == 0) {
        TRY(wave_modes_create(level->owner, &format, level->design->moments, mode_loss * request->tolerance,
                              &w->modes));
        made->thread_bytes = MAX(made->thread_bytes, wave_modes_work_bytes(&w->modes));
        made->modes = &w->modes.basis;
        made->mode_flops = w->modes.flops;
    }
    if (!parent) return ACEFMM_SUCCESS;
    format.grid = &parent->grid;
    format.box_size *= 2;
    TRY(wave_filter_create(level->owner, &format, &w->grid, &w->filter));
    made->thread_bytes = MAX(made->thread_bytes, wave_filter_work_bytes(&w->filter));
    return ACEFMM_SUCCESS;
}

static acefmm_status create(const level_setup *levels, int count, level_operators *made) {
    for (int i = 0; i < count; i++) TRY(create_level(&levels[i], i > 0 ? made[i - 1].state : NULL, &made[i]));
    return ACEFMM_SUCCESS;
}

static ring_range rings_of(index_range parts) {
    return (ring_range){parts.first, parts.end};
}

static double shift_flops(const void *state, index_range parts) {
    const wave_level *w = state;
    return w->fields * wave_filter_flops(&w->filter, rings_of(parts));
}

static void describe(const level_design *design, char *text, size_t bytes) {
    const int *settings = design->settings;
    (void)snprintf(text, bytes, "%d plane waves, L = %d", IMAGES * settings[SIDE] * settings[SIDE],
                   settings[TRUNCATION]);
}

static void m2m(const void *state, const child_set *children, void *parent, int vectors, void *work) {
    const wave_level *w = state;
    for (int digit = 0; digit < CHILDREN; digit++)
        if (children->expansions[digit])
            wave_filter_m2m(&w->filter, digit, rings_of(children->parts[digit]), children->expansions[digit],
                            parent, w->fields * vectors, work);
}

static void m2l(const void *state, const m2l_pass *pass) {
    const wave_level *w = state;
    wave_schedule_run(w->schedule, pass);
}

static void l2l(const void *state, const void *parent, const child_set *children, int vectors, void *work) {
    const wave_level *w = state;
    for (int digit = 0; digit < CHILDREN; digit++)
        if (children->expansions[digit])
            wave_filter_l2l(&w->filter, digit, rings_of(children->parts[digit]), parent,
                            children->expansions[digit], w->fields * vectors, work);
}

static void from_moments(const void *state, const void *moments, void *outgoing, int vectors, void *work) {
    const wave_level *w = state;
    wave_bridge_from_moments(&w->bridge, moments, outgoing, w->fields * vectors, work);
}

static void to_locals(const void *state, const void *incoming, void *locals, int vectors, void *work) {
    const wave_level *w = state;
    wave_bridge_to_locals(&w->bridge, incoming, locals, w->fields * vectors, work);
}

static void from_modes(const void *state, void *amplitudes, void *outgoing, int vectors, void *work) {
    wave_modes_to_pattern(&((const wave_level *)state)->modes, amplitudes, outgoing, vectors, work);
}

static void to_modes(const void *state, const void *incoming, void *amplitudes, int vectors, void *work) {
    wave_modes_from_pattern(&((const wave_level *)state)->modes, incoming, amplitudes, vectors, work);
}

const scheme plane_wave_scheme = {.name = "plane_waves",
                                  .phase = ACEFMM_PHASE_PLANE_WAVES,
                                  .applies = plane_wave_applies,
                                  .guess = plane_wave_guess,
                                  .cost = plane_wave_cost,
                                  .fit = plane_wave_fit,
                                  .reconcile = plane_wave_reconcile,
                                  .moment_share = plane_wave_moment_share,
                                  .shape = shape,
                                  .create = create,
                                  .shift_flops = shift_flops,
                                  .describe = describe,
                                  .m2m = m2m,
                                  .m2l = m2l,
                                  .l2l = l2l,
                                  .from_moments = from_moments,
                                  .to_locals = to_locals,
                                  .from_modes = from_modes,
                                  .to_modes = to_modes};
