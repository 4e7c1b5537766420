/* The innermost loop of direct sums, specialised for each form. */
#include "sum/tile.h"
#include "kernels/ladder.h"
#include "sum/interact.h"

/* Where a loop gets the ladder: from the tile, or by itself for 1 / r. Longer formulas run faster in
   loops of their own. */
typedef enum supply { STORED, LAPLACE, ROUGH_LAPLACE } supply;

INLINE int tile_targets(form f) {
    if (!form_is_plain(f) || f.family == FAMILY_MAXWELL) return 1;
    return f.family == FAMILY_STOKES || f.parts == 2 ? 2 : MOST_TILE_TARGETS;
}

INLINE number number_all(double complex z) {
    return (number){vec_all((real)creal(z)), vec_all((real)cimag(z))};
}

INLINE void numbers_load(form f, const real *rows, int count, number *numbers) {
    UNROLL for (int i = 0; i < count; i++) {
        numbers[i].re = vec_load(rows + i * f.parts * ROW);
        numbers[i].im = f.parts == 2 ? vec_load(rows + (2 * i + 1) * ROW) : (vec){0};
    }
}

INLINE void numbers_store(form f, real *rows, int count, const number *numbers) {
    UNROLL for (int i = 0; i < count; i++) {
        vec_store(rows + i * f.parts * ROW, numbers[i].re);
        if (f.parts == 2) vec_store(rows + (2 * i + 1) * ROW, numbers[i].im);
    }
}

/* To 12 bits or better. */
INLINE vec rough_rsqrt(vec x) {
#if NATIVE_WIDTH == 512
    return NATIVE(rsqrt14)(x);
#elif NATIVE_WIDTH == 256 && REAL_BYTES == 4
    return NATIVE(rsqrt)(x);
#else
    return vec_rsqrt(x);
#endif
}

/* The inputs of target i, as a source. */
INLINE void own_inputs(form f, const tile *t, int vector, int i, number *inputs) {
    const point_rows *rows = &t->job->targets;
    UNROLL for (int entry = 0; entry < form_inputs(f); entry++) {
        const double *at =
            rows->inputs + (vector * form_inputs(f) + entry) * f.parts * rows->stride + t->targets.first + i;
        inputs[entry] =
            number_all(i < t->targets.count ? CMPLX(at[0], f.parts == 2 ? at[rows->stride] : 0) : 0);
    }
}

INLINE void add_outputs(form f, const tile *t, int vector, int i, const number *sums) {
    const point_rows *rows = &t->job->targets;
    if (i >= t->targets.count) return;
    UNROLL for (int entry = 0; entry < form_outputs(f); entry++) {
        double *at = rows->outputs + (vector * form_outputs(f) + entry) * f.parts * rows->stride +
                     t->targets.first + i;
        at[0] += t->factor * vec_sum(sums[entry].re);
        if (f.parts == 2) at[rows->stride] += t->factor * vec_sum(sums[entry].im);
    }
}

INLINE void sum_tile(const tile *shared, int vector, form f, supply from, bool mutual) {
    const tile t = *shared; /* a copy, which no store can change */
    const int targets = tile_targets(f), entries = form_inputs(f), rungs = form_rungs(f);
    const real *inputs = t.inputs + vector * entries * f.parts * ROW;
    real *reactions = t.reactions + vector * entries * f.parts * ROW;
    const constants c = constants_of(t.job->kernel);
    const double complex k2 = f.family == FAMILY_MAXWELL ? t.job->kernel->k * t.job->kernel->k : 1;
    pair p = {.k2 = number_all(k2), .inverse_k2 = number_all(conj(k2) / squared_modulus(k2))};
    number own[MOST_TILE_TARGETS][MOST_INPUTS], sums[MOST_TILE_TARGETS][MOST_OUTPUTS];
    UNROLL for (int i = 0; i < targets; i++) {
        if (mutual) own_inputs(f, &t, vector, i, own[i]);
        UNROLL for (int entry = 0; entry < form_outputs(f); entry++) sums[i][entry] = number_all(0);
    }
    for (int j = 0; j < t.length; j += LANES) {
        number source[MOST_INPUTS], reaction[MOST_INPUTS];
        numbers_load(f, inputs + j, entries, source);
        if (mutual) numbers_load(f, reactions + j, entries, reaction);
        UNROLL for (int i = 0; i < targets; i++) {
            real *ladder = t.ladder + i * rungs * f.parts * ROW + j;
            const vec r2 = displacement(t.at[i], t.positions, j, p.r);
            if (from == STORED) {
                numbers_load(f, ladder, rungs, p.g);
            } else {
                p.g[0].re = unless_coincident(&c, r2, from == LAPLACE ? vec_rsqrt(r2) : rough_rsqrt(r2));
                numbers_store(f, ladder, 1, p.g);
            }
            interact(f, &p, source, sums[i]);
            if (mutual) interact(f, &p, own[i], reaction);
        }
        if (mutual) numbers_store(f, reactions + j, entries, reaction);
    }
    UNROLL for (int i = 0; i < targets; i++) add_outputs(f, &t, vector, i, sums[i]);
}

#define DEFINE_LOOP(name, family, parts, source_level, target_level, from)                                   \
    static void name(const tile *t, int vector) {                                                            \
        const form f = {family, parts, source_level, target_level};                                          \
        if (form_is_plain(f) && t->job->mutual)                                                              \
            sum_tile(t, vector, f, from, true);                                                              \
        else                                                                                                 \
            sum_tile(t, vector, f, from, false);                                                             \
    }

DEFINE_LOOP(fused_laplace, FAMILY_SCALAR, 1, 0, 0, LAPLACE)
DEFINE_LOOP(fused_rough_laplace, FAMILY_SCALAR, 1, 0, 0, ROUGH_LAPLACE)
DEFINE_LOOP(real_00, FAMILY_SCALAR, 1, 0, 0, STORED)
DEFINE_LOOP(real_01, FAMILY_SCALAR, 1, 0, 1, STORED)
DEFINE_LOOP(real_02, FAMILY_SCALAR, 1, 0, 2, STORED)
DEFINE_LOOP(real_10, FAMILY_SCALAR, 1, 1, 0, STORED)
DEFINE_LOOP(real_11, FAMILY_SCALAR, 1, 1, 1, STORED)
DEFINE_LOOP(real_12, FAMILY_SCALAR, 1, 1, 2, STORED)
DEFINE_LOOP(wave_00, FAMILY_SCALAR, 2, 0, 0, STORED)
DEFINE_LOOP(wave_01, FAMILY_SCALAR, 2, 0, 1, STORED)
DEFINE_LOOP(wave_02, FAMILY_SCALAR, 2, 0, 2, STORED)
DEFINE_LOOP(wave_10, FAMILY_SCALAR, 2, 1, 0, STORED)
DEFINE_LOOP(wave_11, FAMILY_SCALAR, 2, 1, 1, STORED)
DEFINE_LOOP(wave_12, FAMILY_SCALAR, 2, 1, 2, STORED)
DEFINE_LOOP(maxwell_00, FAMILY_MAXWELL, 2, 0, 0, STORED)
DEFINE_LOOP(maxwell_01, FAMILY_MAXWELL, 2, 0, 1, STORED)
DEFINE_LOOP(maxwell_10, FAMILY_MAXWELL, 2, 1, 0, STORED)
DEFINE_LOOP(maxwell_11, FAMILY_MAXWELL, 2, 1, 1, STORED)
DEFINE_LOOP(stokes_00, FAMILY_STOKES, 1, 0, 0, STORED)
DEFINE_LOOP(stokes_01, FAMILY_STOKES, 1, 0, 1, STORED)

/* By family, complex data, source level and target level. */
static tile_loop *const STAGED[FAMILY_COUNT][2][2][3] = {
    [FAMILY_SCALAR][0] = {{real_00, real_01, real_02}, {real_10, real_11, real_12}},
    [FAMILY_SCALAR][1] = {{wave_00, wave_01, wave_02}, {wave_10, wave_11, wave_12}},
    [FAMILY_MAXWELL][1] = {{maxwell_00, maxwell_01}, {maxwell_10, maxwell_11}},
    [FAMILY_STOKES][0] = {{stokes_00, stokes_01}},
};

static tile_loop *fused_for(const pair_job *job) {
    if (!form_is_plain(job->form) || job->kernel->kind != ACEFMM_KERNEL_LAPLACE) return NULL;
    return job->rough ? fused_rough_laplace : fused_laplace;
}

tile_loops SIMD_NAME(tile_loops_for)(const pair_job *job) {
    const form f = job->form;
    return (tile_loops){tile_targets(f), fused_for(job),
                        STAGED[f.family][f.parts - 1][f.source_level][f.target_level]};
}
