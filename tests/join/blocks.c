/* Boxes and plates on a coarse grid, where they cross, touch and lie flush in every way. Counting the grid's
   cells gives the true volume and area. `test_join_blocks FIRST END` runs other draws. */
#include "parts.h"

#include <stdio.h>

enum { CELLS = 5, MOST_BLOCKS = 4 };

/* A plate is a block with no thickness along one axis. */
typedef struct block {
    int lower[3], upper[3];
} block;

typedef struct assembly {
    block blocks[MOST_BLOCKS];
    int count;
} assembly;

/* Of a point in halves of a cell. */
static bool is_covered(const assembly *a, const int point[3]) {
    for (const block *b = a->blocks; b < a->blocks + a->count; b++) {
        bool inside = true;
        for (int axis = 0; axis < 3; axis++)
            inside &= 2 * b->lower[axis] <= point[axis] && point[axis] <= 2 * b->upper[axis];
        if (inside) return true;
    }
    return false;
}

enum { SPAN = CELLS + 2 };

/* Floods the air from the cell at (-1, -1, -1). Returns the count of its cells, and adds up the faces that it
   meets. */
static int flood_air(const assembly *a, double *area) {
    int queue[SPAN * SPAN * SPAN] = {0}, count = 1, walls[3][SPAN * SPAN * SPAN] = {{0}};
    bool is_air[SPAN * SPAN * SPAN] = {true};
    const int stride[3] = {1, SPAN, SPAN * SPAN};
    for (int i = 0; i < count; i++)
        for (int way = 0; way < 6; way++) {
            const int axis = way / 2, step = way % 2 ? 1 : -1, next = queue[i] + step * stride[axis];
            int face[3];
            for (int k = 0; k < 3; k++) face[k] = 2 * (queue[i] / stride[k] % SPAN) - 1 + (k == axis) * step;
            if (face[axis] < 0 || face[axis] > 2 * CELLS) continue;
            if (is_covered(a, face)) {
                *area += walls[axis][MIN(queue[i], next)]++ == 0;
            } else if (!is_air[next]) {
                is_air[next] = true;
                queue[count++] = next;
            }
        }
    return count;
}

/* Whether the two have at least a line in common, and neither is wholly inside the other. */
static bool are_in_contact(const block *a, const block *b) {
    int lengths = 0, a_within = 0, b_within = 0;
    for (int axis = 0; axis < 3; axis++) {
        const int common = MIN(a->upper[axis], b->upper[axis]) - MAX(a->lower[axis], b->lower[axis]);
        if (common < 0) return false;
        lengths += common > 0;
        a_within += a->lower[axis] > b->lower[axis] && a->upper[axis] < b->upper[axis];
        b_within += b->lower[axis] > a->lower[axis] && b->upper[axis] < a->upper[axis];
    }
    return lengths > 0 && a_within < 3 && b_within < 3;
}

static block draw_block(uint64_t *seed, double share_of_plates) {
    block b;
    for (int axis = 0; axis < 3; axis++) {
        b.lower[axis] = (int)random_between(seed, 0, CELLS);
        b.upper[axis] = (int)random_between(seed, b.lower[axis] + 1, CELLS + 1);
    }
    const int thin = (int)random_between(seed, 0, 3);
    if (random_uniform(seed) < share_of_plates) b.upper[thin] = b.lower[thin];
    return b;
}

static mesh mesh_of(pool *p, const block *b, double edge) {
    double size[3], middle[3];
    for (int axis = 0; axis < 3; axis++) {
        size[axis] = b->upper[axis] - b->lower[axis];
        middle[axis] = (b->upper[axis] + b->lower[axis]) / 2.0;
    }
    const mesh part = size[0] == 0   ? turned(shape_plate(p, size[2], size[1], edge), 1, PI / 2)
                      : size[1] == 0 ? turned(shape_plate(p, size[0], size[2], edge), 0, PI / 2)
                      : size[2] == 0 ? shape_plate(p, size[0], size[1], edge)
                                     : shape_box(p, size[0], size[1], size[2], edge);
    return moved(part, middle[0], middle[1], middle[2]);
}

static bool draw_assembly(pool *p, uint64_t seed) {
    const int count = 2 + (int)(seed % (MOST_BLOCKS - 1)), form = (int)(seed / 9 % 3);
    const double share_of_plates = (double)(seed / 3 % 3) / 2;
    const bool is_coarse = seed % 5 == 4; /* two triangles a face, as a CAD program writes them */
    assembly a = {.count = 0};
    mesh m = {.owner = p};
    while (a.count < count) {
        const block b = draw_block(&seed, share_of_plates);
        if (a.count > 0 && !are_in_contact(&b, &a.blocks[a.count - 1])) continue;
        a.blocks[a.count++] = b;
        add_part(&m, mesh_of(p, &b, is_coarse ? 2 * CELLS : random_between(&seed, 0.3, 1.1)));
    }
    if (form > 0) tumbled(m, &seed);
    if (form > 1) in_single_precision(m);
    double area = 0;
    const double volume = SPAN * SPAN * SPAN - flood_air(&a, &area);
    const outcome o = joined(&m);
    const bool needed_no_joining = o.repairs.joints.count == 0; /* then inner walls stay */
    const bool is_right = o.faults == 0 && o.repairs.faults[FAULT_SLIVER].count == 0 &&
                          (needed_no_joining || (o.smallest_angle > 3 && fabs(o.area - area) < 1e-4 &&
                                                 fabs(o.volume - volume) < 1e-4));
    if (!is_right)
        (void)fprintf(stderr, "area %g of %g, volume %g of %g, %d faults, angle %g\n", o.area, area, o.volume,
                      volume, o.faults, o.smallest_angle);
    return is_right;
}

int main(int argc, char **argv) {
    run_draws(argc, argv, 54, draw_assembly);
    return check_exit_status();
}
