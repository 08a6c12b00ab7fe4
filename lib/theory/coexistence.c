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

static const double quadrature_error = 1e-6; /* kT; a bound down to a = xi / 100 */

/* A matrix over the sites of the lattice, by their separation. */
typedef struct {
    double element[RANGE + 1][RANGE + 1];
    double row_sum;
} lattice_matrix;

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

/* X = (I + chi M)^-1. Returns ln det(I + chi M) per site. */
static double invert_full_lattice(lattice_matrix *inverse, const bg_model *model)
{
    double a = model->spacing, stiffness = model->spring / (a * a);
    bg_aliases aliases;
    bg_aliases_prepare(&aliases, model, a, a);
    zone_node nodes[NODES];
    place_nodes(nodes);

    double log_det = 0;
    *inverse =
        (lattice_matrix){.row_sum = 1 / (1 + stiffness * bg_alias_compliance(&aliases, 0, 0))};
    for (const zone_node *u = nodes; u < nodes + NODES; u++) {
        for (const zone_node *v = nodes; v <= u; v++) {
            double chi_m = stiffness * bg_alias_compliance(&aliases, u->p / a, v->p / a);
            double weight = u->weight * v->weight * (u == v ? 0.5 : 1);
            log_det += 2 * weight * log1p(chi_m);
            double response = weight * chi_m / (1 + chi_m);
            for (int x = 0; x <= RANGE; x++)
                for (int y = 0; y <= RANGE; y++)
                    inverse->element[x][y] -=
                        response * (u->cosine[x] * v->cosine[y] + v->cosine[x] * u->cosine[y]);
        }
    }
    inverse->element[0][0] += 1;
    return log_det;
}

/* I + chi M */
static void fill_direct(lattice_matrix *direct, const bg_model *model, double row_sum)
{
    double a = model->spacing / model->xi;
    for (int x = 0; x <= RANGE; x++)
        for (int y = 0; y <= RANGE; y++)
            direct->element[x][y] =
                model->chi * bg_correlation(a * hypot(x, y), model->reduced_tension);
    direct->element[0][0] += 1;
    direct->row_sum = row_sum;
}

/*
 * Defects with the matrix A change F by load 1'A^-1 1 + ln det(A) / 2. Bonds have A = I + chi M
 * and load = eps_t; holes have A = X and load = -eps_t / (1 + chi S)^2.
 */
typedef struct {
    double load;
    const lattice_matrix *matrix;
} defect_gas;

static double single_cost(defect_gas gas)
{
    double diagonal = gas.matrix->element[0][0];
    return gas.load / diagonal + log(diagonal) / 2;
}

/*
 * A phase's ln Z per site is p + c p^2 + ..., for defects of weight p. This is |c| p, with the
 * parts of c that exclusion and interaction give kept from cancelling.
 */
static double pair_share(defect_gas gas, double log_p)
{
    double diagonal = gas.matrix->element[0][0], strength = 2 * gas.load / diagonal;
    double p = exp(log_p), near = 0, far_ratio = gas.matrix->row_sum / diagonal - 1;
    for (int x = 0; x <= RANGE; x++) {
        for (int y = !x; y <= RANGE; y++) {
            double ratio = gas.matrix->element[x][y] / diagonal, copies = x && y ? 4 : 2;
            double attraction = strength * ratio / (1 + ratio) - log1p(-ratio * ratio) / 2;
            near += copies * (exp(attraction + log_p) - p);
            far_ratio -= copies * ratio;
        }
    }
    return (p + fabs(near + p * strength * far_ratio)) / 2;
}

static bool no_estimate(bg_coexistence *coexistence)
{
    *coexistence = (bg_coexistence){NAN, NAN, NAN, NAN, NAN};
    return false;
}

bool bg_coexistence_find(bg_coexistence *coexistence, const bg_model *model)
{
    lattice_matrix inverse, direct;
    double log_det = invert_full_lattice(&inverse, model);
    fill_direct(&direct, model, 1 / inverse.row_sum);
    defect_gas bonds = {model->eps_t, &direct};
    defect_gas holes = {-model->eps_t * inverse.row_sum * inverse.row_sum, &inverse};

    /*
     * With nearest neighbours a bond and a hole cost 8 nu together, whatever eps_b. Spread over
     * more neighbours, the same attraction orders sooner, so above this there are two phases.
     */
    double bond_cost = single_cost(bonds), hole_cost = single_cost(holes);
    if (!(bond_cost + hole_cost > 8 * BG_NU_CRITICAL))
        return no_estimate(coexistence);

    double bare = model->eps_t * inverse.row_sum + log_det / 2, eps_b = bare;
    double p_bond = 0, p_hole = 0;
    for (int i = 0; i < 40; i++) {
        p_bond = exp(eps_b - bond_cost);
        p_hole = exp(-eps_b - hole_cost);
        eps_b = bare - (p_hole - p_bond);
    }
    double bond_pairs = pair_share(bonds, eps_b - bond_cost);
    double hole_pairs = pair_share(holes, -eps_b - hole_cost);
    if (!(p_bond + p_hole < 0.2 && bond_pairs < 0.5 && hole_pairs < 0.5))
        return no_estimate(coexistence);

    /* The orders beyond pairs are taken to go on as a geometric series. */
    double error = p_bond * bond_pairs / (1 - bond_pairs) + p_hole * hole_pairs / (1 - hole_pairs) +
                   quadrature_error + 1e-12 * bare;
    *coexistence = (bg_coexistence){eps_b, error, model->eps_b - eps_b, p_bond, p_hole};
    return true;
}
