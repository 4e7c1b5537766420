#include "relink/cloud.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

cloud cloud_of(uint64_t seed) {
    cloud c = {.eps = 1e-4, .k = 5, .count = CLOUD_POINTS};
    for (int i = 0; i < CLOUD_POINTS; i++) {
        for (int axis = 0; axis < 3; axis++) c.points[i][axis] = random_uniform(&seed);
        c.charges[i] = cexp(2 * PI * I * random_uniform(&seed));
    }
    return c;
}

int64_t cloud_sum(cloud *c) {
    int64_t ier = -1;
    hfmm3d_s_c_p_(&c->eps, &c->k, &c->count, c->points, c->charges, c->potentials, &ier);
    return ier;
}

double cloud_error(const cloud *c) {
    double complex exact[CLOUD_POINTS] = {0};
    for (int i = 0; i < c->count; i++)
        for (int j = 0; j < c->count; j++) {
            double difference[3];
            subtract3(c->points[i], c->points[j], difference);
            const double r = norm3(difference);
            if (r > 0x1p-52) exact[i] += c->charges[j] * cexp(I * c->k * r) / (4 * PI * r);
        }
    return relative_error(NULL, c->potentials, exact, 2 * (size_t)c->count);
}

const char *cloud_sum_heard(cloud *c, int64_t *ier) {
    static char text[MESSAGE_BYTES];
    FILE *record = tmpfile();
    const int kept = dup(STDERR_FILENO);
    if (!record || kept < 0 || dup2(fileno(record), STDERR_FILENO) < 0) abort();
    *ier = cloud_sum(c);
    if (dup2(kept, STDERR_FILENO) < 0 || close(kept) != 0 || fseek(record, 0, SEEK_SET) != 0) abort();
    text[fread(text, 1, sizeof text - 1, record)] = '\0';
    (void)fclose(record);
    return text;
}

bool cloud_has_plan(cloud *c, const char *which) {
    int64_t ier = -1;
    setenv("ACEFMM_RELINK_VERBOSE", "1", 1);
    const char *heard = cloud_sum_heard(c, &ier);
    unsetenv("ACEFMM_RELINK_VERBOSE");
    return ier == 0 && cloud_error(c) <= c->eps && strstr(heard, which);
}
