/* The critical nucleus of the square lattice gas. Sizes are in bonds, energies in kT. */
#ifndef BG_THEORY_NUCLEUS_H
#define BG_THEORY_NUCLEUS_H

#include "model/model.h"

#include <stdbool.h>

typedef enum {
    BG_NUCLEUS_PAPER, /* a disc with the line tension of zero temperature */
    BG_NUCLEUS_ISING, /* the exact line tension, and the entropy of the outline */
} bg_nucleus_theory;

typedef struct {
    double n_crit;
    double phi_crit; /* n_crit / size^2 */
    double barrier;
    double rate; /* per site and sweep with Metropolis rates; NAN in the paper's theory */

    const char *why_none; /* NULL if there is a barrier */
} bg_nucleus;

/* Whether there is a barrier. If there is none, all numbers are NAN. */
bool bg_nucleus_find(bg_nucleus *nucleus, const bg_model *model, bg_nucleus_theory theory);

/* The free energy of a domain of n bonds; NAN at or below the critical coupling. */
double bg_nucleus_free_energy(const bg_model *model, bg_nucleus_theory theory, double n);

/* Warns where a nucleus that was found lies outside its theory's range. */
void bg_nucleus_warn(const bg_nucleus *nucleus, const bg_model *model, bg_nucleus_theory theory,
                     const bg_error *err);

#endif
