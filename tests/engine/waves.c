/* Filters and translators against exact plane waves, with matrices and with FFTs, on each instruction set. */
#include "mlfma/translator.h"
#include "support/check.h"

#include <stdlib.h>

static const double complex wavenumber = 2 * PI;

/* The pattern of a point source at `at`: a scalar, or the theta and phi parts of a dipole's. */
static void *pattern_of(pool *owner, const wave_format *f, const double at[3], int sign) {
    const double dipole[3] = {0.3, -0.5, 0.8};
    const size_t fields = f->transverse ? 2 : 1;
    void *pattern = NULL;
    REQUIRE(NEW_BYTES(owner, pattern, (size_t)f->grid->samples * fields,
                      SAMPLE_REALS * real_bytes(f->precision)));
    for (int s = 0; s < f->grid->samples; s++)
        for (int image = 0; image < IMAGES; image++) {
            double d[3], theta[3];
            wave_grid_direction(f->grid, s, image, d);
            const double phi[3] = {-d[1] / hypot(d[0], d[1]), d[0] / hypot(d[0], d[1]), 0};
            cross3(phi, d, theta);
            for (size_t field = 0; field < fields; field++)
                sample_set(f->precision, pattern, (size_t)s * fields + field, image,
                           cexp(sign * I * f->k * dot3(d, at)) *
                               (f->transverse ? dot3(dipole, field ? phi : theta) : 1));
        }
    return pattern;
}

static double complex inner_product(precision p, const void *a, const void *b, int samples) {
    double complex sum = 0;
    for (size_t s = 0; s < (size_t)samples; s++)
        for (int image = 0; image < IMAGES; image++)
            sum += sample_get(p, a, s, image) * sample_get(p, b, s, image);
    return sum;
}

static void test_filter(precision p, bool uniform, bool transverse, int cut) {
    SCRATCH(scratch);
    enum { CHILD = 12, PARENT = 15, DIGIT = 6 };
    wave_grid coarse, fine;
    REQUIRE(wave_grid_create(&scratch, CHILD, uniform, &coarse));
    REQUIRE(wave_grid_create(&scratch, PARENT, uniform, &fine));
    const wave_format child = {&coarse, p, transverse, wavenumber, 1},
                      parent = {&fine, p, transverse, wavenumber, 2};
    const int fields = transverse ? 2 : 1;
    const double bound = p == SINGLE ? 3e-6 : 1e-11;
    wave_filter filter;
    REQUIRE(wave_filter_create(&scratch, &parent, &coarse, &filter));
    void *work = NULL, *up = NULL, *down = NULL;
    REQUIRE(NEW_BYTES(&scratch, work, wave_filter_work_bytes(&filter), 1));
    REQUIRE(NEW_BYTES(&scratch, up, fine.samples * fields, SAMPLE_REALS * real_bytes(p)));
    REQUIRE(NEW_BYTES(&scratch, down, coarse.samples * fields, SAMPLE_REALS * real_bytes(p)));
    const void *source = pattern_of(&scratch, &child, (double[]){0.4, -0.2, 0.3}, 1);
    const void *expected = pattern_of(&scratch, &parent, (double[]){-0.1, 0.3, 0.8}, 1);
    const void *incoming = pattern_of(&scratch, &parent, (double[]){0.1, 0.2, 0.7}, -1);
    const ring_range shares[2] = {{0, cut}, {cut, PARENT}};
    for (int i = cut > 0 ? 0 : 1; i < 2; i++) {
        wave_filter_m2m(&filter, DIGIT, shares[i], source, up, fields, work);
        wave_filter_l2l(&filter, DIGIT ^ 7, shares[i], incoming, down, fields, work); /* the same phases */
    }
    double worst = 0;
    for (size_t i = 0; i < (size_t)fine.samples * (size_t)fields * SAMPLE_REALS; i++)
        worst = worst_of(worst, fabs(real_get(p, up, i) - real_get(p, expected, i)));
    CHECK_BELOW(worst, bound);
    const double complex above = inner_product(p, up, incoming, fine.samples * fields);
    CHECK_BELOW(cabs(inner_product(p, source, down, coarse.samples * fields) / above - 1), bound);
}

static void test_translator(double box_size, int truncation, bool uniform) {
    SCRATCH(scratch);
    wave_grid grid;
    REQUIRE(wave_grid_create(&scratch, truncation / 2 + 1, uniform, &grid));
    const wave_format format = {&grid, DOUBLE, false, wavenumber, box_size};
    bool *wanted = NULL;
    REQUIRE(NEW(&scratch, wanted, grid.samples));
    for (int s = 0; s < grid.samples; s++) wanted[s] = true;
    translator_table table;
    REQUIRE(
        translator_table_create(&scratch, 1, &format, truncation, (int64_t[]){3, 0, 2}, 1, wanted, &table));
    const double d[3] = {0.5 * box_size, -0.6 * box_size, 0.2 * box_size};
    const double r = norm3((double[]){3 * box_size + d[0], d[1], 2 * box_size + d[2]});
    const double complex got =
        inner_product(DOUBLE, table.values, pattern_of(&scratch, &format, d, -1), grid.samples);
    CHECK_BELOW(cabs(got * 4 * PI * r * cexp(I * wavenumber * r) - 1), 1e-10);
}

int main(void) {
    for (instruction_set isa = ISA_PLAIN; isa <= ISA_AVX512; isa++) {
        CHECK(setenv("ACEFMM_ISA", isa_name(isa), 1) == 0);
        for (int i = 0; i < 16; i++) test_filter(i & 1 ? SINGLE : DOUBLE, i & 2, i & 4, i & 8 ? 4 : 0);
        for (int uniform = 0; uniform < 2; uniform++) {
            test_translator(2, 35, uniform);
            test_translator(14, 115, uniform);
        }
    }
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
