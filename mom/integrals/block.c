#include "integrals/block.h"

#include "integrals/near_singular.h"
#include "integrals/regular.h"
#include "integrals/singular.h"

#include <string.h>

/* A tile of so many rows takes half a megabyte: a cost (docs/tuning.md), chosen; time another with
   bench_integrals_fill. Away from junctions a triangle carries three functions, whose rows share a pass. */
enum { TILE_ROWS = 64, ROWS_AT_ONCE = 3, ZERO_SLOT = SET_STRIDE - 1 };

typedef struct workspace {
    triangle_set tests, sources;
    source_view view;
    singular_queue queue;

    /* For the present test triangle, the sources are sorted by class into slots. */
    int16_t by_slot[SET_STRIDE], slots[SET_TRIANGLES + 1];
    double complex entries[PAIR_ENTRIES * SET_STRIDE];

    double complex tile[TILE_ROWS * SET_FUNCTIONS]; /* row by row, without the scales */
    bool gave_up;                                   /* on a pair, */
    double place[3];                                /* whose smaller triangle has this corner */
} workspace;

struct block_filler {
    double complex k;
    pair_rules rules;
    const regular_loops *regular[2]; /* by precision */
    const near_singular_loops *near_singular[2];
    workspace *workspaces;
    int threads;
};

acefmm_status block_filler_create(pool *owner, double complex k, double tolerance, int threads,
                                  block_filler **created) {
    block_filler *filler = NULL;
    TRY(NEW(owner, filler, 1));
    TRY(NEW(owner, filler->workspaces, threads));
    TRY(pair_rules_create(k, tolerance, &filler->rules));
    filler->k = k;
    filler->threads = threads;
    for (precision p = SINGLE; p <= DOUBLE; p++) {
        filler->regular[p] = SIMD_SELECT(regular_loops, p);
        filler->near_singular[p] = SIMD_SELECT(near_singular_loops, p);
        for (int t = 0; t < threads; t++)
            filler->workspaces[t].queue.loops[p] = SIMD_SELECT(singular_loops, p);
    }
    for (int t = 0; t < threads; t++) filler->workspaces[t].slots[SET_TRIANGLES] = ZERO_SLOT;
    *created = filler;
    return ACEFMM_SUCCESS;
}

/* Class c gets the slots before ends[c]. */
static void sort_sources(workspace *w, int ends[NEAR_CLASS + 1]) {
    const int count = w->sources.count;
    memset(ends, 0, (NEAR_CLASS + 1) * sizeof *ends);
    for (int t = 0; t < count; t++) w->slots[t] = (int16_t)ends[w->view.classes[t]]++;
    int starts[NEAR_CLASS + 1];
    for (int c = 0, total = 0; c <= NEAR_CLASS; c++) {
        starts[c] = total;
        ends[c] = total += ends[c];
    }
    for (int t = 0; t < count; t++) {
        w->slots[t] = (int16_t)(w->slots[t] + starts[w->view.classes[t]]);
        w->by_slot[w->slots[t]] = (int16_t)t;
    }
    memset(&w->by_slot[count], 0, MOST_LANES * sizeof *w->by_slot);
}

static void give_up(workspace *w, const test_triangle *test, const near_source *source, int triangle) {
    double corners[3][3];
    triangle_set_corners(&w->sources, triangle, corners);
    memcpy(w->place, source->radius < 1 ? corners[0] : test->world[0], sizeof w->place);
    w->gave_up = true;
}

static void integrate_near(const block_filler *filler, workspace *w, const test_triangle *test,
                           int first_slot) {
    double complex *self = NULL;
    for (int slot = first_slot; slot < w->sources.count; slot++) {
        const near_source source = near_source_of(test, &w->sources, w->by_slot[slot]);
        double complex *entries = &w->entries[slot];
        for (size_t e = 0; e < PAIR_ENTRIES; e++) entries[e * SET_STRIDE] = 0;
        precision p = DOUBLE;
        const bool by_series = pair_series_precision(test, &source, &p);
        if (by_series && singular_applies(test, &source))
            singular_add(&w->queue, test, &source, p, entries);
        else if (!filler->near_singular[by_series ? p : DOUBLE]->integrate(test, &source, entries))
            give_up(w, test, &source, w->by_slot[slot]);
        if (source.shared == 3) self = entries;
    }
    singular_flush(&w->queue, test);
    if (self) pair_complete_self(test, self);
}

/* In ascending order, so that each class overwrites what the one before has overrun. */
static void integrate_sources(const block_filler *filler, workspace *w, const test_triangle *test) {
    const regular_loops *regular = filler->regular[test->precision];
    int ends[NEAR_CLASS + 1], slot = 0;
    regular->classify(test, &w->sources, &w->view);
    sort_sources(w, ends);
    for (int c = 0; c < NEAR_CLASS; slot = ends[c++])
        if (ends[c] > slot)
            regular->integrate(test, &w->view, c, &w->by_slot[slot], ends[c] - slot, &w->entries[slot]);
    integrate_near(filler, w, test, slot);
}

/* Adds the present triangle's entries to `count` rows at once. */
static inline void add_halves(workspace *w, const int *halves, int count, size_t columns) {
    const double complex *entries[ROWS_AT_ONCE];
    double complex *rows[ROWS_AT_ONCE];
    double signs[ROWS_AT_ONCE];
    for (int i = 0; i < count; i++) {
        entries[i] = &w->entries[(size_t)w->tests.halves[halves[i]].tip * 3 * SET_STRIDE];
        rows[i] = &w->tile[halves[i] / 2 * columns];
        signs[i] = 1 - 2 * (halves[i] % 2);
    }
    for (size_t j = 0; j < columns; j++) {
        const function_half *source = &w->sources.halves[2 * j];
        const size_t plus = (size_t)source[0].tip * SET_STRIDE + (size_t)w->slots[source[0].triangle];
        const size_t minus = (size_t)source[1].tip * SET_STRIDE + (size_t)w->slots[source[1].triangle];
        for (int i = 0; i < count; i++) rows[i][j] += signs[i] * (entries[i][plus] - entries[i][minus]);
    }
}

static void add_to_rows(workspace *w, int triangle, size_t columns) {
    for (int half = w->tests.first_halves[triangle]; half >= 0;) {
        int halves[ROWS_AT_ONCE], count = 0;
        for (; half >= 0 && count < ROWS_AT_ONCE; half = w->tests.halves[half].next) halves[count++] = half;
        if (count == 1) /* constant counts unroll */
            add_halves(w, halves, 1, columns);
        else if (count == 2)
            add_halves(w, halves, 2, columns);
        else
            add_halves(w, halves, ROWS_AT_ONCE, columns);
    }
}

/* A part of a list. */
typedef struct stretch {
    function_list list;
    local_index first;
    int count;
} stretch;

static void store_tile(const workspace *w, stretch rows, stretch columns, precision stored, void *block,
                       size_t leading) {
    double scales[TILE_ROWS];
    for (int i = 0; i < rows.count; i++) scales[i] = function_at(rows.list, rows.first + i)->scale / 4;
    for (int j = 0; j < columns.count; j++) {
        const double scale = function_at(columns.list, columns.first + j)->scale;
        void *out = real_at(stored, block, 2 * ((size_t)(columns.first + j) * leading + rows.first));
        for (int i = 0; i < rows.count; i++) {
            const double complex value = w->tile[i * columns.count + j] * (scales[i] * scale);
            if (stored == SINGLE)
                ((float complex *)out)[i] = (float complex)value;
            else
                ((double complex *)out)[i] = value;
        }
    }
}

/* The length of equal parts of `count`, none longer than `most`. */
static int part_length(local_index count, int most) {
    const local_index parts = 1 + (count - 1) / most;
    return 1 + (count - 1) / MAX(parts, 1);
}

void block_fill(const block_filler *filler, int thread, function_list tests, function_list sources,
                precision stored, void *block, size_t leading) {
    workspace *w = &filler->workspaces[thread];
    const int height = part_length(tests.count, TILE_ROWS), width = part_length(sources.count, SET_FUNCTIONS);
    for (stretch columns = {sources, 0, 0}; columns.first < sources.count; columns.first += columns.count) {
        columns.count = MIN(width, sources.count - columns.first);
        triangle_set_collect(&w->sources, sources, columns.first, columns.count, false);
        for (stretch rows = {tests, 0, 0}; rows.first < tests.count; rows.first += rows.count) {
            rows.count = MIN(height, tests.count - rows.first);
            triangle_set_collect(&w->tests, tests, rows.first, rows.count, true);
            memset(w->tile, 0, (size_t)rows.count * columns.count * sizeof *w->tile);
            for (int t = 0; t < w->tests.count; t++) {
                const test_triangle test = test_triangle_of(&filler->rules, filler->k, stored, &w->tests, t);
                integrate_sources(filler, w, &test);
                add_to_rows(w, t, (size_t)columns.count);
            }
            store_tile(w, rows, columns, stored, block, leading);
        }
    }
}

acefmm_status block_filler_verdict(const block_filler *filler) {
    for (const workspace *w = filler->workspaces; w < filler->workspaces + filler->threads; w++)
        if (w->gave_up)
            return FAIL(
                ACEFMM_ERROR_TOLERANCE,
                "the integrals of the triangle at (%g, %g, %g) do not converge: even out the sizes of "
                "the triangles around it, or loosen the tolerance",
                w->place[0], w->place[1], w->place[2]);
    return ACEFMM_SUCCESS;
}
