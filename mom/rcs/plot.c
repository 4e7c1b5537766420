/* Chooses the curves of a run's plot. The variable with the most values runs along the x axis, and a cut is
   one choice of the other two. */
#include "rcs/chart.h"
#include "rcs/console.h"
#include "rcs/results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum { THETA, PHI, FREQUENCY, VARIABLES };

/* In dB under the peak: how far down the plot goes, and how high a cross-polar curve must come to be drawn.
   Both are chosen for the reader. */
static const double plotted_depth = 70, cross_polar_depth = 30;

typedef struct plot {
    const settings *s;
    const amplitude *results;
    const value_list *lists[VARIABLES];
    int along;
    double x_unit;
    chart chart;
} plot;

#define APPEND(buffer, ...)                                                                                  \
    (void)snprintf((buffer) + strlen(buffer), sizeof(buffer) - strlen(buffer), __VA_ARGS__)

static phrase variable_phrase(const plot *p, int variable, int index) {
    const double value = p->lists[variable]->values[index];
    if (variable == FREQUENCY) return phrase_of(value, "Hz");
    phrase words;
    (void)snprintf(words.text, sizeof words.text, "%s = %g°", variable == THETA ? "θ" : "φ", value);
    return words;
}

static int compare_x(const void *a, const void *b) {
    const double x = ((const chart_point *)a)->x, other = ((const chart_point *)b)->x;
    return (x > other) - (x < other);
}

/* Fills the chart's next curve without counting it, and returns its peak. */
static double trace(plot *p, int cut, polarisation received, polarisation incident) {
    curve *c = &p->chart.curves[p->chart.curve_count];
    int index[VARIABLES] = {0};
    c->dashed = received != incident;
    (void)snprintf(c->label, sizeof c->label, "%c%c", "VH"[received], "VH"[incident]);
    for (int v = 0; v < VARIABLES; v++)
        if (v != p->along && p->lists[v]->count > 1) {
            index[v] = cut % p->lists[v]->count;
            cut /= p->lists[v]->count;
            APPEND(c->label, ", %s", variable_phrase(p, v, index[v]).text);
        }
    double peak = -INFINITY;
    for (int i = 0; i < p->chart.point_count; i++) {
        index[p->along] = i;
        const size_t at =
            results_index(p->s, index[FREQUENCY],
                          (size_t)index[THETA] * (size_t)p->s->phi.count + (size_t)index[PHI], incident);
        c->points[i] = (chart_point){p->lists[p->along]->values[i] / p->x_unit,
                                     acefmm_dbsm(p->results[at].received[received])};
        peak = fmax(peak, c->points[i].y);
    }
    qsort(c->points, (size_t)p->chart.point_count, sizeof *c->points, compare_x);
    return peak;
}

static void trace_cuts(plot *p, int cuts, int shown) {
    double peak = -INFINITY;
    for (int crossed = 0; crossed < 2; crossed++)
        for (int i = 0; i < 2 * shown; i++) {
            const polarisation incident = (polarisation)(i % 2), received = (polarisation)((i + crossed) % 2);
            if (!settings_solves(p->s, incident)) continue;
            const int cut = shown > 1 ? (int)((int64_t)(i / 2) * (cuts - 1) / (shown - 1)) : 0;
            const double top = trace(p, cut, received, incident);
            if (!crossed) peak = fmax(peak, top);
            if (!crossed || top > peak - cross_polar_depth) p->chart.curve_count++;
        }
}

static void choose_x_axis(plot *p) {
    static const char *const frequency_labels[] = {"Frequency (Hz)", "Frequency (kHz)", "Frequency (MHz)",
                                                   "Frequency (GHz)"};
    for (int v = 0; v < VARIABLES; v++)
        if (p->lists[v]->count > p->lists[p->along]->count) p->along = v;
    p->chart.point_count = p->lists[p->along]->count;
    p->chart.x_is_angle = p->along != FREQUENCY;
    p->chart.x_label = p->along == THETA ? "Theta θ (degrees)" : "Phi φ (degrees)";
    if (p->along != FREQUENCY) return;
    double lowest = 0, highest = 0;
    value_list_bounds(p->lists[FREQUENCY], &lowest, &highest);
    size_t power = 0;
    for (; highest >= 1000 * p->x_unit && power + 1 < COUNT_OF(frequency_labels); power++) p->x_unit *= 1000;
    p->chart.x_label = frequency_labels[power];
}

acefmm_status plot_write(output *o, const settings *s, const amplitude *results) {
    chart_point *points = NULL;
    char title[NAME_MAX + 32] = "", subtitle[256] = "";
    plot p = {
        .s = s,
        .results = results,
        .lists = {&s->theta, &s->phi, &s->frequencies},
        .x_unit = 1,
        .chart = {.title = title, .subtitle = subtitle, .y_label = "RCS (dBsm)", .y_depth = plotted_depth}};
    choose_x_axis(&p);
    RCS_TRY(RESIZE(points, MOST_CURVES * p.chart.point_count));
    for (size_t i = 0; i < MOST_CURVES; i++)
        p.chart.curves[i].points = points + i * (size_t)p.chart.point_count;
    const int cuts = s->frequencies.count * (int)settings_directions(s) / p.chart.point_count;
    const int shown = MIN(cuts, MOST_CURVES / (s->polarisations == POL_BOTH ? 4 : 2));
    trace_cuts(&p, cuts, shown);

    const char *slash = strrchr(s->mesh, '/');
    APPEND(title, "%s RCS of %s", s->monostatic ? "Monostatic" : "Bistatic", slash ? slash + 1 : s->mesh);
    for (int i = 0; i < VARIABLES; i++) {
        const int v = (FREQUENCY + i) % VARIABLES;
        if (v != p.along && p.lists[v]->count == 1) APPEND(subtitle, ", %s", variable_phrase(&p, v, 0).text);
    }
    if (!s->monostatic)
        APPEND(subtitle, ", wave from θ = %g°, φ = %g°", s->incident.values[0], s->incident.values[1]);
    if (shown < cuts) APPEND(subtitle, ", %d of %d cuts", shown, cuts);
    if (*subtitle) p.chart.subtitle += strlen(", ");
    chart_write(o, &p.chart);
    free(points);
    return ACEFMM_SUCCESS;
}
