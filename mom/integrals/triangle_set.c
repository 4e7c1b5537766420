#include "integrals/triangle_set.h"

#include <string.h>

typedef struct sorted_triangle {
    const double *corners[3];
    const test_weights *weights;
    int tip, winding;
} sorted_triangle;

static int precedes(const double a[3], const double b[3]) {
    return (a[0] < b[0]) | ((a[0] == b[0]) & ((a[1] < b[1]) | ((a[1] == b[1]) & (a[2] < b[2]))));
}

/* Without branches, which could not be predicted. */
static sorted_triangle sort_half(const rwg_function *f, int side) {
    const int swapped = precedes(f->ends[1], f->ends[0]);
    const double *low = f->ends[swapped], *high = f->ends[1 - swapped], *tip = f->tips[side];
    const int after_low = precedes(low, tip), after_high = precedes(high, tip);
    sorted_triangle t = {.weights = &f->weights[side], .tip = after_low + after_high};
    t.corners[0] = t.corners[1] = t.corners[2] = tip;
    t.corners[1 - after_low] = low;
    t.corners[2 - after_high] = high;
    t.winding = f->winding[side] * (1 - 2 * ((swapped + t.tip) & 1));
    return t;
}

static uint64_t hash_corners(const sorted_triangle *t) {
    uint64_t hash = 0;
    for (int i = 0; i < 3; i++) {
        const double sum = t->corners[0][i] + t->corners[1][i] + t->corners[2][i] + 0.0; /* never -0 */
        uint64_t bits = 0;
        memcpy(&bits, &sum, sizeof bits);
        hash = (hash << 21 | hash >> 43) + bits;
    }
    return hash64(hash);
}

static bool matches(const triangle_set *set, int known, const sorted_triangle *t, bool for_testing) {
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < 3; i++)
            if (set->corners[c][i][known] != t->corners[c][i]) return false;
    const test_weights *a = set->weights[known], *b = t->weights;
    return !for_testing ||
           (set->windings[known] == t->winding && a->l == b->l && a->m == b->m && a->k == b->k);
}

static int16_t append(triangle_set *set, const sorted_triangle *t) {
    const int index = set->count++;
    double squared[3] = {0};
    for (int i = 0; i < 3; i++) {
        const double centre = (t->corners[0][i] + t->corners[1][i] + t->corners[2][i]) * (1.0 / 3);
        for (int c = 0; c < 3; c++) {
            set->corners[c][i][index] = t->corners[c][i];
            squared[c] += square(t->corners[c][i] - centre);
        }
    }
    const double longer = MAX(squared[0], squared[1]);
    set->radii[index] = sqrt(MAX(longer, squared[2]));
    set->weights[index] = t->weights;
    set->windings[index] = (int8_t)t->winding;
    set->first_halves[index] = -1;
    return (int16_t)index;
}

/* A function brings two triangles at most, so the hash table is never over a quarter full. */
enum { SLOTS_PER_FUNCTION = 8 };

void triangle_set_collect(triangle_set *set, function_list list, local_index first, int count,
                          bool for_testing) {
    int16_t table[SLOTS_PER_FUNCTION * SET_FUNCTIONS];
    size_t size = SLOTS_PER_FUNCTION;
    while (size < SLOTS_PER_FUNCTION * (size_t)count) size *= 2;
    memset(table, -1, size * sizeof *table);
    set->count = 0;
    for (int half = 0; half < 2 * count; half++) {
        const sorted_triangle t = sort_half(function_at(list, first + half / 2), half % 2);
        if (!t.winding) {
            set->halves[half] = (function_half){SET_TRIANGLES, 0, -1};
            continue;
        }
        size_t at = hash_corners(&t) & (size - 1);
        while (table[at] >= 0 && !matches(set, table[at], &t, for_testing)) at = (at + 1) & (size - 1);
        if (table[at] < 0) table[at] = append(set, &t);
        set->halves[half] = (function_half){table[at], (int16_t)t.tip, set->first_halves[table[at]]};
        set->first_halves[table[at]] = (int16_t)half;
    }
}
