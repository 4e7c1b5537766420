#include "support/function_points.h"

int function_points(const rwg_function *f, const triangle_rule *rule, function_point *points) {
    function_point *p = points;
    for (int side = 0; side < 2; side++) {
        if (!f->winding[side]) continue;
        double normal[3];
        function_normal(f, side, normal);
        for (const triangle_node *node = rule->nodes; node < rule->nodes + rule->count; node++, p++) {
            p->side = side;
            p->charge = (side == 0 ? f->scale : -f->scale) * node->weight;
            function_at_node(f, side, node, p->position, p->current);
            cross3(p->current, normal, p->rotated);
        }
    }
    return (int)(p - points);
}
