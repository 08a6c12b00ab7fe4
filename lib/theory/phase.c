#include "theory/phase.h"

#include <math.h>

double bg_critical_eps_t(const bg_model *model)
{
    double attraction = model->chi * model->m1;
    return attraction > 0 ? BG_NU_CRITICAL / attraction : INFINITY;
}

bool bg_has_two_phases(const bg_model *model)
{
    return model->nu > BG_NU_CRITICAL * (1 + 1e-14);
}

void bg_phase_warn(const bg_model *model, const bg_error *err)
{
    bg_model_warn(model, err);
    if (model->nu < -BG_NU_CRITICAL)
        bg_warn(err, "at nu = %.4g neighbours repel, and near phi = 1/2 bonds form a checkerboard",
                model->nu);
}
