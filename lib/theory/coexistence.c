/*
 * The free energies of the empty and the full lattice are exact. Each phase adds that of a dilute
 * gas of defects: single ones give the estimate, and pairs its error.
 */
#include "theory/coexistence.h"

#include "model/coupling.h"
#include "theory/phase.h"
#include "theory/spectrum.h"

#include <math.h>

enum {
    NODES = 20, /* along half an axis of the Brillouin zone */
    RANGE = 6,  /* pairs of defects count up to so many sites apart along each axis */
};

/* The matrix X = (I + chi M)^-1 of the full lattice. */
typedef struct {
    double row_sum; /* 1 / (1 + chi S) */
    double log_det; /* of I + chi M, per site */
    double element[RANGE + 1][RANGE + 1];
} bound_phase;

/*
 * The midpoint rule in t, for p = t - sin t on (0, pi). It crowds the nodes near p = 0, where the
 * transform of m is narrow under tension and for close sites.
 */
typedef struct {
    double p, weight, cosine[RANGE + 1];
} zone_node;

static void place_nodes(zone_node *nodes)
{
    for (int i = 0; i < NODES; i++) {
        double t = M_PI * (i + 0.5) / NODES;
        nodes[i].p = t - sin(t);
        nodes[i].weight = (1 - cos(t)) / NODES;
        for (int r = 0; r <= RANGE; r++)
            nodes[i].cosine[r] = cos(r * nodes[i].p);
    }
}

static void solve_bound_phase(bound_phase *bound, const bg_model *model)
{
    double a = model->spacing, stiffness = model->spring / (a * a);
    bg_aliases aliases;
    bg_aliases_prepare(&aliases, model, a, a);
    zone_node nodes[NODES];
    place_nodes(nodes);

    *bound = (bound_phase){.row_sum = 1 / (1 + stiffness * bg_alias_compliance(&aliases, 0, 0))};
    for (const zone_node *u = nodes; u < nodes + NODES; u++) {
        for (const zone_node *v = nodes; v <= u; v++) {
            double chi_m = stiffness * bg_alias_compliance(&aliases, u->p / a, v->p / a);
            double weight = u->weight * v->weight * (u == v ? 0.5 : 1);
            bound->log_det += 2 * weight * log1p(chi_m);
            double response = weight * chi_m / (1 + chi_m);
            for (int x = 0; x <= RANGE; x++)
                for (int y = 0; y <= RANGE; y++)
                    bound->element[x][y] -=
                        response * (u->cosine[x] * v->cosine[y] + v->cosine[x] * u->cosine[y]);
        }
    }
    bound->element[0][0] += 1;
}

/*
 * Defects with the matrix A change F by load 1'A^-1 1 + ln det(A) / 2. Bonds have A = I + chi M
 * and load = eps_t; holes have A = X and load = -eps_t row_sum^2.
 */
typedef struct {
    double load, diagonal;
    double cost;  /* of one defect */
    double pairs; /* the phase's ln Z per site is p + pairs p^2 + ... */
} defect_gas;

static defect_gas defect_gas_of(double load, double diagonal)
{
    return (defect_gas){load, diagonal, load / diagonal + log(diagonal) / 2, -0.5};
}

/* Adds the pairs at (+-x, +-y), whose element of A is `element`. */
static void add_pairs(defect_gas *gas, int x, int y, double element)
{
    double ratio = element / gas->diagonal;
    double attraction =
        2 * gas->load / gas->diagonal * ratio / (1 + ratio) - log1p(-ratio * ratio) / 2;
    gas->pairs += (x && y ? 2 : 1) * expm1(attraction);
}

static bool no_estimate(bg_coexistence *coexistence)
{
    *coexistence = (bg_coexistence){NAN, NAN, NAN, NAN, NAN};
    return false;
}

bool bg_coexistence_find(bg_coexistence *coexistence, const bg_model *model)
{
    bound_phase bound;
    solve_bound_phase(&bound, model);
    defect_gas bonds = defect_gas_of(model->eps_t, 1 + model->chi);
    defect_gas holes =
        defect_gas_of(-model->eps_t * bound.row_sum * bound.row_sum, bound.element[0][0]);
    if (!(bonds.cost + holes.cost > 8 * BG_NU_CRITICAL))
        return no_estimate(coexistence);
    for (int x = 0; x <= RANGE; x++)
        for (int y = !x; y <= RANGE; y++) {
            double r = hypot(x, y) * model->spacing / model->xi;
            add_pairs(&bonds, x, y, model->chi * bg_correlation(r, model->reduced_tension));
            add_pairs(&holes, x, y, bound.element[x][y]);
        }

    double bare = model->eps_t * bound.row_sum + bound.log_det / 2, eps_b = bare;
    double p_bond = 0, p_hole = 0;
    for (int i = 0; i < 40; i++) {
        p_bond = exp(eps_b - bonds.cost);
        p_hole = exp(-eps_b - holes.cost);
        eps_b = bare - (p_hole - p_bond);
    }
    double error = fabs(holes.pairs) * p_hole * p_hole + fabs(bonds.pairs) * p_bond * p_bond;
    *coexistence = (bg_coexistence){eps_b, error, model->eps_b - eps_b, p_bond, p_hole};
    return true;
}
