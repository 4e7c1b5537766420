/* Elementary functions of `vec`, each within a few units of the last place of `real`. */
#ifndef BASE_SIMD_MATH_H
#define BASE_SIMD_MATH_H

#include "base/simd.h"

/* The 64-byte build may be emulated on AVX2, so the width alone does not name the instructions. */
#if VECTOR_BYTES == 64 && defined(__AVX512F__)
#define NATIVE_WIDTH 512
#elif VECTOR_BYTES == 32 && defined(__AVX2__)
#define NATIVE_WIDTH 256
#else
#define NATIVE_WIDTH 0
#endif

#if NATIVE_WIDTH
#include <immintrin.h>
#endif

#if REAL_BYTES == 4
#define BY_PRECISION(in_single, in_double) in_single
#else
#define BY_PRECISION(in_single, in_double) in_double
#endif

#if NATIVE_WIDTH == 512
#define NATIVE(operation) BY_PRECISION(_mm512_##operation##_ps, _mm512_##operation##_pd)
#elif NATIVE_WIDTH == 256
#define NATIVE(operation) BY_PRECISION(_mm256_##operation##_ps, _mm256_##operation##_pd)
#endif

#define FRACTION_BITS BY_PRECISION(23, 52)
#define EXPONENT_BIAS BY_PRECISION(127, 1023)
#define SIGN_BIT BY_PRECISION(INT32_MIN, INT64_MIN)

/* Adding this rounds to an integer, which the low bits of the sum then hold. */
#define ROUNDER BY_PRECISION(0x1.8p23F, 0x1.8p52)

typedef BY_PRECISION(uint32_t, uint64_t) real_word;
typedef real_word vec_word __attribute__((vector_size(VECTOR_BYTES)));

INLINE vec vec_abs(vec x) {
    return (vec)((vec_bits)x & ~SIGN_BIT);
}

/* x, negated in the lanes where the sign bit of `by` is set. */
INLINE vec vec_times_sign(vec x, vec by) {
    return (vec)((vec_bits)x ^ ((vec_bits)by & SIGN_BIT));
}

/* The next two give b where either is NaN. */
INLINE vec vec_min(vec a, vec b) {
#if NATIVE_WIDTH
    return NATIVE(min)(a, b);
#else
    return vec_select(a < b, a, b);
#endif
}

INLINE vec vec_max(vec a, vec b) {
#if NATIVE_WIDTH
    return NATIVE(max)(a, b);
#else
    return vec_select(a > b, a, b);
#endif
}

/* Bit i is set if lane i of the comparison holds. */
INLINE unsigned vec_lanes_set(vec_bits mask) {
#if NATIVE_WIDTH == 256
    return (unsigned)NATIVE(movemask)((vec)mask);
#elif NATIVE_WIDTH == 512
    return BY_PRECISION(_mm512_movepi32_mask, _mm512_movepi64_mask)((__m512i)mask);
#else
    unsigned set = 0;
    for (int i = 0; i < LANES; i++) set |= (unsigned)(mask[i] & 1) << i;
    return set;
#endif
}

INLINE vec vec_sqrt(vec x) {
#if NATIVE_WIDTH
    return NATIVE(sqrt)(x);
#else
    for (int i = 0; i < LANES; i++) x[i] = BY_PRECISION(sqrtf, sqrt)(x[i]);
    return x;
#endif
}

/* 1 / sqrt(x) for a normal x > 0. Zero gives infinity or NaN: mask it with vec_select. */
INLINE vec vec_rsqrt(vec x) {
#if NATIVE_WIDTH == 512
    const vec y = NATIVE(rsqrt14)(x), e = 1 - x * y * y;
    return y + y * e * BY_PRECISION(0.5F, (0.5 + e * (0.375 + e * 0.3125)));
#elif NATIVE_WIDTH == 256 && REAL_BYTES == 4
    const vec y = NATIVE(rsqrt)(x);
    return y + 0.5F * y * (1 - x * y * y);
#else
    return 1 / vec_sqrt(x);
#endif
}

/* The polynomial with `count` coefficients, lowest first. */
INLINE vec vec_polynomial(vec x, const real *coefficients, int count) {
    vec sum = vec_all(coefficients[count - 1]);
    UNROLL for (int i = count - 2; i >= 0; i--) sum = sum * x + coefficients[i];
    return sum;
}

#define POLYNOMIAL(x, coefficients) vec_polynomial(x, coefficients, (int)COUNT_OF(coefficients))

/* The error is absolute, and grows beyond |x| = 1e4 in single and 1e7 in double to that of x itself. */
INLINE void vec_sincos(vec x, vec *sine, vec *cosine) {
#if REAL_BYTES == 4
    static const real odd[] = {-0.16666666F, 0.00833324205F, -0.000198227229F, 2.63469084e-06F};
    static const real even[] = {-0.5F, 0.0416666593F, -0.00138886512F, 2.47745445e-05F, -2.62966415e-07F};
    static const real pi[] = {3.140625F, 9.67653589793e-4F};
#else
    static const real odd[] = {-0.16666666666666666,   0.008333333333333316,   -0.00019841269841254893,
                               2.7557319219141012e-06, -2.505210761413159e-08, 1.605897712487885e-10,
                               -7.643964258046905e-13, 2.731368945932043e-15};
    static const real even[] = {-0.5,
                                0.04166666666666633,
                                -0.001388888888886056,
                                2.480158729240474e-05,
                                -2.7557317761965877e-07,
                                2.0876630516342764e-09,
                                -1.1464678572086615e-11,
                                4.627533810591563e-14};
    static const real pi[] = {0x1.921fb54p1, 1.984187159361081e-9};
#endif
    const vec shifted = x * (real)(1 / PI) + ROUNDER, half_turns = shifted - ROUNDER;
    const vec rest = x - half_turns * pi[0] - half_turns * pi[1], squared = rest * rest;
    const vec_word flip = (vec_word)shifted << (8 * REAL_BYTES - 1);
    *sine = (vec)((vec_word)(rest + rest * squared * POLYNOMIAL(squared, odd)) ^ flip);
    *cosine = (vec)((vec_word)(1 + squared * POLYNOMIAL(squared, even)) ^ flip);
}

/* Zero where the result would be near or below the least normal number; x must stay under 88 or 709. */
INLINE vec vec_exp(vec x) {
#if REAL_BYTES == 4
    static const real series[] = {1.00000001F,   0.500000005F,   0.166665044F,
                                  0.0416663513F, 0.00836923935F, 0.00139412397F};
    static const real log_two[] = {0.693359375F, -2.12194440e-4F};
#else
    static const real series[] = {1.0,
                                  0.5,
                                  0.1666666666666668,
                                  0.04166666666666669,
                                  0.008333333333319464,
                                  0.001388888888887172,
                                  0.00019841269890410698,
                                  2.4801587350472016e-05,
                                  2.7557240530127695e-06,
                                  2.75572515705956e-07,
                                  2.5110181088616388e-08,
                                  2.0921690874036725e-09};
    static const real log_two[] = {6.93147180369123816490e-1, 1.90821492927058770002e-10};
#endif
    const vec shifted = x * (real)1.4426950408889634 + ROUNDER, doublings = shifted - ROUNDER;
    const vec rest = x - doublings * log_two[0] - doublings * log_two[1];
    const vec power = 1 + rest * POLYNOMIAL(rest, series);
    const vec_word scaled = (vec_word)power + ((vec_word)shifted << FRACTION_BITS);
    return (vec)((vec_bits)scaled & ~(x < BY_PRECISION(-86.0F, -707.0)));
}

/* 2 atanh(s) = log((1 + s) / (1 - s)) for |s| < 0.172 */
INLINE vec vec_twice_atanh(vec s) {
#if REAL_BYTES == 4
    static const real series[] = {0.666666853F, 0.399887008F, 0.295832123F};
#else
    static const real series[] = {0.666666666666667,  0.39999999999897684, 0.2857142862677037,
                                  0.2222221100883431, 0.18182898079840504, 0.15331430055741965,
                                  0.1461998992140998};
#endif
    const vec squared = s * s;
    return s * (2 + squared * POLYNOMIAL(squared, series));
}

/* Splits a normal x > 0 into 2^exponent times the result, which lies between sqrt(1/2) and sqrt(2). */
INLINE vec vec_split(vec x, vec *exponent) {
    const vec_word one = (vec_word)vec_all(1), least = (vec_word)vec_all((real)0.70710678118654752);
    const vec_word biased = ((vec_word)x + (one - least)) >> FRACTION_BITS;
    *exponent = (vec)(biased + (vec_word)vec_all(ROUNDER)) - (ROUNDER + EXPONENT_BIAS);
    return (vec)((vec_word)x - (biased << FRACTION_BITS) + one);
}

/* For a normal x > 0. */
INLINE vec vec_log(vec x) {
    vec exponent;
    const vec rest = vec_split(x, &exponent);
    return exponent * (real)0.69314718055994531 + vec_twice_atanh((rest - 1) / (rest + 1));
}

/* log(1 + x) for x > -1, accurate also where x is tiny. */
INLINE vec vec_log1p(vec x) {
    vec exponent;
    const vec rest = vec_split(1 + x, &exponent), excess = vec_select(exponent == 0, x, rest - 1);
    return exponent * (real)0.69314718055994531 + vec_twice_atanh(excess / (excess + 2));
}

/* The angle of (x, y) from -pi to pi; zero at the origin. */
INLINE vec vec_atan2(vec y, vec x) {
#if REAL_BYTES == 4
    static const real series[] = {-0.333332881F, 0.199913904F, -0.140264776F, 0.0852945462F};
#else
    static const real series[] = {-0.3333333333333333,  0.19999999999995643,  -0.14285714284690054,
                                  0.11111111016993042,  -0.09090904643318887, 0.07692184597340564,
                                  -0.06664529928266852, 0.058582992548076876, -0.050861890290782745,
                                  0.0392517898089357,   -0.019200190092346997};
#endif
    const vec across = vec_abs(y), along = vec_abs(x);
    const vec low = vec_min(across, along), high = vec_max(across, along);
    const vec_bits turned = low > high * (real)0.41421356237309505; /* then measure from the diagonal */
    const vec below = vec_select(turned, low + high, high);
    const vec t = vec_select(turned, low - high, low) / vec_select(below == 0, vec_all(1), below);
    vec angle = t + t * t * t * POLYNOMIAL(t * t, series) + (vec)(turned & (vec_bits)vec_all((real)(PI / 4)));
    angle = vec_select(across > along, (real)(PI / 2) - angle, angle);
    return vec_times_sign(vec_select(x < 0, (real)PI - angle, angle), y);
}

#endif
