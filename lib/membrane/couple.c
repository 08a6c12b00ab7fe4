/* Heights from the field to the bonds, and forces back. */
#include "membrane/state.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    bg_membrane *membrane;
    const float *forces;
    bool frozen;
} band_job;

static size_t band_floats(const bg_membrane *m)
{
    return m->field.nx * BG_POINT;
}

static void read_band(void *context, size_t band, size_t worker)
{
    (void)worker;
    bg_membrane *m = context;
    bg_field_read(&m->field, band, (m->grid ? m->grid : m->bonds.heights) + band * band_floats(m));
}

static void push_band(void *context, size_t band, size_t worker)
{
    const band_job *job = context;
    bg_membrane *m = job->membrane;
    float *line = m->lines + worker * band_floats(m);
    memcpy(line, job->forces + band * band_floats(m), band_floats(m) * sizeof *line);
    bg_field_push(&m->field, band, line);
}

/* The whole of a band's work, while it is in the cache. */
static void couple_band(void *context, size_t band, size_t worker)
{
    const band_job *job = context;
    bg_membrane *m = job->membrane;
    float *line = m->lines + worker * band_floats(m);
    read_band(m, band, worker);
    bg_bonds_step(&m->bonds, band, job->frozen, line, m->field.kernels,
                  bg_field_band_rng(&m->field, band));
    bg_field_push(&m->field, band, line);
}

bg_status bg_membrane_read(bg_membrane *membrane, bg_error *err)
{
    bg_membrane *m = membrane;
    BG_TRY(bg_field_share(&m->field, m->field.bands, read_band, m, err));
    for (size_t site = 0; m->grid && site < m->bonds.sites; site++)
        m->bonds.heights[site] = bg_stencil_read(m->stencils + site, m->grid);
    return BG_OK;
}

/* Adds the sites' forces to the grid. */
static void spread(bg_membrane *m, const float *forces)
{
    for (size_t site = 0; site < m->bonds.sites; site++)
        if (forces[site] != 0)
            bg_stencil_spread(m->stencils + site, forces[site], m->grid);
}

static bg_status push_bands(bg_membrane *m, const float *forces, bg_error *err)
{
    return bg_field_share(&m->field, m->field.bands, push_band, &(band_job){m, forces, false}, err);
}

static void clear_grid(bg_membrane *m)
{
    memset(m->grid, 0, m->field.bands * band_floats(m) * sizeof *m->grid);
}

bg_status bg_membrane_push(bg_membrane *membrane, const float *forces, bg_error *err)
{
    if (!membrane->grid)
        return push_bands(membrane, forces, err);
    clear_grid(membrane);
    spread(membrane, forces);
    return push_bands(membrane, membrane->grid, err);
}

static void jitter_band(void *context, size_t band, size_t worker)
{
    (void)worker;
    bg_membrane *m = context;
    float *line = m->grid + band * band_floats(m), rms = (float)sqrt(m->scheme.spring);
    for (size_t x = 0; x < m->field.nx; x += BG_BLOCK)
        m->field.kernels->gaussians(bg_field_band_rng(&m->field, band), line + x * BG_POINT,
                                    m->field.nx - x < BG_BLOCK ? m->field.nx - x : BG_BLOCK);
    for (size_t i = 0, floats = band_floats(m); i < floats; i++)
        line[i] *= rms;
}

/*
 * Every point gets the random force, and each closed bond takes back the share of it that its
 * spring stands for: (1 - share * density)^2 = 1 - k density / spring.
 */
static bg_status couple_between(bg_membrane *m, bool frozen, bg_error *err)
{
    BG_TRY(bg_membrane_read(m, err));
    memset(m->forces, 0, bg_bonds_slots(&m->bonds) * sizeof *m->forces);
    bg_bonds_step(&m->bonds, 0, frozen, m->forces, m->field.kernels,
                  bg_field_band_rng(&m->field, 0));
    BG_TRY(bg_field_share(&m->field, m->field.bands, jitter_band, m, err));
    double density = m->scheme.density;
    float share =
        (float)((1 - sqrt(1 - m->bonds.law.spring * density / m->scheme.spring)) / density);
    for (size_t site = 0; site < m->bonds.sites; site++)
        if (m->forces[site] != 0)
            m->forces[site] -= share * bg_stencil_read(m->stencils + site, m->grid);
    spread(m, m->forces);
    return push_bands(m, m->grid, err);
}

bg_status bg_membrane_couple(bg_membrane *membrane, bool frozen, bg_error *err)
{
    if (membrane->grid)
        return couple_between(membrane, frozen, err);
    band_job job = {membrane, NULL, frozen};
    return bg_field_share(&membrane->field, membrane->field.bands, couple_band, &job, err);
}

/* A bound on how much the stencils amplify a pattern of forces: the most that a point gets. */
static double crowding(bg_membrane *m)
{
    if (!m->grid)
        return 1;
    clear_grid(m);
    for (size_t site = 0; site < m->bonds.sites; site++)
        bg_stencil_spread(m->stencils + site, 1, m->grid);
    float most = 0;
    for (size_t i = 0; i < m->field.bands * band_floats(m); i++)
        most = fmaxf(most, m->grid[i]);
    return most;
}

/*
 * Solves f = target - k y(f) for the closed bonds' forces, by Polyak's iteration: the matrix's
 * eigenvalues lie from 1 to `stiffest`. `target` is NAN where there is no bond.
 */
static bg_status balance(bg_membrane *m, float *target, float *change, bg_error *err)
{
    const bg_bond_law *law = &m->bonds.law;
    double stiffest = 1 + law->spring * m->field.compliance * crowding(m);
    double decay = (sqrt(stiffest) - 1) / (sqrt(stiffest) + 1);
    float pace = (float)((1 - decay) * (1 - decay)), inertia = (float)(decay * decay);
    size_t rounds = (size_t)ceil(-18 / log(decay + 1e-9));
    for (size_t round = 0; round < rounds; round++) {
        BG_TRY(bg_membrane_read(m, err));
        for (size_t i = 0; i < bg_bonds_slots(&m->bonds); i++) {
            float residual = target[i] - law->spring * (m->bonds.heights[i] + law->gap);
            change[i] = isnan(target[i]) ? 0 : inertia * change[i] + pace * residual;
            target[i] -= change[i];
        }
        BG_TRY(bg_membrane_push(m, change, err));
        BG_TRY(bg_field_displace(&m->field, err));
    }
    return BG_OK;
}

/* A free sample, pulled to rest by springs with thermally displaced anchors, is an exact sample. */
bg_status bg_membrane_tether(bg_membrane *membrane, bg_rng rng, bg_error *err)
{
    const bg_bonds *bonds = &membrane->bonds;
    size_t slots = bg_bonds_slots(bonds);
    if (bg_bonds_count(bonds) == 0)
        return BG_OK;
    float *target = bg_alloc(2 * slots, sizeof *target, err);
    if (!target)
        return BG_FAILURE;
    for (size_t i = 0; i < slots; i++)
        target[i] = NAN;
    for (size_t site = 0; site < bonds->sites; site++)
        if (bg_bonds_is_closed(bonds, site))
            target[bg_bonds_slot(bonds, site)] =
                sqrtf(bonds->law.spring) * (float)bg_rng_gaussian(&rng);
    bg_status status = balance(membrane, target, target + slots, err);
    free(target);
    return status;
}
