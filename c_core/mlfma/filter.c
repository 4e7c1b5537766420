#include "mlfma/filter.h"

#include "mlfma/interpolation.h"

/* Costs (docs/tuning.md), by precision: where the two curves that bench_filters prints cross. */
static const int crossing_avx512[] = {[SINGLE] = 112, [DOUBLE] = 68},
                 crossing[] = {[SINGLE] = 84, [DOUBLE] = 56};

int least_fft_side(precision p) {
    return isa_in_use() == ISA_AVX512 ? crossing_avx512[p] : crossing[p];
}

acefmm_status wave_filter_create(pool *owner, const wave_format *parent, const wave_grid *child,
                                 wave_filter *filter) {
    const precision p = parent->precision;
    const wave_grid *grid = parent->grid;
    *filter = (wave_filter){.loops = SIMD_SELECT(wave_loops, p),
                            .precision = p,
                            .transverse = parent->transverse,
                            .child_side = child->side,
                            .parent_side = grid->side};
    TRY(polar_interpolation(owner, p, child, grid, parent->transverse, &filter->polar));
    if (child->uniform && grid->uniform && child->side < grid->side)
        TRY(line_fft_create(owner, p, child->side, grid->side, &filter->fft));
    else
        TRY(azimuthal_interpolation(owner, p, child, grid, &filter->azimuthal));
    TRY(NEW_BYTES(owner, filter->phases, grid->samples, SAMPLE_REALS * real_bytes(p)));
    for (int s = 0; s < grid->samples; s++)
        for (int image = 0; image < IMAGES; image++) {
            double d[3];
            wave_grid_direction(grid, s, image, d);
            sample_set(p, filter->phases, (size_t)s, image,
                       cexp(I * parent->k * ((d[0] + d[1] + d[2]) * parent->box_size / 4)));
        }
    return ACEFMM_SUCCESS;
}

/* A pattern on the child's grid, with the parent's rings, and on the parent's grid. */
typedef struct filter_work {
    void *coarse, *halfway, *fine, *fft;
} filter_work;

static size_t work_samples(const wave_filter *f) {
    const size_t child = (size_t)f->child_side, parent = (size_t)f->parent_side;
    return child * child + child * parent + parent * parent;
}

static filter_work filter_work_in(const wave_filter *f, void *work) {
    const size_t child = (size_t)f->child_side, parent = (size_t)f->parent_side;
    return (filter_work){work, sample_at(f->precision, work, child * child),
                         sample_at(f->precision, work, child * (child + parent)),
                         sample_at(f->precision, work, work_samples(f))};
}

size_t wave_filter_work_bytes(const wave_filter *filter) {
    return work_samples(filter) * SAMPLE_REALS * real_bytes(filter->precision) +
           (filter->fft ? line_fft_work_bytes(filter->fft) : 0);
}

/* An FFT gives all rings at once, so a rank that wants only some takes their rows of the matrix. */
static bool polar_by_fft(const wave_filter *f, ring_range rings) {
    return f->fft && rings.end - rings.first == f->parent_side;
}

double wave_filter_flops(const wave_filter *filter, ring_range rings) {
    const double child = filter->child_side, parent = filter->parent_side, count = rings.end - rings.first;
    const double line = line_fft_flops(filter->child_side, filter->parent_side);
    const double polar = child * (polar_by_fft(filter, rings) ? line : 2 * SAMPLE_REALS * count * child);
    const double azimuthal = count * (filter->fft ? line : 2 * SAMPLE_REALS * child * parent);
    return polar + azimuthal + SAMPLE_REALS * (7 * count * parent + 3 * child * child);
}

static void polar_step(const wave_filter *f, ring_range rings, const octet_product *product, const void *in,
                       void *out, void *work) {
    if (polar_by_fft(f, rings))
        line_fft_apply(f->fft, f->transverse ? TRANSVERSE_POLAR_ANGLE : POLAR_ANGLE, product, in, out, work);
    else
        f->loops->multiply(product, in, out);
}

static void azimuthal_step(const wave_filter *f, const octet_product *product, const void *in, void *out,
                           void *work) {
    if (f->fft)
        line_fft_apply(f->fft, AZIMUTH, product, in, out, work);
    else
        f->loops->multiply(product, in, out);
}

static octet_product polar_product(const wave_filter *f, ring_range rings) {
    const size_t child = (size_t)f->child_side;
    return (octet_product){.matrix = real_at(f->precision, f->polar, (size_t)rings.first * child * IMAGES),
                           .rows = rings.end - rings.first,
                           .depth = f->child_side,
                           .columns = f->child_side,
                           .matrix_row = child,
                           .matrix_k = 1,
                           .in_k = child,
                           .in_column = 1,
                           .out_row = child,
                           .out_column = 1};
}

static octet_product azimuthal_product(const wave_filter *f, ring_range rings) {
    const size_t child = (size_t)f->child_side;
    return (octet_product){.matrix = f->azimuthal,
                           .rows = f->parent_side,
                           .depth = f->child_side,
                           .columns = rings.end - rings.first,
                           .matrix_row = child,
                           .matrix_k = 1,
                           .in_k = 1,
                           .in_column = child,
                           .out_row = 1,
                           .out_column = (size_t)f->parent_side};
}

void wave_filter_m2m(const wave_filter *filter, int digit, ring_range rings, const void *child, void *parent,
                     int fields, void *work) {
    const precision p = filter->precision;
    const filter_work s = filter_work_in(filter, work);
    const octet_product polar = polar_product(filter, rings), azimuthal = azimuthal_product(filter, rings);
    const size_t step = (size_t)fields, first = (size_t)rings.first * (size_t)filter->parent_side;
    for (size_t f = 0; f < step; f++) {
        filter->loops->butterfly(s.coarse, sample_at(p, child, f), step,
                                 filter->child_side * filter->child_side);
        polar_step(filter, rings, &polar, s.coarse, s.halfway, s.fft);
        azimuthal_step(filter, &azimuthal, s.halfway, s.fine, s.fft);
        filter->loops->add_shifted_out(sample_at(p, parent, first * step + f), step, s.fine,
                                       sample_at(p, filter->phases, first), digit ^ 7,
                                       polar.rows * filter->parent_side);
    }
}

void wave_filter_l2l(const wave_filter *filter, int digit, ring_range rings, const void *parent, void *child,
                     int fields, void *work) {
    const precision p = filter->precision;
    const filter_work s = filter_work_in(filter, work);
    const octet_product polar = octet_transpose(polar_product(filter, rings));
    const octet_product azimuthal = octet_transpose(azimuthal_product(filter, rings));
    const size_t step = (size_t)fields, first = (size_t)rings.first * (size_t)filter->parent_side;
    for (size_t f = 0; f < step; f++) {
        filter->loops->set_shifted_in(s.fine, sample_at(p, parent, first * step + f), step,
                                      sample_at(p, filter->phases, first), digit,
                                      polar.depth * filter->parent_side);
        azimuthal_step(filter, &azimuthal, s.fine, s.halfway, s.fft);
        polar_step(filter, rings, &polar, s.halfway, s.coarse, s.fft);
        filter->loops->add_butterfly(sample_at(p, child, f), step, s.coarse,
                                     filter->child_side * filter->child_side);
    }
}
