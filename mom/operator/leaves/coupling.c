/* An electric current radiates a vector potential A from its current and a scalar potential phi from its
   charge. A test function takes l (current . A - charge phi / k^2) + (k current - m rotated) . curl A. */
#include "operator/leaves/coupling.h"

enum { VECTOR_POTENTIAL = 0, SCALAR_POTENTIAL = 3, COMPONENTS = 4 };
enum { POTENTIAL_LOAD, CURL_LOAD };

static link_factors factors_of_source(test_weights weights, double complex phase) {
    (void)weights, (void)phase;
    return (link_factors){1, 1};
}

static link_factors factors_of_l(test_weights weights, double complex phase) {
    return (link_factors){weights.l, -weights.l / (phase * phase)};
}

static link_factors factors_of_k(test_weights weights, double complex phase) {
    (void)phase;
    return (link_factors){weights.k, 0};
}

static link_factors factors_of_m(test_weights weights, double complex phase) {
    (void)phase;
    return (link_factors){-weights.m, 0};
}

coupling coupling_of_electric_current(const function_statistics *s, double complex k) {
    const coupling_side source = {.term_count = 1,
                                  .channel_count = 2,
                                  .terms = {{false, POTENTIAL_LOAD, factors_of_source}},
                                  .channels = {{CHANNEL_VECTOR, POTENTIAL_LOAD, VECTOR_POTENTIAL},
                                               {CHANNEL_SCALAR, POTENTIAL_LOAD, SCALAR_POTENTIAL}}};
    coupling_side test = source;
    test.terms[0].factors = factors_of_l;
    if (s->k_weight > 0) test.terms[test.term_count++] = (coupling_term){false, CURL_LOAD, factors_of_k};
    if (s->m_weight > 0) test.terms[test.term_count++] = (coupling_term){true, CURL_LOAD, factors_of_m};
    if (test.term_count > 1)
        test.channels[test.channel_count++] = (channel){CHANNEL_CURL, CURL_LOAD, VECTOR_POTENTIAL};
    return (coupling){COMPONENTS, s->is_neutral, s->radius, k * s->radius, {source, test}};
}

bool coupling_is_rotated(const coupling *c) {
    bool is_rotated = false;
    for (const coupling_side *side = c->sides; side < c->sides + SIDES; side++)
        for (int t = 0; t < side->term_count; t++) is_rotated |= side->terms[t].is_rotated;
    return is_rotated;
}
