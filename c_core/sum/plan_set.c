#include "sum/plan_set.h"

#include "base/options.h"
#include "base/warning.h"
#include "sum/check.h"
#include "sum/tune.h"

#include <omp.h>

/* A stricter plan aims at this share of the tolerance. Orders come in steps, so it aims at least 4 times
   lower than the plan that missed, and the next one 16 times lower again. Chosen. */
static const double aimed_share = 0.25, least_step = 0.25;

/* Expansions reach the first aim, and mostly err up to the second factor less. Under that, only a direct sum
   will do. */
static const double least_aim = 1e-11, luck = 30;

/* A stricter plan may spend so many flops on its near field, about ten seconds of one core, or so many times
   those of the usual plan. It replaces that if it aims at most the last factor lower, which costs about half
   as much again. Chosen. */
static const double spare_flops = 2e11, dearest_factor = 30, replacing_factor = 30;

/* A direct sum of so many flops is done before a far stricter plan could be made. Chosen. */
static const double quick_flops = 1e10;

static acefmm_status replan(plan_set *set, plan_goal goal, plan **made) {
    SCRATCH(scratch);
    const double start = omp_get_wtime();
    double *centres = NULL;
    TRY(plan_centres(set->usual, &scratch, &centres));
    TRY(plan_create_tuned(set->usual->setting, goal, centres, made));
    set->setup_seconds += omp_get_wtime() - start;
    return ACEFMM_SUCCESS;
}

acefmm_status plan_set_create(setting *s, form f, const double *centres, plan_set *set) {
    return plan_create_tuned(s, (plan_goal){f, s->aim, INFINITY}, centres, &set->usual);
}

acefmm_status plan_set_widen(plan_set *set, form f) {
    const form old = set->usual->goal.form;
    if (f.source_level <= old.source_level && f.target_level <= old.target_level) return ACEFMM_SUCCESS;
    f.source_level = MAX(f.source_level, old.source_level);
    f.target_level = MAX(f.target_level, old.target_level);
    plan *wider = NULL;
    TRY(replan(set, (plan_goal){f, set->usual->setting->aim, INFINITY}, &wider));
    plan_set_destroy(set);
    set->usual = wider;
    return ACEFMM_SUCCESS;
}

/* Leaves null if no stricter plan is worth its price. */
static acefmm_status plan_stricter(plan_set *set, const plan *missed, double error, double step,
                                   plan **made) {
    const setting *s = missed->setting;
    const double wanted = missed->goal.aim * fmin(step, aimed_share * s->options.tolerance / error);
    const form f = missed->goal.form;
    const double direct_flops = (double)s->all_sources * (double)s->all_results * near_pair_flops(s, f, 1);
    const bool is_quicker_directly = direct_flops < quick_flops && replacing_factor * wanted < s->aim;
    const bool is_in_reach =
        missed->goal.aim > least_aim && wanted > least_aim / luck && !is_quicker_directly;
    const plan_goal goal = {f, is_in_reach ? fmax(wanted, least_aim) : 0,
                            fmax(spare_flops, dearest_factor * set->usual->near_flops)};
    *made = NULL;
    if (direct_flops > goal.most_flops && goal.aim <= set->refused_aim) return ACEFMM_SUCCESS;
    TRY(replan(set, goal, made));
    if (!*made) set->refused_aim = fmax(set->refused_aim, goal.aim);
    return ACEFMM_SUCCESS;
}

static void warn_of_miss(setting *s, verdict miss) {
    if (!s->has_warned_of_error)
        warning_print(
            &s->team, &s->options,
            "the terms of a sum cancel so far that '%s' errs by about %.1g of its own size, over the "
            "tolerance of %g; beside those terms its error is far smaller. Only a direct sum would do "
            "better: set the options leaf_size to the number of points and precision to double",
            FIELDS[miss.field].name, miss.error, s->options.tolerance);
    s->has_warned_of_error = true;
}

static acefmm_status compute(batch *b, plan *p, verdict *found) {
    b->plan = p;
    *found = (verdict){.passes = true};
    TRY(plan_reserve(p, b->vectors));
    TRY(batch_compute(b));
    return p->goal.aim > 0 && options_keep_tolerance(&p->setting->options) ? check_batch(b, found)
                                                                           : ACEFMM_SUCCESS;
}

/* Leaves the results in the batch's plan. */
static acefmm_status compute_within_tolerance(plan_set *set, batch *b, verdict *found) {
    TRY(compute(b, set->usual, found));
    if (!found->passes && set->strict) TRY(compute(b, set->strict, found));
    for (int tries = 1; !found->passes; tries++) {
        plan *stricter = NULL;
        TRY(plan_stricter(set, b->plan, found->error, pow(least_step, tries), &stricter));
        if (!stricter) break;
        plan_destroy(set->strict);
        set->strict = stricter;
        TRY(compute(b, stricter, found));
    }
    return ACEFMM_SUCCESS;
}

/* Nothing is stored until it has passed, since a result may overwrite its own strengths. */
acefmm_status plan_set_apply(plan_set *set, batch *b) {
    verdict found;
    TRY(compute_within_tolerance(set, b, &found));
    if (!found.passes) warn_of_miss(b->plan->setting, found);
    if (b->plan == set->strict && replacing_factor * set->strict->goal.aim >= set->usual->setting->aim) {
        plan_destroy(set->usual);
        set->usual = set->strict;
        set->strict = NULL;
    }
    const double start = omp_get_wtime();
    TRY(batch_store(b));
    b->plan->totals.seconds[ACEFMM_PHASE_EXCHANGE] += omp_get_wtime() - start;
    return ACEFMM_SUCCESS;
}

void plan_set_describe(const plan_set *set, acefmm_sum_info *info) {
    plan_describe(set->usual, info);
    info->setup_seconds = set->setup_seconds;
    if (!set->strict) return;
    acefmm_sum_info strict;
    plan_describe(set->strict, &strict);
    info->bytes += strict.bytes;
    for (int phase = 0; phase < ACEFMM_PHASE_SLOTS; phase++) {
        info->seconds[phase] += strict.seconds[phase];
        info->flops[phase] += strict.flops[phase];
        info->bytes_moved[phase] += strict.bytes_moved[phase];
    }
}

void plan_set_destroy(plan_set *set) {
    plan_destroy(set->usual);
    plan_destroy(set->strict);
    set->usual = set->strict = NULL;
}
