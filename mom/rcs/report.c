/* The JSON report. docs/command.md explains its keys, to which later releases only add. */
#include "base/dispatch.h"
#include "rcs/console.h"
#include "rcs/json.h"
#include "rcs/run.h"

#include <stdlib.h>
#include <string.h>

enum { REPORT_VERSION = 1 };

typedef struct rank_costs {
    product_costs products;
    double peak_bytes, idle_bytes, allocated_bytes;
} rank_costs;

/* getrusage would also count what the parent had when it started this process. */
double resident_peak(void) {
    static const char key[] = "VmHWM:";
    double bytes = (double)memory_peak();
    char line[256];
    FILE *status = fopen("/proc/self/status", "re");
    if (!status) return bytes;
    while (fgets(line, sizeof line, status))
        if (strncmp(line, key, strlen(key)) == 0) bytes = 1024 * strtod(line + strlen(key), NULL);
    (void)fclose(status);
    return bytes;
}

#define JSON_FIELD(j, from, name) json_number(j, #name, (double)(from)->name)

static void write_repairs(json *j, const mesh_repairs *r) {
    json_open(j, "repairs", '{');
    JSON_FIELD(j, r, unused_nodes);
    JSON_FIELD(j, r, welded_nodes);
    JSON_FIELD(j, r, degenerate_triangles);
    JSON_FIELD(j, r, duplicate_triangles);
    JSON_FIELD(j, r, hanging_nodes);
    JSON_FIELD(j, r, flipped_triangles);
    json_close(j, '}');
    JSON_FIELD(j, r, closed_parts);
    JSON_FIELD(j, r, open_parts);
    JSON_FIELD(j, r, cavities);
    JSON_FIELD(j, r, boundary_edges);
    JSON_FIELD(j, r, junction_edges);
}

static void write_body(json *j, const char *name, const body_facts *b) {
    json_text(j, "mesh", name);
    json_text(j, "format", b->format);
    JSON_FIELD(j, &b->repairs, triangles);
    JSON_FIELD(j, &b->repairs, area);
    json_flag(j, "closed", b->repairs.closed);
    write_repairs(j, &b->repairs);
    json_open(j, "extent", '[');
    for (int a = 0; a < 3; a++) json_number(j, NULL, b->measures.upper[a] - b->measures.lower[a]);
    json_close(j, ']');
    json_number(j, "solved_triangles", b->triangles);
    JSON_FIELD(j, &b->measures, shortest_edge);
    JSON_FIELD(j, &b->measures, mean_edge);
    JSON_FIELD(j, &b->measures, longest_edge);
    JSON_FIELD(j, b, unknowns);
    JSON_FIELD(j, b, closed_unknowns);
}

static void write_result(json *j, const char *solver, const solve_result *result) {
    json_text(j, "solver", solver);
    JSON_FIELD(j, result, iterations);
    JSON_FIELD(j, result, products);
    JSON_FIELD(j, result, residual);
}

static void write_solves(json *j, const run *r) {
    static const char *const solvers_used[] = {"none", "gmres", "lu", "mixed"};
    const value_list *frequencies = &r->settings->frequencies;
    solve_result total = {0};
    unsigned used = 0;
    json_open(j, "solves", '[');
    for (int f = 0; f < frequencies->count; f++) {
        const frequency_record *record = &r->frequencies[f];
        if (record->solver == SOLVER_AUTO) continue;
        json_open(j, NULL, '{');
        json_number(j, "freq_hz", frequencies->values[f]);
        write_result(j, solver_names[record->solver], &record->result);
        if (record->preconditioner) json_text(j, "preconditioner", record->preconditioner);
        JSON_FIELD(j, record, seconds);
        json_close(j, '}');
        used |= record->solver;
        total.iterations += record->result.iterations;
        total.products += record->result.products;
        total.residual = fmax(total.residual, record->result.residual);
    }
    json_close(j, ']');
    write_result(j, solvers_used[used], &total);
    json_flag(j, "converged", r->unconverged == 0);
}

static double per_product(const product_costs *p, double total) {
    return p->count > 0 ? total / p->count : 0;
}

static void write_times(json *j, const run *r, const rank_costs *ranks) {
    static const char *const step_names[STEP_COUNT] = {"mesh",  "plan",      "fill",  "factor",
                                                       "solve", "far_field", "output"};
    double setup = 0, slowest = 0;
    for (int step = 0; step < STEP_SOLVE; step++) setup += r->step_seconds[step];
    for (int i = 0; i < r->team->size; i++) slowest = fmax(slowest, ranks[i].products.seconds);
    json_number(j, "matvec_seconds", per_product(&r->products, slowest));
    json_number(j, "setup_seconds", setup);
    json_number(j, "total_seconds", console_seconds());
    json_open(j, "step_seconds", '{');
    for (int step = 0; step < STEP_COUNT; step++) json_number(j, step_names[step], r->step_seconds[step]);
    json_close(j, '}');
}

static void write_phases(json *j, const run *r, const rank_costs *ranks) {
    json_open(j, "phases", '{');
    for (int p = 0; p < ACEFMM_PHASE_SLOTS; p++) {
        if (!engine_phase_name(p)) continue;
        double seconds = 0, flops = 0, bytes = 0;
        for (int i = 0; i < r->team->size; i++) {
            seconds += ranks[i].products.phases.seconds[p] / r->team->size;
            flops += ranks[i].products.phases.flops[p];
            bytes += ranks[i].products.phases.bytes[p];
        }
        json_open(j, engine_phase_name(p), '{');
        json_number(j, "seconds", per_product(&r->products, seconds));
        json_number(j, "flops", round(per_product(&r->products, flops)));
        json_number(j, "bytes", round(per_product(&r->products, bytes)));
        json_close(j, '}');
    }
    json_close(j, '}');
}

static void write_ranks(json *j, const run *r, const rank_costs *ranks) {
    json_number(j, "estimated_bytes", round(r->estimated_bytes));
    json_open(j, "per_rank", '[');
    for (const rank_costs *c = ranks; c < ranks + r->team->size; c++) {
        json_open(j, NULL, '{');
        json_number(j, "flops", round(per_product(&c->products, c->products.flops)));
        json_number(j, "bytes_sent", round(per_product(&c->products, c->products.bytes_sent)));
        JSON_FIELD(j, c, peak_bytes);
        JSON_FIELD(j, c, idle_bytes);
        JSON_FIELD(j, c, allocated_bytes);
        json_close(j, '}');
    }
    json_close(j, ']');
}

acefmm_status report_write(run *r) {
    SCRATCH(scratch);
    const settings *s = r->settings;
    const rank_costs own = {r->products, resident_peak(), r->idle_bytes, (double)memory_peak()};
    rank_costs *ranks = NULL;
    TRY(NEW(&scratch, ranks, r->team->size));
    TRY(team_gather(r->team, &own, sizeof own, ranks));
    json j = {.file = &r->outputs[OUTPUT_REPORT]};
    TRY(output_open(j.file));
    json_open(&j, NULL, '{');
    json_number(&j, "report_version", REPORT_VERSION);
    json_text(&j, "release", acefmm_version());
    write_body(&j, s->mesh, &r->body.facts);
    json_number(&j, "ranks", r->team->size);
    json_number(&j, "threads", r->team->threads);
    json_text(&j, "instructions", isa_name(isa_in_use()));
    json_number(&j, "alpha", s->alpha);
    json_number(&j, "tolerance", s->library.tolerance);
    write_solves(&j, r);
    write_times(&j, r, ranks);
    write_phases(&j, r, ranks);
    write_ranks(&j, r, ranks);
    json_open(&j, "warnings", '[');
    for (int i = 0; console_warning(i); i++) json_text(&j, NULL, console_warning(i));
    json_close(&j, ']');
    json_close(&j, '}');
    return output_close(j.file);
}
