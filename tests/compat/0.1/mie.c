/* mie THETA PHI BOUND <CSV: compares every column of the command's CSV with the Mie series of a conducting
   sphere with a radius of 1 m, centred on (0.3, -0.2, 0.5) m. Off the origin, the phases depend on every
   angle and on the time convention. The angles are where the wave comes from; THETA may be `monostatic`.
   BOUND is on the relative L2 error of the amplitudes, each frequency weighing the same. */
#include "reference.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TERMS = 10, MOST_COLUMNS = 64, MOST_VALUES = 8000, LINE_BYTES = 4096 };
static const double pi = 3.141592653589793, light = 299792458, centre[3] = {0.3, -0.2, 0.5};

static char header[LINE_BYTES], *names[MOST_COLUMNS];
static double row[MOST_COLUMNS];
static int columns;

/* The unit vectors of a direction. */
enum { V, H, OUTWARD };
typedef struct frame {
    double axes[3][3];
} frame;

static frame frame_of(double theta, double phi) {
    const double t = theta * pi / 180, p = phi * pi / 180;
    return (frame){{{cos(t) * cos(p), cos(t) * sin(p), -sin(t)},
                    {-sin(p), cos(p), 0},
                    {sin(t) * cos(p), sin(t) * sin(p), cos(t)}}};
}

static double dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The sum is over electric and magnetic multipoles, in a form that needs no plane of scattering. With u the
   cosine of the angle of scattering, `first` and `second` hold derivatives of the Legendre polynomials. */
static double complex amplitude(double k, const frame *in, int sent, const frame *out, int received) {
    const double *from = in->axes[OUTWARD], *to = out->axes[OUTWARD], u = -dot(from, to);
    const double electric = dot(in->axes[sent], out->axes[received]);
    const double electric_across = -dot(in->axes[sent], to) * dot(out->axes[received], from);
    const double sign = sent == received ? -1 : 1;
    const double magnetic = sign * dot(in->axes[1 - sent], out->axes[1 - received]);
    const double magnetic_across = -sign * dot(in->axes[1 - sent], to) * dot(out->axes[1 - received], from);
    double first[TERMS + 2] = {0, 1}, second[TERMS + 2] = {0, 0};
    double complex xi[TERMS + 2] = {I * cexp(-I * k), (I / k - 1) * cexp(-I * k)}, sum = 0; /* x h2(x) */
    for (int n = 1; n <= TERMS && n <= 4 + 3 * k; n++) {
        const double complex slope = xi[n - 1] - n * xi[n] / k;
        sum += (2.0 * n + 1) / (n * (n + 1)) *
               (creal(slope) / slope * (first[n] * electric + second[n] * electric_across) +
                creal(xi[n]) / xi[n] * (first[n] * magnetic + second[n] * magnetic_across));
        xi[n + 1] = (2 * n + 1) / k * xi[n] - xi[n - 1];
        first[n + 1] = ((2 * n + 1) * u * first[n] - (n + 1) * first[n - 1]) / n;
        second[n + 1] = second[n - 1] + (2 * n + 1) * first[n];
    }
    return -I / k * sum * cexp(I * k * (dot(from, centre) + dot(to, centre)));
}

/* The value in the row of the column with this name, in which %s stands for `pair`; NaN if there is none. */
static double cell(const char *format, const char *pair) {
    char name[32];
    (void)snprintf(name, sizeof name, format, pair);
    for (int c = 0; c < columns; c++)
        if (strcmp(names[c], name) == 0) return row[c];
    return NAN;
}

static bool read_row(void) {
    char line[LINE_BYTES], *at = line;
    if (!fgets(line, sizeof line, stdin)) return false;
    for (int c = 0; c < columns; c++) {
        row[c] = strtod(at, &at);
        EXPECT(isfinite(row[c]) && *at++ == (c + 1 < columns ? ',' : '\n'));
    }
    return true;
}

int main(int argc, char **argv) {
    static double complex got[MOST_VALUES], exact[MOST_VALUES];
    int count = 0;
    EXPECT(argc == 4 && fgets(header, sizeof header, stdin) != NULL);
    for (char *name = strtok(header, ",\n"); name && columns < MOST_COLUMNS; name = strtok(NULL, ",\n"))
        names[columns++] = name;
    while (read_row()) {
        const double k = 2 * pi * cell("freq_hz", "") / light;
        const frame out = frame_of(cell("theta_deg", ""), cell("phi_deg", ""));
        const frame in =
            strcmp(argv[1], "monostatic") == 0 ? out : frame_of(strtod(argv[1], NULL), strtod(argv[2], NULL));
        for (int i = 0; i < 4; i++) {
            const char pair[] = {"vh"[i % 2], "vh"[i / 2], 0};
            const double decibels = cell("rcs_%s_dbsm", pair), scale = 1 / fmin(k * k, 1);
            const double complex s = cell("s_%s_re", pair) + I * cell("s_%s_im", pair);
            if (isnan(decibels)) continue;
            EXPECT(count < MOST_VALUES);
            EXPECT(fabs(decibels - fmax(-300, 10 * log10(4 * pi * cabs(s) * cabs(s)))) <= 1e-3);
            got[count] = scale * s;
            exact[count++] = scale * amplitude(k, &in, i / 2, &out, i % 2);
        }
    }
    EXPECT(count > 0 && is_close(count, got, exact, strtod(argv[3], NULL)));
    return 0;
}
