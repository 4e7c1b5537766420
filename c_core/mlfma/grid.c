#include "mlfma/grid.h"

#include "base/gauss.h"

acefmm_status wave_grid_create(pool *owner, int side, bool uniform, wave_grid *grid) {
    *grid = (wave_grid){.side = side, .samples = side * side, .uniform = uniform};
    TRY(NEW(owner, grid->cosines, 2 * side));
    TRY(NEW(owner, grid->sines, side));
    if (!uniform) {
        TRY(NEW(owner, grid->weights, 2 * side));
        gauss_legendre(2 * side, grid->cosines, grid->weights);
    }
    for (int i = 0; i < side; i++) {
        grid->cosines[i] = uniform ? cos(quadrant_angle(side, i)) : -grid->cosines[i];
        grid->sines[i] = sqrt((1 - grid->cosines[i]) * (1 + grid->cosines[i]));
        if (!uniform) grid->weights[i] *= PI / (2 * side);
    }
    return ACEFMM_SUCCESS;
}

void wave_grid_direction(const wave_grid *grid, int sample, int image, double direction[3]) {
    const int ring = sample / grid->side;
    const double azimuth = quadrant_angle(grid->side, sample % grid->side);
    direction[0] = (image & 1 ? -1 : 1) * grid->sines[ring] * cos(azimuth);
    direction[1] = (image & 2 ? -1 : 1) * grid->sines[ring] * sin(azimuth);
    direction[2] = (image & 4 ? -1 : 1) * grid->cosines[ring];
}
