/* Coexistence in the full model on the infinite square lattice, to all orders in chi. */
#ifndef BG_THEORY_COEXISTENCE_H
#define BG_THEORY_COEXISTENCE_H

#include "model/model.h"

#include <stdbool.h>

typedef struct {
    double eps_b;  /* at coexistence, for the model's eps_t */
    double error;  /* of eps_b and drive: the size of the terms left out */
    double drive;  /* the true driving force: the model's eps_b less that of coexistence */
    double p_bond; /* weight of one closed bond in the unbound phase, at coexistence */
    double p_hole; /* and of one open bond in the bound phase */
} bg_coexistence;

/*
 * Whether there is an estimate; it takes under a millisecond. There is none, and all numbers are
 * NAN, where defects are too dense to be counted singly: near the critical point and beyond it.
 */
bool bg_coexistence_find(bg_coexistence *coexistence, const bg_model *model);

#endif
