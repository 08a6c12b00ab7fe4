/* The free membrane's modes, and what a lattice of sites sees of them. */
#ifndef BG_THEORY_SPECTRUM_H
#define BG_THEORY_SPECTRUM_H

#include "model/model.h"

/* E_q = kappa q^4 + sigma q^2 + gamma, in kT/nm^4, at q^2 in 1/nm^2. */
static inline double bg_mode_stiffness(const bg_model *model, double q_squared)
{
    return (model->kappa * q_squared + model->tension) * q_squared + model->gamma;
}

/* What the alias sums of one rectangular lattice share. The members are private. */
typedef struct {
    double xi, gamma, s, spacing[2];
    double split, level, slope, local;
} bg_aliases;

/* Spacings are in nm. A sum's cost grows with their ratio. */
void bg_aliases_prepare(bg_aliases *aliases, const bg_model *model, double spacing_x,
                        double spacing_y);

/*
 * The sum of 1 / E_q over all q = p + G of the reciprocal lattice, G = 0 included, to 1e-12, in
 * about a microsecond. p is in 1/nm. Over (cell area * sigma0^2) it is the lattice transform of m.
 */
double bg_alias_compliance(const bg_aliases *aliases, double p_x, double p_y);

#endif
