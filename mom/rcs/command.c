#include "rcs/command.h"

#include "rcs/console.h"
#include "rcs/ranks.h"
#include "rcs/signals.h"
#include "rcs/wording.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* GMRES may creep at first and then plunge, so no time is told until it has come this far or solved a wave.
   Chosen. */
static const double least_share_to_trust = 0.2;

static void show_message(void *context, int kind, const char *text) {
    const command *c = context;
    (kind == ACEFMM_MESSAGE_WARNING ? console_warn : console_note)("%s", wording_of(&c->problem, text).text);
}

/* With one frequency the set-up does not recur, so it must not count toward the time left. */
static int show_progress(void *context, const acefmm_scatter_progress *p) {
    const value_list *frequencies = &((const command *)context)->settings->frequencies;
    if (p->event == ACEFMM_EVENT_START)
        progress_begin();
    else if (p->event == ACEFMM_EVENT_SET_UP && frequencies->count == 1) {
        console_note("set up in %s", phrase_of_seconds(console_seconds()).text);
        progress_begin();
    } else if (p->event == ACEFMM_EVENT_ITERATION)
        progress_show(p->solves_done > 0 || p->done >= least_share_to_trust ? p->done : 0,
                      "%s, iteration %lld, residual %.2e",
                      phrase_of(frequencies->values[p->frequency], "Hz").text, (long long)p->iterations,
                      p->residual);
    else if (p->event == ACEFMM_EVENT_WAVES && p->solves_done < p->solves_to_do)
        progress_show(p->done, "%lld of %lld incident waves solved", (long long)p->solves_done,
                      (long long)p->solves_to_do);
    return 0;
}

/* A set-up makes no call for a long time, and has nothing to save, so a signal need not wait for it. */
static int follow_run(void *context, const acefmm_scatter_progress *p) {
    const command *c = context;
    if (p->event == ACEFMM_EVENT_SET_UP || p->event == ACEFMM_EVENT_FREQUENCY)
        signals_defer(c->keeps_state && p->event == ACEFMM_EVENT_SET_UP);
    if (!signals_noted()) return show_progress(context, p);
    if (p->event == ACEFMM_EVENT_ITERATION)
        console_note("%s: saving the solve", signal_name(signals_noted()));
    return 1;
}

static acefmm_status fail_stopped(command *c) {
    c->stopped_by = ranks_largest(signals_noted());
    return RCS_FAIL(ACEFMM_ERROR_CONVERGENCE,
                    "stopped by %s, with %lld of %lld incident waves left: --resume continues from %.800s",
                    signal_name(c->stopped_by), (long long)c->info.solves_left,
                    (long long)(c->info.frequencies * c->info.waves), c->state_path);
}

static acefmm_status reworded(const command *c, acefmm_status status) {
    if (status == ACEFMM_SUCCESS) return status;
    return RCS_FAIL(status, "%s", wording_of(&c->problem, acefmm_error_message()).text);
}

/* The state lies beside the CSV, if that is a regular file. */
static acefmm_status name_state(command *c) {
    const char *csv = c->outputs[OUTPUT_CSV].path;
    if (!*csv)
        return c->problem.resume ? RCS_FAIL(ACEFMM_ERROR_ARGUMENT, "--resume needs -o to name a regular file")
                                 : ACEFMM_SUCCESS;
    (void)snprintf(c->state_path, sizeof c->state_path, "%s" STATE_SUFFIX, csv);
    c->problem.checkpoint = c->state_path;
    return ACEFMM_SUCCESS;
}

static acefmm_status prepare_outputs(command *c) {
    const settings *s = c->settings;
    for (int i = 0; i < OUTPUT_KINDS; i++) {
        output *o = &c->outputs[i];
        RCS_TRY(output_prepare(o, s->outputs[i]));
        if (output_overwrites(o, s->mesh))
            return RCS_FAIL(ACEFMM_ERROR_ARGUMENT, "%.800s is the mesh, and cannot also be an output",
                            s->mesh);
        for (int other = 0; other < OUTPUT_KINDS; other++) {
            const char *name = s->outputs[other];
            if (name && strcmp(name, "-") == 0) name = "/dev/stdout";
            if (other != i && output_overwrites(o, name))
                return RCS_FAIL(ACEFMM_ERROR_ARGUMENT,
                                "two outputs would both go to %.800s: give each its own file", name);
        }
    }
    for (int i = 0; i < OUTPUT_KINDS; i++) RCS_TRY(output_claim(&c->outputs[i]));
    return name_state(c);
}

/* A mesh that cannot be read is bad input, unlike a failed write. */
static acefmm_status create_run(command *c) {
    const acefmm_status status =
        acefmm_scatter_create(&c->run, &c->problem, &c->settings->library, ACEFMM_COMM_WORLD);
    RCS_TRY(reworded(c, status == ACEFMM_ERROR_FILE ? ACEFMM_ERROR_MESH : status));
    return acefmm_scatter_get_info(c->run, &c->info);
}

static acefmm_status save_mesh(command *c) {
    output *o = &c->outputs[OUTPUT_MESH];
    RCS_TRY(ranks_agree(output_open(o)));
    const acefmm_status status = acefmm_scatter_write_mesh(c->run, o->stream);
    if (status != ACEFMM_SUCCESS)
        return RCS_FAIL(status, "%.500s: %.500s", c->settings->outputs[OUTPUT_MESH], acefmm_error_message());
    return ranks_agree(output_close(o));
}

/* Solves that only missed the residual are no failure yet, since their results are written. `verdict` tells
 * of them. */
static acefmm_status solve(command *c, wording *verdict) {
    const settings *s = c->settings;
    if (s->outputs[OUTPUT_CURRENTS]) RCS_TRY(ranks_agree(vtu_write_mesh(c)));
    if (c->info.rank == 0) c->result_count = results_index(s, s->frequencies.count, 0, POL_V);
    RCS_TRY(ranks_agree(c->info.rank == 0 ? RESIZE(c->results, c->result_count) : ACEFMM_SUCCESS));
    c->keeps_state = ranks_largest(c->problem.checkpoint != NULL);
    const acefmm_status status = acefmm_scatter_solve(c->run, (acefmm_complex *)c->results);
    signals_defer(false);
    *verdict = wording_of(&c->problem, acefmm_error_message());
    RCS_TRY(acefmm_scatter_get_info(c->run, &c->info));
    if (c->info.stopped) return fail_stopped(c);
    return status == ACEFMM_ERROR_CONVERGENCE && c->info.solves_left == 0 ? ACEFMM_SUCCESS
                                                                          : reworded(c, status);
}

static acefmm_status write_curves(command *c) {
    output *csv = &c->outputs[OUTPUT_CSV], *plot = &c->outputs[OUTPUT_PLOT];
    if (plot->name) {
        RCS_TRY(output_open(plot));
        RCS_TRY(plot_write(plot, c->settings, c->results));
        RCS_TRY(output_close(plot));
    }
    /* A pipe has no name that could mark its rows as unconverged. */
    if (!csv->name || (c->info.unconverged > 0 && !*csv->path)) return ACEFMM_SUCCESS;
    RCS_TRY(output_open(csv));
    csv_write(csv, c->settings, c->results);
    return output_close(csv);
}

static acefmm_status publish(command *c) {
    for (int i = 0; i < OUTPUT_KINDS; i++)
        RCS_TRY(output_publish(&c->outputs[i], c->info.unconverged > 0 ? UNCONVERGED_SUFFIX : ""));
    return ACEFMM_SUCCESS;
}

/* No file is published until all are written. */
static acefmm_status deliver(command *c) {
    const double began = console_seconds();
    if (c->settings->outputs[OUTPUT_CURRENTS]) RCS_TRY(ranks_agree(vtu_write_currents(c)));
    RCS_TRY(ranks_agree(write_curves(c)));
    c->writing_seconds = console_seconds() - began;
    if (c->settings->outputs[OUTPUT_REPORT]) RCS_TRY(ranks_agree(report_write(c)));
    return ranks_agree(publish(c));
}

static acefmm_status run_steps(command *c) {
    wording verdict = {""};
    for (int i = 0; i < c->settings->slips.count; i++) console_warn("%s", c->settings->slips.warnings[i]);
    RCS_TRY(ranks_agree(acefmm_rank() == 0 ? prepare_outputs(c) : ACEFMM_SUCCESS));
    RCS_TRY(create_run(c));
    if (c->settings->outputs[OUTPUT_MESH]) RCS_TRY(save_mesh(c));
    if (c->settings->outputs[OUTPUT_FAULTS]) RCS_TRY(ranks_agree(vtu_write_faults(c)));
    if (!c->settings->check) RCS_TRY(solve(c, &verdict));
    RCS_TRY(deliver(c));
    if (c->info.unconverged > 0)
        return RCS_FAIL(ACEFMM_ERROR_CONVERGENCE, "%s. Any result files have the suffix .unconverged",
                        verdict.text);
    if (c->problem.checkpoint) (void)unlink(c->problem.checkpoint);
    return ACEFMM_SUCCESS;
}

acefmm_status command_run(const settings *s, int *stopped_by) {
    command c = {.settings = s,
                 .problem = settings_problem(s),
                 .info = {.size = sizeof c.info},
                 .idle_bytes = resident_peak()};
    c.problem.on_message = show_message;
    c.problem.on_progress = follow_run;
    c.problem.context = &c;
    signals_catch(c.outputs, OUTPUT_KINDS, c.state_path);
    const acefmm_status status = run_steps(&c);
    for (int i = 0; i < OUTPUT_KINDS; i++) output_discard(&c.outputs[i]);
    signals_release();
    *stopped_by = c.stopped_by;
    (void)acefmm_scatter_destroy(&c.run);
    free(c.results);
    return status;
}
