/* Routes and shared failures, with messages split into small pieces. */
#include "base/route.h"
#include "support/check.h"

enum { ITEMS = 100, SLOTS = 250 };

static void test_route(team *t) {
    SCRATCH(scratch);
    address origins[SLOTS];
    double items[ITEMS], slots[SLOTS], sums[ITEMS] = {0};
    for (int i = 0; i < ITEMS; i++) items[i] = 1000 * t->rank + i + 1;
    for (int i = 0; i < SLOTS; i++) origins[i] = (address){i % t->size, (7 * i) % ITEMS};
    route *r = NULL;
    REQUIRE(route_create(t, &scratch, origins, SLOTS, &r));
    REQUIRE(route_fetch(r, items, slots, sizeof(double)));
    for (int i = 0; i < SLOTS; i++) CHECK(slots[i] == 1000 * origins[i].rank + origins[i].index + 1);

    REQUIRE(route_reserve(r, sizeof(double)));
    route_add(r, slots, sums, 1);
    for (int i = 0; i < SLOTS; i++)
        if (origins[i].rank == t->rank) sums[origins[i].index] -= t->size * items[origins[i].index];
    for (int i = 0; i < ITEMS; i++) CHECK(sums[i] == 0);
}

static acefmm_status fail_on_last_rank(team *t) {
    double value = 1;
    if (t->rank == t->size - 1) return FAIL(ACEFMM_ERROR_MESH, "only the last rank saw this");
    return team_reduce(t, REDUCE_SUM, &value, 1);
}

int main(void) {
    team *t = test_world();
    t->message_limit = 64;
    test_route(t);
    CHECK_FAILS(team_conclude(t, fail_on_last_rank(t)), ACEFMM_ERROR_MESH, "only the last rank");
    if (t->size > 1)
        CHECK_FAILS(team_conclude(t, team_require_same(t, &t->rank, sizeof t->rank, "the rank")),
                    ACEFMM_ERROR_ARGUMENT, "disagree on the rank");
    CHECK(memory_in_use() == 0);
    return check_exit_status();
}
