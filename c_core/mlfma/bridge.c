#include "mlfma/bridge.h"

#include "mlfma/bessel.h"

#include <string.h>

/* What a component of the moments gives to a field: a factor with these parities along the axes. */
typedef enum share { WHOLE, THETA_X, THETA_Y, THETA_Z, PHI_X, PHI_Y } share;

static const struct {
    int component, parities;
} shares[] = {[WHOLE] = {0, 0},   [THETA_X] = {0, 5}, [THETA_Y] = {1, 6},
              [THETA_Z] = {2, 0}, [PHI_X] = {0, 2},   [PHI_Y] = {1, 1}};

static double share_factor(share which, const wave_grid *grid, int sample) {
    const double azimuth = quadrant_angle(grid->side, sample % grid->side);
    const double cosine = grid->cosines[sample / grid->side], sine = grid->sines[sample / grid->side];
    const double factors[] = {
        [WHOLE] = 1,       [THETA_X] = cosine * cos(azimuth), [THETA_Y] = cosine * sin(azimuth),
        [THETA_Z] = -sine, [PHI_X] = -sin(azimuth),           [PHI_Y] = cos(azimuth)};
    return factors[which];
}

typedef struct plan {
    const wave_format *waves;
    moment_format moments;
    int terms, slots;
    int parts; /* 2 if k is complex: the imaginary parts of the matrix then take j times the moments */
} plan;

static int parities_of(const int a[3]) {
    return (a[0] & 1) | (a[1] & 1) << 1 | (a[2] & 1) << 2;
}

/* Terms of the same parities take successive slots. */
static int slot_of(const int a[3]) {
    return moment_index(a[0] / 2, a[1] / 2, a[2] / 2);
}

/* The two links of to += j^turns from, for complex numbers whose imaginary parts lie so many reals on. */
static void link_turned(real_link *links, int to, int to_imaginary, int from, int from_imaginary, int turns) {
    const int sign = turns & 2 ? -1 : 1, odd = turns & 1;
    links[0] = (real_link){to, from + odd * from_imaginary, odd ? -sign : sign};
    links[1] = (real_link){to + to_imaginary, from + !odd * from_imaginary, sign};
}

static void link_share(const plan *p, share which, int first_slot, bridge_span *span) {
    const int stride = p->moments.stride;
    for (int part = 0; part < p->parts; part++)
        for (int i = 0, a[3] = {0, 0, 0}; i < p->terms; i++, moment_next(a), span->link_count += 2) {
            const int moment = 2 * shares[which].component * stride + i, degree = a[0] + a[1] + a[2];
            const int slot = first_slot + part * p->slots + slot_of(a);
            const int place = slot * SAMPLE_REALS + (parities_of(a) ^ shares[which].parities);
            link_turned(span->radiating + span->link_count, place, IMAGES, moment, stride, part + degree);
            link_turned(span->receiving + span->link_count, moment, stride, place, IMAGES, part + 3 * degree);
        }
}

static void fill_row(const plan *p, share first, share last, int sample, const bridge_span *span) {
    const wave_format *w = p->waves;
    double direction[3];
    double complex along[3][MAX_ORDER + 1];
    wave_grid_direction(w->grid, sample, 0, direction);
    for (int axis = 0; axis < 3; axis++) {
        spherical_bessel(p->moments.order, w->k * (direction[axis] * p->moments.half_width * w->box_size),
                         along[axis]);
        for (int n = 0; n <= p->moments.order; n++) along[axis][n] *= sqrt(2 * n + 1);
    }
    for (share which = first; which <= last; which++) {
        const double factor = share_factor(which, w->grid, sample);
        const size_t row =
            (size_t)sample * (size_t)span->depth + (size_t)(which - first) * (size_t)(p->parts * p->slots);
        for (int i = 0, a[3] = {0, 0, 0}; i < p->terms; i++, moment_next(a)) {
            const double complex value = factor * along[0][a[0]] * along[1][a[1]] * along[2][a[2]];
            const size_t place =
                (row + (size_t)slot_of(a)) * IMAGES + (size_t)(parities_of(a) ^ shares[which].parities);
            real_set(w->precision, span->matrix, place, creal(value));
            if (p->parts == 2)
                real_set(w->precision, span->matrix, place + (size_t)p->slots * IMAGES, cimag(value));
        }
    }
}

static acefmm_status span_create(pool *owner, const plan *p, share first, share last, bridge_span *span) {
    const int count = (int)(last - first) + 1, samples = p->waves->grid->samples;
    span->depth = count * p->parts * p->slots;
    TRY(NEW_BYTES(owner, span->matrix, (size_t)samples * (size_t)span->depth * IMAGES,
                  real_bytes(p->waves->precision)));
    TRY(NEW(owner, span->radiating, 2 * count * p->parts * p->terms));
    TRY(NEW(owner, span->receiving, 2 * count * p->parts * p->terms));
    for (share which = first; which <= last; which++)
        link_share(p, which, (int)(which - first) * p->parts * p->slots, span);
    for (int sample = 0; sample < samples; sample++) fill_row(p, first, last, sample, span);
    return ACEFMM_SUCCESS;
}

acefmm_status wave_bridge_create(pool *owner, const wave_format *waves, moment_format moments,
                                 wave_bridge *bridge) {
    const plan p = {waves, moments, moment_count(moments.order), moment_count(moments.order / 2),
                    cimag(waves->k) != 0 ? 2 : 1};
    *bridge = (wave_bridge){.loops = SIMD_SELECT(wave_loops, waves->precision),
                            .precision = waves->precision,
                            .samples = waves->grid->samples,
                            .span_count = waves->transverse ? 2 : 1,
                            .moment_step = (size_t)moments.stride * (waves->transverse ? 8 : 2)};
    if (waves->transverse) {
        TRY(span_create(owner, &p, THETA_X, THETA_Z, &bridge->spans[0]));
        TRY(span_create(owner, &p, PHI_X, PHI_Y, &bridge->spans[1]));
    } else {
        TRY(span_create(owner, &p, WHOLE, WHOLE, &bridge->spans[0]));
    }
    const double depth = (double)(bridge->spans[0].depth + bridge->spans[1].depth) / bridge->span_count;
    bridge->flops = SAMPLE_REALS * (2 * depth + 4) * bridge->samples;
    return ACEFMM_SUCCESS;
}

size_t wave_bridge_work_bytes(const wave_bridge *bridge) {
    return (size_t)(bridge->samples + bridge->spans[0].depth) * SAMPLE_REALS * real_bytes(bridge->precision);
}

static octet_product product_of(const wave_bridge *bridge, const bridge_span *span) {
    return (octet_product){.matrix = span->matrix,
                           .rows = bridge->samples,
                           .depth = span->depth,
                           .columns = 1,
                           .matrix_row = (size_t)span->depth,
                           .matrix_k = 1,
                           .in_k = 1,
                           .out_row = 1};
}

void wave_bridge_radiate(const wave_bridge *bridge, const void *moments, void *pattern, int fields,
                         void *work) {
    const precision p = bridge->precision;
    void *arranged = sample_at(p, work, (size_t)bridge->samples);
    for (int f = 0; f < fields; f++) {
        const bridge_span *span = &bridge->spans[f % bridge->span_count];
        const octet_product product = product_of(bridge, span);
        memset(arranged, 0, (size_t)span->depth * SAMPLE_REALS * real_bytes(p));
        bridge->loops->link(arranged,
                            real_at(p, moments, (size_t)(f / bridge->span_count) * bridge->moment_step),
                            span->radiating, span->link_count);
        bridge->loops->multiply(&product, arranged, work);
        bridge->loops->add_butterfly(sample_at(p, pattern, (size_t)f), (size_t)fields, work, bridge->samples);
    }
}

void wave_bridge_receive(const wave_bridge *bridge, const void *pattern, void *locals, int fields,
                         void *work) {
    const precision p = bridge->precision;
    void *arranged = sample_at(p, work, (size_t)bridge->samples);
    for (int f = 0; f < fields; f++) {
        const bridge_span *span = &bridge->spans[f % bridge->span_count];
        const octet_product product = octet_transpose(product_of(bridge, span));
        bridge->loops->butterfly(work, sample_at(p, pattern, (size_t)f), (size_t)fields, bridge->samples);
        bridge->loops->multiply(&product, work, arranged);
        bridge->loops->link(real_at(p, locals, (size_t)(f / bridge->span_count) * bridge->moment_step),
                            arranged, span->receiving, span->link_count);
    }
}
