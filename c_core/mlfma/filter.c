#include "mlfma/filter.h"

#include "mlfma/interpolation.h"

acefmm_status wave_filter_create(pool *owner, const wave_format *parent, const wave_grid *child,
                                 wave_filter *filter) {
    const precision p = parent->precision;
    const wave_grid *grid = parent->grid;
    *filter = (wave_filter){.loops = SIMD_SELECT(wave_loops, p),
                            .precision = p,
                            .child_side = child->side,
                            .parent_side = grid->side};
    TRY(polar_interpolation(owner, p, child, grid, parent->transverse, &filter->polar));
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
typedef struct stages {
    void *coarse, *halfway, *fine;
} stages;

static stages stages_in(const wave_filter *f, void *work) {
    const size_t child = (size_t)f->child_side, parent = (size_t)f->parent_side;
    return (stages){work, sample_at(f->precision, work, child * child),
                    sample_at(f->precision, work, child * (child + parent))};
}

size_t wave_filter_work_bytes(const wave_filter *filter) {
    const size_t child = (size_t)filter->child_side, parent = (size_t)filter->parent_side;
    return (child * child + child * parent + parent * parent) * SAMPLE_REALS * real_bytes(filter->precision);
}

double wave_filter_flops(const wave_filter *filter, ring_range rings) {
    const double child = filter->child_side, parent = filter->parent_side;
    return SAMPLE_REALS * (rings.end - rings.first) *
           (2 * child * (child + parent) + 7 * parent + 3 * child * child / parent);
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

void wave_filter_up(const wave_filter *filter, int digit, ring_range rings, const void *child, void *parent,
                    int fields, void *work) {
    const precision p = filter->precision;
    const stages s = stages_in(filter, work);
    const octet_product polar = polar_product(filter, rings), azimuthal = azimuthal_product(filter, rings);
    const size_t step = (size_t)fields, first = (size_t)rings.first * (size_t)filter->parent_side;
    for (size_t f = 0; f < step; f++) {
        filter->loops->butterfly(s.coarse, sample_at(p, child, f), step,
                                 filter->child_side * filter->child_side);
        filter->loops->multiply(&polar, s.coarse, s.halfway);
        filter->loops->multiply(&azimuthal, s.halfway, s.fine);
        filter->loops->shift_up(sample_at(p, parent, first * step + f), step, s.fine,
                                sample_at(p, filter->phases, first), digit ^ 7,
                                polar.rows * filter->parent_side);
    }
}

void wave_filter_down(const wave_filter *filter, int digit, ring_range rings, const void *parent, void *child,
                      int fields, void *work) {
    const precision p = filter->precision;
    const stages s = stages_in(filter, work);
    const octet_product polar = octet_transpose(polar_product(filter, rings));
    const octet_product azimuthal = octet_transpose(azimuthal_product(filter, rings));
    const size_t step = (size_t)fields, first = (size_t)rings.first * (size_t)filter->parent_side;
    for (size_t f = 0; f < step; f++) {
        filter->loops->shift_down(s.fine, sample_at(p, parent, first * step + f), step,
                                  sample_at(p, filter->phases, first), digit,
                                  polar.depth * filter->parent_side);
        filter->loops->multiply(&azimuthal, s.fine, s.halfway);
        filter->loops->multiply(&polar, s.halfway, s.coarse);
        filter->loops->add_butterfly(sample_at(p, child, f), step, s.coarse,
                                     filter->child_side * filter->child_side);
    }
}
