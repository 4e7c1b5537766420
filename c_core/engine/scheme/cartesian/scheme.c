/* Accelerated Cartesian expansions (ACE), for any radial kernel and for boxes up to about a wavelength. An
   expansion is the moments or locals themselves, in one place. The mathematics is in ace/. */
#include "ace/shift.h"
#include "engine/scheme/cartesian/design.h"
#include "engine/scheme/cartesian/m2l.h"

typedef struct cartesian_level {
    moment_shift shift; /* to the parent */
    const cartesian_m2l *m2l;
} cartesian_level;

static level_shape shape(const engine_request *request, precision p, const level_design *parent,
                         const level_design *design) {
    (void)parent;
    return (level_shape){.places = 1,
                         .place_bytes = moment_bytes(request, p, design->moments),
                         .shift_parts = 1,
                         .components = request->components};
}

static acefmm_status create_level(const level_setup *level, cartesian_m2l *m2l, level_operators *made) {
    cartesian_level *c = NULL;
    TRY(NEW(level->owner, c, 1));
    made->state = c;
    c->m2l = m2l;
    *m2l = (cartesian_m2l){.loops = SIMD_SELECT(row_loops, level->precision),
                           .rows = moment_rows(level->request),
                           .stride = level->design->moments.stride,
                           .place_bytes = level->shape.place_bytes,
                           .outgoing_places = level->outgoing_places};
    TRY(cartesian_tiles_create(level, &m2l->tiles));
    if (!level->parent) return ACEFMM_SUCCESS;
    TRY(moment_shift_create(level->owner, level->precision, level->parent->moments, level->design->moments,
                            &c->shift));
    made->thread_bytes = c->shift.work_bytes;
    return ACEFMM_SUCCESS;
}

static acefmm_status create(const level_setup *levels, int count, level_operators *made) {
    cartesian_m2l *m2l = NULL;
    TRY(NEW(levels->owner, m2l, count));
    for (int i = 0; i < count; i++) TRY(create_level(&levels[i], &m2l[i], &made[i]));
    TRY(cartesian_matrices_create(levels, count, m2l));
    for (int i = 0; i < count; i++) cartesian_m2l_count(&m2l[i], levels->request->kernel_count, &made[i]);
    return ACEFMM_SUCCESS;
}

static double shift_flops(const void *state, index_range parts) {
    const cartesian_level *c = state;
    (void)parts;
    return c->m2l->rows * c->shift.flops;
}

static void m2m(const void *state, const child_set *children, void *parent, int vectors, void *work) {
    const cartesian_level *c = state;
    c->shift.loops->m2m(&c->shift, children->expansions, parent, vectors * c->m2l->rows, work);
}

static void m2l(const void *state, const m2l_pass *pass) {
    const cartesian_level *c = state;
    cartesian_m2l_run(c->m2l, pass);
}

static void l2l(const void *state, const void *parent, const child_set *children, int vectors, void *work) {
    const cartesian_level *c = state;
    c->shift.loops->l2l(&c->shift, parent, children->expansions, vectors * c->m2l->rows, work);
}

const scheme cartesian_scheme = {.name = "cartesian",
                                 .phase = ACEFMM_PHASE_CARTESIAN,
                                 .holds_moments = true,
                                 .scale_free = true,
                                 .kernel_fit_bytes = sizeof(translation_accuracy),
                                 .applies = cartesian_applies,
                                 .guess = cartesian_guess,
                                 .cost = cartesian_cost,
                                 .fit = cartesian_fit,
                                 .moment_share = cartesian_moment_share,
                                 .fit_kernel = cartesian_fit_kernel,
                                 .shape = shape,
                                 .create = create,
                                 .shift_flops = shift_flops,
                                 .m2m = m2m,
                                 .m2l = m2l,
                                 .l2l = l2l};
