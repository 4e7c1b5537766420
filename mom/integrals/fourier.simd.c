#include "integrals/fourier.h"

#include "integrals/complex_vec.h"

/* A point's place, and f dS there. */
typedef struct wave_point {
    real at[3], current[3];
} wave_point;

_Static_assert(sizeof(wave_point) == CHUNK_POINT_REALS * sizeof(real), "the chunk has room for its points");

typedef struct direction_lanes {
    int first, count;
    vec outward[3], polarisations[2][3];
    cvec exponent; /* jk */
    bool lossy;
} direction_lanes;

static direction_lanes load_directions(const wave_request *request, int first) {
    direction_lanes d = {.first = first,
                         .count = MIN(LANES, request->direction_count - first),
                         .exponent = cvec_all(I * request->k),
                         .lossy = cimag(request->k) != 0};
    for (int lane = 0; lane < d.count; lane++)
        for (int a = 0; a < 3; a++) {
            const direction *given = &request->directions[first + lane];
            d.outward[a][lane] = (real)given->outward[a];
            for (int p = 0; p < 2; p++) d.polarisations[p][a][lane] = (real)given->polarisations[p][a];
        }
    return d;
}

/* A missing half gets points without current. */
static void place_points(const wave_chunk *chunk) {
    wave_point *out = chunk->points;
    for (int i = 0; i < chunk->count; i++) {
        const rwg_function *f = function_at(chunk->request->functions, chunk->first + i);
        for (int side = 0; side < 2; side++)
            for (int n = 0; n < chunk->rule->count; n++, out++) {
                double at[3] = {0}, current[3] = {0};
                if (f->winding[side]) function_at_node(f, side, &chunk->rule->nodes[n], at, current);
                for (int a = 0; a < 3; a++) {
                    out->at[a] = (real)at[a];
                    out->current[a] = (real)current[a];
                }
            }
    }
}

/* The sum of current exp(jk d.r) over `count` points. */
INLINE void transform(const direction_lanes *d, const wave_point *points, int count, cvec sum[3]) {
    UNROLL for (int a = 0; a < 3; a++) sum[a] = (cvec){0};
    for (const wave_point *p = points; p < points + count; p++) {
        const vec ahead = d->outward[0] * p->at[0] + d->outward[1] * p->at[1] + d->outward[2] * p->at[2];
        const cvec wave = cvec_wave(d->exponent, ahead, d->lossy);
        UNROLL for (int a = 0; a < 3; a++) sum[a] = cvec_add_scaled(sum[a], wave, vec_all(p->current[a]));
    }
}

INLINE cvec project(const cvec sum[3], const vec onto[3]) {
    return cvec_add_scaled(cvec_dot2(sum, onto), sum[2], onto[2]);
}

/* Writes values[i][p] into the columns of these directions. */
static void store_columns(const wave_chunk *chunk, const direction_lanes *d, cvec values[][2],
                          double complex *columns, size_t leading) {
    for (int lane = 0; lane < d->count; lane++)
        for (int p = 0; p < 2; p++) {
            double complex *out = columns + (2 * (size_t)(d->first + lane) + p) * leading + chunk->first;
            for (int i = 0; i < chunk->count; i++)
                out[i] = CMPLX(values[i][p].re[lane], values[i][p].im[lane]);
        }
}

/* What a half's transform is multiplied with. */
typedef struct half_weights {
    double complex electric, rotated, magnetic;
    double normal[3];
} half_weights;

/* H is -h for the polarisation v, and v for h. */
INLINE void add_tested(const direction_lanes *d, const half_weights *w, const cvec sum[3], cvec tested[2]) {
    vec normal[3], turned[3];
    UNROLL for (int a = 0; a < 3; a++) normal[a] = vec_all((real)w->normal[a]);
    UNROLL for (int p = 0; p < 2; p++) {
        const double sign = p == 0 ? 1 : -1;
        const cvec along = project(sum, d->polarisations[p]);
        vec_cross3(normal, d->polarisations[p], turned);
        tested[p] = cvec_add_product(tested[p], cvec_all(w->electric), along);
        tested[1 - p] = cvec_add_product(tested[1 - p], cvec_all(sign * w->rotated), project(sum, turned));
        tested[1 - p] = cvec_add_product(tested[1 - p], cvec_all(sign * w->magnetic), along);
    }
}

static void excite(const wave_chunk *chunk, double complex *b, size_t leading) {
    const wave_point *points = chunk->points;
    const int per_half = chunk->rule->count;
    const double complex over_jk = 1 / (I * chunk->request->k);
    half_weights weights[2 * CHUNK_FUNCTIONS];
    place_points(chunk);
    for (int half = 0; half < 2 * chunk->count; half++) {
        const rwg_function *f = function_at(chunk->request->functions, chunk->first + half / 2);
        const test_weights *w = &f->weights[half % 2];
        weights[half] = (half_weights){w->l * over_jk, w->m, -w->k, {0}};
        if (f->winding[half % 2]) function_normal(f, half % 2, weights[half].normal);
    }
    for (int first = 0; first < chunk->request->direction_count; first += LANES) {
        const direction_lanes d = load_directions(chunk->request, first);
        cvec values[CHUNK_FUNCTIONS][2] = {0}, sum[3];
        for (int half = 0; half < 2 * chunk->count; half++) {
            transform(&d, points + (size_t)half * per_half, per_half, sum);
            add_tested(&d, &weights[half], sum, values[half / 2]);
        }
        store_columns(chunk, &d, values, b, leading);
    }
}

static void transverse_parts(const wave_chunk *chunk, const direction_lanes *d, cvec values[][2]) {
    const wave_point *points = chunk->points;
    const int per_function = 2 * chunk->rule->count;
    for (int i = 0; i < chunk->count; i++) {
        cvec sum[3];
        transform(d, points + (size_t)i * per_function, per_function, sum);
        UNROLL for (int p = 0; p < 2; p++) values[i][p] = project(sum, d->polarisations[p]);
    }
}

static void radiate(const wave_chunk *chunk, const double complex *x, size_t leading, int vectors,
                    double complex *amplitudes) {
    const wave_request *request = chunk->request;
    const double complex factor = -I * request->k / (4 * PI);
    place_points(chunk);
    for (int first = 0; first < request->direction_count; first += LANES) {
        const direction_lanes d = load_directions(request, first);
        cvec values[CHUNK_FUNCTIONS][2];
        transverse_parts(chunk, &d, values);
        for (size_t v = 0; v < (size_t)vectors; v++) {
            const double complex *own = x + v * leading + chunk->first;
            cvec sums[2] = {0};
            for (int i = 0; i < chunk->count; i++) {
                const cvec unknown = cvec_all(own[i]);
                UNROLL for (int p = 0; p < 2; p++) sums[p] =
                    cvec_add(sums[p], cvec_multiply(values[i][p], unknown));
            }
            double complex *out = amplitudes + 2 * (v * request->direction_count + first);
            for (int lane = 0; lane < d.count; lane++)
                for (int p = 0; p < 2; p++)
                    out[2 * lane + p] += factor * CMPLX(sums[p].re[lane], sums[p].im[lane]);
        }
    }
}

const fourier_loops SIMD_NAME(fourier_loops) = {excite, radiate};
