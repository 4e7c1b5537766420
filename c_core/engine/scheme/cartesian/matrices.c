/* The matrices of all Cartesian levels. Levels where a kernel only changes by a factor share one set. A set
   is made for the offsets of all ranks, so it does not depend on the partition, and the ranks divide that
   work. */
#include "engine/scheme/cartesian/design.h"
#include "engine/scheme/cartesian/m2l.h"

/* Of the error allowed to a wave kernel; their squares sum to 1. The imaginary part converges so much faster
   that it can spare most. Error margins (docs/tuning.md). */
static const double piece_shares[] = {[REAL_PART] = 0.92, [IMAGINARY_PART] = 0.39, [BOTH_PARTS] = 1};

/* Two kernels are compared at all distances between the polynomials of two boxes. These differ from the
   boxes' offset by up to 2 sqrt(3) half widths, but elements come no nearer than half a box. */
static const double half_widths_across = 3.5, nearest_elements = 0.5;

/* One piece of one kernel at one level. */
typedef struct level_piece {
    translation_design design;
    const level_setup *level;
    const offset_set *offsets; /* of the level, on all ranks */
    cartesian_piece *made;
} level_piece;

/* The piece whose matrices serve another, which may be itself. */
typedef struct set_choice {
    int model;
    double ratio; /* of the other's kernel to the model's */
} set_choice;

typedef struct piece_list {
    level_piece *pieces;
    set_choice *choices;
    int count;
} piece_list;

static acefmm_status add_pieces(piece_list *list, const level_setup *level, const offset_set *offsets,
                                cartesian_m2l *m2l) {
    const engine_request *request = level->request;
    const translation_accuracy *accuracies = level->kernel_fits;
    const bool is_wave = request->kernels[0].is_wave, is_split = kernel_splits(request, level->box_size);
    m2l->piece_count = 1 + is_split;
    TRY(NEW(level->owner, m2l->pieces, request->kernel_count * m2l->piece_count));
    for (int i = 0; i < request->kernel_count * m2l->piece_count; i++) {
        const int k = i / m2l->piece_count;
        const kernel_piece piece = is_split ? (kernel_piece)(i % 2) : is_wave ? BOTH_PARTS : REAL_PART;
        translation_design design = {&request->kernels[k], piece, level->design->moments, level->box_size,
                                     accuracies[k]};
        if (is_wave) design.accuracy.allowed *= piece_shares[piece];
        list->pieces[list->count++] = (level_piece){design, level, offsets, &m2l->pieces[i]};
    }
    return ACEFMM_SUCCESS;
}

static set_choice choose_set(const piece_list *list, int number) {
    const level_piece *piece = &list->pieces[number];
    const offset_set *all = piece->offsets;
    double nearest = INFINITY, farthest = 0;
    for (const box_offset *o = all->offsets; o < all->offsets + all->count; o++) {
        nearest = fmin(nearest, sqrt(offset_squared(o->step)));
        farthest = fmax(farthest, sqrt(offset_squared(o->step)));
    }
    const double across = half_widths_across * piece->design.format.half_width;
    for (int model = number - 1; model >= 0; model--) {
        if (list->choices[model].model != model) continue;
        const double ratio = design_ratio(&piece->design, &list->pieces[model].design,
                                          fmax(nearest - across, nearest_elements), farthest + across);
        if (ratio != 0) return (set_choice){model, ratio};
    }
    return (set_choice){number, 1};
}

/* Collective. */
static acefmm_status factor_bases(team *t, pool *owner, const translation_design *design,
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
static acefmm_status factor_offsets(team *t, pool *owner, const offset_set *octant, factored_set *factored) {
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
    TRY(factor_bases(t, owner, &factored->design, &bases, by_base));
    for (local_index o = 0; o < octant->count; o++) offsets[o].factors = by_base[base_of[o]];
    factored->offsets = offsets;
    factored->count = octant->count;
    return ACEFMM_SUCCESS;
}

/* Collective. Makes the set of a model, and gives it to all the pieces that chose it. */
static acefmm_status make_set(const piece_list *list, int model) {
    SCRATCH(scratch);
    const level_setup *level = list->pieces[model].level;
    offset_set octant = {0};
    local_index *codes = NULL;
    for (int i = model; i < list->count; i++)
        if (list->choices[i].model == model)
            TRY(offset_set_mirror(list->pieces[i].offsets, &scratch, &octant, &scratch, &codes));

    factored_set factored = {.design = list->pieces[model].design};
    translation_set *set = NULL;
    TRY(factor_offsets(level->team, &scratch, &octant, &factored));
    TRY(NEW(level->owner, set, 1));
    TRY(translation_set_create(level->owner, &scratch, level->precision, &factored, set));
    for (int i = model; i < list->count; i++) {
        const level_piece *piece = &list->pieces[i];
        if (list->choices[i].model != model) continue;
        piece->made->set = set;
        TRY(offset_set_mirror(&piece->level->tree->offsets, &scratch, &octant, level->owner,
                              &piece->made->codes));
        for (translation_end end = SOURCE_END; end <= TARGET_END; end++)
            TRY(basis_change_create(level->owner, &factored, set, end, piece->design.format.order,
                                    list->choices[i].ratio, &piece->made->changes[end]));
    }
    return ACEFMM_SUCCESS;
}

acefmm_status cartesian_matrices_create(const level_setup *levels, int count, cartesian_m2l *made) {
    SCRATCH(scratch);
    team *t = levels->team;
    offset_set offsets[MAX_DEPTH + 1] = {0};
    piece_list list = {0};
    const int most = 2 * count * levels->request->kernel_count;
    TRY(NEW(&scratch, list.pieces, most));
    TRY(NEW(&scratch, list.choices, most));
    for (int l = 0; l < count; l++) {
        TRY(offset_set_merge(t, &scratch, &levels[l].tree->offsets, &offsets[l]));
        if (offsets[l].count > 0) TRY(add_pieces(&list, &levels[l], &offsets[l], &made[l]));
    }
    for (int i = 0; i < list.count && t->rank == 0; i++) list.choices[i] = choose_set(&list, i);
    TRY(team_broadcast(t, 0, list.choices, (size_t)list.count * sizeof *list.choices));
    for (int i = 0; i < list.count; i++)
        if (list.choices[i].model == i) TRY(make_set(&list, i));
    return ACEFMM_SUCCESS;
}
