/* How coarsely a file's coordinates were rounded, as their digits show. */
#include "mesh/repair/analysis.h"

#include <float.h>

/* So many nodes are looked at. Chosen: a few hundred show every digit. */
enum { SAMPLED_NODES = 2000 };

/* A format with a fixed count of digits or columns rounds large and negative numbers most, so each sign and
   each of the highest decades is judged by itself. Past MOST_DIGITS the rounding does not matter. */
enum { DECADES = 3, MOST_DIGITS = 8 };

/* Round dimensions also have few digits. They are told from rounded ones by the last digit, which after
   rounding takes nearly all of its ten values, and by the count of digits, since no format keeps fewer than
   this. Both are chosen. */
enum { FEWEST_LAST_DIGITS = 8, FEWEST_DIGITS = 4 };

/* The error that scaling and turning a coordinate there and back can leave, as a share of the largest. */
#define ARITHMETIC_ERROR (64 * DBL_EPSILON)

/* Two points that are each off by half a step along every axis are up to sqrt(3) steps apart. */
#define STEPS_APART 1.75

typedef struct sample {
    double values[3 * SAMPLED_NODES];
    int count;
    double largest;
} sample;

static double file_scale(const repair_options *options) {
    const double scale = norm3(options->to_file[0]);
    return scale > 0 ? scale : 1;
}

void file_position(const repair_options *options, const double point[3], double position[3]) {
    const bool has_moved = norm3(options->to_file[0]) > 0;
    for (int axis = 0; axis < 3; axis++)
        position[axis] = has_moved ? dot3(options->to_file[axis], point) : point[axis];
}

static double single_precision_step(const sample *s) {
    if (s->largest > (double)FLT_MAX) return 0;
    bool needs_all_bits = false;
    for (int i = 0; i < s->count; i++) {
        const double value = s->values[i];
        int exponent = 0;
        if (fabs((double)(float)value - value) > ARITHMETIC_ERROR * s->largest) return 0;
        const double leading_bits = ldexp(frexp((double)(float)value, &exponent), FLT_MANT_DIG - 2);
        needs_all_bits |= leading_bits != floor(leading_bits);
    }
    return needs_all_bits ? (double)FLT_EPSILON * s->largest : 0;
}

/* Of the values from `decade` to ten times that; it may be negative. Returns 0 if they were not rounded. */
static double decimal_step(const sample *s, double decade, double coarsest) {
    for (int digits = 0; digits < MOST_DIGITS; digits++) {
        const double step = fabs(decade) / pow(10, digits);
        unsigned last_digits = 0;
        bool all_fit = true;
        for (int i = 0; i < s->count && all_fit; i++) {
            if (!(s->values[i] / decade >= 1 && s->values[i] / decade < 10)) continue;
            const double steps = round(fabs(s->values[i]) / step);
            all_fit = fabs(fabs(s->values[i]) - steps * step) <= ARITHMETIC_ERROR * s->largest;
            last_digits |= 1U << (int)fmod(steps, 10);
        }
        if (all_fit)
            return step <= coarsest && __builtin_popcount(last_digits) >= FEWEST_LAST_DIGITS ? step : 0;
    }
    return 0;
}

double file_rounding(const mesh *m, const repair_options *options) {
    sample s = {.count = 3 * MIN(m->node_count, SAMPLED_NODES)};
    for (int i = 0; i < s.count; i += 3)
        file_position(options, mesh_node(m, (local_index)((int64_t)i * m->node_count / s.count)),
                      &s.values[i]);
    for (int i = 0; i < s.count; i++) s.largest = fmax(s.largest, fabs(s.values[i]));
    if (!(s.largest > (double)FLT_MIN)) return 0;
    const double highest = pow(10, floor(log10(s.largest))),
                 coarsest = s.largest / pow(10, FEWEST_DIGITS - 1);
    double step = single_precision_step(&s);
    for (int i = 0; i < 2 * DECADES; i++) {
        const int below_highest = i / 2;
        step = fmax(step, decimal_step(&s, (i % 2 ? -highest : highest) / pow(10, below_highest), coarsest));
    }
    return STEPS_APART * step / file_scale(options);
}
