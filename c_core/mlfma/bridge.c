#include "mlfma/bridge.h"

#include "kernels/bessel.h"

#include <string.h>

enum { MOST_COLUMNS = 4 }; /* components that go through the matrix together */

/* Terms of the same parities take successive samples. If k is complex, a second set of samples follows, with
   j times the moments, for the imaginary parts of the matrix. */
static int slot_of(const int a[3], int order, int part) {
    return part * moment_count(order / 2) + moment_index(a[0] / 2, a[1] / 2, a[2] / 2);
}

/* A term of degree n is taken times j^(part + n) on the way out, and j^(part - n) on the way back. */
static acefmm_status make_links(pool *owner, moment_format moments, int parts, link_set *set) {
    const int terms = moment_count(moments.order);
    real_link *links = NULL;
    TRY(NEW(owner, links, 2 * parts * terms));
    set->links = links;
    for (int part = 0; part < parts; part++)
        for (int i = 0, a[3] = {0, 0, 0}; i < terms; i++, moment_next(a)) {
            const int degree = a[0] + a[1] + a[2], odd = (part + degree) & 1;
            const int place = slot_of(a, moments.order, part) * SAMPLE_REALS + moment_parity(a);
            const float out = (part + degree) & 2 ? -1 : 1, back = (part + 3 * degree) & 2 ? -1 : 1;
            links[set->count++] = (real_link){i, place + odd * IMAGES, out, odd ? -back : back};
            links[set->count++] =
                (real_link){moments.stride + i, place + !odd * IMAGES, odd ? -out : out, back};
        }
    return ACEFMM_SUCCESS;
}

void wave_bridge_factors(const wave_format *waves, moment_format moments, const double direction[3],
                         double complex along[3][MAX_ORDER + 1]) {
    for (int axis = 0; axis < 3; axis++) {
        spherical_bessel(moments.order, waves->k * (direction[axis] * moments.half_width * waves->box_size),
                         along[axis]);
        for (int n = 0; n <= moments.order; n++) along[axis][n] *= sqrt(2 * n + 1);
    }
}

static void fill_row(const wave_format *w, moment_format moments, int parts, int sample, void *row) {
    double direction[3];
    double complex along[3][MAX_ORDER + 1];
    wave_grid_direction(w->grid, sample, 0, direction);
    wave_bridge_factors(w, moments, direction, along);
    for (int i = 0, a[3] = {0, 0, 0}; i < moment_count(moments.order); i++, moment_next(a)) {
        const double complex value = along[0][a[0]] * along[1][a[1]] * along[2][a[2]];
        for (int part = 0; part < parts; part++)
            real_set(w->precision, row,
                     (size_t)slot_of(a, moments.order, part) * IMAGES + (size_t)moment_parity(a),
                     part ? cimag(value) : creal(value));
    }
}

static acefmm_status make_frames(pool *owner, const wave_format *w, void **frames) {
    TRY(NEW_BYTES(owner, *frames, w->grid->samples * FRAME_OCTETS * IMAGES, real_bytes(w->precision)));
    for (int s = 0; s < w->grid->samples; s++)
        for (int image = 0; image < IMAGES; image++) {
            double d[3];
            wave_grid_direction(w->grid, s, image, d);
            const double sine = hypot(d[0], d[1]);
            const double frame[FRAME_OCTETS] = {d[2] * d[0] / sine, d[2] * d[1] / sine, -sine, -d[1] / sine,
                                                d[0] / sine};
            for (size_t i = 0; i < FRAME_OCTETS; i++)
                real_set(w->precision, *frames, ((size_t)s * FRAME_OCTETS + i) * IMAGES + (size_t)image,
                         frame[i]);
        }
    return ACEFMM_SUCCESS;
}

acefmm_status wave_bridge_create(pool *owner, const wave_format *waves, moment_format moments,
                                 wave_bridge *bridge) {
    const precision p = waves->precision;
    const int parts = cimag(waves->k) != 0 ? 2 : 1, depth = parts * moment_count(moments.order / 2),
              samples = waves->grid->samples;
    *bridge = (wave_bridge){
        .loops = SIMD_SELECT(wave_loops, p),
        .precision = p,
        .samples = samples,
        .depth = depth,
        .links = {.row_step = 2 * (size_t)moments.stride, .column_step = (size_t)depth * SAMPLE_REALS},
        .flops = (double)samples * SAMPLE_REALS * (waves->transverse ? 3 * depth + 10 : 2 * depth + 4)};
    TRY(make_links(owner, moments, parts, &bridge->links));
    TRY(NEW_BYTES(owner, bridge->matrix, (size_t)samples * (size_t)depth * IMAGES, real_bytes(p)));
    for (int s = 0; s < samples; s++)
        fill_row(waves, moments, parts, s, real_at(p, bridge->matrix, (size_t)s * (size_t)depth * IMAGES));
    return waves->transverse ? make_frames(owner, waves, &bridge->frames) : ACEFMM_SUCCESS;
}

size_t wave_bridge_work_bytes(const wave_bridge *bridge) {
    return (size_t)(bridge->samples + bridge->depth) * MOST_COLUMNS * SAMPLE_REALS *
           real_bytes(bridge->precision);
}

/* The components that make the fields from `first` on. */
typedef struct batch {
    int fields;
    size_t first_moment;
    link_set links;
    octet_product product;
    void *arranged, *samples; /* [column][depth] and [column][sample] */
} batch;

static batch batch_at(const wave_bridge *bridge, int first, int fields, void *work) {
    batch b = {.fields = bridge->frames ? 2 : MIN(MOST_COLUMNS, fields - first),
               .first_moment = (size_t)(bridge->frames ? 2 * first : first) * bridge->links.row_step,
               .links = bridge->links,
               .arranged = work,
               .samples = sample_at(bridge->precision, work, (size_t)bridge->depth * MOST_COLUMNS)};
    b.links.columns = bridge->frames ? 3 : b.fields;
    b.product = (octet_product){.matrix = bridge->matrix,
                                .rows = bridge->samples,
                                .depth = bridge->depth,
                                .columns = b.links.columns,
                                .matrix_row = (size_t)bridge->depth,
                                .matrix_k = 1,
                                .in_k = 1,
                                .in_column = (size_t)bridge->depth,
                                .out_row = 1,
                                .out_column = (size_t)bridge->samples};
    return b;
}

void wave_bridge_from_moments(const wave_bridge *bridge, const void *moments, void *pattern, int fields,
                              void *work) {
    const precision p = bridge->precision;
    const wave_loops *loops = bridge->loops;
    for (int first = 0; first < fields;) {
        const batch b = batch_at(bridge, first, fields, work);
        void *to = sample_at(p, pattern, (size_t)first);
        if (first == 0) memset(b.arranged, 0, (size_t)b.links.columns * b.links.column_step * real_bytes(p));
        loops->arrange(b.arranged, real_at(p, moments, b.first_moment), &b.links);
        loops->multiply(&b.product, b.arranged, b.samples);
        if (bridge->frames)
            loops->add_transverse(to, (size_t)fields, b.samples, bridge->frames, bridge->samples);
        for (size_t c = 0; !bridge->frames && c < (size_t)b.fields; c++)
            loops->add_butterfly(sample_at(p, to, c), (size_t)fields,
                                 sample_at(p, b.samples, c * (size_t)bridge->samples), bridge->samples);
        first += b.fields;
    }
}

void wave_bridge_to_locals(const wave_bridge *bridge, const void *pattern, void *locals, int fields,
                           void *work) {
    const precision p = bridge->precision;
    const wave_loops *loops = bridge->loops;
    for (int first = 0; first < fields;) {
        const batch b = batch_at(bridge, first, fields, work);
        const octet_product product = octet_transpose(b.product);
        const void *from = sample_at(p, pattern, (size_t)first);
        if (bridge->frames)
            loops->take_transverse(b.samples, from, (size_t)fields, bridge->frames, bridge->samples);
        for (size_t c = 0; !bridge->frames && c < (size_t)b.fields; c++)
            loops->butterfly(sample_at(p, b.samples, c * (size_t)bridge->samples), sample_at(p, from, c),
                             (size_t)fields, bridge->samples);
        loops->multiply(&product, b.samples, b.arranged);
        loops->disarrange(real_at(p, locals, b.first_moment), b.arranged, &b.links);
        first += b.fields;
    }
}
