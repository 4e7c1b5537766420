#include "engine/pass/account.h"

#include <stdio.h>

static void count_box(const engine *e, engine_level *l, const own_box *b) {
    const double trips = (b->outgoing != NOWHERE) + e->kernel_count * (b->incoming != NOWHERE); /* up, down */
    const double bytes = trips * l->shape.places * (double)l->shape.place_bytes;
    const engine_phase phase = b->leaves > 0 ? ACEFMM_PHASE_LEAVES : ACEFMM_PHASE_SHIFTS;
    l->bytes[phase] += bytes;
    if (uses_moments(l, b)) l->flops[phase] += trips * l->operators.conversion_flops;
    if (uses_modes(l, b)) l->flops[phase] += trips * l->operators.mode_flops;
    if (l == e->levels + e->top || range_is_empty(b->parts)) return;
    l->bytes[ACEFMM_PHASE_SHIFTS] += bytes;
    l->flops[ACEFMM_PHASE_SHIFTS] += trips * l->scheme->shift_flops(l->operators.state, b->parts);
}

void account_levels(engine *e) {
    for (engine_level *l = e->levels + e->top; l <= e->levels + e->bottom; l++) {
        l->flops[l->scheme->phase] = l->operators.m2l_flops;
        l->bytes[l->scheme->phase] = l->operators.m2l_bytes;
        for (const own_box *b = l->boxes; b < l->boxes + l->box_count; b++) count_box(e, l, b);
    }
}

void account_product(engine *e, int vectors) {
    for (const engine_level *l = e->levels + e->top; l <= e->levels + e->bottom; l++)
        for (int phase = 0; phase < ACEFMM_PHASE_SLOTS; phase++) {
            e->profile.flops[phase] += vectors * l->flops[phase];
            e->profile.bytes[phase] += vectors * l->bytes[phase];
            e->team->flops += vectors * l->flops[phase];
        }
}

static void describe_level(const engine *e, int level) {
    const engine_level *l = &e->levels[level];
    char settings[64] = "", order[32] = "", modes[32] = "";
    if (l->scheme->describe) l->scheme->describe(&l->design, settings, sizeof settings);
    if (l->design.has_moments)
        (void)snprintf(order, sizeof order, "%sP = %d", *settings ? ", " : "", l->design.moments.order);
    if (l->operators.modes)
        (void)snprintf(modes, sizeof modes, ", %d modes", PARITIES * l->operators.modes->depth);
    (void)fprintf(stderr, "acefmm: %5d %10.3g %9d %11zu %11.2f %10.3g  %s%s%s\n", level, l->box_size,
                  l->box_count, l->far_pairs, sqrt(l->separation), l->operators.m2l_flops, settings, order,
                  modes);
}

void account_describe(const engine *e) {
    const layout *l = &e->layout;
    double near = 0, across = 0;
    for (const cell *c = l->cells; c < l->cells + l->owned_cells; c++)
        for (size_t i = l->near_first[c - l->cells]; i < l->near_first[c - l->cells + 1]; i++) {
            const cell *other = &l->cells[l->near[i]];
            near += (double)c->targets * other->sources;
            if (other->size != c->size) across += (double)c->targets * other->sources;
        }
    (void)fprintf(stderr, "acefmm: %lld elements on %d ranks of %d threads, %s precision, %s\n",
                  (long long)l->total, e->team->size, e->team->threads,
                  e->plan.precision == SINGLE ? "single" : "double", isa_name(isa_in_use()));
    (void)fprintf(
        stderr, "acefmm: rank 0 has %d elements in %d cells, with %.0f near pairs each, %.0f across levels\n",
        l->owned, l->owned_cells, near / MAX(1, l->owned), across / MAX(1, l->owned));
    if (e->top <= e->bottom)
        (void)fputs("acefmm: level   box size     boxes   far pairs  separation  M2L flops  expansion\n",
                    stderr);
    for (int level = e->top; level <= e->bottom; level++) describe_level(e, level);
}
