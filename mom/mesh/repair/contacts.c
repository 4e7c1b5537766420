/* Judges each pair of triangles that lie close. The two faces of a thin wall or a sharp wedge belong to one
   patch, so within a patch only a node on an open edge can be in contact across a gap. */
#include "mesh/repair/contacts.h"

/* A node is likely to lie on a curved surface if it misses it by no more than so many times the doubt, and by
   no more than this share of its own edges; further off, it is in the next row. Both are chosen. */
static const double likely_doubts = 3, most_misfit = 0.25;

/* A chink is a hole of three edges, or of four if a node lies well away from the ends of the side that it
   faces; a short slot has none such. It is narrower than this share of its length, which spares a missing
   half of a square. Curvature accounts for so many sagittas of it. All are chosen. */
static const double chink_middle = 0.4, chink_width = 0.45, chink_sagittas = 6;

/* A gap is doubtful if it is under both these shares, of the triangles' width and of the body's diagonal.
   With edges of a tenth of a wavelength the first is about 1/2000 of one, which few designs hold. Chosen. */
static const double hair_per_width = 5e-3, hair_per_diagonal = 5e-4;

/* Only triangles that nearly all cross need more steps than these, and then the time would be quadratic.
   Chosen, so that two large CAD files laid over each other still pass. */
enum { SEARCH_STEPS = 4000000, SEARCH_STEPS_PER_TRIANGLE = 300 };

/* A node with more triangles than this is the hub of a fan. Chosen: above what meshers make, and low enough
   that comparing all triangles of a smaller fan costs little. */
enum { HUB_TRIANGLES = 32 };

/* So many triangles within a hair of one point are a tangle, and are not searched further. */
enum { NEIGHBOURHOOD_LIMIT = 48 };

typedef struct finder {
    pool *owner;
    contact_map *map;
    const analysis *s;
    size_t room;
    local_index *home; /* [node] the one triangle with which it is judged */
    bool *is_shared;   /* [node] by several patches */
} finder;

/* Two triangles, and the distances that count between them. */
typedef struct pairing {
    local_index a, b;
    bool of_one_patch;
    double touching, hair;
} pairing;

static acefmm_status add_contact(finder *f, contact c) {
    for (int i = 0; i < 2; i++) c.patches[i] = f->s->patch[c.triangles[i]];
    TRY(GROW(f->owner, f->map->contacts, f->room, f->map->contact_count + 1));
    f->map->contacts[f->map->contact_count++] = c;
    return ACEFMM_SUCCESS;
}

static acefmm_status add_pair(finder *f, const pairing *p, contact_kind kind) {
    return add_contact(f, (contact){kind, {p->a, p->b}, .node = -1, .rim = -1});
}

/* Whether the surface leads from one triangle to the other, or to the node, without going further from the
   point than twice the gap. If so they are close only because triangles between them are thin. */
static bool are_neighbours(const analysis *s, local_index from, local_index to, local_index node,
                           const double point[3], double gap) {
    const patch_facts patch = s->patches[s->patch[from]];
    if (s->patch[from] != s->patch[to] && !patch.has_junction && !patch.has_fold) return false;
    local_index reached[NEIGHBOURHOOD_LIMIT] = {from};
    for (int i = 0, count = 1; i < count; i++)
        for (local_index side = 3 * reached[i]; side < 3 * reached[i] + 3; side++) {
            if (nearest_on_side(s->m, side, point, NULL) > 2 * gap) continue;
            for (local_index other = s->ring[side]; other != side; other = s->ring[other]) {
                if (other / 3 == to || triangle_has_node(s->m, other / 3, node)) return true;
                int known = 0;
                while (known < count && reached[known] != other / 3) known++;
                if (known == NEIGHBOURHOOD_LIMIT) return true;
                if (known == count) reached[count++] = other / 3;
            }
        }
    return false;
}

static bool meets_neighbour(const analysis *s, const meeting *at, double least_gap) {
    double point[3];
    triangle_point(s->m, at->triangles[0], at->weights[0], point);
    const local_index node = at->kind == CORNER_ON_TRIANGLE ? side_start(s->m, at->sides[0]) : -1;
    return are_neighbours(s, at->triangles[1], at->triangles[0], node, point, MAX(at->gap, least_gap));
}

/* Records the contact, whose node and triangles are set, if the node is near enough to the true point. */
static acefmm_status add_if_curved(finder *f, const pairing *p, contact c, true_point on) {
    const double misfit = point_distance(mesh_node(f->s->m, c.node), on.position);
    if (on.doubt == 0 || misfit > p->touching + likely_doubts * on.doubt ||
        misfit > most_misfit * triangle_length(f->s->m, c.triangles[0]))
        return ACEFMM_SUCCESS;
    c.kind = misfit <= p->touching + on.doubt ? CONTACT_CURVED : CONTACT_LIKELY;
    c.misfit = (float)misfit;
    return add_contact(f, c);
}

/* Where the estimate of a curve is poor, a node or two miss it, and leave a chink in a seam that is otherwise
   sewn. It is closed if the rim is curved enough to account for it, and is doubtful if not. */
static acefmm_status judge_chinks(finder *f, const pairing *p, contact c) {
    const analysis *s = f->s;
    const double *point = mesh_node(s->m, c.node);
    for (c.rim = 3 * c.triangles[1]; c.rim < 3 * c.triangles[1] + 3; c.rim++) {
        if (s->ring[c.rim] != c.rim) continue;
        double along = 0;
        const double gap = nearest_on_side(s->m, c.rim, point, &along);
        if (along == 0 || along == 1 || gap <= p->touching || gap > chink_width * side_length(s->m, c.rim) ||
            !on_short_loop(s, c.rim, c.node, fabs(along - 0.5) < chink_middle ? 4 : 3) ||
            are_neighbours(s, c.triangles[1], c.triangles[0], c.node, point, gap / 2))
            continue;
        const sagitta bulge = triangle_sagitta(s, c.triangles[1]);
        c.kind = gap <= chink_sagittas * (double)(bulge.surface + bulge.rim) ? CONTACT_CURVED : CONTACT_GAP;
        TRY(add_contact(f, c));
    }
    return ACEFMM_SUCCESS;
}

static acefmm_status judge_node_on_rims(finder *f, const pairing *p, contact c) {
    const analysis *s = f->s;
    const double *point = mesh_node(s->m, c.node);
    for (c.rim = 3 * c.triangles[1]; c.rim < 3 * c.triangles[1] + 3; c.rim++) {
        double along = 0;
        const double gap = nearest_on_side(s->m, c.rim, point, &along);
        if (gap <= p->touching || gap > most_misfit * side_length(s->m, c.rim) || !side_is_rim(s, c.rim) ||
            are_neighbours(s, c.triangles[1], c.triangles[0], c.node, point, gap))
            continue;
        TRY(add_if_curved(f, p, c, true_rim_point(s, c.rim, along)));
    }
    return ACEFMM_SUCCESS;
}

/* Whether a point of the triangle lies between a side and the true rim, where there is no surface. */
static bool is_beyond_rim(const analysis *s, local_index triangle, const double point[3], double touching) {
    for (local_index side = 3 * triangle; side < 3 * triangle + 3; side++) {
        if (s->ring[side] != side) continue;
        double along = 0, weights[3];
        const double depth = nearest_on_side(s->m, side, point, &along);
        const true_point rim = true_rim_point(s, side, along);
        const double bulge = nearest_on_side(s->m, side, rim.position, NULL);
        if (depth + rim.doubt + touching < bulge &&
            nearest_on_triangle(s->m, triangle, rim.position, weights) < bulge / 2)
            return true;
    }
    return false;
}

static acefmm_status judge_node(finder *f, const pairing *p, local_index node, local_index host) {
    const analysis *s = f->s;
    const double *point = mesh_node(s->m, node);
    if ((p->of_one_patch && !s->is_open[node]) || triangle_has_node(s->m, host, node)) return ACEFMM_SUCCESS;
    double weights[3];
    const double gap = nearest_on_triangle(s->m, host, point, weights);
    contact c = {.triangles = {f->home[node], host}, .node = node, .rim = -1, .misfit = (float)gap};
    if (s->is_open[node]) TRY(judge_chinks(f, p, c));
    if (gap > most_misfit * triangle_length(s->m, host) ||
        are_neighbours(s, host, f->home[node], node, point, MAX(gap, p->touching)))
        return ACEFMM_SUCCESS;
    c.kind = gap <= p->touching ? CONTACT_EXACT : CONTACT_GAP;
    if (gap <= p->touching && s->is_open[node] && is_beyond_rim(s, host, point, p->touching))
        c.kind = CONTACT_CLEAR;
    if (gap <= MAX(p->touching, p->hair)) TRY(add_contact(f, c));
    if (f->is_shared[node] && !s->is_open[node]) return ACEFMM_SUCCESS;
    if (gap > p->touching) TRY(add_if_curved(f, p, c, true_surface_point(s, host, weights)));
    return judge_node_on_rims(f, p, c);
}

static true_point true_side_point(const analysis *s, local_index side, const double weights[3]) {
    return side_is_rim(s, side) ? true_rim_point(s, side, weights[(side + 1) % 3])
                                : true_surface_point(s, side / 3, weights);
}

/* Whether two sides pass each other so closely that the true surfaces may touch. */
static bool sides_graze(const analysis *s, const pairing *p, local_index first, local_index second) {
    meeting at;
    if (!sides_cross(s->m, first, second, NULL, &at) ||
        at.gap > most_misfit * fmax(side_length(s->m, first), side_length(s->m, second)) ||
        meets_neighbour(s, &at, p->touching))
        return false;
    if (at.gap <= p->hair) return true;
    const true_point a = true_side_point(s, first, at.weights[0]);
    const true_point b = true_side_point(s, second, at.weights[1]);
    return point_distance(a.position, b.position) <= a.doubt + b.doubt;
}

static bool have_common_node(const mesh *m, local_index a, local_index b) {
    const local_index *corners = mesh_triangle(m, a);
    return triangle_has_node(m, b, corners[0]) || triangle_has_node(m, b, corners[1]) ||
           triangle_has_node(m, b, corners[2]);
}

static acefmm_status judge_triangles(finder *f, const pairing *p) {
    const analysis *s = f->s;
    const bool is_self = p->of_one_patch && !s->patches[s->patch[p->a]].is_open;
    const double tolerance = is_self ? COINCIDENCE * triangle_length(s->m, p->a) : p->touching;
    meeting found[MEETING_LIMIT];
    const int count = find_meetings(s->m, p->a, p->b, tolerance, found);
    for (int i = 0; i < count; i++)
        if (!meets_neighbour(s, &found[i], tolerance))
            return add_pair(f, p, is_self ? CONTACT_SELF : CONTACT_EXACT);
    if (p->of_one_patch || have_common_node(s->m, p->a, p->b)) return ACEFMM_SUCCESS;
    for (int i = 0; i < 9; i++)
        if (sides_graze(s, p, 3 * p->a + i / 3, 3 * p->b + i % 3)) return add_pair(f, p, CONTACT_GAP);
    return ACEFMM_SUCCESS;
}

static acefmm_status judge_pair(void *context, local_index a, local_index b) {
    finder *f = context;
    const analysis *s = f->s;
    pairing p = {a, b, .of_one_patch = s->patch[a] == s->patch[b]};
    if (p.of_one_patch && !s->patches[s->patch[a]].is_open) return judge_triangles(f, &p);
    p.touching = touching_distance(s, a, b);
    p.hair = fmin(hair_per_width * fmin(triangle_width(s->m, a), triangle_width(s->m, b)),
                  hair_per_diagonal * s->diagonal);
    for (int i = 0; i < 6; i++) {
        const local_index own = i < 3 ? a : b, node = mesh_triangle(s->m, own)[i % 3];
        if (f->home[node] == own) TRY(judge_node(f, &p, node, a + b - own));
    }
    return judge_triangles(f, &p);
}

static acefmm_status find_homes(pool *scratch, finder *f) {
    const mesh *m = f->s->m;
    TRY(NEW(scratch, f->home, m->node_count));
    TRY(NEW(scratch, f->is_shared, m->node_count));
    for (local_index side = 0; side < 3 * m->triangle_count; side++) f->home[m->triangles[side]] = side / 3;
    for (local_index side = 0; side < 3 * m->triangle_count; side++)
        f->is_shared[m->triangles[side]] |= f->s->patch[side / 3] != f->s->patch[f->home[m->triangles[side]]];
    return ACEFMM_SUCCESS;
}

/* The triangles of a fan all touch at its hub, so each would be compared with all others. If they belong to
   one patch, they get a chart of their own instead. */
static acefmm_status chart_fans(const finder *f, search_item *items) {
    SCRATCH(scratch);
    const mesh *m = f->s->m;
    local_index *counts = NULL;
    TRY(NEW(&scratch, counts, m->node_count));
    for (local_index side = 0; side < 3 * m->triangle_count; side++) counts[m->triangles[side]]++;
    for (local_index side = 0; side < 3 * m->triangle_count; side++) {
        const local_index node = m->triangles[side];
        if (counts[node] > HUB_TRIANGLES && !f->is_shared[node])
            items[side / 3].chart = m->triangle_count + node;
    }
    return ACEFMM_SUCCESS;
}

acefmm_status find_contacts(pool *owner, const mesh *m, const repair_options *options, contact_map *map) {
    SCRATCH(scratch);
    *map = (contact_map){0};
    finder f = {.owner = owner, .map = map, .s = &map->analysis};
    int64_t steps = SEARCH_STEPS + (int64_t)SEARCH_STEPS_PER_TRIANGLE * m->triangle_count;
    pair_search search = {m, .count = m->triangle_count, .visit = judge_pair, .context = &f,
                          .steps_left = &steps};
    TRY(analysis_create(owner, m, options, &map->analysis, &search.items));
    TRY(find_homes(&scratch, &f));
    TRY(chart_fans(&f, search.items));
    TRY(search_pairs(&search));
    pool_drop(owner, search.items);
    map->is_partial = steps < 0;
    return gather_sites(owner, map);
}
