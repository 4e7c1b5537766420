/* Telling what an engine does: the work of its shifts, and its plan in words. */
#include "engine/state.h"

#include <stdio.h>

/* How often a product sends a box's expansion up, and takes it down. */
static double trips(const engine *e, const node *n) {
    return (n->outgoing != NOWHERE) + e->kernel_count * (n->incoming != NOWHERE);
}

static void count_node(const engine *e, stage *s, const node *n) {
    const double bytes = trips(e, n) * s->samples * (double)s->place_bytes;
    const bool waves = s->design.form == PLANE_WAVES;
    const engine_phase phase = n->leaves > 0 ? ACEFMM_PHASE_LEAVES : ACEFMM_PHASE_SHIFTS;
    s->bytes[phase] += bytes;
    if (waves && (n->leaves > 0 || (n->children > 0 && s[1].design.form == CARTESIAN)))
        s->flops[phase] += trips(e, n) * e->fields * s->bridge.flops;
    if (s == e->stages + e->top || n->rings.first == n->rings.end) return;
    s->bytes[ACEFMM_PHASE_SHIFTS] += bytes;
    s->flops[ACEFMM_PHASE_SHIFTS] +=
        trips(e, n) * (waves ? e->fields * wave_filter_flops(&s->filter, n->rings)
                             : e->components * e->parts * s->shift.flops);
}

void count_shifts(engine *e) {
    for (stage *s = e->stages + e->top; s <= e->stages + e->bottom; s++)
        for (const node *n = s->nodes; n < s->nodes + s->node_count; n++) count_node(e, s, n);
}

static void describe_level(const stage *s, const tree_level *here, int level, double size, double reach) {
    char expansion[64] = "", order[32] = "";
    if (s->design.form == PLANE_WAVES)
        (void)snprintf(expansion, sizeof expansion, "%d plane waves, L = %d", IMAGES * s->samples,
                       s->design.truncation);
    if (s->design.has_moments)
        (void)snprintf(order, sizeof order, "%sP = %d", *expansion ? ", " : "", s->design.moments.order);
    (void)fprintf(stderr, "acefmm: %5d %10.3g %9d %11zu %6.2f %9.3g  %s%s\n", level, size, s->node_count,
                  here->far_first[s->node_count], sqrt(reach),
                  s->flops[ACEFMM_PHASE_CARTESIAN] + s->flops[ACEFMM_PHASE_PLANE_WAVES], expansion, order);
}

void engine_describe(const engine *e, const octree *tree, const tree_rules *rules) {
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
        (void)fprintf(stderr, "acefmm: level   box size     boxes   far pairs  reach     flops  expansion\n");
    for (int level = e->top; level <= e->bottom; level++)
        describe_level(&e->stages[level], &tree->levels[level], level,
                       cube_box_size(&tree->curve->root, level), rules->levels[level].reach);
}
