#include "theory/phase.h"

#include <math.h>

double bg_critical_eps_t(const bg_model *model)
{
    double attraction = model->chi * model->m1;
    return attraction > 0 ? BG_NU_CRITICAL / attraction : INFINITY;
}
