#include "mlfma/loops.h"
#include "mlfma/m2l.simd.h"

/* The sums of a tile fill three quarters of the registers. */
enum { HALVES = WIDTH / PARTS, TILE_ROWS = 3, TALL_ROWS = 6, TILE_COLUMNS = VECTOR_BYTES == 64 ? 4 : 2 };

/* One part of the octets, for the real and imaginary halves of rows by columns samples. */
INLINE void tile(const octet_product *p, const real *matrix, const real *in, real *out, int rows,
                 int columns) {
    vec sums[TALL_ROWS][TILE_COLUMNS][HALVES];
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int n = 0; n < columns * HALVES; n++) sums[r][n / HALVES][n % HALVES] = (vec){0};
    }
    const size_t matrix_row = p->matrix_row * IMAGES, in_column = p->in_column * SAMPLE_REALS;
    for (int k = 0; k < p->depth; k++, matrix += p->matrix_k * IMAGES, in += p->in_k * SAMPLE_REALS) {
        UNROLL for (int n = 0; n < columns * HALVES; n++) {
            const vec x = vec_load(in + n / HALVES * in_column + n % HALVES * IMAGES);
            UNROLL for (int r = 0; r < rows; r++) {
                sums[r][n / HALVES][n % HALVES] += octet_load(matrix + r * matrix_row, 0) * x;
            }
        }
    }
    const size_t out_row = p->out_row * SAMPLE_REALS, out_column = p->out_column * SAMPLE_REALS;
    UNROLL for (int r = 0; r < rows; r++) {
        UNROLL for (int n = 0; n < columns * HALVES; n++) {
            vec_store(out + r * out_row + n / HALVES * out_column + n % HALVES * IMAGES,
                      sums[r][n / HALVES][n % HALVES]);
        }
    }
}

INLINE void tile_at(const octet_product *p, const real *in, real *out, int row, int rows, int columns) {
    const real *matrix = (const real *)p->matrix + row * p->matrix_row * IMAGES;
    for (int first = 0; first < PARTS * LANES; first += LANES)
        tile(p, matrix + first, in + first, out + row * p->out_row * SAMPLE_REALS + first, rows, columns);
}

INLINE void strip(const octet_product *p, const real *in, real *out, int column, int columns) {
    in += column * p->in_column * SAMPLE_REALS;
    out += column * p->out_column * SAMPLE_REALS;
    int row = 0;
    if (columns == 1)
        for (; row + TALL_ROWS <= p->rows; row += TALL_ROWS) tile_at(p, in, out, row, TALL_ROWS, 1);
    for (; row + TILE_ROWS <= p->rows; row += TILE_ROWS) tile_at(p, in, out, row, TILE_ROWS, columns);
    if (p->rows - row == 2) tile_at(p, in, out, row, 2, columns);
    if (p->rows - row == 1) tile_at(p, in, out, row, 1, columns);
}

static void multiply(const octet_product *product, const void *in, void *out) {
    const octet_product p = *product;
    int column = 0;
    for (; column + TILE_COLUMNS <= p.columns; column += TILE_COLUMNS)
        strip(&p, in, out, column, TILE_COLUMNS);
    for (; column < p.columns; column++) strip(&p, in, out, column, 1);
}

INLINE real *at(const void *samples, size_t i) {
    return (real *)samples + i * SAMPLE_REALS;
}

static void butterfly(void *to, const void *from, size_t from_step, int count) {
    for (int i = 0; i < count; i++)
        sample_store(at(to, i), sample_butterfly(sample_load(at(from, i * from_step))));
}

static void add_butterfly(void *to, size_t to_step, const void *from, int count) {
    for (int i = 0; i < count; i++) {
        real *sum = at(to, i * to_step);
        sample_store(sum, sample_sum(sample_load(sum), sample_butterfly(sample_load(at(from, i)))));
    }
}

/* sum + phase[image ^ mirror] * x */
INLINE sample add_shifted(sample sum, const real *phase, int mirror, sample x) {
    real mirrored[SAMPLE_REALS];
    sample_store(mirrored, sample_mirror(sample_load(phase), mirror));
    return sample_add_turned(sample_add_scaled(sum, mirrored, x),
                             sample_add_scaled((sample){0}, mirrored + IMAGES, x));
}

static void add_shifted_out(void *to, size_t to_step, const void *from, const void *phases, int mirror,
                            int count) {
    for (int i = 0; i < count; i++) {
        real *sum = at(to, i * to_step);
        sample_store(sum, add_shifted(sample_load(sum), at(phases, i), mirror,
                                      sample_butterfly(sample_load(at(from, i)))));
    }
}

static void set_shifted_in(void *to, const void *from, size_t from_step, const void *phases, int mirror,
                           int count) {
    for (int i = 0; i < count; i++) {
        const sample x = sample_load(at(from, i * from_step));
        sample_store(at(to, i), sample_butterfly(add_shifted((sample){0}, at(phases, i), mirror, x)));
    }
}

static void add_transverse(void *to, size_t to_step, const void *from, const void *frames, int count) {
    for (int i = 0; i < count; i++) {
        const real *frame = (const real *)frames + i * FRAME_OCTETS * IMAGES;
        sample theta = sample_load(at(to, i * to_step)), phi = sample_load(at(to, i * to_step + 1));
        UNROLL for (int axis = 0; axis < 3; axis++) {
            const sample x = sample_butterfly(sample_load(at(from, axis * count + i)));
            theta = sample_add_scaled(theta, frame + axis * IMAGES, x);
            if (axis < 2) phi = sample_add_scaled(phi, frame + (3 + axis) * IMAGES, x);
        }
        sample_store(at(to, i * to_step), theta);
        sample_store(at(to, i * to_step + 1), phi);
    }
}

static void take_transverse(void *to, const void *from, size_t from_step, const void *frames, int count) {
    for (int i = 0; i < count; i++) {
        const real *frame = (const real *)frames + i * FRAME_OCTETS * IMAGES;
        const sample theta = sample_load(at(from, i * from_step)),
                     phi = sample_load(at(from, i * from_step + 1));
        UNROLL for (int axis = 0; axis < 3; axis++) {
            sample x = sample_add_scaled((sample){0}, frame + axis * IMAGES, theta);
            if (axis < 2) x = sample_add_scaled(x, frame + (3 + axis) * IMAGES, phi);
            sample_store(at(to, axis * count + i), sample_butterfly(x));
        }
    }
}

/* The parity of a mode's theta part, and of its phi part, differs from its class in these bits. */
enum { THETA_MIRROR = 4, PHI_MIRROR = 3 };

static void add_polarised(void *to, size_t to_step, const void *from, int count) {
    for (size_t i = 0; i < (size_t)count; i++) {
        UNROLL for (size_t f = 0; f < 2; f++) {
            const sample x = sample_mirror(sample_load(at(from, 2 * i + f)), f ? PHI_MIRROR : THETA_MIRROR);
            real *sum = at(to, i * to_step + f);
            sample_store(sum, sample_sum(sample_load(sum), sample_butterfly(x)));
        }
    }
}

static void take_polarised(void *to, const void *from, size_t from_step, int count) {
    for (size_t i = 0; i < (size_t)count; i++) {
        UNROLL for (size_t f = 0; f < 2; f++) {
            const sample x = sample_butterfly(sample_load(at(from, i * from_step + f)));
            sample_store(at(to, 2 * i + f), sample_mirror(x, f ? PHI_MIRROR : THETA_MIRROR));
        }
    }
}

static void turn_odd(void *amplitudes, int count, bool inward) {
    static const real kept[IMAGES] = {0, 1, 1, 0, 1, 0, 0, 1};
    static const real turned[2][IMAGES] = {{1, 0, 0, 1, 0, 1, 1, 0}, {-1, 0, 0, -1, 0, -1, -1, 0}};
    for (size_t i = 0; i < (size_t)count; i++) {
        const sample x = sample_load(at(amplitudes, i));
        sample_store(at(amplitudes, i), sample_add_turned(sample_add_scaled((sample){0}, kept, x),
                                                          sample_add_scaled((sample){0}, turned[inward], x)));
    }
}

INLINE void follow_links(real *restrict to, const real *restrict from, const link_set *set, int columns,
                         bool outward) {
    const size_t row_step = set->row_step, column_step = set->column_step;
    for (const real_link *link = set->links, *end = link + set->count; link < end; link++) {
        UNROLL for (int c = 0; c < columns; c++) {
            if (outward)
                to[link->place + c * column_step] = link->outward * from[link->moment + c * row_step];
            else
                to[link->moment + c * row_step] += link->inward * from[link->place + c * column_step];
        }
    }
}

INLINE void follow_all(real *to, const real *from, const link_set *set, bool outward) {
    if (set->columns == 3) {
        follow_links(to, from, set, 3, outward);
        return;
    }
    const size_t to_step = outward ? set->column_step : set->row_step,
                 from_step = outward ? set->row_step : set->column_step;
    for (int c = 0; c < set->columns; c++)
        follow_links(to + c * to_step, from + c * from_step, set, 1, outward);
}

static void arrange(void *samples, const void *moments, const link_set *set) {
    follow_all(samples, moments, set, true);
}

static void disarrange(void *locals, const void *samples, const link_set *set) {
    follow_all(locals, samples, set, false);
}

static void mirror_all(void *to, const void *from, const local_index *codes, int count) {
    for (int i = 0; i < count; i++)
        sample_store(at(to, i),
                     sample_mirror(sample_load(at(from, (size_t)codes[i] / IMAGES)), codes[i] % IMAGES));
}

static void legendre_series(void *out, const void *cosines, int count, const double complex *coefficients,
                            int degree) {
    enum { BATCH = 256 };
    for (int first = 0; first < count * IMAGES; first += BATCH) {
        const int size = MIN(BATCH, count * IMAGES - first);
        const real *x = (const real *)cosines + first;
        real previous[BATCH] = {0}, value[BATCH], re[BATCH] = {0}, im[BATCH] = {0};
        for (int i = 0; i < size; i++) value[i] = 1;
        for (int n = 0; n <= degree; n++) {
            const real c_re = (real)creal(coefficients[n]), c_im = (real)cimag(coefficients[n]);
            const real back = (real)n / (real)(n + 1);
            for (int i = 0; i < size; i++) {
                const real current = value[i], scaled = x[i] * current;
                re[i] += c_re * current;
                im[i] += c_im * current;
                value[i] = scaled + back * (scaled - previous[i]);
                previous[i] = current;
            }
        }
        for (int i = 0; i < size; i += IMAGES) {
            memcpy(at(out, (size_t)(first + i) / IMAGES), re + i, IMAGES * sizeof(real));
            memcpy(at(out, (size_t)(first + i) / IMAGES) + IMAGES, im + i, IMAGES * sizeof(real));
        }
    }
}

const wave_loops SIMD_NAME(wave_loops) = {
    multiply,        butterfly,     add_butterfly,  add_shifted_out, set_shifted_in, add_transverse,
    take_transverse, add_polarised, take_polarised, turn_odd,        arrange,        disarrange,
    mirror_all,      m2l,           legendre_series};
