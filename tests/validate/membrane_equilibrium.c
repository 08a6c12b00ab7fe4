/* Long runs of small systems at the default step, against the sum over all states. */
#include "../unit/membranes.h"

static membrane_run coupled_run(double size, double eps_t, double eps_b)
{
    membrane_run run = default_run(size);
    set(&run, "eps_t", eps_t);
    set(&run, "eps_b", eps_b);
    return run;
}

/* The error allowed is 0.003 kT in eps_b, at a slope of 1.7 / kT. */
static void compare(membrane_run run, const char *what, uint64_t steps)
{
    compare_with_enumeration(&run, what, steps, 0.004, 0.005);
}

static void bond_rates(void)
{
    membrane_run run = coupled_run(3, 16, 11.72);
    static const char *const rates[] = {"5e7", "4e6", "3e5"};
    for (size_t i = 0; i < 3; i++) {
        set(&run, "w0", strtod(rates[i], NULL));
        printf("w0 = ");
        compare(run, rates[i], i < 2 ? 6000000 : 16000000);
    }
    set(&run, "w0", 100);
    run.options.dt = 2e-4;
    compare(run, "w0 = 100", 6000000);
}

static void wall(void)
{
    membrane_run run = coupled_run(3, 12, 8.8);
    run.options.mobility = BG_MOBILITY_WALL;
    compare(run, "wall", 10000000);
}

static void tables(void)
{
    for (int shaken = 0; shaken <= 1; shaken++) {
        bg_sites sites = irregular_sites(12 * shaken);
        membrane_run run = coupled_run(3, 16, 11.9);
        run.system.sites = &sites;
        compare(run, shaken ? "irregular sites off the grid" : "irregular sites on a grid",
                3000000);
        set(&run, "eps_b", 13);
        run.system.ligands = 7;
        run.system.diffusion = 2e9;
        compare(run, "the same with mobile ligands", 3000000);
        bg_sites_free(&sites);
    }
}

TEST_MAIN(CASE(bond_rates), CASE(wall), CASE(tables))
