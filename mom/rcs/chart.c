#include "rcs/chart.h"

#include "rcs/escape.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

/* In pixels. */
enum {
    LEFT = 72,
    RIGHT = 752,
    TOP = 68,
    BOTTOM = 428,
    HEIGHT = 484,
    LEGEND = RIGHT + 18,
    LEGEND_TEXT = LEGEND + 32
};

/* Keeps a flat curve off the frame, in the unit of y. */
static const double y_margin = 0.25;

/* Against rounding: the relative width under which the x axis is one value, and the share of a step by which
   a tick may lie outside its axis. */
static const double least_width = 1e-9, tick_slack = 1e-6;

/* Okabe and Ito's colours, which the colour-blind can tell apart. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00"};

typedef struct axis {
    double low, high, step;
    double from, to; /* the pixels of low and high */
} axis;

static double axis_pixel(const axis *a, double value) {
    return a->from + (a->to - a->from) * (fmax(value, a->low) - a->low) / (a->high - a->low);
}

static double round_step(double span, bool is_angle) {
    const double least = span / 9, decade = pow(10, floor(log10(least)));
    if (is_angle && least >= 10) return least <= 15 ? 15 : least <= 30 ? 30 : 45 * ceil(least / 45);
    return decade * (least <= decade ? 1 : least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
}

static axis x_axis(const chart *c) {
    const chart_point *points = c->curves[0].points;
    axis a = {points[0].x, points[c->point_count - 1].x, 0, LEFT, RIGHT};
    if (a.high - a.low <= least_width * fabs(a.high)) {
        a.low -= 1;
        a.high += 1;
    }
    a.step = round_step(a.high - a.low, c->x_is_angle);
    return a;
}

static axis y_axis(const chart *c) {
    axis a = {INFINITY, -INFINITY, 0, BOTTOM, TOP};
    for (int i = 0; i < c->curve_count; i++)
        for (int p = 0; p < c->point_count; p++) {
            a.low = fmin(a.low, c->curves[i].points[p].y);
            a.high = fmax(a.high, c->curves[i].points[p].y);
        }
    a.low = fmax(a.low, a.high - c->y_depth) - y_margin;
    a.high += y_margin;
    a.step = round_step(a.high - a.low, false);
    a.low = floor(a.low / a.step) * a.step;
    a.high = ceil(a.high / a.step) * a.step;
    return a;
}

static void write_text(output *o, double x, double y, const char *attributes, const char *text) {
    output_print(o, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    print_xml_text(o, text);
    output_print(o, "</text>\n");
}

static void write_ticks(output *o, const axis *a, bool horizontal) {
    const double first = ceil(a->low / a->step - tick_slack);
    for (int i = 0; (first + i - tick_slack) * a->step <= a->high; i++) {
        const double value = (first + i) * a->step, at = axis_pixel(a, value);
        char label[32];
        (void)snprintf(label, sizeof label, "%.10g", value);
        if (horizontal) {
            output_print(o, "<path d=\"M%.1f %dV%d\" stroke=\"#ddd\"/>\n", at, TOP, BOTTOM);
            write_text(o, at, BOTTOM + 19, "text-anchor=\"middle\"", label);
        } else {
            output_print(o, "<path d=\"M%d %.1fH%d\" stroke=\"#ddd\"/>\n", LEFT, at, RIGHT);
            write_text(o, LEFT - 8, at + 4.5, "text-anchor=\"end\"", label);
        }
    }
}

/* XML parsers bound the length of an attribute, so a long curve is drawn in stretches. */
static void write_line(output *o, const chart_point *points, int count, const axis *x, const axis *y) {
    enum { STRETCH = 10000, MARKED = 25 };
    for (int first = 0; first + 1 < count; first += STRETCH) {
        output_print(o, "<polyline points=\"");
        for (int p = first; p < count && p <= first + STRETCH; p++)
            output_print(o, "%.1f,%.1f ", axis_pixel(x, points[p].x), axis_pixel(y, points[p].y));
        output_print(o, "\"/>\n");
    }
    for (int p = 0; count <= MARKED && p < count; p++)
        output_print(o,
                     "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" fill=\"white\" stroke-dasharray=\"none\"/>\n",
                     axis_pixel(x, points[p].x), axis_pixel(y, points[p].y));
}

static void write_curves(output *o, const chart *c, const axis *x, const axis *y) {
    size_t drawn[2] = {0, 0}; /* solid, dashed */
    for (int i = 0; i < c->curve_count; i++) {
        const curve *line = &c->curves[i];
        const int legend_y = TOP + 10 + 22 * i;
        output_print(o, "<g fill=\"none\" stroke=\"%s\" stroke-width=\"1.7\" stroke-linejoin=\"round\"%s>\n",
                     colours[drawn[line->dashed]++ % COUNT_OF(colours)],
                     line->dashed ? " stroke-dasharray=\"5 3\"" : "");
        write_line(o, line->points, c->point_count, x, y);
        output_print(o, "<path d=\"M%d %dh24\"/>\n</g>\n", LEGEND, legend_y);
        write_text(o, LEGEND_TEXT, legend_y + 4.5, "", line->label);
    }
}

void chart_write(output *o, const chart *c) {
    const axis x = x_axis(c), y = y_axis(c);
    int width = 0;
    for (int i = 0; i < c->curve_count; i++)
        width = MAX(width, LEGEND_TEXT + 16 + 7 * (int)strlen(c->curves[i].label));
    output_print(o,
                 "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                 "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
                 "font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n"
                 "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                 width, HEIGHT, width, HEIGHT);
    write_text(o, LEFT, 30, "font-size=\"17\" font-weight=\"bold\"", c->title);
    write_text(o, LEFT, 53, "fill=\"#555\"", c->subtitle);
    write_ticks(o, &x, true);
    write_ticks(o, &y, false);
    write_text(o, (LEFT + RIGHT) / 2.0, BOTTOM + 43, "text-anchor=\"middle\" font-size=\"14\"", c->x_label);
    write_text(o, -(TOP + BOTTOM) / 2.0, 22,
               "text-anchor=\"middle\" font-size=\"14\" transform=\"rotate(-90)\"", c->y_label);
    output_print(o, "<path d=\"M%d %dH%dV%dH%dZ\" fill=\"none\" stroke=\"#444\"/>\n", LEFT, TOP, RIGHT,
                 BOTTOM, LEFT);
    write_curves(o, c, &x, &y);
    output_print(o, "</svg>\n");
}
