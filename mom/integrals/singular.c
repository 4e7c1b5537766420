#include "integrals/singular.h"

/* The fields of the other triangle are singular at start + (at + i sqrt(squared_offset)) span. */
typedef struct singular_point {
    double at, squared_offset;
} singular_point;

typedef struct opposite_edge {
    const test_triangle *test;
    const singular_loops *loops;
    piece_batch *batch;
    edge_owner owner;
    double corners[2][3][3]; /* by edge_owner */
    int terms;
    double weight;
    double complex *entries;

    double start[3], span[3];
    double longest_piece;
    bool touches[2]; /* the other triangle, at its start and its end */
    int singular_count;
    singular_point singular[6];
} opposite_edge;

static void run_batch(const singular_loops *loops, const test_triangle *test, edge_owner owner,
                      piece_batch *batch) {
    if (batch->count > 0) loops->integrate[owner](test, batch);
    batch->count = batch->most_terms = 0;
}

/* Queues the rule over the stretch from `from` to `to`, a lane for each smooth.count of its nodes. */
static void queue_piece(const opposite_edge *edge, const line_rule *rule, double from, double to) {
    piece_batch *batch = edge->batch;
    const int per_lane = edge->test->rules->smooth.count;
    for (int first = 0; first < rule->count; first += per_lane) {
        const int lane = batch->count++;
        for (int c = 0; c < 3; c++) {
            for (int a = 0; a < 2; a++) batch->test[c][a][lane] = edge->corners[TEST_EDGE][c][a];
            for (int a = 0; a < 3; a++) batch->source[c][a][lane] = edge->corners[SOURCE_EDGE][c][a];
        }
        for (int n = 0; n < per_lane; n++) {
            const double at = from + (to - from) * rule->at[first + n];
            for (int a = 0; a < 3; a++) batch->nodes[n][a][lane] = edge->start[a] + at * edge->span[a];
            batch->nodes[n][3][lane] = edge->weight * fabs(to - from) * rule->weights[first + n];
        }
        batch->terms[lane] = edge->terms;
        batch->entries[lane] = edge->entries;
        batch->most_terms = MAX(batch->most_terms, edge->terms);
        if (batch->count == edge->loops->lanes) run_batch(edge->loops, edge->test, edge->owner, batch);
    }
}

static bool is_clear(const opposite_edge *edge, double from, double to) {
    const double *ellipse = edge->test->rules->ellipse;
    const double middle = (from + to) / 2, squared_half = square((to - from) / 2);
    bool clear = to - from <= edge->longest_piece;
    for (int i = 0; i < edge->singular_count; i++) {
        const singular_point *s = &edge->singular[i];
        clear &= square(s->at - middle) * ellipse[1] + s->squared_offset * ellipse[0] >=
                 squared_half * ellipse[0] * ellipse[1];
    }
    if (edge->touches[0] && from > 0) clear &= square(middle) >= squared_half * ellipse[0];
    if (edge->touches[1] && to < 1) clear &= square(1 - middle) >= squared_half * ellipse[0];
    return clear && !(edge->touches[0] && edge->touches[1] && to - from == 1);
}

/* A piece this many times shorter than the tolerance, in lengths of its edge, holds too little of the
   integral to be worth halving. Chosen. */
static const double shortest_piece_divisor = 64;

/* NOLINTNEXTLINE(misc-no-recursion): each call halves the piece, down to a fraction of the tolerance */
static void cut_edge(const opposite_edge *edge, double from, double to) {
    const pair_rules *rules = edge->test->rules;
    if (!is_clear(edge, from, to) && to - from > rules->tolerance / shortest_piece_divisor) {
        cut_edge(edge, from, (from + to) / 2);
        cut_edge(edge, (from + to) / 2, to);
    } else if (edge->touches[0] && from == 0) {
        queue_piece(edge, &rules->logarithmic, from, to);
    } else if (edge->touches[1] && to == 1) {
        queue_piece(edge, &rules->logarithmic, to, from);
    } else {
        queue_piece(edge, &rules->smooth, from, to);
    }
}

/* Lines are parallel if the square of their angle's sine is under this, some fifty roundings. Chosen. */
static const double parallel_squared_sine = 1e-14;

/* Where the edge's line passes a side of the other triangle, unless it does so beyond that side's ends. */
static void note_side(opposite_edge *edge, const double to_corner[3], const double side[3]) {
    const double across = dot3(edge->span, side), own = dot3(edge->span, edge->span),
                 other = dot3(side, side);
    const double on_edge = dot3(to_corner, edge->span), on_side = dot3(to_corner, side);
    const double skew = own * other - square(across), place = on_edge * across - on_side * own;
    if (place <= 0 || place >= skew || skew < parallel_squared_sine * own * other) return;
    double normal[3];
    cross3(edge->span, side, normal);
    edge->singular[edge->singular_count++] = (singular_point){(on_edge * other - on_side * across) / skew,
                                                              square(dot3(to_corner, normal) / skew) * other};
}

/* `places` tells for each corner of the other triangle which corner of this one it is, or holds -1. */
static void integrate_edge(opposite_edge *edge, int apex, const int places[3]) {
    const int ends[2] = {(apex + 1) % 3, (apex + 2) % 3};
    double(*own)[3] = edge->corners[edge->owner], (*other)[3] = edge->corners[1 - edge->owner];
    for (int a = 0; a < 3; a++) edge->start[a] = own[ends[0]][a];
    subtract3(own[ends[1]], edge->start, edge->span);
    const double inverse = 1 / dot3(edge->span, edge->span);
    edge->longest_piece = edge->test->rules->piece_phase / edge->test->phase * sqrt(inverse);
    edge->singular_count = 0;
    bool on_edge[3];
    for (int c = 0; c < 3; c++) on_edge[c] = places[c] >= 0 && places[c] != apex;
    for (int i = 0; i < 2; i++)
        edge->touches[i] = places[0] == ends[i] || places[1] == ends[i] || places[2] == ends[i];
    for (int c = 0; c < 3; c++) {
        if (on_edge[c]) continue;
        double to_corner[3], side[3];
        subtract3(other[c], edge->start, to_corner);
        const double at = dot3(to_corner, edge->span) * inverse;
        edge->singular[edge->singular_count++] =
            (singular_point){at, dot3(to_corner, to_corner) * inverse - square(at)};
        subtract3(other[(c + 1) % 3], other[c], side);
        if (!on_edge[(c + 1) % 3]) note_side(edge, to_corner, side);
    }
    cut_edge(edge, 0, 1);
}

bool singular_applies(const test_triangle *test, const near_source *source) {
    if (source->shared != 1) return source->shared > 1;
    const int apex = source->twins[0] >= 0 ? 0 : source->twins[1] >= 0 ? 1 : 2, twin = source->twins[apex];
    const double *a = source->corners[(apex + 1) % 3], *b = source->corners[(apex + 2) % 3];
    const double *origin = test->corners[twin];
    double crossing[2],
        turns[2]; /* the way in which the source meets the plane, against the test's two sides */
    for (int i = 0; i < 2; i++)
        crossing[i] = fabs(b[2]) * (a[i] - origin[i]) + fabs(a[2]) * (b[i] - origin[i]);
    for (int side = 0; side < 2; side++) {
        const double *end = test->corners[(twin + 1 + side) % 3];
        turns[side] = (end[0] - origin[0]) * crossing[1] - (end[1] - origin[1]) * crossing[0];
    }
    return !((a[2] * b[2] < 0) & (turns[0] > 0) & (turns[1] < 0));
}

void singular_add(singular_queue *queue, const test_triangle *test, const near_source *source, precision p,
                  double complex *entries) {
    int apex = 0, places[2][3] = {{0}, {-1, -1, -1}};
    for (int c = 0; c < 3; c++) {
        places[TEST_EDGE][c] = source->twins[c];
        if (source->twins[c] < 0) continue;
        places[SOURCE_EDGE][source->twins[c]] = c;
        apex = c;
    }
    opposite_edge edge;
    edge.test = test;
    edge.loops = queue->loops[p];
    edge.terms = rules_terms(test->rules, test->phase * source->diameter);
    edge.entries = entries;
    edge.weight = source->shared == 3 ? 2 : 1;
    for (int c = 0; c < 3; c++) {
        const double corner[3] = {test->corners[c][0], test->corners[c][1], 0};
        subtract3(corner, source->corners[apex], edge.corners[TEST_EDGE][c]);
        subtract3(source->corners[c], source->corners[apex], edge.corners[SOURCE_EDGE][c]);
    }
    for (edge_owner owner = TEST_EDGE; owner <= (source->shared == 3 ? TEST_EDGE : SOURCE_EDGE); owner++) {
        edge.owner = owner;
        edge.batch = &queue->batches[p][owner];
        integrate_edge(&edge, owner == TEST_EDGE ? source->twins[apex] : apex, places[owner]);
    }
}

void singular_flush(singular_queue *queue, const test_triangle *test) {
    for (precision p = SINGLE; p <= DOUBLE; p++)
        for (edge_owner owner = TEST_EDGE; owner <= SOURCE_EDGE; owner++)
            run_batch(queue->loops[p], test, owner, &queue->batches[p][owner]);
}
