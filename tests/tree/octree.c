/* What the curve, the octree and its lists promise, against the points themselves. Each promise has a
   function, so that a failure names the one that broke; the line printed before it names the cloud. */
#include "tree/octree.h"
#include "engine/cloud.h"
#include "support/check.h"

#include <stdio.h>

static const double PROTRUSION = 0.4;

typedef struct scenario {
    const char *name;
    cloud cloud;
    double leaf_size; /* negative to go by costs */
    double separation, cutoff;
    bool balanced;
} scenario;

typedef struct grown_tree {
    tree_rules rules;
    curve curve;
    octree tree;
    point *points; /* of all ranks, along the curve */
    pool memory;
} grown_tree;

static void gather_points(const scenario *s, grown_tree *g) {
    const curve *c = &g->curve;
    int *numbers = NULL, *seen = NULL, misplaced = 0;
    parcel all = {0};
    REQUIRE(NEW(&g->memory, numbers, c->count));
    REQUIRE(NEW(&g->memory, seen, s->cloud.count));
    REQUIRE(NEW(&g->memory, g->points, s->cloud.count));
    for (local_index i = 0; i < c->count; i++)
        numbers[i] = cloud_number(c->team, c->elements[i].origin.rank, c->elements[i].origin.index);
    REQUIRE(team_gather_items(c->team, &g->memory, numbers, (size_t)c->count, sizeof *numbers, &all));
    CHECK(all.count == (size_t)s->cloud.count && c->total == s->cloud.count);
    for (size_t i = 0; i < all.count; i++) {
        const int number = ((const int *)all.items)[i];
        misplaced += seen[number]++;
        g->points[i] = cloud_point(&s->cloud, number);
    }
    CHECK(misplaced == 0);
}

static void grow(team *t, const scenario *s, grown_tree *g) {
    *g = (grown_tree){.rules = {.pair_cost = 1, .element_cost = 1, .cutoff = s->cutoff}};
    g->rules.protrusion = s->cloud.with_radii ? PROTRUSION : 0;
    for (int l = 0; l <= MAX_DEPTH + 1; l++)
        g->rules.levels[l] = (level_rule){
            .separation = s->separation, .m2l_cost = 10, .shift_cost = 20, .leaf_size = s->leaf_size};
    point *mine = NULL;
    const element_set elements = cloud_share(t, &s->cloud, &g->memory, &mine);
    cube root = {0};
    REQUIRE(cube_fit(t, &elements, 0, &root));
    REQUIRE(curve_create(t, &elements, &root, PROTRUSION, &g->curve));
    REQUIRE(octree_build(&g->curve, &g->rules, &g->tree));
    if (s->balanced) REQUIRE(octree_balance(&g->curve, &g->rules, &g->tree));
    REQUIRE(octree_partition(&g->curve, &g->rules, &g->rules, &g->tree));
    gather_points(s, g);
}

static void release(grown_tree *g) {
    pool_release(&g->tree.memory);
    pool_release(&g->curve.memory);
    pool_release(&g->memory);
}

/* An own box, with the lists that hang on it. */
typedef struct place {
    const grown_tree *grown;
    int level;
    local_index number;
    const box *box;
    const size_t *near_first, *far_first;
} place;

static place place_of(const grown_tree *g, int level, local_index number) {
    const tree_level *here = &g->tree.levels[level];
    const local_index own = number - here->own_first;
    return (place){g, level, number, &here->boxes[number], here->near_first + own, here->far_first + own};
}

static double sum_over_boxes(const grown_tree *g, double (*of)(place)) {
    double sum = 0;
    for (int level = 0; level <= g->tree.depth; level++)
        for (local_index b = g->tree.levels[level].own_first; b < g->tree.levels[level].own_end; b++)
            sum += of(place_of(g, level, b));
    REQUIRE(team_reduce(g->curve.team, REDUCE_SUM, &sum, 1));
    return sum;
}

static double elements_outside_their_box(place p) {
    const cube *root = &p.grown->curve.root;
    const double size = cube_box_size(root, p.level);
    double centre[3], wrong = 0;
    cube_box_centre(root, p.level, p.box->at, centre);
    for (global_index i = 0; i < p.box->elements.count; i++) {
        const point *element = &p.grown->points[p.box->elements.first + i];
        for (int axis = 0; axis < 3; axis++) wrong += !(fabs(element->at[axis] - centre[axis]) <= size / 2);
        wrong += p.level > 0 && !(element->radius <= PROTRUSION * size);
    }
    return wrong;
}

static double miscounted_roles(place p) {
    global_index sources = 0, targets = 0;
    for (global_index i = 0; i < p.box->elements.count; i++) {
        sources += (p.grown->points[p.box->elements.first + i].role & ROLE_SOURCE) != 0;
        targets += (p.grown->points[p.box->elements.first + i].role & ROLE_TARGET) != 0;
    }
    return sources != p.box->sources || targets != p.box->targets;
}

/* The children must follow the elements that stay, without a gap. */
static double broken_families(place p) {
    if (!p.box->split) return 0;
    const box *child = p.grown->tree.levels[p.level + 1].boxes + p.box->first_child;
    global_index next = p.box->elements.first + p.box->large;
    double wrong = p.box->children != __builtin_popcount(p.box->occupied);
    for (int c = 0; c < p.box->children; next += child[c++].elements.count)
        wrong += child[c].elements.first != next || child[c].parent != p.number ||
                 !(p.box->occupied >> box_digit(&child[c]) & 1);
    return wrong + (next != p.box->elements.first + p.box->elements.count);
}

static double overfull_leaves(place p) {
    const double most = p.grown->rules.levels[p.level].leaf_size;
    return most >= 0 && !p.box->opened && p.box->occupied != 0 && p.near_first[0] < p.near_first[1] &&
           (double)p.box->elements.count > most;
}

static double pairs_in_the_wrong_list(place p) {
    const tree_level *here = &p.grown->tree.levels[p.level];
    const double separation = p.grown->rules.levels[p.level].separation;
    double wrong = 0;
    for (size_t i = p.far_first[0]; i < p.far_first[1]; i++) {
        const int64_t *step = here->offsets.offsets[here->far[i].offset].step;
        for (int axis = 0; axis < 3; axis++)
            wrong += step[axis] != p.box->at[axis] - here->boxes[here->far[i].source].at[axis];
        wrong += offset_squared(step) < separation;
    }
    for (size_t i = p.near_first[0]; i < p.near_first[1]; i++) {
        const int64_t *a = p.box->at, *b = here->boxes[here->near[i]].at;
        wrong += offset_squared((int64_t[]){a[0] - b[0], a[1] - b[1], a[2] - b[2]}) >= separation;
    }
    return wrong;
}

static acefmm_status tally(void *context, span elements) {
    for (global_index i = 0; i < elements.count; i++) ((int *)context)[elements.first + i]++;
    return ACEFMM_SUCCESS;
}

/* A target must meet each source once, near or far, unless that lies beyond the cutoff. */
static double sources_not_met_once(place p) {
    SCRATCH(scratch);
    const grown_tree *g = p.grown;
    const span members = box_cell(p.box);
    if (p.box->enclosed || members.count == 0) return 0;
    int *met = NULL;
    REQUIRE(NEW(&scratch, met, g->curve.total));
    REQUIRE(octree_visit_near(&g->tree, p.level, p.number, tally, met));
    for (place up = p; up.level > 0; up = place_of(g, up.level - 1, up.box->parent)) {
        const tree_level *here = &g->tree.levels[up.level];
        for (size_t i = up.far_first[0]; i < up.far_first[1]; i++)
            REQUIRE(tally(met, here->boxes[here->far[i].source].elements));
    }
    double wrong = 0, r[3];
    for (const point *target = g->points + members.first; target < g->points + members.first + members.count;
         target++)
        for (global_index j = 0; target->role & ROLE_TARGET && j < g->curve.total; j++) {
            if (!(g->points[j].role & ROLE_SOURCE) || met[j] == 1) continue;
            subtract3(target->at, g->points[j].at, r);
            wrong += met[j] > 1 || !(norm3(r) > g->rules.cutoff);
        }
    return wrong;
}

static acefmm_status count_elements(void *context, span elements) {
    *(double *)context += (double)elements.count;
    return ACEFMM_SUCCESS;
}

static double near_pairs(place p) {
    double sources = 0;
    if (!p.box->enclosed)
        REQUIRE(octree_visit_near(&p.grown->tree, p.level, p.number, count_elements, &sources));
    return sources * (double)curve_own_part(&p.grown->curve, box_cell(p.box)).count;
}

static double cells_cut_by_the_partition(place p) {
    const global_index own = curve_own_part(&p.grown->curve, box_cell(p.box)).count;
    return !p.box->enclosed && own > 0 && own < box_cell(p.box).count;
}

/* An opened box has children, which must not touch a leaf two levels above them. */
static double steps_of_two_levels(place p) {
    if (!p.box->opened || p.level == 0) return 0;
    const tree_level *above = &p.grown->tree.levels[p.level - 1];
    double wrong = 0;
    for (const box *other = above->boxes; other < above->boxes + above->count; other++) {
        bool touches = !other->opened && other->occupied != 0;
        for (int axis = 0; axis < 3; axis++)
            touches &= fabs((double)(p.box->at[axis] - 2 * other->at[axis]) - 0.5) <= 1.5;
        wrong += touches;
    }
    return wrong;
}

/* A small whole number that depends on the box and its lists, counted by the holder of its first element. */
static double fingerprint(place p) {
    if (curve_rank_of(&p.grown->curve, p.box->elements.first) != p.grown->curve.team->rank) return 0;
    const uint64_t facts[] = {
        (uint64_t)p.level, (uint64_t)p.box->elements.first,   (uint64_t)p.box->elements.count,
        p.box->opened,     p.near_first[1] - p.near_first[0], p.far_first[1] - p.far_first[0]};
    uint64_t mixed = 0;
    for (size_t i = 0; i < COUNT_OF(facts); i++) mixed = hash64(mixed + facts[i]);
    return (double)(mixed >> 40);
}

static double far_pairs(place p) {
    return (double)(p.far_first[1] - p.far_first[0]);
}

static void run(team *t, const scenario *s) {
    team alone;
    grown_tree g, serial;
    if (t->rank == 0) (void)fprintf(stderr, "%s\n", s->name);
    REQUIRE(team_open(&alone, ACEFMM_COMM_NONE, 1));
    grow(t, s, &g);
    grow(&alone, s, &serial);
    CHECK(sum_over_boxes(&g, elements_outside_their_box) == 0);
    CHECK(sum_over_boxes(&g, miscounted_roles) == 0);
    CHECK(sum_over_boxes(&g, broken_families) == 0);
    CHECK(sum_over_boxes(&g, overfull_leaves) == 0);
    CHECK(sum_over_boxes(&g, pairs_in_the_wrong_list) == 0);
    CHECK(sum_over_boxes(&g, sources_not_met_once) == 0);
    CHECK(sum_over_boxes(&g, cells_cut_by_the_partition) == 0);
    CHECK(sum_over_boxes(&g, fingerprint) == sum_over_boxes(&serial, fingerprint));
    if (s->balanced) CHECK(sum_over_boxes(&serial, steps_of_two_levels) == 0);
    if (s->cloud.count > 1000) CHECK_BELOW(sum_over_boxes(&g, near_pairs), square(s->cloud.count) / 3);
    release(&g);
    release(&serial);
    team_close(&alone);
}

/* The tests above would pass if these did nothing. */
static void check_rules_take_effect(team *t) {
    scenario s = {"", {NESTED, 3000, 1, false, false}, 8, 4, INFINITY, false};
    grown_tree g;
    grow(t, &s, &g);
    CHECK(sum_over_boxes(&g, steps_of_two_levels) > 0);
    const double all_far = sum_over_boxes(&g, far_pairs);
    release(&g);
    s.cutoff = 1e-3;
    grow(t, &s, &g);
    CHECK_BELOW(sum_over_boxes(&g, far_pairs), all_far / 2);
    release(&g);
}

/* In a uniform cloud, equal costs are about equal counts. */
static void check_even_shares(team *t) {
    const scenario s = {"", {SPHERE, 20000, 1, false, false}, -1, 4, INFINITY, false};
    grown_tree g;
    grow(t, &s, &g);
    CHECK_BELOW(fabs((double)g.curve.count * t->size / s.cloud.count - 1), 0.1);
    release(&g);
}

int main(void) {
    static const scenario scenarios[] = {
        {"a cube", {CUBE, 3000, 1, false, false}, 20, 4, INFINITY, false},
        {"a sphere, by costs", {SPHERE, 3000, 1, false, false}, -1, 4, INFINITY, false},
        {"nested, by costs, with mixed roles", {NESTED, 3000, 1, true, false}, -1, 4, INFINITY, false},
        {"nested and balanced", {NESTED, 3000, 1, false, false}, 8, 4, INFINITY, true},
        {"a wide separation", {SPHERE, 3000, 1e-9, false, false}, 10, 9, INFINITY, false},
        {"elements of many sizes", {SPHERE, 3000, 1, true, true}, 4, 5, INFINITY, false},
        {"a cutoff", {CUBE, 3000, 1, false, false}, 10, 4, 0.2, false},
        {"distant clusters", {TWO_CLUSTERS, 3000, 1e6, true, false}, 10, 4, INFINITY, false},
        {"all in one place", {ONE_PLACE, 100, 1, false, false}, 10, 4, INFINITY, false},
        {"one point", {CUBE, 1, 1, false, false}, 10, 4, INFINITY, false},
        {"no points", {CUBE, 0, 1, false, false}, 10, 4, INFINITY, false},
    };
    team *t = test_world();
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) run(t, &scenarios[i]);
    check_rules_take_effect(t);
    check_even_shares(t);
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
