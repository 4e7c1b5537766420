#include "rcs/results.h"

/* The pairs of received and incident polarisation that were solved, in the order vv, hv, vh, hh. */
typedef struct channels {
    int count;
    polarisation received[4], incident[4];
} channels;

static channels channels_of(const settings *s) {
    channels c = {0};
    for (int i = 0; i < 4; i++)
        if (settings_solves(s, (polarisation)(i / 2))) {
            c.received[c.count] = (polarisation)(i % 2);
            c.incident[c.count++] = (polarisation)(i / 2);
        }
    return c;
}

static void write_header(output *o, const channels *c) {
    char names[4][3];
    for (int i = 0; i < c->count; i++)
        (void)snprintf(names[i], sizeof names[i], "%c%c", "vh"[c->received[i]], "vh"[c->incident[i]]);
    output_print(o, "freq_hz,theta_deg,phi_deg");
    for (int i = 0; i < c->count; i++) output_print(o, ",rcs_%s_dbsm", names[i]);
    for (int i = 0; i < c->count; i++) output_print(o, ",s_%s_re,s_%s_im", names[i], names[i]);
    output_print(o, "\n");
}

static void write_row(output *o, const settings *s, const channels *c, const amplitude *results,
                      int frequency, size_t direction) {
    double complex values[4];
    for (int i = 0; i < c->count; i++)
        values[i] = results[results_index(s, frequency, direction, c->incident[i])].received[c->received[i]];
    output_print(o, "%.14g,%.12g,%.12g", s->frequencies.values[frequency],
                 s->theta.values[direction / (size_t)s->phi.count],
                 s->phi.values[direction % (size_t)s->phi.count]);
    for (int i = 0; i < c->count; i++) output_print(o, ",%.5f", acefmm_dbsm(values[i]));
    for (int i = 0; i < c->count; i++) output_print(o, ",%.8e,%.8e", creal(values[i]), cimag(values[i]));
    output_print(o, "\n");
}

void csv_write(output *o, const settings *s, const amplitude *results) {
    const channels c = channels_of(s);
    write_header(o, &c);
    for (int f = 0; f < s->frequencies.count; f++)
        for (size_t d = 0; d < settings_directions(s) && !o->failure; d++) write_row(o, s, &c, results, f, d);
}
