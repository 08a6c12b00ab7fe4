#include "membrane/spline.h"

#include "membrane/field.h"

/* Returns the first of the four points, plus n so that it is not negative. */
static size_t weigh(double position, size_t n, float weights[4])
{
    double t = position - floor(position), s = 1 - t;
    weights[0] = (float)(s * s * s / 6);
    weights[1] = (float)(2.0 / 3 - t * t * (1 - t / 2));
    weights[2] = (float)(2.0 / 3 - s * s * (1 - s / 2));
    weights[3] = (float)(t * t * t / 6);
    return (size_t)position + n - 1;
}

bg_stencil bg_stencil_at(const bg_grid *grid, double x, double y)
{
    bg_stencil stencil;
    size_t column = weigh(x / grid->box_x * (double)grid->nx, grid->nx, stencil.across);
    size_t row = weigh(y / grid->box_y * (double)grid->ny, grid->ny, stencil.up);
    for (size_t i = 0; i < 4; i++) {
        stencil.column[i] = (uint32_t)bg_band_index(grid->nx, (column + i) % grid->nx, 0);
        stencil.row[i] = (uint32_t)bg_band_index(grid->nx, 0, (row + i) % grid->ny);
    }
    return stencil;
}

double bg_spline_hidden_variance(const bg_modes *modes)
{
    const bg_grid *grid = &modes->grid, points = {.spline = false};
    double hidden = 0;
    for (size_t iy = 0; 2 * iy <= grid->ny; iy++) {
        double rows = bg_grid_weight(&points, iy, grid->ny),
               up = bg_grid_weight(grid, iy, grid->ny);
        for (size_t ix = 0; 2 * ix <= grid->nx; ix++) {
            bg_mode mode;
            bg_modes_of(modes, ix, iy, &mode);
            hidden += rows * bg_grid_weight(&points, ix, grid->nx) * bg_modes_total(modes, ix, iy) -
                      up * bg_grid_weight(grid, ix, grid->nx) * mode.compliance;
        }
    }
    return hidden;
}
