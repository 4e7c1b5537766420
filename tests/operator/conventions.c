/* The convention finder, on hosts whose entries come from a crude rule of their own. */
#include "crude_host.h"

static acefmm_status find(host h, acefmm_rwg_conventions *found) {
    *found = (acefmm_rwg_conventions){.size = sizeof *found};
    return acefmm_rwg_find_conventions(&h.body.problem, host_entry, &h, found);
}

static void check_found(host h, double accuracy) {
    acefmm_rwg_conventions found;
    REQUIRE(find(h, &found));
    CHECK(found.time_sign == (creal(h.k) > 0 ? 1 : -1) && found.without_length == h.without_length);
    CHECK(found.residual > 0);
    CHECK_BELOW(found.residual, accuracy);
    CHECK(cabs(found.l_weight - h.l_weight) <= accuracy * cabs(h.l_weight));
    CHECK(cabs(found.m_weight - h.m_weight) <= accuracy * cabs(h.m_weight));
    CHECK(cabs(found.k_weight - h.k_weight) <= accuracy * cabs(h.k_weight));
}

int main(void) {
    SCRATCH(memory);
    acefmm_rwg_conventions found;
    host cfie = {.body = body_of(shape_almond(&memory, 3, 0.1), WAVENUMBER, 0.5),
                 .k = WAVENUMBER,
                 .l_weight = 0.5 * 377 * I * WAVENUMBER,
                 .m_weight = 0.5 * 377};
    REQUIRE(triangle_rule_create(&memory, 4, &cfie.rule));
    check_found(cfie, 1e-3);

    host h = cfie;
    h.k = -WAVENUMBER;
    h.without_length = true;
    h.m_weight = 0;
    check_found(h, 1e-3);
    h.l_weight = 0;
    h.k_weight = -2;
    check_found(h, 1e-3);
    h = cfie;
    REQUIRE(triangle_rule_create(&memory, 1, &h.rule));
    check_found(h, 0.1);

    h = cfie;
    h.swapped = true;
    CHECK_FAILS(find(h, &found), ACEFMM_ERROR_ARGUMENT, "as Z(n,m)");
    h = cfie;
    h.flipped_every = 5;
    CHECK_FAILS(find(h, &found), ACEFMM_ERROR_ARGUMENT, "plus and minus triangles swapped");
    h = cfie;
    h.k *= 1.2;
    CHECK_FAILS(find(h, &found), ACEFMM_ERROR_ARGUMENT, "check k");
    CHECK(found.residual > 0.1);
    h.body = body_of(shape_plate(&memory, 0.2, 0.2, 0.1), WAVENUMBER, 1);
    CHECK_FAILS(find(h, &found), ACEFMM_ERROR_MESH, "too few");
    return check_exit_status();
}
