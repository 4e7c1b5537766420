/* A caller's review of the planning: a revised goal must give just the operator that asking for it gives. */
#include "body.h"
#include "operator/basis/rwg.h"
#include "operator/operator.h"

/* A review that asks for each of these goals in turn. */
typedef struct script {
    const operator_goal *goals;
    int count, seen;
} script;

static acefmm_status follow_script(void *context, mom_operator *candidate, operator_goal *goal,
                                   bool *revised) {
    script *s = context;
    CHECK(operator_tolerance(candidate) == s->goals[s->seen].tolerance);
    *revised = ++s->seen < s->count;
    if (*revised) *goal = s->goals[s->seen];
    return ACEFMM_SUCCESS;
}

static mom_operator *planned(pool *owner, const body *b, const operator_goal *goals, int count) {
    team *t = test_world();
    script s = {goals, count, 0};
    mom_operator *op = NULL;
    REQUIRE(operator_create_reviewed(t, owner, WAVENUMBER, &b->options,
                                     rwg_function_set(b->functions, t->rank == 0 ? b->count : 0), goals[0],
                                     &(operator_review){&s, follow_script}, &op));
    CHECK(s.seen == count);
    CHECK(operator_counts_of(op).products == 0);
    return op;
}

static const double complex *far_product(const body *b, mom_operator *op) {
    double complex *y = new_vectors(b, 1);
    operator_multiply(op, PART_FAR, false, 1, random_vectors(b, 1), y);
    return y;
}

/* Returns the share of all pairs that are near. */
static double check_last_goal_alone_counts(const body *b, const operator_goal *goals, int count) {
    SCRATCH(revised_memory);
    SCRATCH(direct_memory);
    mom_operator *revised = planned(&revised_memory, b, goals, count);
    mom_operator *direct = planned(&direct_memory, b, goals + count - 1, 1);
    const double complex *got = far_product(b, revised), *expected = far_product(b, direct);
    CHECK(pool_bytes(&revised_memory) == pool_bytes(&direct_memory));
    for (local_index i = 0; i < b->count; i++) CHECK(got[i] == expected[i]);

    double entries = operator_counts_of(revised).near_entries;
    REQUIRE(team_reduce(test_world(), REDUCE_SUM, &entries, 1));
    return entries / square(b->count);
}

int main(void) {
    SCRATCH(memory);
    body b = body_of(shape_rod(&memory, 3, 0.09, 0.1), WAVENUMBER, 0.5);
    b.options.leaf_size = 16;
    const operator_goal goals[] = {{1e-1, false}, {1e-2, true}, {1e-2, false}};
    CHECK(check_last_goal_alone_counts(&b, goals, 2) == 1);
    CHECK_BELOW(check_last_goal_alone_counts(&b, goals, 3), 0.5);
    return check_exit_status();
}
