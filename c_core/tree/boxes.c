/* Finding the boxes of a level: every holder of a parent counts its own elements in each child. */
#include "tree/octree.h"

/* The elements of a parent that go on to `level`. At level 0 they all fall in digit 0. */
typedef struct family_question {
    span elements;
    int64_t level;
} family_question;

typedef struct tally {
    local_index count, large, sources, targets;
    uint8_t occupied;
    bool forced;
} tally;

typedef struct family_answer {
    tally children[CHILDREN];
} family_answer;

/* The end of the elements in first .. end - 1 whose digit at `level` is at most `digit`. */
static local_index digit_end(const curve *c, local_index first, local_index end, int level, int digit) {
    while (first < end) {
        const local_index middle = first + (end - first) / 2;
        if (level == 0 || morton_digit(c->elements[middle].key, level) <= digit)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

static tally tally_box(const curve *c, local_index first, local_index end, int level) {
    tally sum = {.count = end - first,
                 .sources = c->sources_before[end] - c->sources_before[first],
                 .targets = c->targets_before[end] - c->targets_before[first],
                 .forced = c->elements[first].floor > level};
    while (sum.large < sum.count && morton_level(c->elements[first + sum.large].key) == level) sum.large++;
    for (local_index next = first + sum.large; next < end;) {
        const int digit = morton_digit(c->elements[next].key, level + 1);
        sum.occupied |= (uint8_t)(1 << digit);
        next = digit_end(c, next, end, level + 1, digit);
    }
    return sum;
}

static void answer_family(const void *context, const void *question, void *answer) {
    const curve *c = context;
    const family_question *q = question;
    const span part = curve_own_part(c, q->elements);
    const int level = (int)q->level;
    const local_index end = (local_index)(part.first + part.count);
    for (local_index first = (local_index)part.first; first < end;) {
        const int digit = level == 0 ? 0 : morton_digit(c->elements[first].key, level);
        const local_index next = digit_end(c, first, end, level, digit);
        ((family_answer *)answer)->children[digit] = tally_box(c, first, next, level);
        first = next;
    }
}

typedef struct question_list {
    family_question *questions;
    int *ranks;
    local_index *parents;
    size_t count;
} question_list;

static void ask_about(question_list *s, const curve *c, const box *parent, local_index number, int level) {
    const span small = {parent->elements.first + parent->large, parent->elements.count - parent->large};
    for (int r = curve_rank_of(c, small.first); r >= 0; r = curve_next_holder(c, small, r)) {
        s->questions[s->count] = (family_question){small, level};
        s->ranks[s->count] = r;
        s->parents[s->count++] = number;
    }
}

/* The children of own boxes are wanted, and those of the boxes that an opened own box is undecided about. */
static acefmm_status list_questions(const curve *c, const tree_level *above, int level, pool *owner,
                                    question_list *s) {
    bool *wanted = NULL;
    TRY(NEW(owner, wanted, above->count));
    for (local_index b = above->own_first; b < above->own_end; b++) {
        wanted[b] |= above->boxes[b].split;
        if (!above->boxes[b].opened) continue;
        const size_t *near_first = above->near_first + (b - above->own_first);
        for (size_t i = near_first[0]; i < near_first[1]; i++)
            wanted[above->near[i]] |= above->boxes[above->near[i]].opened;
    }
    const size_t most = (size_t)above->count + (size_t)c->team->size;
    TRY(NEW(owner, s->questions, most));
    TRY(NEW(owner, s->ranks, most));
    TRY(NEW(owner, s->parents, most));
    for (local_index b = 0; b < above->count; b++)
        if (wanted[b]) ask_about(s, c, &above->boxes[b], b, level);
    return ACEFMM_SUCCESS;
}

static box child_of(const box *parent, int digit, const family_answer *answers, size_t holders) {
    box child = {0};
    for (int axis = 0; axis < 3; axis++) child.at[axis] = 2 * parent->at[axis] + (digit >> axis & 1);
    for (size_t h = 0; h < holders; h++) {
        const tally *part = &answers[h].children[digit];
        child.elements.count += part->count;
        child.large += part->large;
        child.sources += part->sources;
        child.targets += part->targets;
        child.occupied |= part->occupied;
        child.forced |= part->forced;
    }
    return child;
}

static void add_family(tree_level *here, box *parent, local_index number, const family_answer *answers,
                       size_t holders) {
    global_index first = parent->elements.first + parent->large;
    parent->first_child = here->count;
    for (int digit = 0; digit < CHILDREN; digit++) {
        box child = child_of(parent, digit, answers, holders);
        if (child.elements.count == 0) continue;
        child.elements.first = first;
        child.parent = number;
        first += child.elements.count;
        here->boxes[here->count++] = child;
        parent->children++;
    }
}

static void find_own(const curve *c, tree_level *here) {
    while (here->own_first < here->count &&
           curve_own_part(c, here->boxes[here->own_first].elements).count == 0)
        here->own_first++;
    here->own_end = here->own_first;
    while (here->own_end < here->count && curve_own_part(c, here->boxes[here->own_end].elements).count > 0)
        here->own_end++;
}

acefmm_status octree_find_boxes(octree *tree, int level) {
    SCRATCH(scratch);
    const curve *c = tree->curve;
    box above_root = {.elements = {0, c->total}, .occupied = 1, .split = true};
    const tree_level nothing_above = {.boxes = &above_root, .count = 1, .own_end = 1};
    const tree_level *above = level > 0 ? &tree->levels[level - 1] : &nothing_above;
    tree_level *here = &tree->levels[level];

    question_list s = {0};
    family_answer *answers = NULL;
    TRY(list_questions(c, above, level, &scratch, &s));
    TRY(NEW(&scratch, answers, s.count));
    const inquiry q = {s.questions, s.ranks, s.count, sizeof *s.questions, sizeof *answers, answer_family, c};
    TRY(team_ask(c->team, &q, answers));

    size_t most = 0;
    for (size_t i = 0; i < s.count; i++)
        most += (size_t)__builtin_popcount(above->boxes[s.parents[i]].occupied);
    TRY(NEW(&tree->memory, here->boxes, most));
    for (size_t i = 0, end = 0; i < s.count; i = end) {
        while (end < s.count && s.parents[end] == s.parents[i]) end++;
        add_family(here, &above->boxes[s.parents[i]], s.parents[i], answers + i, end - i);
    }
    find_own(c, here);
    return ACEFMM_SUCCESS;
}

local_index octree_own_box(const tree_level *level, global_index first) {
    local_index low = level->own_first, high = level->own_end - 1;
    while (low < high) {
        const local_index middle = low + (high - low) / 2;
        if (level->boxes[middle].elements.first < first)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
