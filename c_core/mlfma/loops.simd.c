#include "mlfma/loops.h"
#include "mlfma/sample.simd.h"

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

/* The fields whose sums fill half the registers. */
enum { MOST_FIELDS = VECTOR_BYTES == 64 ? 8 / WIDTH : WIDTH <= 2 ? 2 : 1 };

/* Products with the real and the imaginary part of the translators are summed apart, and joined once. */
typedef struct split_sum {
    sample by_real, by_imaginary;
} split_sum;

INLINE void add_pair(split_sum *sums, const wave_m2l *s, const real *outgoing, wave_pair pair, int fields) {
    const real *translator = at(s->translators, (size_t)pair.translator);
    const real *source = outgoing + (ptrdiff_t)pair.source * s->fields * SAMPLE_REALS;
    UNROLL for (int f = 0; f < fields; f++) {
        const sample x = sample_load(source + f * SAMPLE_REALS);
        sums[f].by_real = sample_add_scaled(sums[f].by_real, translator, x);
        sums[f].by_imaginary = sample_add_scaled(sums[f].by_imaginary, translator + IMAGES, x);
    }
}

INLINE void fetch_next(const wave_m2l *s, const real *samples, local_index place, int fields) {
    const real *next = samples + ((ptrdiff_t)place + 1) * s->fields * SAMPLE_REALS;
    UNROLL for (int i = 0; i < fields * SAMPLE_REALS; i += 64 / REAL_BYTES)
        __builtin_prefetch(next + i, 0, 2);
}

/* With few fields, alternate pairs go to a second set of sums, which hides the latency of the additions. */
INLINE void m2l_fields(const wave_m2l *s, int first_field, int fields) {
    const int sets = WIDTH * fields <= 2 ? 2 : 1;
    const real *outgoing = at(s->outgoing, (size_t)first_field);
    const int ahead = (s->source_count + s->targets - 1) / s->targets;
    for (local_index t = 0; t < s->targets; t++) {
        for (int n = t * ahead; n < MIN((t + 1) * ahead, s->source_count); n++)
            fetch_next(s, outgoing, s->sources[n], fields);
        if (ahead > 0) fetch_next(s, at(s->incoming, (size_t)first_field), s->places[t], fields);
        split_sum sums[2][MOST_FIELDS] = {0};
        real *target = at(s->incoming, (size_t)s->places[t] * (size_t)s->fields + (size_t)first_field);
        size_t i = s->pair_first[t];
        for (; i + (size_t)sets <= s->pair_first[t + 1]; i += (size_t)sets) {
            UNROLL for (int set = 0; set < sets; set++)
                add_pair(sums[set], s, outgoing, s->pairs[i + (size_t)set], fields);
        }
        if (i < s->pair_first[t + 1]) add_pair(sums[0], s, outgoing, s->pairs[i], fields);
        UNROLL for (int f = 0; f < fields; f++) {
            sample total = sample_load(at(target, (size_t)f));
            UNROLL for (int set = 0; set < sets; set++) {
                total = sample_add_turned(sample_sum(total, sums[set][f].by_real), sums[set][f].by_imaginary);
            }
            sample_store(at(target, (size_t)f), total);
        }
    }
}

static void m2l(const wave_m2l *job) {
    const wave_m2l s = *job;
    int field = 0;
    UNROLL for (int halvings = 0; MOST_FIELDS >> halvings; halvings++) {
        const int fields = MOST_FIELDS >> halvings;
        for (; field + fields <= s.fields; field += fields) m2l_fields(&s, field, fields);
    }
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

const wave_loops SIMD_NAME(wave_loops) = {multiply,
                                          butterfly,
                                          add_butterfly,
                                          add_shifted_out,
                                          set_shifted_in,
                                          add_transverse,
                                          take_transverse,
                                          arrange,
                                          disarrange,
                                          mirror_all,
                                          m2l,
                                          legendre_series};
