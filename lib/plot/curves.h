/* Pictures with two axes: curves, error bands and bars, and phase diagrams. */
#ifndef BG_PLOT_CURVES_H
#define BG_PLOT_CURVES_H

#include "plot/chart.h"
#include "plot/script.h"

bg_status bg_plot_curves(bg_script *script, const bg_chart *chart, bg_error *err);

#endif
