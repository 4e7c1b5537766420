#include "mesh/prepare/rotation.h"

static void turn_about(int axis, double degrees, double *points, size_t count) {
    const bool is_right_angle = fmod(degrees, 90) == 0;
    const double radians = degrees * PI / 180;
    const double c = is_right_angle ? round(cos(radians)) : cos(radians);
    const double s = is_right_angle ? round(sin(radians)) : sin(radians);
    for (double *p = points; p < points + 3 * count; p += 3) {
        const double u = p[(axis + 1) % 3], v = p[(axis + 2) % 3];
        p[(axis + 1) % 3] = c * u - s * v;
        p[(axis + 2) % 3] = s * u + c * v;
    }
}

void rotate_points(const double degrees[3], double *points, size_t count) {
    for (int axis = 0; axis < 3; axis++)
        if (degrees[axis] != 0) turn_about(axis, degrees[axis], points, count);
}
