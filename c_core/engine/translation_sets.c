/* The matrices of all Cartesian levels. Levels where a kernel only changes by a factor share one set. A set
   is made for the offsets of all ranks, so it does not depend on the partition, and the ranks divide that
   work. */
#include "engine/state.h"

/* Of the error allowed to a wave kernel. */
static const double piece_shares[] = {[REAL_PART] = 0.92, [IMAGINARY_PART] = 0.39, [BOTH_PARTS] = 1};

/* One piece of one kernel at one level. */
typedef struct use {
    translation_design design;
    int level;
    cartesian_piece *piece;
} use;

typedef struct kinship {
    int model;    /* the use whose set serves this one */
    double ratio; /* of this kernel to the model's */
} kinship;

typedef struct maker {
    engine *engine;
    const octree *tree;
    offset_set offsets[MAX_DEPTH + 1]; /* of all ranks */
    use *uses;
    kinship *kin;
    int count;
} maker;

static acefmm_status add_uses(maker *m, const engine_request *request, const blueprint *plan, int level) {
    const stage *s = &m->engine->stages[level];
    cartesian_schedule *schedule = &m->engine->stages[level].cartesian;
    const double size = cube_box_size(&m->tree->curve->root, level);
    const bool is_wave = request->kernels[0].is_wave,
               is_split = is_wave && electrical_size(request, size) < SPLITTING_SIZE;
    schedule->piece_count = 1 + is_split;
    TRY(NEW(m->engine->owner, schedule->pieces, request->kernel_count * schedule->piece_count));
    for (int i = 0; i < request->kernel_count * schedule->piece_count; i++) {
        const int k = i / schedule->piece_count;
        const kernel_piece piece = is_split ? (kernel_piece)(i % 2) : is_wave ? BOTH_PARTS : REAL_PART;
        use *u = &m->uses[m->count++];
        *u = (use){{&request->kernels[k], piece, s->design.moments, size,
                    plan->accuracies[level * request->kernel_count + k]},
                   level,
                   &schedule->pieces[i]};
        if (is_wave) u->design.accuracy.allowed *= piece_shares[piece];
    }
    return ACEFMM_SUCCESS;
}

static kinship find_model(const maker *m, int number) {
    const use *u = &m->uses[number];
    const offset_set *all = &m->offsets[u->level];
    double nearest = INFINITY, farthest = 0;
    for (const box_offset *o = all->offsets; o < all->offsets + all->count; o++) {
        nearest = fmin(nearest, sqrt(offset_squared(o->step)));
        farthest = fmax(farthest, sqrt(offset_squared(o->step)));
    }
    const double diagonal = 3.5 * u->design.format.half_width;
    for (int model = number - 1; model >= 0; model--) {
        if (m->kin[model].model != model) continue;
        const double ratio = design_ratio(&u->design, &m->uses[model].design, fmax(nearest - diagonal, 0.5),
                                          farthest + diagonal);
        if (ratio != 0) return (kinship){model, ratio};
    }
    return (kinship){number, 1};
}

/* Collective. */
static acefmm_status factor_together(team *t, pool *owner, const translation_design *design,
                                     const offset_set *bases, const factors **by_base) {
    SCRATCH(scratch);
    int64_t *steps = NULL;
    factor_list mine = {0};
    parcel all = {0};
    TRY(offset_set_steps(bases, &scratch, &steps));
    TRY(factors_append(&scratch, t->threads, design, (base_choice){steps, bases->count, t->rank, t->size},
                       &mine));
    TRY(team_gather_items(t, owner, mine.items, mine.bytes, 1, &all));
    for (size_t at = 0; at < all.count;) {
        const factors *f = (const factors *)((const char *)all.items + at);
        by_base[f->base] = f;
        at += factors_bytes(f);
    }
    return ACEFMM_SUCCESS;
}

/* Collective. */
static acefmm_status draft_offsets(team *t, pool *owner, const offset_set *octant, translation_draft *draft) {
    SCRATCH(scratch);
    offset_set bases = {0};
    octant_offset *offsets = NULL;
    local_index *base_of = NULL;
    const factors **by_base = NULL;
    TRY(NEW(owner, offsets, octant->count));
    TRY(NEW(&scratch, base_of, octant->count));
    TRY(NEW(&scratch, by_base, octant->count));
    for (local_index o = 0; o < octant->count; o++) {
        int64_t base[3];
        octant_offset_find(octant->offsets[o].step, &offsets[o], base);
        TRY(offset_set_add(&bases, &scratch, base, 0, &base_of[o]));
    }
    TRY(factor_together(t, owner, &draft->design, &bases, by_base));
    for (local_index o = 0; o < octant->count; o++) offsets[o].factors = by_base[base_of[o]];
    draft->offsets = offsets;
    draft->count = octant->count;
    return ACEFMM_SUCCESS;
}

/* Collective. Makes the set of a model, and gives it to all its kin. */
static acefmm_status make_set(const maker *m, int model) {
    SCRATCH(scratch);
    engine *e = m->engine;
    offset_set octant = {0};
    local_index *codes = NULL;
    for (int i = model; i < m->count; i++)
        if (m->kin[i].model == model)
            TRY(offset_set_mirror(&m->offsets[m->uses[i].level], &scratch, &octant, &scratch, &codes));

    translation_draft draft = {.design = m->uses[model].design};
    translation_set *set = NULL;
    TRY(draft_offsets(e->team, &scratch, &octant, &draft));
    TRY(NEW(e->owner, set, 1));
    TRY(translation_set_create(e->owner, &scratch, e->plan.precision, &draft, set));
    for (int i = model; i < m->count; i++) {
        const use *u = &m->uses[i];
        if (m->kin[i].model != model) continue;
        u->piece->set = set;
        TRY(offset_set_mirror(&m->tree->levels[u->level].offsets, &scratch, &octant, e->owner,
                              &u->piece->codes));
        for (translation_end end = SOURCE_END; end <= TARGET_END; end++)
            TRY(basis_change_create(e->owner, &draft, set, end, u->design.format.order, m->kin[i].ratio,
                                    &u->piece->changes[end]));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status translation_sets_create(engine *e, const engine_request *request, const octree *tree,
                                      const blueprint *design) {
    SCRATCH(scratch);
    maker m = {.engine = e, .tree = tree};
    const int most = 2 * (e->bottom - e->top + 1) * e->kernel_count;
    TRY(NEW(&scratch, m.uses, most));
    TRY(NEW(&scratch, m.kin, most));
    for (int level = e->top; level <= e->bottom; level++) {
        if (e->stages[level].design.form != CARTESIAN) continue;
        TRY(offset_set_merge(e->team, &scratch, &tree->levels[level].offsets, &m.offsets[level]));
        if (m.offsets[level].count > 0) TRY(add_uses(&m, request, design, level));
    }
    for (int i = 0; i < m.count && e->team->rank == 0; i++) m.kin[i] = find_model(&m, i);
    TRY(team_broadcast(e->team, 0, m.kin, (size_t)m.count * sizeof *m.kin));
    for (int i = 0; i < m.count; i++)
        if (m.kin[i].model == i) TRY(make_set(&m, i));
    for (int level = e->top; level <= e->bottom; level++) cartesian_count(e, &e->stages[level]);
    return ACEFMM_SUCCESS;
}
