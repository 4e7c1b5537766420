/* A line chart as SVG. */
#ifndef RCS_CHART_H
#define RCS_CHART_H

#include "rcs/output.h"

enum { MOST_CURVES = 12, LABEL_BYTES = 96 };

typedef struct chart_point {
    double x, y;
} chart_point;

typedef struct curve {
    char label[LABEL_BYTES];
    bool dashed;
    chart_point *points; /* x ascends */
} curve;

typedef struct chart {
    const char *title, *subtitle, *x_label, *y_label;
    bool x_is_angle; /* ticks then fall on multiples of 15 or 30 degrees where they can */
    double y_depth;  /* what lies further than this under the highest point is drawn on the bottom edge */
    int point_count, curve_count; /* at least one of each */
    curve curves[MOST_CURVES];
} chart;

void chart_write(output *o, const chart *c);

#endif
