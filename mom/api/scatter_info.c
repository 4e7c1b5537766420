/* The calls that describe a scattering run. None is collective. */
#include "api/output.h"
#include "api/scatter_handle.h"
#include "base/dispatch.h"
#include "base/host.h"

acefmm_status acefmm_scatter_get_body(const acefmm_scatter *run, acefmm_scatter_body *described) {
    TRY(scatter_handle_check(run));
    const body_facts *facts = &run->run.body.facts;
    const mesh_repairs *r = &facts->repairs;
    acefmm_scatter_body full = {.format = facts->format,
                                .closed_unknowns = facts->closed_unknowns,
                                .shortest_edge = facts->measures.shortest_edge,
                                .mean_edge = facts->measures.mean_edge,
                                .longest_edge = facts->measures.longest_edge,
                                .read_triangles = r->triangles,
                                .area = r->area,
                                .closed = r->closed,
                                .unused_nodes = r->unused_nodes,
                                .welded_nodes = r->welded_nodes,
                                .degenerate_triangles = r->degenerate_triangles,
                                .duplicate_triangles = r->duplicate_triangles,
                                .hanging_nodes = r->hanging_nodes,
                                .flipped_triangles = r->flipped_triangles,
                                .closed_parts = r->closed_parts,
                                .open_parts = r->open_parts,
                                .cavities = r->cavities,
                                .boundary_edges = r->boundary_edges,
                                .junction_edges = r->junction_edges,
                                .unit = facts->unit,
                                .new_edge = facts->new_edge,
                                .joints = r->joints.count,
                                .buried_triangles = r->buried_triangles,
                                .slivers = r->faults[FAULT_SLIVER].count,
                                .self_intersections = r->faults[FAULT_SELF_INTERSECTION].count,
                                .contacts = r->faults[FAULT_CONTACT].count,
                                .gaps = r->faults[FAULT_GAP].count};
    memcpy(full.lower, facts->measures.lower, sizeof full.lower);
    memcpy(full.upper, facts->measures.upper, sizeof full.upper);
    return output_write(&full, sizeof full, described, "acefmm_scatter_body");
}

static void add_costs(const run_costs *c, acefmm_scatter_info *info) {
    info->mesh_seconds = c->step_seconds[STEP_MESH];
    info->plan_seconds = c->step_seconds[STEP_PLAN];
    info->fill_seconds = c->step_seconds[STEP_FILL];
    info->factor_seconds = c->step_seconds[STEP_FACTOR];
    info->solve_seconds = c->step_seconds[STEP_SOLVE];
    info->far_field_seconds = c->step_seconds[STEP_FAR_FIELD];
    info->output_seconds = c->step_seconds[STEP_OUTPUT];
    info->allocated_bytes = (double)memory_peak();
    info->products = c->products.products;
    info->product_seconds = c->products.seconds;
    info->product_flops = c->products.flops;
    info->product_bytes_sent = c->products.bytes_sent;
    memcpy(info->seconds, c->phases.seconds, sizeof info->seconds);
    memcpy(info->flops, c->phases.flops, sizeof info->flops);
    memcpy(info->bytes_moved, c->phases.bytes, sizeof info->bytes_moved);
}

acefmm_status acefmm_scatter_get_info(const acefmm_scatter *run, acefmm_scatter_info *info) {
    TRY(scatter_handle_check(run));
    const scatter_run *r = &run->run;
    acefmm_scatter_info full = {.nodes = r->body.facts.nodes,
                                .triangles = r->body.facts.triangles,
                                .unknowns = r->body.facts.unknowns,
                                .frequencies = r->request.frequencies.count,
                                .waves = (int64_t)angle_grid_size(&r->request.waves),
                                .directions = (int64_t)request_directions(&r->request),
                                .solves_left = r->progress.to_do - r->progress.done,
                                .unconverged = r->unconverged,
                                .warnings = r->messages.warnings,
                                .stopped = run->was_stopped,
                                .rank = r->team.rank,
                                .ranks = r->team.size,
                                .threads = r->team.threads,
                                .instructions = isa_name(isa_in_use()),
                                .alpha = r->request.problem.alpha};
    add_costs(&r->costs, &full);
    return output_write(&full, sizeof full, info, "acefmm_scatter_info");
}

static acefmm_status check_frequency(const acefmm_scatter *run, int frequency) {
    TRY(scatter_handle_check(run));
    const int count = run->run.request.frequencies.count;
    if (frequency >= 0 && frequency < count) return ACEFMM_SUCCESS;
    return FAIL(ACEFMM_ERROR_ARGUMENT, "there is no such frequency: the run has %d", count);
}

acefmm_status acefmm_scatter_get_forecast(const acefmm_scatter *run, int frequency,
                                          acefmm_scatter_forecast *forecast) {
    TRY(check_frequency(run, frequency));
    if (run->run.body.facts.unknowns == 0)
        return FAIL(ACEFMM_ERROR_MESH,
                    "no two triangles have a common edge, so there is no solve to forecast");
    host_enter(1);
    const acefmm_scatter_forecast full =
        run_forecast(&run->run, run->run.request.frequencies.values[frequency]);
    host_leave(1);
    return output_write(&full, sizeof full, forecast, "acefmm_scatter_forecast");
}

acefmm_status acefmm_scatter_get_report(const acefmm_scatter *run, int frequency,
                                        acefmm_scatter_report *report) {
    TRY(check_frequency(run, frequency));
    return output_write(&run->run.reports[frequency], sizeof *report, report, "acefmm_scatter_report");
}
