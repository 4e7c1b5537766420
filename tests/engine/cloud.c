#include "engine/cloud.h"

#include "support/check.h"

point cloud_point(const cloud *c, int number) {
    uint64_t state = hash64((uint64_t)number + 1);
    point p = {.role = c->mixed_roles ? (uint8_t)(1 + number % 3) : ROLE_BOTH};
    for (int axis = 0; axis < 3; axis++) p.at[axis] = random_uniform(&state) - 0.5;
    const double shrink = c->shape == NESTED ? exp2(-12 * random_uniform(&state)) : c->shape != ONE_PLACE;
    const double scale = c->size * (c->shape == SPHERE ? 0.5 / norm3(p.at) : shrink);
    for (int axis = 0; axis < 3; axis++)
        p.at[axis] = scale * p.at[axis] + (c->shape == TWO_CLUSTERS) * (number % 2) * 300 * c->size;
    p.radius = c->with_radii ? c->size * exp2(-4 - 8 * sqrt(sqrt(random_uniform(&state)))) : 0;
    p.strength = random_uniform(&state) - 0.3;
    p.strength += I * (random_uniform(&state) - 0.5);
    return p;
}

element_set cloud_share(const team *t, const cloud *c, pool *owner, point **mine) {
    double *centres = NULL, *radii = NULL;
    uint8_t *roles = NULL;
    point *points = NULL;
    REQUIRE(NEW(owner, points, c->count));
    *mine = points;
    REQUIRE(NEW(owner, centres, 3 * c->count));
    REQUIRE(NEW(owner, radii, c->count));
    REQUIRE(NEW(owner, roles, c->count));
    local_index count = 0;
    for (; (t->size == 1 || t->rank > 0) && cloud_number(t, t->rank, count) < c->count; count++) {
        const point p = points[count] = cloud_point(c, cloud_number(t, t->rank, count));
        for (int axis = 0; axis < 3; axis++) centres[3 * count + axis] = p.at[axis];
        radii[count] = p.radius;
        roles[count] = p.role;
    }
    return (element_set){count, centres, c->with_radii ? radii : NULL, roles};
}
