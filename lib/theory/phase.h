/* The paper's phase diagram: a square lattice gas with nearest neighbours. */
#ifndef BG_THEORY_PHASE_H
#define BG_THEORY_PHASE_H

#include "model/model.h"

#include <stdbool.h>

/* ln(1 + sqrt 2) */
#define BG_NU_CRITICAL 0.88137358701954302523

/* The eps_t at which nu is critical; INFINITY if neighbours do not attract (chi m1 <= 0). */
double bg_critical_eps_t(const bg_model *model);

/* Whether nu is above its critical value, by more than rounding. */
bool bg_has_two_phases(const bg_model *model);

/* bg_model_warn(), and a warning where neighbours repel so much that bonds form a checkerboard. */
void bg_phase_warn(const bg_model *model, const bg_error *err);

#endif
