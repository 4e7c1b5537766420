#include "scatter/far_field.h"

#include <string.h>

enum { OCTANTS = 8 };

/* Levels of the tree. A millionth of the body is far below any box that pays for a grid of its own. */
enum { DEEPEST = 20 };

/* A grid is done in tiles of at most so many angles a side and directions in all. The first bounds the
   matrices of interpolation, and the second keeps the work space near 70 MB for two vectors. */
enum { TILE_SIDE = 4096, TILE_SIZE = 1 << 18 };

/* What decides between a direct sum and a box with a coarser grid, in flops of a matrix product: the cost of
   one function summed into one direction, of one phase factor, and the fixed cost of a box. They change only
   the time. No fit of them is on record; to check them, vary each and watch step_seconds.far_field in the
   report of acefmm-rcs on a large sphere, with one fine cut and with a full grid of angles. */
static const double direct_cost = 150, phase_cost = 600, box_cost = 2e5;

/* Interpolation errs relative to the main lobe, and side lobes lie far under that, so it gets this share of
   the tolerance: 60 dB. tests/scatter/far_field.c compares the result with direct sums. */
static const double interpolation_share = 1e-3;

/* The tree levels that have a grid of their own. Stage 0 is the grid asked for, and each further one has at
   most half the directions of the one before. Patterns have their phase at the origin. */
typedef struct stage {
    int level;
    coarsening step; /* from this stage's grid to that of the stage before */
    size_t size;
    direction *directions;
    double complex *pattern; /* of the box being gathered */
    double least_functions;  /* for which a box of this stage pays */
} stage;

typedef struct gathering {
    const far_field_request *request;
    double (*centres)[3], largest_radius; /* of the functions */
    local_index *order, *spare;
    double complex *x; /* the unknowns of the functions being summed */
    stage stages[DEEPEST + 2];
    int stage_count;
    double complex *between, *contribution; /* room for any pattern */
} gathering;

/* Holds the centres of the functions order[first .. first + count - 1]. */
typedef struct box {
    double centre[3], half_width[3];
    int level;
    local_index first, count;
} box;

static acefmm_status sum_directly(gathering *g, const box *b, stage *to) {
    const far_field_request *r = g->request;
    const local_index *members = g->order + b->first;
    const size_t count = (size_t)b->count, vectors = (size_t)r->vectors;
    for (size_t v = 0; v < vectors; v++)
        for (size_t i = 0; i < count; i++)
            g->x[v * count + i] = r->x[v * (size_t)r->count + (size_t)members[i]];
    const wave_request waves = {r->k,           r->tolerance, r->threads, {r->functions, members, b->count},
                                to->directions, (int)to->size};
    TRY(waves_radiate(&waves, g->x, count, r->vectors, g->contribution));
    for (size_t i = 0; i < 2 * to->size * vectors; i++) to->pattern[i] += g->contribution[i];
    return ACEFMM_SUCCESS;
}

/* pattern *= exp(jk d . centre) in each direction d of the stage. */
static void shift_phase(const stage *s, double k, const double centre[3], int vectors,
                        double complex *pattern) {
    for (size_t d = 0; d < s->size; d++) {
        const double complex factor = cexp(CMPLX(0, k * dot3(s->directions[d].outward, centre)));
        for (size_t v = 0; v < (size_t)vectors; v++)
            for (size_t p = 0; p < 2; p++) pattern[2 * (v * s->size + d) + p] *= factor;
    }
}

/* Interpolates the pattern of a box into the stage before its own, and leaves zeros. */
static void interpolate_up(gathering *g, const box *b, stage *from) {
    const far_field_request *r = g->request;
    stage *to = from - 1;
    shift_phase(from, -r->k, b->centre, r->vectors, from->pattern);
    coarsening_undo(&from->step, r->vectors, from->pattern, g->between, g->contribution);
    shift_phase(to, r->k, b->centre, r->vectors, g->contribution);
    for (size_t i = 0; i < 2 * to->size * (size_t)r->vectors; i++) to->pattern[i] += g->contribution[i];
    memset(from->pattern, 0, 2 * from->size * (size_t)r->vectors * sizeof *from->pattern);
}

/* A box is halved only along its longer sides, so that those of a thin body become cubes. */
static void halve(const box *b, double half_width[3]) {
    const double longest = fmax(b->half_width[0], fmax(b->half_width[1], b->half_width[2]));
    for (int a = 0; a < 3; a++) half_width[a] = b->half_width[a] / (2 * b->half_width[a] > longest ? 2 : 1);
}

static int octant_of(const box *b, const double half_width[3], const double point[3]) {
    int octant = 0;
    for (int a = 0; a < 3; a++) octant |= (half_width[a] < b->half_width[a] && point[a] > b->centre[a]) << a;
    return octant;
}

static void split(gathering *g, const box *b, box children[OCTANTS]) {
    local_index *members = g->order + b->first, counts[OCTANTS] = {0}, first = b->first;
    double half_width[3];
    halve(b, half_width);
    for (local_index i = 0; i < b->count; i++) counts[octant_of(b, half_width, g->centres[members[i]])]++;
    for (int o = 0; o < OCTANTS; first += counts[o++]) {
        children[o] = (box){.level = b->level + 1, .first = first};
        for (int a = 0; a < 3; a++) {
            children[o].half_width[a] = half_width[a];
            children[o].centre[a] = b->centre[a] + (o >> a & 1 ? 1 : -1) * (b->half_width[a] - half_width[a]);
        }
    }
    for (local_index i = 0; i < b->count; i++) {
        box *child = &children[octant_of(b, half_width, g->centres[members[i]])];
        g->spare[child->first + child->count++] = members[i];
    }
    memcpy(members, g->spare + b->first, (size_t)b->count * sizeof *members);
}

/* Adds the pattern of a box to that of the stage `to`. */
static acefmm_status gather(gathering *g, const box *b, stage *to) { /* NOLINT(misc-no-recursion): DEEPEST */
    if (b->count == 0) return ACEFMM_SUCCESS;
    stage *next = to + 1;
    if (next == g->stages + g->stage_count) return sum_directly(g, b, to);
    const double boxes = exp2(2.0 * (next->level - b->level)); /* that a surface has at the next stage */
    if (b->count < boxes * next->least_functions) return sum_directly(g, b, to);
    if (b->level == next->level) {
        TRY(gather(g, b, next));
        interpolate_up(g, b, next);
        return ACEFMM_SUCCESS;
    }
    box children[OCTANTS];
    split(g, b, children);
    for (int o = 0; o < OCTANTS; o++) TRY(gather(g, &children[o], to));
    return ACEFMM_SUCCESS;
}

static acefmm_status stage_allocate(pool *owner, int vectors, stage *s) {
    s->size = angle_grid_size(&s->step.coarse);
    TRY(NEW(owner, s->directions, s->size));
    for (size_t d = 0; d < s->size; d++) s->directions[d] = angle_grid_direction(&s->step.coarse, d);
    return NEW(owner, s->pattern, 2 * s->size * (size_t)vectors);
}

static acefmm_status plan_stages(pool *owner, gathering *g, box b, const angle_grid *grid) {
    const far_field_request *r = g->request;
    const double error = interpolation_share * r->tolerance;
    stage *last = g->stages;
    *last = (stage){.step.coarse = *grid};
    TRY(stage_allocate(owner, r->vectors, last));
    for (; b.level <= DEEPEST; b.level++, halve(&b, b.half_width)) {
        const double k_radius = r->k * (norm3(b.half_width) + g->largest_radius);
        if (2 * coarsened_size(&last->step.coarse, k_radius, error) > last->size) continue;
        const stage *finer = last++;
        *last = (stage){.level = b.level};
        TRY(coarsening_create(owner, &finer->step.coarse, k_radius, error, &last->step));
        TRY(stage_allocate(owner, r->vectors, last));
        const double cost = box_cost + phase_cost * (double)(finer->size + last->size) +
                            r->vectors * coarsening_flops(&last->step);
        last->least_functions = cost / (direct_cost * (double)(finer->size - last->size));
    }
    g->stage_count = (int)(last - g->stages) + 1;
    TRY(NEW(owner, g->between, 2 * g->stages->size * (size_t)r->vectors));
    return NEW(owner, g->contribution, 2 * g->stages->size * (size_t)r->vectors);
}

static acefmm_status enclose(pool *owner, gathering *g, box *root) {
    const far_field_request *r = g->request;
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    TRY(NEW(owner, g->centres, r->count));
    TRY(NEW(owner, g->order, r->count));
    TRY(NEW(owner, g->spare, r->count));
    TRY(NEW(owner, g->x, (size_t)r->count * (size_t)r->vectors));
    for (local_index i = 0; i < r->count; i++) {
        g->order[i] = i;
        g->largest_radius = fmax(g->largest_radius, function_ball(&r->functions[i], g->centres[i]));
        for (int a = 0; a < 3; a++) {
            low[a] = fmin(low[a], g->centres[i][a]);
            high[a] = fmax(high[a], g->centres[i][a]);
        }
    }
    *root = (box){.count = r->count};
    for (int a = 0; a < 3 && r->count > 0; a++) {
        root->centre[a] = (high[a] + low[a]) / 2;
        root->half_width[a] = (high[a] - low[a]) / 2;
    }
    return ACEFMM_SUCCESS;
}

/* Does the part of the grid that begins at direction `offset`. Tiles bound the memory of a huge grid. */
static acefmm_status gather_tile(gathering *g, const box *root, const angle_grid *tile, size_t offset,
                                 double complex *amplitudes) {
    SCRATCH(scratch);
    const far_field_request *r = g->request;
    TRY(plan_stages(&scratch, g, *root, tile));
    TRY(gather(g, root, g->stages));
    const double complex *row = g->stages->pattern;
    for (size_t v = 0; v < (size_t)r->vectors; v++)
        for (size_t i = 0; i < (size_t)tile->theta.count; i++, row += 2 * (size_t)tile->phi.count)
            memcpy(amplitudes + 2 * (v * angle_grid_size(&r->grid) + offset + i * (size_t)r->grid.phi.count),
                   row, 2 * (size_t)tile->phi.count * sizeof *row);
    return ACEFMM_SUCCESS;
}

/* A tile has its directions and three patterns. Its coarser stages add little where that is much. */
double far_field_bytes(const angle_grid *grid, local_index count, int vectors) {
    const double tile = fmin(MIN(grid->phi.count, TILE_SIDE) * fmin(grid->theta.count, TILE_SIDE), TILE_SIZE);
    const double vector_bytes = (double)vectors * sizeof(double complex);
    return tile * (sizeof(direction) + 3 * 2 * vector_bytes) +
           count * (sizeof(double[3]) + 2 * sizeof(local_index) + vector_bytes);
}

acefmm_status far_field(const far_field_request *request, double complex *amplitudes) {
    SCRATCH(scratch);
    gathering g = {.request = request};
    box root;
    TRY(enclose(&scratch, &g, &root));
    const number_list *theta = &request->grid.theta, *phi = &request->grid.phi;
    const int columns = MIN(phi->count, TILE_SIDE), rows = MIN(TILE_SIDE, TILE_SIZE / columns);
    for (int i = 0; i < theta->count; i += rows)
        for (int j = 0; j < phi->count; j += columns) {
            const angle_grid tile = {{theta->values + i, MIN(rows, theta->count - i)},
                                     {phi->values + j, MIN(columns, phi->count - j)}};
            TRY(gather_tile(&g, &root, &tile, (size_t)i * (size_t)phi->count + (size_t)j, amplitudes));
        }
    return ACEFMM_SUCCESS;
}
