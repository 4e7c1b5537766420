/* The JSON report. docs/command.md explains its keys, to which later releases only add. */
#include "rcs/command.h"
#include "rcs/console.h"
#include "rcs/json.h"
#include "rcs/ranks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { REPORT_VERSION = 1 };

typedef struct rank_costs {
    acefmm_scatter_info info; /* whose pointers are of no use to another rank */
    double peak_bytes, idle_bytes;
} rank_costs;

/* getrusage would also count what the parent had when it started this process. */
double resident_peak(void) {
    static const char key[] = "VmHWM:";
    double bytes = 0;
    char line[256];
    FILE *status = fopen("/proc/self/status", "re");
    if (!status) return bytes;
    while (fgets(line, sizeof line, status))
        if (strncmp(line, key, strlen(key)) == 0) bytes = 1024 * strtod(line + strlen(key), NULL);
    (void)fclose(status);
    return bytes;
}

#define JSON_FIELD(j, from, name) json_number(j, #name, (double)(from)->name)

static void write_repairs(json *j, const acefmm_scatter_body *r) {
    json_open(j, "repairs", '{');
    JSON_FIELD(j, r, unused_nodes);
    JSON_FIELD(j, r, welded_nodes);
    JSON_FIELD(j, r, degenerate_triangles);
    JSON_FIELD(j, r, duplicate_triangles);
    JSON_FIELD(j, r, hanging_nodes);
    JSON_FIELD(j, r, flipped_triangles);
    JSON_FIELD(j, r, joints);
    JSON_FIELD(j, r, buried_triangles);
    json_close(j, '}');
    json_open(j, "faults", '{');
    JSON_FIELD(j, r, slivers);
    JSON_FIELD(j, r, self_intersections);
    JSON_FIELD(j, r, contacts);
    JSON_FIELD(j, r, gaps);
    json_close(j, '}');
    JSON_FIELD(j, r, closed_parts);
    JSON_FIELD(j, r, open_parts);
    JSON_FIELD(j, r, cavities);
    JSON_FIELD(j, r, boundary_edges);
    JSON_FIELD(j, r, junction_edges);
}

static acefmm_status write_body(json *j, const command *c) {
    acefmm_scatter_body b = {.size = sizeof b};
    RCS_TRY(acefmm_scatter_get_body(c->run, &b));
    json_text(j, "mesh", c->settings->mesh);
    json_text(j, "format", b.format);
    JSON_FIELD(j, &b, unit);
    json_number(j, "triangles", (double)b.read_triangles);
    JSON_FIELD(j, &b, area);
    json_flag(j, "closed", b.closed);
    write_repairs(j, &b);
    json_open(j, "extent", '[');
    for (int a = 0; a < 3; a++) json_number(j, NULL, b.upper[a] - b.lower[a]);
    json_close(j, ']');
    json_number(j, "solved_triangles", (double)c->info.triangles);
    JSON_FIELD(j, &b, new_edge);
    JSON_FIELD(j, &b, shortest_edge);
    JSON_FIELD(j, &b, mean_edge);
    JSON_FIELD(j, &b, longest_edge);
    JSON_FIELD(j, &c->info, unknowns);
    JSON_FIELD(j, &b, closed_unknowns);
    return ACEFMM_SUCCESS;
}

static void write_result(json *j, const char *solver, const acefmm_scatter_report *result) {
    json_text(j, "solver", solver);
    JSON_FIELD(j, result, iterations);
    JSON_FIELD(j, result, products);
    JSON_FIELD(j, result, residual);
}

static acefmm_status write_solves(json *j, const command *c) {
    static const char *const solvers_used[] = {"none", "gmres", "lu", "mixed"};
    static const char *const preconditioners[] = {"", "none", "block", "sparse inverse"};
    const value_list *frequencies = &c->settings->frequencies;
    acefmm_scatter_report total = {0}, one = {.size = sizeof one};
    json_open(j, "solves", '[');
    for (int f = 0; f < frequencies->count; f++) {
        RCS_TRY(acefmm_scatter_get_report(c->run, f, &one));
        if (one.solver == ACEFMM_SOLVER_AUTO) continue;
        json_open(j, NULL, '{');
        json_number(j, "freq_hz", frequencies->values[f]);
        write_result(j, solver_names[one.solver], &one);
        if (one.solver == ACEFMM_SOLVER_GMRES)
            json_text(j, "preconditioner", preconditioners[one.preconditioner]);
        JSON_FIELD(j, &one, seconds);
        json_close(j, '}');
        total.solver |= one.solver;
        total.iterations += one.iterations;
        total.products += one.products;
        total.residual = fmax(total.residual, one.residual);
    }
    json_close(j, ']');
    write_result(j, solvers_used[total.solver], &total);
    json_flag(j, "converged", c->info.unconverged == 0);
    return ACEFMM_SUCCESS;
}

static double per_product(const acefmm_scatter_info *info, double total) {
    return info->products > 0 ? total / (double)info->products : 0;
}

static void write_times(json *j, const command *c, const rank_costs *ranks) {
    const acefmm_scatter_info *info = &c->info;
    double slowest = 0;
    for (int i = 0; i < info->ranks; i++) slowest = fmax(slowest, ranks[i].info.product_seconds);
    json_number(j, "matvec_seconds", per_product(info, slowest));
    json_number(j, "setup_seconds",
                info->mesh_seconds + info->plan_seconds + info->fill_seconds + info->factor_seconds);
    json_number(j, "total_seconds", console_seconds());
    json_open(j, "step_seconds", '{');
    json_number(j, "mesh", info->mesh_seconds);
    json_number(j, "plan", info->plan_seconds);
    json_number(j, "fill", info->fill_seconds);
    json_number(j, "factor", info->factor_seconds);
    json_number(j, "solve", info->solve_seconds);
    json_number(j, "far_field", info->far_field_seconds);
    json_number(j, "output", info->output_seconds + c->writing_seconds);
    json_close(j, '}');
}

static void write_phases(json *j, const acefmm_scatter_info *info, const rank_costs *ranks) {
    static const char *const phase_names[] = {
        [ACEFMM_PHASE_LEAVES] = "leaves",       [ACEFMM_PHASE_SHIFTS] = "shifts",
        [ACEFMM_PHASE_CARTESIAN] = "cartesian", [ACEFMM_PHASE_PLANE_WAVES] = "plane_waves",
        [ACEFMM_PHASE_EXCHANGE] = "exchange",   [ACEFMM_PHASE_NEAR] = "near"};
    json_open(j, "phases", '{');
    for (size_t p = 0; p < COUNT_OF(phase_names); p++) {
        double seconds = 0, flops = 0, bytes = 0;
        for (int i = 0; i < info->ranks; i++) {
            seconds += ranks[i].info.seconds[p] / info->ranks;
            flops += ranks[i].info.flops[p];
            bytes += ranks[i].info.bytes_moved[p];
        }
        json_open(j, phase_names[p], '{');
        json_number(j, "seconds", per_product(info, seconds));
        json_number(j, "flops", round(per_product(info, flops)));
        json_number(j, "bytes", round(per_product(info, bytes)));
        json_close(j, '}');
    }
    json_close(j, '}');
}

/* What was announced before the work is the largest forecast among the frequencies. */
static acefmm_status write_forecast(json *j, const command *c) {
    double bytes = 0;
    for (int f = 0; c->info.unknowns > 0 && f < c->settings->frequencies.count; f++) {
        acefmm_scatter_forecast forecast = {.size = sizeof forecast};
        RCS_TRY(acefmm_scatter_get_forecast(c->run, f, &forecast));
        bytes = fmax(bytes, forecast.bytes);
    }
    json_number(j, "estimated_bytes", round(bytes));
    return ACEFMM_SUCCESS;
}

static void write_ranks(json *j, int count, const rank_costs *ranks) {
    json_open(j, "per_rank", '[');
    for (const rank_costs *r = ranks; r < ranks + count; r++) {
        json_open(j, NULL, '{');
        json_number(j, "flops", round(per_product(&r->info, r->info.product_flops)));
        json_number(j, "bytes_sent", round(per_product(&r->info, r->info.product_bytes_sent)));
        JSON_FIELD(j, r, peak_bytes);
        JSON_FIELD(j, r, idle_bytes);
        JSON_FIELD(j, &r->info, allocated_bytes);
        json_close(j, '}');
    }
    json_close(j, ']');
}

static acefmm_status write_file(command *c, const rank_costs *ranks) {
    json j = {.file = &c->outputs[OUTPUT_REPORT]};
    RCS_TRY(output_open(j.file));
    json_open(&j, NULL, '{');
    json_number(&j, "report_version", REPORT_VERSION);
    json_text(&j, "release", acefmm_version());
    RCS_TRY(write_body(&j, c));
    JSON_FIELD(&j, &c->info, ranks);
    JSON_FIELD(&j, &c->info, threads);
    json_text(&j, "instructions", c->info.instructions);
    JSON_FIELD(&j, &c->info, alpha);
    JSON_FIELD(&j, &c->settings->library, tolerance);
    RCS_TRY(write_solves(&j, c));
    write_times(&j, c, ranks);
    write_phases(&j, &c->info, ranks);
    RCS_TRY(write_forecast(&j, c));
    write_ranks(&j, c->info.ranks, ranks);
    json_open(&j, "warnings", '[');
    for (int i = 0; console_warning(i); i++) json_text(&j, NULL, console_warning(i));
    json_close(&j, ']');
    json_close(&j, '}');
    return output_close(j.file);
}

/* The table of results is the command's, so the library has not counted it. */
acefmm_status report_write(command *c) {
    rank_costs own = {.info = c->info, .idle_bytes = c->idle_bytes}, *ranks = NULL;
    own.info.allocated_bytes += (double)(c->result_count * sizeof *c->results);
    const double peak = resident_peak();
    own.peak_bytes = peak > 0 ? peak : own.info.allocated_bytes;
    acefmm_status status = ranks_agree(c->info.rank == 0 ? RESIZE(ranks, c->info.ranks) : ACEFMM_SUCCESS);
    if (status == ACEFMM_SUCCESS) status = ranks_gather(&own, sizeof own, ranks);
    if (status == ACEFMM_SUCCESS && ranks) status = write_file(c, ranks);
    free(ranks);
    return status;
}
