/* Index types and small arithmetic used everywhere. */
#ifndef BASE_NUMBERS_H
#define BASE_NUMBERS_H

#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int32_t local_index;  /* counts within one rank */
typedef int64_t global_index; /* counts over all ranks */

#define PI 3.14159265358979323846
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#ifndef CMPLX /* glibc hides it from clang */
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

/* The floating-point type of stored data and hot loops. */
typedef enum precision { SINGLE, DOUBLE } precision;

/* Short numbers are kept in 16 bits, and computed with in single precision. */
typedef struct number_format {
    precision precision;
    bool is_short;
} number_format;

static inline size_t real_bytes(precision p) {
    return p == SINGLE ? sizeof(float) : sizeof(double);
}

/* Element access for set-up code, which computes in double and stores in either precision. */
static inline void real_set(precision p, void *array, size_t i, double value) {
    if (p == SINGLE)
        ((float *)array)[i] = (float)value;
    else
        ((double *)array)[i] = value;
}

static inline double real_get(precision p, const void *array, size_t i) {
    return p == SINGLE ? (double)((const float *)array)[i] : ((const double *)array)[i];
}

static inline void *real_at(precision p, const void *array, size_t i) {
    return (char *)array + i * real_bytes(p);
}

static inline size_t round_up(size_t n, size_t multiple) {
    return (n + multiple - 1) / multiple * multiple;
}

static inline double square(double x) {
    return x * x;
}

static inline double squared_modulus(double complex z) {
    return square(creal(z)) + square(cimag(z));
}

static inline double dot3(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double norm3(const double a[3]) {
    return sqrt(dot3(a, a));
}

static inline void subtract3(const double a[3], const double b[3], double difference[3]) {
    for (int i = 0; i < 3; i++) difference[i] = a[i] - b[i];
}

static inline void cross3(const double a[3], const double b[3], double product[3]) {
    for (int i = 0; i < 3; i++)
        product[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

/* Scrambles the bits of x (Steele, Lea and Flood, "Fast splittable pseudorandom number generators"). */
static inline uint64_t hash64(uint64_t x) {
    x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
    return x ^ (x >> 31);
}

/* The next number in [0, 1) of the stream that any seed in `state` starts. */
static inline double random_uniform(uint64_t *state) {
    *state += UINT64_C(0x9e3779b97f4a7c15);
    return (double)(hash64(*state) >> 11) * 0x1p-53;
}

#endif
