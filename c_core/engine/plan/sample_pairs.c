#include "engine/plan/sample_pairs.h"

#include "engine/design.h"

#include <stdlib.h>

/* Charges spread over two triangles act, in their low moments, like two at this share of the radius. An error
   margin (docs/tuning.md). */
static const double charge_distance = 0.45;

/* The step of the finite differences at a point, in boxes or, if that is less, in radians of the wave. It is
   small enough to be a derivative to 1e-3, and large enough for a third one to keep digits. Chosen, not
   fitted. */
static const double difference_step = 0.015;

/* The squared width below which all pairs count as equally wide, so that points at their boxes' centres are
   still drawn. Chosen, not fitted. */
static const double least_width = 0.01;

/* Corner pairs draw each coordinate from these shares of the samples, at opposite ends. Three of the last
   make a pair in a few hundred million, which still rules the error of plane waves in large boxes. Error
   margins. */
enum { TAILS = 4 };
static const double tails[TAILS] = {1, 0.35, 0.12, 0.04};

/* Consecutive pairs share an offset. Any odd stride that is not near 0 or 64 takes them through unlike
   choices of three tails. */
enum { TAIL_STRIDE = 23 };

/* Where the upper levels cannot translate, the top one has far more offsets than the usual 316. Beyond the
   first number, those that lie so many boxes farther than the nearest offer fewer candidates, lest drawing
   take longer than all the rest of a plan. Their errors are the smallest. Chosen. */
enum { MANY_OFFSETS = 2048 };
static const double well_beyond = 3;

void random_direction(uint64_t *state, double direction[3]) {
    const double z = 2 * random_uniform(state) - 1, azimuth = 2 * PI * random_uniform(state);
    direction[0] = sqrt(1 - z * z) * cos(azimuth);
    direction[1] = sqrt(1 - z * z) * sin(azimuth);
    direction[2] = z;
}

/* Replaces each point by a difference of two, `step` to either side. */
static void differentiate(stencil *s, double step, uint64_t *state) {
    double direction[3];
    random_direction(state, direction);
    for (int i = 0; i < s->count; i++) {
        for (int axis = 0; axis < 3; axis++) {
            s->points[s->count + i][axis] = s->points[i][axis] - step * direction[axis];
            s->points[i][axis] += step * direction[axis];
        }
        s->weights[i] /= 2 * step;
        s->weights[s->count + i] = -s->weights[i];
    }
    s->count *= 2;
}

stencil stencil_of(const level_geometry *g, error_mode mode, translation_end end, int sample) {
    const element_sample *element = &g->samples[end][sample];
    const int derivatives = derivatives_at(g->request, mode, end);
    const double step = difference_step / fmax(1, electrical_size(g->request, g->box_size));
    uint64_t state = hash64(2 * (uint64_t)sample + end);
    stencil s = {.count = 1, .weights = {1}};
    random_direction(&state, s.points[0]);
    const double stray = derivatives > 0 ? 0 : charge_distance * element->radius;
    for (int axis = 0; axis < 3; axis++)
        s.points[0][axis] = element->position[axis] + stray * s.points[0][axis];
    for (int d = 0; d < derivatives; d++)
        differentiate(&s, fmax(step, d == 0 ? charge_distance * element->radius : 0), &state);
    return s;
}

void stencil_moments(const stencil *s, int order, double half_width, double *moments, double *work) {
    const int terms = moment_count(order);
    for (int a = 0; a < terms; a++) moments[a] = 0;
    for (int i = 0; i < s->count; i++) {
        const double *x = s->points[i];
        moment_basis(order, (double[]){x[0] / half_width, x[1] / half_width, x[2] / half_width}, work);
        for (int a = 0; a < terms; a++) moments[a] += s->weights[i] * work[a];
    }
}

static double squared_gap(const double a[3], const double b[3], double sign) {
    return square(a[0] + sign * b[0]) + square(a[1] + sign * b[1]) + square(a[2] + sign * b[2]);
}

/* Candidate i of an offset pairs source i with this target. */
static int partner_of(local_index offset, int source) {
    return (int)(hash64((uint64_t)offset * LEVEL_SAMPLES + (uint64_t)source) % LEVEL_SAMPLES);
}

/* Grows like the squared error of a series of four or five terms. It only steers the draw, so it need not be
   exact. */
static double risk_of(const level_geometry *g, sample_focus focus, local_index number, const double offset[3],
                      int source) {
    const int target = partner_of(number, source);
    const element_sample *from = &g->samples[SOURCE_END][source], *to = &g->samples[TARGET_END][target];
    double closeness = 0;
    if (focus == CORNER_PAIRS)
        closeness = 1 / dot3(offset, offset);
    else if (focus == WIDE_PAIRS)
        closeness = (squared_gap(to->position, from->position, -1) + square(from->radius + to->radius) +
                     least_width) /
                    dot3(offset, offset);
    else
        closeness = 1 / (focus == CLOSE_SOURCES ? squared_gap(offset, from->position, -1)
                                                : squared_gap(offset, to->position, 1));
    return g->emphasis[number] * square(square(closeness)) * (focus >= WIDE_PAIRS ? 1 : closeness);
}

static bool offset_of(const level_geometry *g, local_index number, double offset[3]) {
    const int64_t *step = g->offsets.offsets[number].step;
    for (int axis = 0; axis < 3; axis++) offset[axis] = (double)step[axis];
    return offset_squared(step) >= g->separation;
}

/* Of an offset's candidates every so many are looked at, and each stands for that many. */
static int stride_of(const level_geometry *g, const double offset[3]) {
    int stride = 1;
    if (norm3(offset) > g->nearest + well_beyond)
        while (stride < LEVEL_SAMPLES && g->offsets.count > stride * MANY_OFFSETS) stride *= 2;
    return stride;
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void move_stencil(stencil *s, int axis, double position) {
    double mean = 0;
    for (int i = 0; i < s->count; i++) mean += s->points[i][axis] / s->count;
    for (int i = 0; i < s->count; i++) s->points[i][axis] += position - mean;
}

/* Draws one coordinate of both ends anew, from the whole of the samples or from opposite tails of them. */
static void redraw_axis(const level_geometry *g, int axis, int count, sample_pair *pairs) {
    double sorted[2][LEVEL_SAMPLES];
    for (int end = 0; end < 2; end++) {
        for (int i = 0; i < LEVEL_SAMPLES; i++) sorted[end][i] = g->samples[end][i].position[axis];
        qsort(sorted[end], LEVEL_SAMPLES, sizeof(double), compare_doubles);
    }
    uint64_t state = (uint64_t)axis;
    for (int n = 0; n < count; n++) {
        const double tail = tails[((TAIL_STRIDE * n) >> (2 * axis)) % TAILS];
        const double depths[2] = {tail * random_uniform(&state), tail * random_uniform(&state)};
        const int upper_end = random_uniform(&state) < 0.5;
        double density = 0;
        for (int i = 0; i < TAILS; i++)
            density +=
                ((fmax(depths[0], depths[1]) < tails[i]) + (fmin(depths[0], depths[1]) > 1 - tails[i])) /
                (2 * TAILS * square(tails[i]));
        pairs[n].weight /= density;
        for (int end = 0; end < 2; end++) {
            const int rank = (int)(depths[end] * LEVEL_SAMPLES);
            move_stencil(&pairs[n].ends[end], axis,
                         sorted[end][end == upper_end ? LEVEL_SAMPLES - 1 - rank : rank]);
        }
    }
}

static double candidate_pairs(const level_geometry *g) {
    double pairs = 0;
    for (const box_offset *o = g->offsets.offsets; o < g->offsets.offsets + g->offsets.count; o++)
        if (offset_squared(o->step) >= g->separation) pairs += LEVEL_SAMPLES * o->pairs;
    return pairs;
}

double sample_pairs_risk(const level_geometry *g, sample_focus focus) {
    double risks = 0, offset[3] = {0};
    for (local_index o = 0; o < g->offsets.count; o++) {
        if (!offset_of(g, o, offset)) continue;
        const int stride = stride_of(g, offset);
        for (int i = o % stride; i < LEVEL_SAMPLES; i += stride)
            risks += stride * g->offsets.offsets[o].pairs * risk_of(g, focus, o, offset, i);
    }
    return risks / candidate_pairs(g);
}

/* Systematic sampling along all candidates, with chances half by their frequency and half by their risk. */
void sample_pairs_draw(const level_geometry *g, error_mode mode, sample_focus focus, int count,
                       sample_pair *pairs) {
    const double all = candidate_pairs(g), risk = sample_pairs_risk(g, focus);
    double offset[3] = {0};
    int drawn = 0;
    double passed = 0;
    for (local_index o = 0; o < g->offsets.count; o++) {
        if (!offset_of(g, o, offset)) continue;
        const int stride = stride_of(g, offset);
        const double frequency = stride * g->offsets.offsets[o].pairs / all;
        for (int i = o % stride; i < LEVEL_SAMPLES; i += stride) {
            const double chance = frequency * (1 + risk_of(g, focus, o, offset, i) / risk) / 2;
            for (passed += chance; drawn < count && drawn + 0.5 < passed * count; drawn++)
                pairs[drawn] = (sample_pair){
                    {stencil_of(g, mode, SOURCE_END, i), stencil_of(g, mode, TARGET_END, partner_of(o, i))},
                    {offset[0], offset[1], offset[2]},
                    frequency / (chance * count)};
        }
    }
    for (; drawn < count; drawn++) pairs[drawn] = (sample_pair){.offset = {2}}; /* no offset was left */
    for (int axis = 0; focus == CORNER_PAIRS && axis < 3; axis++) redraw_axis(g, axis, count, pairs);
}

void stencils_interact(const level_geometry *g, const green *kernel, const double offset[3],
                       const stencil *source, const stencil *targets, int count, double complex *values) {
    enum { BATCH = 512 }; /* distances in one call of the kernel */
    double distances[BATCH], weights[BATCH];
    double complex kernel_values[BATCH];
    int owners[BATCH], filled = 0;
    for (int t = 0; t < count; t++) {
        values[t] = 0;
        for (int i = 0; i < targets[t].count; i++)
            for (int j = 0; j < source->count; j++, filled++) {
                double r[3];
                subtract3(source->points[j], targets[t].points[i], r);
                distances[filled] = g->box_size * sqrt(squared_gap(offset, r, -1));
                weights[filled] = targets[t].weights[i] * source->weights[j];
                owners[filled] = t;
            }
        if (filled == 0) continue;
        if (t + 1 < count && filled + STENCIL_POINTS * STENCIL_POINTS <= BATCH) continue;
        kernel->evaluate(kernel, (size_t)filled, distances, kernel_values);
        for (int i = 0; i < filled; i++) values[owners[i]] += weights[i] * kernel_values[i];
        filled = 0;
    }
}
