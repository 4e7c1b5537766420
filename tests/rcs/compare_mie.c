/* Prints the error of a CSV of acefmm-rcs against the Mie series of a sphere about the origin. For each
   incident polarisation, the RCS compared is the sum over both received ones, which has no exact nulls. The
   exit status is 1 if a mean error exceeds the limit, or the complex amplitudes are as far off. */
#include "support/mie.h"
#include "table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] = "compare_mie CSV RADIUS [LIMIT_DB [monostatic | THETA PHI]]";

/* The unit vectors theta^, phi^ and r^. */
typedef struct frame {
    double axes[3][3];
} frame;

static frame frame_at(double theta, double phi) {
    const double ct = cos(theta), st = sin(theta), cp = cos(phi), sp = sin(phi);
    return (frame){{{ct * cp, ct * sp, -st}, {-sp, cp, 0}, {st * cp, st * sp, ct}}};
}

static frame frame_at_degrees(double theta, double phi) {
    return frame_at(theta * PI / 180, phi * PI / 180);
}

/* The series is for a wave from +z with E along x, so the observer's axes are turned into the wave's. */
static void exact_amplitudes(double k, double radius, const frame *wave, int incident, const frame *observer,
                             double complex received[2]) {
    double turned[3][3];
    for (int a = 0; a < 3; a++) {
        turned[a][0] = dot3(observer->axes[a], wave->axes[incident]);
        turned[a][1] = dot3(observer->axes[a], wave->axes[1 - incident]) * (incident ? -1 : 1);
        turned[a][2] = dot3(observer->axes[a], wave->axes[2]);
    }
    const double theta = atan2(hypot(turned[2][0], turned[2][1]), turned[2][2]),
                 phi = atan2(turned[2][1], turned[2][0]);
    const frame local = frame_at(theta, phi);
    double complex series[2];
    mie_amplitudes(k, radius, theta, series);
    for (int p = 0; p < 2; p++)
        received[p] = dot3(turned[p], local.axes[0]) * cos(phi) * series[0] -
                      dot3(turned[p], local.axes[1]) * sin(phi) * series[1];
}

/* A null `wave` comes from the observer. */
static bool compare(const table *t, double radius, const frame *wave, int incident, double limit) {
    errors e = {0};
    double difference = 0, norm = 0;
    for (size_t i = 0; i < t->rows; i++) {
        const double *row = table_row(t, i);
        const frame observer = frame_at_degrees(row[THETA_COLUMN], row[PHI_COLUMN]);
        double complex exact[2];
        exact_amplitudes(2 * PI * row[FREQUENCY_COLUMN] / 299792458, radius, wave ? wave : &observer,
                         incident, &observer, exact);
        const double power = squared_modulus(exact[0]) + squared_modulus(exact[1]);
        double cross_section = 0;
        for (int p = 0; p < 2; p++) {
            const double *s = row + table_amplitude_column(t, p, incident);
            cross_section += pow(10, row[table_rcs_column(t, p, incident)] / 10);
            difference += squared_modulus(CMPLX(s[0], s[1]) - exact[p]);
        }
        norm += power;
        errors_add(&e, 10 * log10(cross_section / (4 * PI * power)));
    }
    const bool passes = errors_print(&e, incident ? "h against Mie" : "v against Mie", limit);
    if (sqrt(difference / norm) <= pow(10, limit / 10) - 1) return passes;
    printf("the complex amplitudes differ by %.2g of their norm\n", sqrt(difference / norm));
    return false;
}

int main(int argc, char **argv) {
    SCRATCH(memory);
    const bool monostatic = argc == 5 && strcmp(argv[4], "monostatic") == 0;
    if (argc != 3 && argc != 4 && argc != 6 && !monostatic) give_up("usage", usage);
    const table t = table_read(&memory, argv[1]);
    const double radius = strtod(argv[2], NULL), limit = argc > 3 ? strtod(argv[3], NULL) : INFINITY;
    const frame wave =
        argc == 6 ? frame_at_degrees(strtod(argv[4], NULL), strtod(argv[5], NULL)) : frame_at(0, 0);
    int compared = 0, failed = 0;
    for (int incident = 0; incident < 2; incident++)
        if (table_amplitude_column(&t, 0, incident) >= 0) {
            compared++;
            failed += !compare(&t, radius, monostatic ? NULL : &wave, incident, limit);
        }
    if (compared == 0) give_up(argv[1], "has no amplitudes");
    return failed > 0;
}
