/* Ghost cells and near lists. */
#include "tree/cells.h"

#include <stdlib.h>
#include <string.h>

/* The spans near each own cell, and then the cells in them. */
typedef struct near_plan {
    pool *scratch;
    const curve *curve;
    span *spans;
    size_t span_count, span_capacity;
    size_t *span_first;
    global_index *numbers; /* along the curve, of the first element of each own and ghost cell */
} near_plan;

static acefmm_status keep_span(void *context, span near) {
    near_plan *p = context;
    TRY(GROW(p->scratch, p->spans, p->span_capacity, p->span_count + 1));
    p->spans[p->span_count++] = near;
    return ACEFMM_SUCCESS;
}

static int compare_spans(const void *a, const void *b) {
    const global_index x = ((const span *)a)->first, y = ((const span *)b)->first;
    return (x > y) - (x < y);
}

static acefmm_status collect_spans(near_plan *p, const octree *tree, const own_cells *own) {
    TRY(NEW(p->scratch, p->span_first, own->count + 1));
    TRY(GROW(p->scratch, p->spans, p->span_capacity, 1));
    for (local_index c = 0; c < own->count; c++) {
        if (own->cells[c].targets > 0)
            TRY(octree_visit_near(tree, own->boxes[c].level, own->boxes[c].number, keep_span, p));
        p->span_first[c + 1] = p->span_count;
    }
    return ACEFMM_SUCCESS;
}

/* The first of the cells low .. high - 1 that starts at `number` or later. */
static local_index first_cell_from(const global_index *numbers, local_index low, local_index high,
                                   global_index number) {
    while (low < high) {
        const local_index middle = low + (high - low) / 2;
        if (numbers[middle] < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Collective. Tells other ranks which stretches of theirs are near: disjoint, ascending, in their numbering.
 */
static acefmm_status request_stretches(const near_plan *p, parcel *requests) {
    SCRATCH(scratch);
    const curve *c = p->curve;
    span *remote = NULL, *parts = NULL;
    int *ranks = NULL;
    size_t count = 0, part_count = 0;
    TRY(NEW(&scratch, remote, c->team->size > 1 ? p->span_count : 0));
    for (size_t i = 0; i < p->span_count; i++)
        if (curve_own_part(c, p->spans[i]).count < p->spans[i].count) remote[count++] = p->spans[i];
    qsort(remote, count, sizeof *remote, compare_spans);
    TRY(NEW(&scratch, parts, count + (size_t)c->team->size));
    TRY(NEW(&scratch, ranks, count + (size_t)c->team->size));
    for (size_t i = 0; i < count;) {
        span joined = remote[i++];
        for (; i < count && remote[i].first <= joined.first + joined.count; i++)
            joined.count = MAX(joined.count, remote[i].first + remote[i].count - joined.first);
        for (int r = curve_rank_of(c, joined.first); r >= 0; r = curve_next_holder(c, joined, r)) {
            if (r == c->team->rank) continue;
            parts[part_count] = curve_part(c, joined, r);
            ranks[part_count++] = r;
        }
    }
    return team_deliver(c->team, p->scratch, parts, ranks, part_count, sizeof *parts, requests);
}

/* Collective. The cells with sources that lie in the requested stretches, as their owners describe them. */
static acefmm_status fetch_ghost_cells(const near_plan *p, const own_cells *own, parcel *ghosts) {
    SCRATCH(scratch);
    team *t = p->curve->team;
    parcel requests = {0};
    TRY(request_stretches(p, &requests));
    cell *replies = NULL;
    int *ranks = NULL;
    size_t count = 0, reply_capacity = 0, rank_capacity = 0;
    for (int r = 0; r < t->size; r++)
        for (size_t i = requests.first[r]; i < requests.first[r + 1]; i++) {
            const span wanted = ((const span *)requests.items)[i];
            local_index c =
                first_cell_from(p->numbers, 0, own->count, p->curve->offsets[t->rank] + wanted.first);
            for (; c < own->count && own->cells[c].first < wanted.first + wanted.count; c++) {
                if (own->cells[c].sources == 0) continue;
                TRY(GROW(&scratch, replies, reply_capacity, count + 1));
                TRY(GROW(&scratch, ranks, rank_capacity, count + 1));
                replies[count] = own->cells[c];
                ranks[count++] = r;
            }
        }
    return team_deliver(t, p->scratch, replies, ranks, count, sizeof *replies, ghosts);
}

/* Collective. Numbers the ghost cells and their elements after the own ones. */
static acefmm_status add_ghosts(near_plan *p, const own_cells *own, pool *owner, layout *made) {
    const curve *c = p->curve;
    size_t capacity = 0, elements = 0;
    TRY(GROW(p->scratch, p->numbers, capacity, own->count));
    for (local_index i = 0; i < own->count; i++) p->numbers[i] = made->offset + own->cells[i].first;
    parcel ghosts = {0};
    TRY(fetch_ghost_cells(p, own, &ghosts));
    const cell *theirs = ghosts.items;
    for (size_t i = 0; i < ghosts.count; i++) elements += (size_t)theirs[i].count;
    if (elements + (size_t)made->owned > INT32_MAX)
        return FAIL(ACEFMM_ERROR_LIMIT, "one rank needs %zu elements of others: use more ranks", elements);

    cell *cells = NULL;
    address *origins = NULL;
    TRY(GROW(p->scratch, p->numbers, capacity, (size_t)own->count + ghosts.count));
    TRY(NEW(owner, cells, (size_t)own->count + ghosts.count));
    TRY(NEW(p->scratch, origins, elements));
    memcpy(cells, own->cells, (size_t)own->count * sizeof *cells);
    for (int r = 0; r < c->team->size; r++)
        for (size_t i = ghosts.first[r]; i < ghosts.first[r + 1]; i++) {
            const local_index number = own->count + made->ghost_cells++;
            p->numbers[number] = c->offsets[r] + theirs[i].first;
            cells[number] = theirs[i];
            cells[number].first = made->owned + made->ghosts;
            for (local_index e = 0; e < theirs[i].count; e++)
                origins[made->ghosts++] = (address){r, theirs[i].first + e};
        }
    made->cells = cells;
    return route_create(c->team, owner, origins, made->ghosts, &made->to_ghosts);
}

/* Appends to `near`, unless it is null, the cells among low .. high - 1 that are near own cell c. */
static size_t list_cells(const near_plan *p, const layout *made, local_index c, local_index low,
                         local_index high, local_index *near, size_t count) {
    for (size_t i = p->span_first[c]; i < p->span_first[c + 1]; i++) {
        const span s = p->spans[i];
        low = first_cell_from(p->numbers, low, high, s.first);
        for (; low < high && p->numbers[low] < s.first + s.count; low++) {
            if (made->cells[low].sources == 0) continue;
            if (near) near[count] = low;
            count++;
        }
    }
    return count;
}

static size_t list_near(const near_plan *p, const layout *made, local_index c, local_index *near) {
    const size_t own = list_cells(p, made, c, 0, made->owned_cells, near, 0);
    return list_cells(p, made, c, made->owned_cells, made->owned_cells + made->ghost_cells, near, own);
}

static acefmm_status add_near_lists(const near_plan *p, pool *owner, layout *made) {
    size_t *first = NULL;
    local_index *near = NULL;
    TRY(NEW(owner, first, made->owned_cells + 1));
    for (local_index c = 0; c < made->owned_cells; c++) {
        qsort(p->spans + p->span_first[c], p->span_first[c + 1] - p->span_first[c], sizeof(span),
              compare_spans);
        first[c + 1] = first[c] + list_near(p, made, c, NULL);
    }
    TRY(NEW(owner, near, first[made->owned_cells]));
    for (local_index c = 0; c < made->owned_cells; c++) list_near(p, made, c, near + first[c]);
    made->near_first = first;
    made->near = near;
    return ACEFMM_SUCCESS;
}

acefmm_status layout_create(const octree *tree, const own_cells *own, pool *owner, layout *created) {
    SCRATCH(scratch);
    const curve *c = tree->curve;
    *created = (layout){
        .total = c->total, .offset = c->offsets[c->team->rank], .owned = c->count, .owned_cells = own->count};
    near_plan p = {.scratch = &scratch, .curve = c};
    TRY(route_create(c->team, owner, own->origins, c->count, &created->from_caller));
    TRY(collect_spans(&p, tree, own));
    TRY(add_ghosts(&p, own, owner, created));
    return add_near_lists(&p, owner, created);
}
