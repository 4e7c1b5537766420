#include "rcs/body.h"

#include "rcs/console.h"

/* In wavelengths. */
static const double long_mean_edge = 1.0 / 7, long_edge = 1.0 / 4, longest_allowed_edge = 4;
static const double suspiciously_small = 2e-3, smallest_allowed = 1e-7, largest_allowed = 1e4;
static const double smallest_for_mfie = 0.05;

static const double suspiciously_long_metres = 1000;

static acefmm_status judge_parts(const settings *s, const body_facts *facts) {
    const bool needs_closed = s->formulation == FORMULATION_CFIE || s->formulation == FORMULATION_MFIE;
    if (facts->repairs.overlapping_parts > 0)
        console_warn(
            "%d closed parts reach into others: unite them in the mesher, or the result may be wrong",
            facts->repairs.overlapping_parts);
    if (s->check) return ACEFMM_SUCCESS;
    if (facts->unknowns == 0)
        return FAIL(ACEFMM_ERROR_MESH, "%.600s: no two triangles have a common edge, so no current can flow",
                    s->mesh);
    if (needs_closed && s->alpha < 1 && facts->closed_unknowns < facts->unknowns)
        return FAIL(ACEFMM_ERROR_ARGUMENT,
                    "--formulation %s needs a closed surface, but %d of the %d unknowns lie on open parts: "
                    "use auto or efie",
                    formulation_names[s->formulation], facts->unknowns - facts->closed_unknowns,
                    facts->unknowns);
    return ACEFMM_SUCCESS;
}

/* --check describes even a body that cannot be solved. */
static acefmm_status refuse(const settings *s, acefmm_status status) {
    if (!s->check) return status;
    console_warn("%s", acefmm_error_message());
    return ACEFMM_SUCCESS;
}

static acefmm_status judge_highest(const settings *s, const mesh_measures *z, double frequency) {
    const double wavelength = LIGHT_SPEED / frequency, longest = z->longest_edge / wavelength;
    const double advised = wavelength / 8 / settings_metres(s);
    const phrase at = phrase_of(frequency, "Hz");
    if (z->diagonal > largest_allowed * wavelength)
        return refuse(s, FAIL(ACEFMM_ERROR_LIMIT,
                              "at %s the body is %.3g wavelengths across (%.4g m), past the limit of %g: "
                              "check --freq and the length --unit",
                              at.text, z->diagonal / wavelength, z->diagonal, largest_allowed));
    if (longest > longest_allowed_edge)
        return refuse(s, FAIL(ACEFMM_ERROR_LIMIT,
                              "at %s edges are too long, up to %.3g wavelengths on a body %.4g m across: "
                              "check --freq and the length --unit, or subdivide with --max-edge %.2g",
                              at.text, longest, z->diagonal, advised));
    if (longest > long_edge || z->mean_edge > long_mean_edge * wavelength)
        console_warn("at %s edges are too long for an accurate result, %.2g wavelengths on average and up to "
                     "%.2g: refine the mesh or subdivide with --max-edge %.2g",
                     at.text, z->mean_edge / wavelength, longest, advised);
    if (z->mean_edge > wavelength)
        console_warn("the body is %.4g m across: if that is too large, give the mesh's length --unit",
                     z->diagonal);
    else if (z->diagonal < suspiciously_small * wavelength)
        console_warn(
            "at %s the body is only %.2g wavelengths across (%.4g m): check --freq and the length --unit",
            at.text, z->diagonal / wavelength, z->diagonal);
    return ACEFMM_SUCCESS;
}

acefmm_status body_judge(const settings *s, const body_facts *facts) {
    const mesh_measures *z = &facts->measures;
    TRY(judge_parts(s, facts));
    if (s->frequencies.count == 0) {
        if (z->diagonal > suspiciously_long_metres)
            console_warn("the body is %.4g m across: if that is too large, give the mesh's length --unit",
                         z->diagonal);
        return ACEFMM_SUCCESS;
    }
    double lowest = 0, highest = 0;
    value_list_bounds(&s->frequencies, &lowest, &highest);
    if (z->diagonal * lowest < smallest_allowed * LIGHT_SPEED)
        return refuse(s, FAIL(ACEFMM_ERROR_LIMIT,
                              "at %s the body is %.2g wavelengths across, under the limit of %g: check the "
                              "length --unit, and that --freq has its unit, as in 3.5GHz",
                              phrase_of(lowest, "Hz").text, z->diagonal * lowest / LIGHT_SPEED,
                              smallest_allowed));
    if (s->alpha == 0 && z->diagonal * lowest < smallest_for_mfie * LIGHT_SPEED)
        console_warn("the MFIE alone is unreliable on a body under %g wavelengths across, whatever its "
                     "residual: use --formulation cfie",
                     smallest_for_mfie);
    return judge_highest(s, z, highest);
}
